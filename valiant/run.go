package valiant

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A run is the state that the threads of one call share.
type run struct {
	ctx       context.Context
	grammar   *grammar.Grammar
	rules     *grammar.Binary
	tokens    []grammar.Token
	opts      chart.Options
	posts     int
	leaf      int
	band      int
	threads   int
	shortcuts bool // whether steps that find nothing may be skipped

	budget  chart.Budget
	table   table
	first   worker       // the only one, on one thread
	idle    chan *worker // on several threads; a worker is set up on first use
	failure atomic.Pointer[error]

	progress sync.Mutex
	done     float64
}

func (r *run) start() error {
	if err := r.table.init(r.posts, &r.budget); err != nil {
		return err
	}
	if r.threads = min(r.threads, len(r.table.cells)); r.threads > 1 {
		r.idle = make(chan *worker, r.threads)
		for range r.threads - 1 {
			r.idle <- new(worker)
		}
		r.idle <- &r.first
	}
	return nil
}

func (r *run) finish() (*chart.Chart, error) {
	defer r.close()
	if r.stopped() {
		return nil, *r.failure.Load()
	}
	return r.table.chart(r.grammar, r.tokens, &r.budget)
}

// close leaves the tiles and the workers' storage to later runs.
func (r *run) close() {
	w := r.acquire()
	for i := range r.table.cells {
		for _, e := range r.table.cells[i].live {
			w.mul.Release(e.tile)
		}
	}
	w.close()
	for len(r.idle) > 0 {
		(<-r.idle).close()
	}
}

// fail records the first error, if err is one.
func (r *run) fail(err error) {
	if err != nil {
		first := err
		r.failure.CompareAndSwap(nil, &first)
	}
}

func (r *run) stopped() bool {
	r.fail(r.ctx.Err())
	return r.failure.Load() != nil
}

// acquire waits for a worker. Any number of goroutines may be under way, but
// only those that hold a worker compute.
func (r *run) acquire() *worker {
	w := &r.first
	if r.idle != nil {
		w = <-r.idle
	}
	if w.run == nil {
		w.open(r)
	}
	return w
}

func (r *run) yield(w *worker) {
	r.fail(w.mul.Err())
	if r.idle != nil {
		r.idle <- w
	}
}

// release gives back the worker that completed rows × cols.
func (r *run) release(w *worker, rows, cols boolmat.Span) {
	r.yield(w)
	if rows == cols {
		r.advance(triangleWork(rows))
	} else {
		r.advance(squareWork(rows, cols))
	}
}

// fork runs two independent tasks at once.
func (r *run) fork(first, second func()) {
	var group sync.WaitGroup
	group.Go(first)
	second()
	group.Wait()
}

// Progress is counted in tiles multiplied and tiles completed.

func tiles(s boolmat.Span) int { return (s.To - s.From + boolmat.TileSide - 1) / boolmat.TileSide }

func squareWork(rows, cols boolmat.Span) float64 {
	height, width := float64(tiles(rows)), float64(tiles(cols))
	return height * width * (height + width) / 2
}

func triangleWork(posts boolmat.Span) float64 {
	side := float64(tiles(posts))
	return side + side*(side*side-1)/6
}

func (r *run) advance(work float64) {
	if r.opts.Progress == nil {
		return
	}
	r.progress.Lock()
	defer r.progress.Unlock()
	r.done += work
	r.opts.Progress(min(r.done/triangleWork(boolmat.Span{To: r.posts}), 1))
}
