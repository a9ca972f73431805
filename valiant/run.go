package valiant

import (
	"context"
	"sync/atomic"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A run is the [filler] of the Boolean table: what the threads of one call share.
type run struct {
	ctx       context.Context
	grammar   *grammar.Grammar
	rules     *grammar.Binary
	tokens    []grammar.Token
	masks     *grammar.Masks // nil for a whole chart
	opts      chart.Options
	own       grammar.ID // the grammar's own nonterminals are the symbols below
	posts     int
	leaf      int
	shortcuts bool // whether steps that find nothing may be skipped
	packs     bool // whether sparse squares leave their tiles, and so the chosen kernel

	budget   chart.Budget
	forecast forecast
	table    table
	workers  []worker // by thread; each is set up on first use
	failure  atomic.Pointer[error]
}

func (r *run) worker(thread int) *worker {
	w := &r.workers[thread]
	if w.run == nil {
		w.open(r)
	}
	return w
}

func (r *run) closeLeaf(thread int, rows, cols boolmat.Span) {
	w := r.worker(thread)
	switch {
	case r.leaf < boolmat.BlockSide:
		w.closeSmall(rows, cols)
	case rows == cols:
		w.closeTriangle(rows.From)
	default:
		w.closeSquare(rows.From, cols.From)
	}
	r.fail(w.meter.Err)
}

func (r *run) multiply(thread int, window boolmat.Window) {
	w := r.worker(thread)
	if w.mul.Tiled() || window.Rows.To-window.Rows.From < boolmat.TileSide {
		w.multiplyCell(window)
	} else {
		w.multiplyWhole(window)
	}
	r.fail(w.meter.Err)
}

func (r *run) empty(rows, cols boolmat.Span) bool { return r.shortcuts && r.table.empty(rows, cols) }

func (r *run) stopped() bool {
	r.fail(r.ctx.Err())
	return r.failure.Load() != nil
}

// fail records the first error, if err is one.
func (r *run) fail(err error) {
	if err != nil {
		first := err
		r.failure.CompareAndSwap(nil, &first)
	}
}

func (r *run) finish() (*chart.Chart, error) {
	defer r.close()
	if r.stopped() {
		return nil, *r.failure.Load()
	}
	filled := newResult(r.grammar, r.tokens, r.opts, &r.worker(0).meter)
	filled.addTable(&r.table, r.posts)
	return filled.chart()
}

// close leaves the tiles and the workers' storage to later runs.
func (r *run) close() {
	w, all := r.worker(0), boolmat.Span{To: r.posts}
	r.table.each(all, all, func(c *cell, _, _ int) bool {
		for _, e := range c.live {
			w.mul.Release(e.tile)
		}
		return true
	})
	for i := range r.workers {
		r.workers[i].close()
	}
}
