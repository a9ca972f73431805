package boolmat

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat/internal/simd"
)

// The sides of a [Block] and of a [Tile].
const (
	BlockSide = 64
	TileSide  = 512
)

// A Block is a 64 × 64 matrix. Bit j of word i is entry (i, j).
type Block = [BlockSide]uint64

// A Tile is a 512 × 512 matrix of 8 × 8 blocks. The block in row r and column c
// is at place 8r + c. The zero value is empty. A Tile must not be copied.
type Tile struct {
	occupied uint64 // the places that hold a block; none of those is empty
	solid    uint64 // blocks known to fill their outline
	full     uint64 // blocks that are the shared fullBlock
	blocks   [64]*Block
	rows     [64]uint64 // the non-empty rows of each block
	cols     [64]uint64 // the non-empty columns of each block
	plain    bool       // whether solid stays zero, and with it full
	pool     uint8      // which of a multiplier's its blocks come from
}

const (
	ones       = ^uint64(0)
	tileColumn = 0x0101010101010101 // the places of a tile's first column
)

// Neither of these is ever written.
var (
	emptyBlock Block
	fullBlock  = Block{
		ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones,
		ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones,
		ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones,
		ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones, ones,
	}
)

// Occupied returns a mask of the places whose blocks are not empty. A nil tile
// has none.
func (t *Tile) Occupied() uint64 {
	if t == nil {
		return 0
	}
	return t.occupied
}

// A Patch is a read-only view of a block with its outline. If the block grows
// afterwards, a product of the patch may include some of what it gained, and the
// patch must no longer be a source of [Multiplier.Or].
type Patch struct {
	Bits       *Block // nil if the block is empty
	Rows, Cols uint64 // the rows and the columns that are not empty
	solid      bool
}

// Patch returns the block at a place.
func (t *Tile) Patch(place int) Patch {
	return Patch{t.blocks[place], t.rows[place], t.cols[place], t.solid>>(place&63)&1 != 0}
}

// Word returns the entries of row i in columns 64w to 64w+63.
func (t *Tile) Word(i, w int) uint64 {
	if block := t.blocks[i/BlockSide*8+w]; block != nil {
		return block[i%BlockSide]
	}
	return 0
}

// covers reports whether a block is known to hold all of rows × cols.
func (t *Tile) covers(place int, rows, cols uint64) bool {
	place &= 63
	return t.solid>>place&1 != 0 && rows&^t.rows[place]|cols&^t.cols[place] == 0
}

// keepsOutline is a quick test that a block which has grown within rows × cols
// has the outline it had, and does not fill it.
func (t *Tile) keepsOutline(place int, rows, cols uint64) bool {
	place &= 63
	return rows&^t.rows[place]|cols&^t.cols[place] == 0 && t.blocks[place][lowest(t.rows[place])] != t.cols[place]
}

// survey brings the outline of a changed block up to date.
func (t *Tile) survey(level simd.Level, place int) {
	rows, cols, gaps := level.Outline(t.blocks[place])
	t.setOutline(place, rows, cols, gaps&cols == 0)
}

func (t *Tile) setOutline(place int, rows, cols uint64, solid bool) {
	place &= 63
	t.rows[place], t.cols[place] = rows, cols
	t.occupied |= 1 << place
	t.solid &^= 1 << place
	if rows == 0 {
		t.occupied &^= 1 << place
		t.blocks[place] = nil
	} else if solid && !t.plain {
		t.solid |= 1 << place
	}
}

func (t *Tile) reset() {
	for places := t.occupied; places != 0; places &= places - 1 {
		place := lowest(places)
		t.blocks[place], t.rows[place], t.cols[place] = nil, 0, 0
	}
	t.occupied, t.solid, t.full = 0, 0, 0
}

// fill makes a block the shared full one.
func (t *Tile) fill(place int) {
	t.blocks[place] = &fullBlock
	t.full |= 1 << (place & 63)
	t.setOutline(place, ones, ones, true)
}

// own returns the block at a place, ready for any change.
func (t *Tile) own(place int) *Block {
	if t.blocks[place] == nil {
		t.blocks[place] = new(Block)
	} else if t.full>>place&1 != 0 {
		private := fullBlock
		t.blocks[place] = &private
		t.full &^= 1 << place
	}
	return t.blocks[place]
}

// orWord ORs a non-zero word into row i of a block that is there.
func (t *Tile) orWord(place, i int, word uint64) {
	if row := &t.blocks[place][i]; word&^*row != 0 {
		*row |= word
		t.rows[place] |= 1 << i
		t.cols[place] |= word
		t.occupied |= 1 << place
		t.solid &^= 1 << place
	}
}

// A Span is the indices From ≤ i < To.
type Span struct{ From, To int }

// blocks returns a bit for each block of a tile that the span touches.
func (s Span) blocks() uint64 {
	return 1<<uint((s.To+BlockSide-1)/BlockSide) - 1<<uint(s.From/BlockSide)
}

// bits returns the part of the span that lies in word w.
func (s Span) bits(w int) uint64 {
	from, to := max(s.From-w*BlockSide, 0), max(s.To-w*BlockSide, 0)
	return (1<<uint(to) - 1) &^ (1<<uint(from) - 1)
}

// Places returns a mask of the places in a tile that rows × cols touches.
func Places(rows, cols Span) uint64 {
	first, end := uint(rows.From/BlockSide), uint((rows.To+BlockSide-1)/BlockSide)
	return cols.blocks() * tileColumn & (1<<(8*end) - 1<<(8*first))
}

// columnOf gathers column c of a mask of places into a byte.
func columnOf(places uint64, c int) uint64 {
	return places >> (c & 7) & tileColumn * 0x0102040810204080 >> 56
}

// A Window limits a product to Rows × Inner of the left operand, Inner × Cols
// of the right one, and so Rows × Cols of the destination.
type Window struct{ Rows, Inner, Cols Span }

func (w Window) aligned() bool {
	return (w.Rows.From|w.Rows.To|w.Inner.From|w.Inner.To|w.Cols.From|w.Cols.To)%BlockSide == 0
}

// Meets reports whether the blocks of t and of right that a window touches have
// a product that is not empty. Either tile may be nil.
func (t *Tile) Meets(right *Tile, w Window) bool {
	ours, theirs := t.Occupied()&Places(w.Rows, w.Inner), right.Occupied()&Places(w.Inner, w.Cols)
	for ours != 0 && theirs != 0 {
		k := bits.TrailingZeros64(theirs) / 8
		var cols, rows uint64
		for places := ours & (tileColumn << k); places != 0; places &= places - 1 {
			cols |= t.cols[lowest(places)]
		}
		for places := theirs & (0xff << (8 * k)); places != 0 && cols != 0; places &= places - 1 {
			rows |= right.rows[lowest(places)]
		}
		if cols&rows != 0 {
			return true
		}
		theirs &^= 0xff << (8 * k)
	}
	return false
}

// lowest returns the position of the lowest set bit of a non-zero mask.
func lowest(mask uint64) int { return bits.TrailingZeros64(mask) & 63 }
