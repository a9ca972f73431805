package boolmat

import (
	"unsafe"

	"github.com/valiant/valiant/boolmat/internal/simd"
)

const (
	maxGroup = 8  // terms that share the tables of one right operand
	maxLefts = 24 // left operands of a batch that stay prepared
)

// scratch is the working storage that outlives a Multiplier. The parts that a
// kernel allocates when it first needs them are booked with [Options.Reserve];
// the rest is 40 KiB and the spare tiles.
type scratch struct {
	tiles []*Tile      // empty ones
	pools [2]blockPool // for lasting tiles and for temporary ones
	held  heldBytes

	group [maxGroup]tileProduct
	lefts []*leftOperand
	used  int // how many of lefts belong to the current batch

	rightSummary summary // of the current right operand

	// One column of it.
	tables    *[8]simd.Table
	tabulated uint64
	fetched   uint64 // places of the whole operand

	// Its rows, for the sparse kernel and the wide tables.
	strips  *stripStorage
	widened uint64

	wideTable *simd.WideTable
	wideSums  [maxGroup]*[8]simd.Strip // for each term of the group

	lists entryLists

	// For single blocks.
	sliced               *[8]simd.Sliced
	product, unread, cut *Block
}

// heldBytes is what the current multiplier has booked for each part of its scratch.
// It books a part that an earlier one allocated too, so that whether a product
// fits does not depend on what ran before.
type heldBytes struct {
	strips, wideTable int64
	wideSums          [maxGroup]int64
	slices, entries   [maxLefts]int64
}

// hold books the bytes by which a part of the scratch exceeds what is held for it.
// A part is small, so the step that sees a refusal may still use it.
func (m *Multiplier) hold(held *int64, bytes int64) {
	if bytes > *held {
		m.reserve(bytes - *held)
		*held = bytes
	}
}

// need allocates a part of the scratch if it is not there, and books it.
func need[T any](m *Multiplier, part **T, held *int64) *T {
	if *held == 0 {
		if m.hold(held, int64(unsafe.Sizeof(**part))); *part == nil {
			*part = new(T)
		}
	}
	return *part
}

func newScratch() any {
	return &scratch{tables: new([8]simd.Table), sliced: new([8]simd.Sliced), product: new(Block), unread: new(Block), cut: new(Block)}
}

// A leftOperand holds the forms of a tile that the kernels have asked for in
// this batch.
type leftOperand struct {
	number  int // its place in scratch.lefts
	tile    *Tile
	summary summary
	fetched uint64 // places
	sliced  uint64 // the places that slices holds
	slices  *[8][8]simd.Sliced
	listed  uint8 // the block rows that entries holds
	entries [8][]uint32
	length  int // of those rows together
	density int // set bits to a block in the window; negative if unknown
}

// leftOf returns the cached forms of a tile. There must be room for a new one.
func (s *scratch) leftOf(t *Tile) *leftOperand {
	for _, l := range s.lefts[:s.used] {
		if l.tile == t {
			return l
		}
	}
	if s.used == len(s.lefts) {
		s.lefts = append(s.lefts, &leftOperand{number: s.used})
	}
	l := s.lefts[s.used]
	s.used++
	l.tile, l.fetched, l.sliced, l.listed, l.length, l.density = t, 0, 0, 0, 0, -1
	l.summary.forget()
	return l
}

func (s *scratch) forgetLefts() {
	for _, l := range s.lefts[:s.used] {
		l.tile = nil
	}
	s.used = 0
}

// fetch starts loading the blocks at those places that are not yet fetched. Misses
// that start together overlap, which those inside a kernel do not.
func (m *Multiplier) fetch(t *Tile, places uint64, fetched *uint64) {
	if places &^= *fetched; places != 0 {
		m.level.Prefetch(&t.blocks, places)
		*fetched |= places
	}
}

// slice makes sure that the given blocks of row i of A are sliced. Operands
// often come from main memory, so it also sends for the next two rows.
func (m *Multiplier) slice(p *tileProduct, i int, ks uint64) *[8]simd.Sliced {
	l := p.prepared
	if missing := ks &^ (l.sliced >> (8 * i)); missing != 0 {
		row := &need(m, &l.slices, &m.held.slices[l.number])[i]
		m.fetch(p.A, p.left&(missing*0x010101<<(8*i)), &l.fetched)
		for ; missing != 0; missing &= missing - 1 {
			k := lowest(missing)
			m.level.Slice(&row[k], p.A.blocks[8*i+k])
		}
		l.sliced |= ks << (8 * i)
	}
	return &l.slices[i]
}

// tabulate does the same for the current column j of B, and the next column.
func (m *Multiplier) tabulate(p *tileProduct, j int, ks uint64) *[8]simd.Table {
	if missing := ks &^ m.tabulated; missing != 0 {
		columns := uint64(3<<j) & 0xff
		if p.tabled == 0xff {
			columns = 1 << j // [Multiplier.fetchAhead] sends for the next
		}
		m.fetch(p.B, p.right&(columns*tileColumn), &m.fetched)
		for ; missing != 0; missing &= missing - 1 {
			k := lowest(missing)
			m.level.Tabulate(&m.tables[k], p.B.blocks[8*k+j])
		}
		m.tabulated |= ks
	}
	return m.tables
}
