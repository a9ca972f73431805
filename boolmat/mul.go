package boolmat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Mul sets m to a·b, and reuses m's storage. It fails, and leaves m alone, if the
// shapes do not fit, if m is an operand or if an option is invalid. If the
// context ends or [Options.Reserve] refuses, m is left empty.
func (m *Matrix) Mul(ctx context.Context, a, b *Matrix, opts Options) error {
	if err := m.checkProduct(a, b, opts); err != nil {
		return err
	}
	err := m.mul(ctx, a, b, opts, true)
	if err != nil {
		m.Clear()
	}
	return err
}

// MulAdd ORs a·b into m. It fails as [Matrix.Mul] does, but when it is stopped m
// keeps its entries and may have gained part of the product.
func (m *Matrix) MulAdd(ctx context.Context, a, b *Matrix, opts Options) error {
	if err := m.checkProduct(a, b, opts); err != nil {
		return err
	}
	return m.mul(ctx, a, b, opts, false)
}

func (m *Matrix) mul(ctx context.Context, a, b *Matrix, opts Options, replace bool) error {
	mul, err := NewMultiplier(opts)
	if err != nil {
		return err
	}
	defer mul.Close()
	if !opts.tiled() {
		if replace {
			m.Clear()
		}
		dst := func(row, col int) *Tile { return m.target(mul, row, col) }
		return mul.MulAddGrids(ctx, dst, a.tile, b.tile, Window{Span{0, a.rows}, Span{0, a.cols}, Span{0, b.cols}})
	}
	threads := cmp.Or(opts.Threads, runtime.GOMAXPROCS(0))
	if cost, chosen := mul.chooseLists(a, b); chosen {
		lists := &mul.lists
		threads = int(min(float64(threads), 1+cost/threadCost))
		return mul.inParallel(ctx, threads, m.tileRows, func(ctx context.Context, mul *Multiplier, row int) error {
			if replace {
				m.recyclePanel(mul, panel{Span{row, row + 1}, Span{0, m.tileCols}})
			}
			return m.mulEntries(ctx, mul, lists, row)
		})
	}
	if mul.err != nil {
		return mul.err
	}
	panels := m.panels(threads)
	return mul.inParallel(ctx, threads, len(panels), func(ctx context.Context, mul *Multiplier, job int) error {
		if replace {
			m.recyclePanel(mul, panels[job])
		}
		return m.mulPanel(ctx, mul, a, b, panels[job])
	})
}

// inParallel runs jobs on m and on a multiplier like it for each further thread.
// Those are closed last, so that what one has made stays booked while others work.
func (m *Multiplier) inParallel(ctx context.Context, threads, jobs int, do func(context.Context, *Multiplier, int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context, mul *Multiplier) (err error) {
		for job := int(next.Add(1)); job <= jobs && err == nil; job = int(next.Add(1)) {
			err = do(ctx, mul, job-1)
		}
		return err
	}
	if threads = min(threads, jobs); threads <= 1 {
		return work(ctx, m)
	}
	group, ctx := errgroup.WithContext(ctx)
	for range threads - 1 {
		mul := newMultiplier(m.opts, m.level)
		defer mul.Close()
		group.Go(func() error { return work(ctx, mul) })
	}
	group.Go(func() error { return work(ctx, m) })
	return group.Wait()
}

func (m *Matrix) checkProduct(a, b *Matrix, opts Options) error {
	switch {
	case a.cols != b.rows || m.rows != a.rows || m.cols != b.cols:
		return fmt.Errorf("cannot multiply a %d×%d matrix by a %d×%d one into a %d×%d one", a.rows, a.cols, b.rows, b.cols, m.rows, m.cols)
	case m == a || m == b:
		return errors.New("the destination of a product must not be one of its operands")
	case opts.Threads < 0:
		return fmt.Errorf("cannot multiply on %d threads", opts.Threads)
	}
	_, err := opts.level()
	return err
}

func (m *Matrix) target(mul *Multiplier, row, col int) *Tile {
	t := &m.tiles[row*m.tileCols+col]
	if *t == nil {
		*t = mul.NewTile()
	}
	return *t
}

// A panel is the destination tiles that one thread finishes together.
type panel struct{ rows, cols Span }

// The most tiles along a panel. Each operand tile is prepared once for a whole row
// or column of it. The prepared left tiles must fit in the second-level cache, which
// bounds the height, and the panel itself in the third.
const panelHeight, panelWidth = maxGroup, 16

// panels cuts m into enough panels to keep the threads busy.
func (m *Matrix) panels(threads int) []panel {
	height, width := panelHeight, panelWidth
	count := func() int { return ((m.tileRows + height - 1) / height) * ((m.tileCols + width - 1) / width) }
	for threads > 1 && count()/4 < threads && height > 1 {
		if width > 1 {
			width /= 2
		} else {
			height /= 2
		}
	}
	var panels []panel
	for row := 0; row < m.tileRows; row += height {
		for col := 0; col < m.tileCols; col += width {
			panels = append(panels, panel{Span{row, min(row+height, m.tileRows)}, Span{col, min(col+width, m.tileCols)}})
		}
	}
	return panels
}

func (m *Matrix) recyclePanel(mul *Multiplier, p panel) {
	for row := p.rows.From; row < p.rows.To; row++ {
		for col := p.cols.From; col < p.cols.To; col++ {
			mul.recycle(m.tile(row, col))
		}
	}
}

func (m *Matrix) mulPanel(ctx context.Context, mul *Multiplier, a, b *Matrix, p panel) error {
	side := Span{0, TileSide}
	whole := Window{side, side, side}
	terms := make([]Term, 0, panelHeight*panelWidth)
	for k := range a.tileCols {
		terms = terms[:0]
		for col := p.cols.From; col < p.cols.To; col++ {
			right := b.tile(k, col)
			for row := p.rows.From; row < p.rows.To && right != nil; row++ {
				if left := a.tile(row, k); left.Meets(right, whole) {
					terms = append(terms, Term{m.target(mul, row, col), left, right})
				}
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := mul.MulAdd(ctx, terms, whole); err != nil {
			return err
		}
	}
	return nil
}
