package weighted

import (
	"iter"
	"slices"

	"github.com/valiant/valiant/internal/weightmat"
)

// The outside pass runs the inside pass backwards. An item's adjoint is its
// posterior over its inside weight, as that is stored; so it needs no scale of
// its own, and what underflows in it is a posterior too small to matter.
//
// The adjoints of products are kept transposed. For H = B·C, both
//
//	adjoint(B)ᵀ += C · adjoint(H)ᵀ     and     adjoint(C)ᵀ += adjoint(H)ᵀ · B
//
// are then plain products with the inside tiles.
type outside struct {
	total float64
	cells [][]outsideCell
	// By row of tiles, so that the sums do not depend on the threads.
	edges   [][]float64 // how often each edge is expected to be taken
	empties [][]float64 // how often each symbol is expected to be empty, under one that is not
}

type outsideCell struct {
	adjoints     map[ID]tile      // of products; the scale is that of the inside tile
	posteriors   map[ID][]float64 // of nonterminals, row by row
	nonterminals []ID             // that have posteriors, in the grammar's order
	pairs        []float64        // of a pair at the ends of each span, row by row
	outbox       []flow           // for the items of other tiles that this one wraps
}

// A flow is part of an item's posterior.
type flow struct {
	Item
	posterior float64
}

// outsideWork is about the time of the outside pass, in inside passes.
const outsideWork = 2

func (t *Table) outsideCell(row, col int) *outsideCell {
	if row < 0 || col >= t.tiles || !t.has(row, col) {
		return &outsideCell{}
	}
	return &t.outside.cells[row][t.place(row, col)]
}

// Wavefronts yields, widest first, each diagonal of tiles with the rows that are
// on it, if the outside pass is wanted. Tiles of one diagonal are independent.
func (t *Table) Wavefronts() iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		if !t.keepAll || t.Stopped() {
			return
		}
		o := &outside{total: t.Total()}
		for _, row := range t.cells {
			o.cells = append(o.cells, make([]outsideCell, len(row)))
			o.edges, o.empties = append(o.edges, make([]float64, len(t.Edges))), append(o.empties, make([]float64, len(t.Symbols)))
		}
		t.outside = o
		for diagonal := t.tiles - 1; diagonal >= 0 && o.total != nothing && !t.Stopped(); diagonal-- {
			var rows []int
			for row := t.nextOnDiagonal(-1, diagonal); row+diagonal < t.tiles; row = t.nextOnDiagonal(row, diagonal) {
				rows = append(rows, row)
			}
			if !yield(diagonal, rows) {
				return
			}
		}
	}
}

// Reverse finds the posteriors of one tile.
func (t *Table) Reverse(thread, row, col int) {
	s, c := t.sweep(thread), t.cell(row, col)
	defer t.advance(outsideWork * t.tileWork(row, col))
	if len(c.live) == 0 {
		return
	}
	if s.adjoints == nil {
		s.adjoints = make([]band, len(t.Symbols))
	}
	s.blocks.used = 0
	if row == col {
		s.enter(row, col)
		s.bands = c.bands
	} else {
		s.enterSquare(row, col)
		defer s.leaveSquare()
		for _, x := range c.live {
			s.open(x)
			b := &s.bands[x]
			b.first, b.last, b.scale = 0, 2*side-2, int32(c.tiles[x].scale)
			skew(b.weights, c.tiles[x].weights, 1, side)
		}
	}
	r := reverse{sweep: s, here: t.outsideCell(row, col), symbols: slices.Sorted(slices.Values(c.live)), edges: t.outside.edges[row], empties: t.outside.empties[row]}
	for _, x := range r.symbols {
		adjoint := s.bands[x]
		if t.OneLeaf() {
			adjoint.weights = t.arena.take(len(adjoint.weights))
		} else {
			adjoint.weights = s.blocks.take(t)[:len(adjoint.weights)]
		}
		weightmat.Fill(adjoint.weights, t.Zero())
		s.adjoints[x] = adjoint
	}
	r.multiplyWider(row, col)
	r.readOutboxes(row, col)
	first, last := s.diagonals()
	for diagonal := last; diagonal >= first && !t.Stopped(); diagonal-- {
		s.moveTo(diagonal)
		if s.square {
			r.pullFromProducts(t.cell(row, row).bands, t.cell(col, col).bands)
		} else {
			r.pullWithin()
		}
		r.followLinks()
		r.unwrap()
	}
	r.finish(c)
	for _, x := range r.symbols {
		s.adjoints[x] = band{}
	}
}
