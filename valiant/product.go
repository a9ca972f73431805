package valiant

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// multiplyCell does a product whose destination lies in one cell.
func (w *worker) multiplyCell(window boolmat.Window) {
	row, col := window.Rows.From/boolmat.TileSide, window.Cols.From/boolmat.TileSide
	if window.Cols.To == w.posts && window.Cols.From%boolmat.BlockSide == 0 && window.Rows.To%boolmat.BlockSide == 0 && w.mul.Tiled() {
		// There is nothing past the last post, so its block need not be cut.
		window.Cols.To = (w.posts + boolmat.BlockSide - 1) &^ (boolmat.BlockSide - 1)
	}
	w.aim(window.Rows.From, window.Cols.From)
	exhaustive := w.opts.Ops != nil || w.opts.NoShortcuts
	part := boolmat.Window{Rows: inTile(window.Rows, row), Cols: inTile(window.Cols, col)}
	through := func(pair cellPair) {
		part.Inner = inTile(window.Inner, pair.k)
		left, right := pair.left.occupied&boolmat.Places(part.Rows, part.Inner), pair.right.occupied&boolmat.Places(part.Inner, part.Cols)
		if (left&^pair.left.packed != 0 && right&^pair.right.packed != 0 || exhaustive) && !w.stopped() {
			w.multiplyUnpacked(pair, left, right, part)
		}
		if left&pair.left.packed|right&pair.right.packed != 0 {
			w.multiplyPacked(pair, left, right)
		}
	}
	if inner := tilesOf(window.Inner); inner.To == inner.From+1 || exhaustive {
		for k := inner.From; k < inner.To; k++ {
			through(cellPair{w.table.at(row, k), w.table.at(k, col), k})
		}
	} else {
		w.pairs = w.table.pairs(w.pairs[:0], row, col, inner)
		for _, pair := range w.pairs {
			through(pair)
		}
	}
}

// multiplyUnpacked gives the kernel the tiles of two cells, which have blocks at
// the places left and right.
func (w *worker) multiplyUnpacked(pair cellPair, left, right uint64, window boolmat.Window) {
	w.terms = w.terms[:0]
	switch {
	case w.opts.Ops != nil:
		w.joinAll(pair.left, pair.right)
	case 4*len(pair.left.live) < len(pair.right.live):
		w.joinByLeft(pair.left, pair.right, left, window)
	default:
		w.joinByRight(pair.left, pair.right, right, window)
	}
	if len(w.terms) > 0 {
		w.fail(w.mul.MulAdd(w.ctx, w.terms, window))
		for _, term := range w.terms {
			w.dst.cell.occupied |= term.Dst.Occupied()
		}
	}
}

// multiplyPacked does the rest of that product: the pairs of leaves of which
// either is packed.
func (w *worker) multiplyPacked(pair cellPair, left, right uint64) {
	const column = 0x0101010101010101
	for ; right != 0; right &= right - 1 {
		kj := bits.TrailingZeros64(right)
		places, starts := left&(column<<(kj/8)), ^uint64(0)
		if leaf := pair.right.leafAt(kj); leaf != nil {
			starts = leaf.rows
		} else {
			places &= pair.left.packed
		}
		for ; places != 0; places &= places - 1 {
			ik := bits.TrailingZeros64(places)
			if leaf := pair.left.leafAt(ik); leaf == nil || leaf.cols&starts != 0 {
				w.leftLeaf.show(pair.left, ik)
				w.rightLeaf.show(pair.right, kj)
				w.multiplyLeaves(w.row*boolmat.TileSide+ik/8*boolmat.BlockSide, w.col*boolmat.TileSide+kj%8*boolmat.BlockSide, starts)
			}
		}
	}
}

// multiplyLeaves adds the product of the two leaves on view to the block at (top,
// left). The items of the right one start at some of starts.
func (w *worker) multiplyLeaves(top, left int, starts uint64) {
	place := placeOf(top, left)
	w.cache.Move(top, left)
	for a, block := range w.leftLeaf.blocks {
		if block.cols&starts == 0 {
			continue
		}
		rules := w.rules.WithLeft(block.symbol)
		if !w.meter.Step(1 + len(rules)) {
			return
		}
		for _, rule := range rules {
			b, ok := w.rightLeaf.startingAt(rule.Right, block.cols)
			if !ok {
				continue
			}
			rows, cols := w.allowed(rule.Head, block.rows, w.rightLeaf.blocks[b].cols)
			if rows != 0 && w.mul.OrProductWithin(w.target(rule.Head), place, w.operand(&w.leftLeaf, a), w.operand(&w.rightLeaf, b), rows, cols, nil) {
				w.dst.cell.occupied |= 1 << place
			}
		}
	}
}

// joinByRight lists the rules whose two symbols are live in the two cells. Those
// with one right symbol come together, so they share its tables.
func (w *worker) joinByRight(left, right *cell, places uint64, window boolmat.Window) {
	w.left.show(left)
	for _, e := range right.live {
		if e.tile.Occupied()&places == 0 {
			continue
		}
		for _, rule := range w.rules.WithRight(e.symbol) {
			if a := w.left.tiles[rule.Left]; a != nil {
				w.addTerm(rule.Head, a, e.tile, window)
			}
		}
	}
}

// joinByLeft lists the same rules, and is quicker where the left cell has few
// symbols.
func (w *worker) joinByLeft(left, right *cell, places uint64, window boolmat.Window) {
	w.right.show(right)
	for _, e := range left.live {
		if e.tile.Occupied()&places == 0 {
			continue
		}
		for _, rule := range w.rules.WithLeft(e.symbol) {
			if b := w.right.tiles[rule.Right]; b != nil {
				w.addTerm(rule.Head, e.tile, b, window)
			}
		}
	}
}

// addTerm gives the head a tile only if the product has something for it.
func (w *worker) addTerm(head grammar.ID, a, b *boolmat.Tile, window boolmat.Window) {
	if w.dst.tiles[head] != nil || a.Meets(b, window) {
		w.terms = append(w.terms, boolmat.Term{Dst: w.target(head), A: a, B: b})
	}
}

// joinAll lists every rule, live or not, for a count with no shortcuts.
func (w *worker) joinAll(left, right *cell) {
	w.left.show(left)
	w.right.show(right)
	for _, rule := range w.rules.Pairs() {
		w.terms = append(w.terms, boolmat.Term{Dst: w.target(rule.Head), A: w.left.tiles[rule.Left], B: w.right.tiles[rule.Right]})
	}
}

// multiplyWhole gives each rule's product to the kernel in one piece, as the
// subcubic kernels need.
func (w *worker) multiplyWhole(window boolmat.Window) {
	operand := func(v *view, symbol grammar.ID) boolmat.Grid {
		return func(row, col int) *boolmat.Tile {
			v.show(w.table.at(row, col))
			return v.tiles[symbol]
		}
	}
	for _, rule := range w.rules.Pairs() {
		dst := func(row, col int) *boolmat.Tile {
			w.aim(row*boolmat.TileSide, col*boolmat.TileSide)
			return w.target(rule.Head)
		}
		if w.stopped() {
			return
		}
		w.fail(w.mul.MulAddGrids(w.ctx, dst, operand(&w.left, rule.Left), operand(&w.right, rule.Right), window))
	}
	w.table.each(window.Rows, window.Cols, func(c *cell, _, _ int) bool {
		for _, e := range c.live {
			c.occupied |= e.tile.Occupied()
		}
		return true
	})
}
