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
	tiles []*Tile // empty ones
	held  heldBytes

	group [maxGroup]tileProduct
	lefts []*leftOperand
	used  int // how many of lefts belong to the current batch

	// One column of the current right operand.
	tables    *[8]simd.Table
	tabulated uint64

	// Its rows, for the sparse kernel.
	strips  *stripStorage
	widened uint64

	// For single blocks.
	sliced               *[8]simd.Sliced
	product, unread, cut *Block
}

// heldBytes is what the current multiplier has booked for each part of its scratch.
// It books a part that an earlier one allocated too, so that whether a product
// fits does not depend on what ran before.
type heldBytes struct {
	strips          int64
	slices, entries [maxLefts]int64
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
	l.tile, l.sliced, l.listed, l.length, l.density = t, 0, 0, 0, -1
	return l
}

func (s *scratch) forgetLefts() {
	for _, l := range s.lefts[:s.used] {
		l.tile = nil
	}
	s.used = 0
}

// slice makes sure that the given blocks of row i of A are sliced. Operands
// often come from main memory, so it also sends for the next row.
func (m *Multiplier) slice(p *tileProduct, i int, ks uint64) *[8]simd.Sliced {
	l := p.prepared
	row := &need(m, &l.slices, &m.held.slices[l.number])[i]
	if missing := ks &^ (l.sliced >> (8 * i)); missing != 0 {
		m.level.Prefetch(&p.A.blocks, p.left&(missing<<(8*i+8)))
		for ; missing != 0; missing &= missing - 1 {
			k := lowest(missing)
			m.level.Slice(&row[k], p.A.blocks[8*i+k])
		}
		l.sliced |= ks << (8 * i)
	}
	return row
}

// tabulate does the same for the current column j of B.
func (m *Multiplier) tabulate(p *tileProduct, j int, ks uint64) *[8]simd.Table {
	if missing := ks &^ m.tabulated; missing != 0 {
		if m.tabulated == 0 && j < 7 {
			m.level.Prefetch(&p.B.blocks, p.right&(tileColumn<<(j+1)))
		}
		for ; missing != 0; missing &= missing - 1 {
			k := lowest(missing)
			m.level.Tabulate(&m.tables[k], p.B.blocks[8*k+j])
		}
		m.tabulated |= ks
	}
	return m.tables
}
