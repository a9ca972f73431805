package valiant

import (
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
	part := boolmat.Window{Rows: inTile(window.Rows, row), Cols: inTile(window.Cols, col)}
	for k := window.Inner.From / boolmat.TileSide; k*boolmat.TileSide < window.Inner.To; k++ {
		part.Inner = inTile(window.Inner, k)
		left, right := w.table.at(row, k), w.table.at(k, col)
		leftPlaces, rightPlaces := boolmat.Places(part.Rows, part.Inner), boolmat.Places(part.Inner, part.Cols)
		if w.opts.Ops == nil && !w.opts.NoShortcuts && (left.occupied&leftPlaces == 0 || right.occupied&rightPlaces == 0) {
			continue
		}
		if w.stopped() {
			return
		}
		w.dst.show(w.table.at(row, col))
		w.terms = w.terms[:0]
		switch {
		case w.opts.Ops != nil:
			w.joinAll(left, right)
		case 4*len(left.live) < len(right.live):
			w.joinByLeft(left, right, leftPlaces, part)
		default:
			w.joinByRight(left, right, rightPlaces, part)
		}
		if len(w.terms) > 0 {
			w.fail(w.mul.MulAdd(w.ctx, w.terms, part))
			for _, term := range w.terms {
				w.dst.cell.occupied |= term.Dst.Occupied()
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
			w.dst.show(w.table.at(row, col))
			return w.target(rule.Head)
		}
		if w.stopped() {
			return
		}
		w.fail(w.mul.MulAddGrids(w.ctx, dst, operand(&w.left, rule.Left), operand(&w.right, rule.Right), window))
	}
	for col := window.Cols.From; col < window.Cols.To; col += boolmat.TileSide {
		for row := window.Rows.From; row < window.Rows.To; row += boolmat.TileSide {
			c := w.table.holding(row, col)
			for _, e := range c.live {
				c.occupied |= e.tile.Occupied()
			}
		}
	}
}
