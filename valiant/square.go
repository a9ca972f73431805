package valiant

import (
	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// A square is the leaf off the diagonal, one block X of each symbol. With L and
// R the finished triangles over its rows and its columns, it needs the least X
// that has, for each rule A → B C,
//
//	X[A] ⊇ L[B]·X[C]   and   X[A] ⊇ X[B]·R[C].
//
// Each item is multiplied once, together with all that were found alongside it.
// Far from the diagonal the products have usually found everything, and a single
// round confirms it.
type square struct {
	pending []*boolmat.Block // by symbol: the items not yet multiplied, or nil
	waiting queue            // the symbols that have pending items
	spare   []*boolmat.Block // empty blocks
	place   int

	extensions int           // how often symbols have extended themselves
	steps      boolmat.Block // for repeatInSquare
}

// everything, as a symbol's pending items, stands for its whole block.
var everything boolmat.Block

func newSquare(symbols int) square {
	return square{pending: make([]*boolmat.Block, symbols), waiting: newQueue(symbols)}
}

// closeSquare completes the block that holds the span from top to left.
func (w *worker) closeSquare(top, left int) {
	s, c := &w.square, w.table.holding(top, left)
	w.dst.show(c)
	w.seedToken(top+boolmat.BlockSide, left)
	if s.place = placeOf(top, left); c.occupied>>s.place&1 == 0 {
		return
	}
	w.left.show(w.table.holding(top, top))
	w.right.show(w.table.holding(left, left))
	s.extensions = 0
	for _, e := range c.live {
		if e.tile.Occupied()>>s.place&1 != 0 {
			s.await(e.symbol, nil)
		}
	}
	for !s.waiting.empty() {
		symbol := s.waiting.pop()
		block := s.pending[symbol]
		s.pending[symbol] = nil
		if block == &everything {
			w.propagate(symbol, w.dst.tiles[symbol].Patch(s.place), placeOf(top, top), placeOf(left, left))
			continue
		}
		w.propagate(symbol, w.mul.Outline(block), placeOf(top, top), placeOf(left, left))
		clear(block[:])
		s.spare = append(s.spare, block)
	}
}

// propagate derives what follows in one step from new items of a symbol. The
// triangles L and R are at the places above and below.
func (w *worker) propagate(symbol grammar.ID, items boolmat.Patch, above, below int) {
	if !w.meter.Step(1 + len(w.rules.WithLeft(symbol)) + len(w.rules.WithRight(symbol))) {
		return
	}
	s := &w.square
	for _, parent := range w.rules.Parents(symbol) {
		t := w.target(parent)
		if fresh := s.fresh(parent, t); w.mul.Or(t, s.place, items, fresh) {
			s.await(parent, fresh)
		}
	}
	var leftRecursive, rightRecursive bool
	for _, rule := range w.rules.WithLeft(symbol) {
		if t := w.right.tiles[rule.Right]; t != nil && items.Cols&t.Patch(below).Rows != 0 {
			leftRecursive = w.addProduct(rule.Head, items, t.Patch(below)) && rule.Head == symbol || leftRecursive
		}
	}
	for _, rule := range w.rules.WithRight(symbol) {
		if t := w.left.tiles[rule.Left]; t != nil && t.Patch(above).Cols&items.Rows != 0 {
			rightRecursive = w.addProduct(rule.Head, t.Patch(above), items) && rule.Head == symbol || rightRecursive
		}
	}
	if !leftRecursive && !rightRecursive {
		return
	}
	if s.extensions++; s.extensions <= maxSingleSteps {
		return
	}
	s.extensions = 0
	if leftRecursive {
		w.repeatInSquare(symbol, true, below)
	}
	if rightRecursive {
		w.repeatInSquare(symbol, false, above)
	}
}

// addProduct adds a·b to a symbol's block, and reports whether that grew.
func (w *worker) addProduct(head grammar.ID, a, b boolmat.Patch) bool {
	s, t := &w.square, w.target(head)
	fresh := s.fresh(head, t)
	grew := w.mul.OrProduct(t, s.place, a, b, fresh)
	if grew {
		s.await(head, fresh)
	}
	return grew
}

// fresh returns where the new items of a symbol with tile t should go. It is nil
// if the whole block will be pending, and the last spare block if nothing is yet.
func (s *square) fresh(symbol grammar.ID, t *boolmat.Tile) *boolmat.Block {
	switch block := s.pending[symbol]; {
	case block == &everything || t.Occupied()>>s.place&1 == 0:
		return nil
	case block != nil:
		return block
	case len(s.spare) == 0:
		s.spare = append(s.spare, new(boolmat.Block))
	}
	return s.spare[len(s.spare)-1]
}

// await queues a symbol that has gained the items in fresh.
func (s *square) await(symbol grammar.ID, fresh *boolmat.Block) {
	if s.pending[symbol] != nil {
		return
	}
	if fresh == nil {
		fresh = &everything
	} else {
		s.spare = s.spare[:len(s.spare)-1]
	}
	s.pending[symbol] = fresh
	s.waiting.push(symbol)
}
