package valiant

import (
	"sync"
	"sync/atomic"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
)

// A filler does the arithmetic on one table, Boolean or weighted, in the order
// that a [schedule] gives. Calls that run at once have different threads,
// numbered from 0, and write to different tiles.
type filler interface {
	// closeLeaf finishes a triangle, if rows and cols are the same, or else a
	// square that lacks only the split points within its rows and its columns.
	// It has at most 64 posts a side.
	closeLeaf(thread int, rows, cols boolmat.Span)
	// multiply adds to Rows × Cols what each rule derives through the split
	// points in Inner. Rows × Cols lies in one tile, unless products are whole.
	multiply(thread int, window boolmat.Window)
	// empty reports whether rows × cols is known to hold no item so far. Work
	// that rests only on such parts is skipped. False is always a safe answer.
	empty(rows, cols boolmat.Span) bool
	// stopped reports whether to give up.
	stopped() bool
}

// A schedule orders the leaves and products that fill a table, and shares them
// among threads. Set its fields, then call [schedule.recurse] or [schedule.sweep].
type schedule struct {
	filler
	posts   int
	leaf    int  // the side at which recursion stops, a power of two
	tile    int  // the side of the least work that gets a thread, a power of two from 64
	band    int  // spans of more tokens may be left out
	threads int  // at least 1
	whole   bool // whether the filler takes a large product in one piece

	progress func(done float64) // may be nil
	trace    func(chart.Step)   // may be nil; needs one thread

	// milestone, if set, has short spans filled all over the input before long
	// ones. Each time their length has doubled, with no work under way, it is
	// told what share of all spans is done.
	milestone func(share float64)

	idle     chan int // the threads that are free, if there are several
	reported sync.Mutex
	done     float64
}

// firstLevel is the length of the spans at the first milestone. Tests lower it.
var firstLevel = 2048

// noThread is passed while work spans several tiles, and so may fork. Any number
// of goroutines may be under way, but only those that hold a thread compute.
const noThread = -1

func (s *schedule) start() {
	if s.threads > 1 {
		s.idle = make(chan int, s.threads)
		for thread := range s.threads {
			s.idle <- thread
		}
	}
}

func (s *schedule) acquire() (thread int) {
	if s.idle != nil {
		thread = <-s.idle
	}
	return thread
}

// release gives back a thread that has done some work.
func (s *schedule) release(thread int, work float64) {
	if s.idle != nil {
		s.idle <- thread
	}
	s.advance(work)
}

// fork runs two independent tasks at once.
func fork(first, second func()) {
	var group sync.WaitGroup
	group.Go(first)
	second()
	group.Wait()
}

// share runs independent jobs on all threads.
func (s *schedule) share(jobs int, do func(job int)) {
	var next atomic.Int64
	work := func() {
		for job := int(next.Add(1)) - 1; job < jobs && !s.stopped(); job = int(next.Add(1)) - 1 {
			do(job)
		}
	}
	var group sync.WaitGroup
	for range min(s.threads, jobs) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// span clips a range to the input.
func (s *schedule) span(from, side int) boolmat.Span {
	return boolmat.Span{From: from, To: min(from+side, s.posts)}
}

// staysEmpty reports whether completing a square can be skipped. Each item that
// it would gain rests on an item already in the square, or on a token.
func (s *schedule) staysEmpty(rows, cols boolmat.Span) bool {
	return s.pastBand(rows, cols) || rows.To < cols.From && s.empty(rows, cols)
}

// pastBand reports whether every span of a square is longer than is asked for.
func (s *schedule) pastBand(rows, cols boolmat.Span) bool { return cols.From-(rows.To-1) > s.band }

// finishLeaf closes a leaf of any side. One of several blocks is CYK over those.
func (s *schedule) finishLeaf(thread int, rows, cols boolmat.Span) {
	if s.leaf > boolmat.BlockSide {
		s.sweepRows(thread, rows, cols, boolmat.BlockSide, nil)
	} else {
		s.closeLeaf(thread, rows, cols)
	}
	report(s.trace, boolmat.Window{Rows: rows, Cols: cols})
}

// report traces a product, or with no split points a leaf.
func report(trace func(chart.Step), w boolmat.Window) {
	if trace != nil {
		trace(chart.Step{Rows: chart.Range(w.Rows), Splits: chart.Range(w.Inner), Cols: chart.Range(w.Cols), Final: w.Inner == boolmat.Span{}})
	}
}

// multiplyTiles does a large product, a destination tile at a time on each thread.
func (s *schedule) multiplyTiles(w boolmat.Window) {
	depth := s.tiles(w.Inner)
	work := s.tiles(w.Rows) * depth * s.tiles(w.Cols)
	if s.whole {
		thread := s.acquire()
		s.multiply(thread, w)
		s.release(thread, work)
		return
	}
	rows := s.occupied(nil, w.Rows, func(part boolmat.Span) bool { return s.empty(part, w.Inner) })
	cols := s.occupied(nil, w.Cols, func(part boolmat.Span) bool { return len(rows) == 0 || s.empty(w.Inner, part) })
	jobs := len(rows) * len(cols)
	s.advance(work - float64(jobs)*depth)
	s.share(jobs, func(job int) {
		thread := s.acquire()
		if row, col := rows[job%len(rows)], cols[job/len(rows)]; !s.pastBand(row, col) {
			s.multiply(thread, boolmat.Window{Rows: row, Inner: w.Inner, Cols: col})
		}
		s.release(thread, depth)
	})
}

// occupied appends the tiles of a span that are not empty, found by bisection.
func (s *schedule) occupied(parts []boolmat.Span, span boolmat.Span, empty func(boolmat.Span) bool) []boolmat.Span {
	if empty(span) {
		return parts
	}
	if span.To-span.From <= s.tile {
		return append(parts, span)
	}
	middle := span.From + int(s.tiles(span))/2*s.tile
	parts = s.occupied(parts, boolmat.Span{From: span.From, To: middle}, empty)
	return s.occupied(parts, boolmat.Span{From: middle, To: span.To}, empty)
}

// Progress is counted in tiles multiplied and tiles completed.

func (s *schedule) tiles(span boolmat.Span) float64 {
	return float64((span.To - span.From + s.tile - 1) / s.tile)
}

// work returns what it takes to complete a triangle or a square.
func (s *schedule) work(rows, cols boolmat.Span) float64 {
	height, width := s.tiles(rows), s.tiles(cols)
	if rows == cols {
		return width + width*(width*width-1)/6
	}
	return height * width * (height + width) / 2
}

func (s *schedule) advance(work float64) {
	if s.progress == nil {
		return
	}
	s.reported.Lock()
	defer s.reported.Unlock()
	s.done += work
	all := s.span(0, s.posts)
	s.progress(min(s.done/s.work(all, all), 1))
}
