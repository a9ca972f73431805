package boolmat

import "github.com/valiant/valiant/boolmat/internal/simd"

// maxLefts is how many left operands of a batch stay packed.
const maxLefts = 16

// A leftOperand holds the forms of a tile that the kernels have asked for in
// this batch. Storage is allocated on first use.
type leftOperand struct {
	tile    *Tile
	sliced  uint64 // the places that slices holds
	slices  [8]*[8]simd.Sliced
	listed  uint8 // the block rows that entries holds
	entries [8][]uint32
	count   int // set bits in the window, up to a limit; negative if unknown
}

// A rightOperand is the same for the right side. Only the latest one is kept.
type rightOperand struct {
	tile      *Tile
	tabulated uint64 // bit 8j + k says that tables[j][k] holds block (k, j)
	tables    [8]*[8]simd.Table
	widened   uint8 // the block rows that strips holds
	strips    *[8]simd.Strip
}

func (l *leftOperand) slicedRow(i int) *[8]simd.Sliced {
	if l.slices[i] == nil {
		l.slices[i] = new([8]simd.Sliced)
	}
	return l.slices[i]
}

func (r *rightOperand) tableColumn(j int) *[8]simd.Table {
	if r.tables[j] == nil {
		r.tables[j] = new([8]simd.Table)
	}
	return r.tables[j]
}

func (s *scratch) leftOf(t *Tile) *leftOperand {
	for _, l := range s.lefts[:min(s.used, maxLefts)] {
		if l.tile == t {
			return l
		}
	}
	slot := min(s.used, maxLefts-1) // past the limit, the last slot takes turns
	if slot == len(s.lefts) {
		s.lefts = append(s.lefts, new(leftOperand))
	}
	s.used++
	l := s.lefts[slot]
	l.tile, l.sliced, l.listed, l.count = t, 0, 0, -1
	return l
}

func (s *scratch) rightOf(t *Tile) *rightOperand {
	if r := &s.right; r.tile != t {
		r.tile, r.tabulated, r.widened = t, 0, 0
	}
	return &s.right
}

// endBatch forgets the operands, which may change before the next batch.
func (s *scratch) endBatch() {
	for _, l := range s.lefts[:min(s.used, maxLefts)] {
		l.tile = nil
	}
	s.used, s.right.tile = 0, nil
}

// slice makes sure that the given blocks of row i are sliced.
func (l *leftOperand) slice(level simd.Level, i int, ks uint64) *[8]simd.Sliced {
	row := l.slicedRow(i)
	for missing := ks &^ (l.sliced >> (8 * i)); missing != 0; missing &= missing - 1 {
		k := lowest(missing)
		level.Slice(&row[k], l.tile.blocks[8*i+k])
	}
	l.sliced |= ks << (8 * i)
	return row
}

// tabulate makes sure that the given blocks of column j have tables.
func (r *rightOperand) tabulate(level simd.Level, j int, ks uint64) *[8]simd.Table {
	column := r.tableColumn(j)
	for missing := ks &^ (r.tabulated >> (8 * j)); missing != 0; missing &= missing - 1 {
		k := lowest(missing)
		level.Tabulate(&column[k], r.tile.blocks[8*k+j])
	}
	r.tabulated |= ks << (8 * j)
	return column
}
