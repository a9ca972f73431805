package valiant

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// closeTriangle fills the block on the diagonal that begins at a post.
func (w *worker) closeTriangle(top int) {
	w.aim(top, top)
	t := &w.triangle
	t.fill(w.rules, w.tokens[top:min(top+boolmat.BlockSide, w.posts)-1], &w.cache, w.mul, &w.meter)
	for _, symbol := range t.live {
		if w.stores(symbol) {
			w.finished.add(symbol, w.mul.Outline(t.state[symbol].rows))
		}
	}
	w.keepFinished(placeOf(top, top))
}

// seedToken enters the token that ends at a post.
func (w *worker) seedToken(end int) {
	if token := w.tokens[end-1]; token != grammar.Unknown {
		w.addWord(w.rules.Terminal(token), end-1, end, 1<<(end%boolmat.BlockSide))
	}
}

// addWord adds items from post i to posts in the same word as j, and returns those
// that the masks allow.
func (w *worker) addWord(symbol grammar.ID, i, j int, ends uint64) uint64 {
	row, ends := w.allowed(symbol, 1<<(i%boolmat.BlockSide), ends)
	if row == 0 {
		return 0
	}
	w.mul.OrWord(w.target(symbol), i%boolmat.TileSide, j/boolmat.BlockSide%8, ends)
	w.dst.cell.occupied |= 1 << placeOf(i, j)
	return ends
}

// prune applies the masks to what products have brought to a block of the destination.
func (w *worker) prune(top, left int) {
	if w.masks == nil {
		return
	}
	place := placeOf(top, left)
	for _, e := range w.dst.cell.live {
		if e.tile.Occupied()>>place&1 != 0 {
			items := e.tile.Patch(place)
			rows, cols := w.allowed(e.symbol, items.Rows, items.Cols)
			if rows != items.Rows || cols != items.Cols {
				w.mul.Trim(e.tile, place, rows, cols)
			}
		}
	}
}

// closeSmall finishes a leaf that is part of a block, a row at a time from the
// bottom, as [triangle] does for a whole one.
func (w *worker) closeSmall(rows, cols boolmat.Span) {
	w.aim(rows.From, cols.From)
	w.prune(rows.From, cols.From)
	for i := rows.To - 1; i >= rows.From && w.meter.Err == nil; i-- {
		if cols.From <= i+1 && i+1 < cols.To {
			w.seedToken(i + 1)
		}
		if rows != cols && i+1 < rows.To {
			for _, e := range w.table.holding(i, i).live {
				w.combine(e.symbol, i, word(e.tile, i, rows), rows, cols, &w.dst)
			}
		}
		w.closeRow(i, cols)
	}
}

// word returns the items of a tile from post i to the posts of a span that lies
// within one word.
func word(t *boolmat.Tile, i int, ends boolmat.Span) uint64 {
	if t == nil {
		return 0
	}
	mask := uint64(1<<(ends.To-ends.From)-1) << (ends.From % boolmat.BlockSide)
	return t.Word(i%boolmat.TileSide, ends.From/boolmat.BlockSide%8) & mask
}

// closeRow extends the items from post i by the triangle over cols, and by unit
// rules, until there are no more.
func (w *worker) closeRow(i int, cols boolmat.Span) {
	t := &w.triangle // for its queue and its pending words
	for _, e := range w.dst.cell.live {
		t.await(e.symbol, word(e.tile, i, cols))
	}
	for !t.waiting.empty() {
		symbol := t.waiting.pop()
		ends := t.state[symbol].pending
		t.state[symbol].pending = 0
		for _, parent := range w.rules.Parents(symbol) {
			w.derive(parent, i, ends, cols)
		}
		if cols.To-cols.From > 1 {
			w.right.show(w.table.holding(cols.From, cols.From))
			w.combine(symbol, i, ends, cols, cols, &w.right)
		}
	}
}

// combine applies the rules whose left symbol spans from i to each of splits, a
// word of the posts in inner, and whose right symbol goes on from there to cols.
func (w *worker) combine(left grammar.ID, i int, splits uint64, inner, cols boolmat.Span, right *view) {
	for _, rule := range w.rules.WithLeft(left) {
		var ends uint64
		for rest := splits; rest != 0 && right.tiles[rule.Right] != nil; rest &= rest - 1 {
			ends |= word(right.tiles[rule.Right], inner.From&^(boolmat.BlockSide-1)+bits.TrailingZeros64(rest), cols)
		}
		w.derive(rule.Head, i, ends, cols)
	}
}

func (w *worker) derive(symbol grammar.ID, i int, ends uint64, cols boolmat.Span) {
	if fresh := ends &^ word(w.dst.tiles[symbol], i, cols); fresh != 0 && w.meter.Err == nil {
		w.triangle.await(symbol, w.addWord(symbol, i, cols.From, fresh))
	}
}
