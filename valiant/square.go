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
	state     []squareState    // by symbol
	waiting   queue            // the symbols that have pending items
	spare     []*boolmat.Block // empty blocks
	top, left int
	place     int

	extensions int // how often symbols have extended themselves directly
	failures   int // searches for indirect recursion that found nothing
	list       listClosure
}

type squareState struct {
	pending *boolmat.Block // the items not yet multiplied, or nil
	rounds  int            // how often it has had some
	isList  bool           // whether its direct recursion paid to close in the last square that tried
}

// everything, as a symbol's pending items, stands for its whole block.
var everything boolmat.Block

func newSquare(symbols int) square {
	return square{state: make([]squareState, symbols), waiting: newQueue(symbols)}
}

// closeSquare completes the block that holds the span from top to left.
func (w *worker) closeSquare(top, left int) {
	s := &w.square
	s.top, s.left, s.place = top, left, placeOf(top, left)
	if w.aim(top, left); top+boolmat.BlockSide == left {
		w.seedToken(left)
	}
	c := w.dst.cell
	if c.occupied>>s.place&1 == 0 {
		return
	}
	w.prune(top, left)
	s.extensions, s.failures = 0, 0
	w.showTriangle(&w.leftLeaf, top)
	w.showTriangle(&w.rightLeaf, left)
	for _, e := range c.live {
		if e.tile.Occupied()>>s.place&1 != 0 {
			s.await(e.symbol, nil)
		}
	}
	for !s.waiting.empty() {
		symbol := s.waiting.pop()
		state := &s.state[symbol]
		state.rounds++
		block := state.pending
		if state.pending = nil; block == &everything {
			w.propagate(symbol, w.dst.tiles[symbol].Patch(s.place))
			continue
		}
		items := w.mul.Outline(block)
		w.propagate(symbol, items)
		if state.rounds > maxSingleSteps {
			w.searchLists(symbol, items)
		}
		clearRows(block, items.Rows)
		s.spare = append(s.spare, block)
	}
	for _, e := range c.live {
		s.state[e.symbol].rounds = 0
	}
	if w.packs {
		w.packSquare(s.place)
	}
}

// propagate derives what follows in one step from new items of a symbol.
func (w *worker) propagate(symbol grammar.ID, items boolmat.Patch) {
	s, withLeft, withRight := &w.square, w.rules.WithLeft(symbol), w.rules.WithRight(symbol)
	if !w.meter.Step(1 + len(withLeft) + len(withRight)) {
		return
	}
	for _, parent := range w.rules.Parents(symbol) {
		if rows, cols := w.allowed(parent, items.Rows, items.Cols); rows != 0 {
			t := w.target(parent)
			if fresh := s.fresh(parent, t); w.mul.OrWithin(t, s.place, items, rows, cols, fresh) {
				s.await(parent, fresh)
			}
		}
	}
	var leftRecursive, rightRecursive bool
	for _, rule := range withLeft {
		right, ok := w.rightLeaf.startingAt(rule.Right, items.Cols)
		if ok && w.addProduct(rule.Head, items, w.operand(&w.rightLeaf, right)) && rule.Head == symbol {
			leftRecursive = true
			w.refresh(symbol, &items)
		}
	}
	for _, rule := range withRight {
		left, ok := w.leftLeaf.endingAt(rule.Left, items.Rows)
		if ok && w.addProduct(rule.Head, w.operand(&w.leftLeaf, left), items) && rule.Head == symbol {
			rightRecursive = true
			w.refresh(symbol, &items)
		}
	}
	if leftRecursive || rightRecursive {
		w.closeDirectLists(symbol, items, leftRecursive, rightRecursive)
	}
}

// refresh keeps the outline of items true if they are the symbol's own block,
// which may have grown. The masks are applied to outlines.
func (w *worker) refresh(symbol grammar.ID, items *boolmat.Patch) {
	if w.masks == nil {
		return
	}
	if block := w.dst.tiles[symbol].Patch(w.square.place); block.Bits == items.Bits {
		*items = block
	}
}

// addProduct adds a·b to a symbol's block, and reports whether that grew.
func (w *worker) addProduct(head grammar.ID, a, b boolmat.Patch) bool {
	rows, cols := w.allowed(head, a.Rows, b.Cols)
	if rows == 0 {
		return false
	}
	s, t := &w.square, w.target(head)
	fresh := s.fresh(head, t)
	grew := w.mul.OrProductWithin(t, s.place, a, b, rows, cols, fresh)
	if grew {
		s.await(head, fresh)
	}
	return grew
}

// fresh returns where the new items of a symbol with tile t should go. It is nil
// if the whole block will be pending, and the last spare block if nothing is yet.
func (s *square) fresh(symbol grammar.ID, t *boolmat.Tile) *boolmat.Block {
	switch block := s.state[symbol].pending; {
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
	if s.state[symbol].pending != nil {
		return
	}
	if fresh == nil {
		fresh = &everything
	} else {
		s.spare = s.spare[:len(s.spare)-1]
	}
	s.state[symbol].pending = fresh
	s.waiting.push(symbol)
}
