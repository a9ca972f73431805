package boolmat

import "context"

// A Grid finds the tiles of a large matrix by tile row and tile column. That of
// an operand returns nil for an empty tile; that of a destination creates it.
type Grid func(row, col int) *Tile

func only(t *Tile) Grid { return func(int, int) *Tile { return t } }

// Tiled reports whether the kernel works tile by tile. [Gonum], [Strassen] and
// the counted forms do not: they gain by seeing a large product whole, through
// [Multiplier.MulAddGrids].
func (m *Multiplier) Tiled() bool { return m.opts.tiled() }

func (o Options) tiled() bool { return o.Ops == nil && o.Kernel != Gonum && o.Kernel != Strassen }

// MulAddGrids ORs a·b into dst through a window of any size. It copies the
// operands out of their tiles and gives them to the plain form of the kernel,
// so it is the slow way for a kernel that is [Multiplier.Tiled].
func (m *Multiplier) MulAddGrids(ctx context.Context, dst, a, b Grid, w Window) error {
	rows, inner, cols := w.Rows.To-w.Rows.From, w.Inner.To-w.Inner.From, w.Cols.To-w.Cols.From
	if rows <= 0 || inner <= 0 || cols <= 0 {
		return m.err
	}
	words := func(rows, cols int) int64 { return int64(rows) * int64(cols/64+1) }
	bytes := 8*(words(rows, inner)+words(inner, cols)+words(rows, cols)) + flatBytes(m.opts.Kernel, rows, inner, cols)
	if !m.reserve(bytes) {
		return m.err
	}
	defer m.giveBack(bytes)
	left, leftEmpty := flatten(a, w.Rows, w.Inner)
	right, rightEmpty := flatten(b, w.Inner, w.Cols)
	if (leftEmpty || rightEmpty) && m.opts.Ops == nil {
		return nil
	}
	product := newFlat(rows, cols)
	ops := m.opts.Ops
	if ops == nil && m.Tiled() {
		ops = new(int64) // selects the plain form
	}
	if err := mulFlat(ctx, m.opts.Kernel, product, left, right, ops); err != nil {
		return err
	}
	m.deposit(dst, product, w.Rows.From, w.Cols.From)
	return m.err
}

// flatten copies rows × cols out of a grid.
func flatten(g Grid, rows, cols Span) (f flat, empty bool) {
	f, empty = newFlat(rows.To-rows.From, cols.To-cols.From), true
	first, shift := cols.From/64, uint(cols.From%64)
	for w := first; w*64 < cols.To; w++ {
		var tile *Tile
		for i := rows.From; i < rows.To; i++ {
			if i == rows.From || i%TileSide == 0 {
				tile = g(i/TileSide, w/8)
			}
			if tile == nil {
				continue
			}
			word, row := tile.Word(i%TileSide, w%8)&cols.bits(w), f.row(i-rows.From)
			empty = empty && word == 0
			if w-first < len(row) {
				row[w-first] |= word >> shift
			}
			if w > first {
				row[w-first-1] |= word << (64 - shift)
			}
		}
	}
	return f, empty
}

// deposit ORs f into a grid, with its corner at (top, left).
func (m *Multiplier) deposit(g Grid, f flat, top, left int) {
	put := func(i, w int, word uint64) {
		if word != 0 {
			m.OrWord(g(i/TileSide, w/8), i%TileSide, w%8, word)
		}
	}
	shift := uint(left % 64)
	for i := 0; i < f.rows && m.err == nil; i++ {
		for w, word := range f.row(i) {
			put(top+i, left/64+w, word<<shift)
			put(top+i, left/64+w+1, word>>(64-shift))
		}
	}
}
