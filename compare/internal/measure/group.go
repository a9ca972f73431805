package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/store"
)

// An entry is a rival in one group.
type entry struct {
	Rival
	cost      float64 // predicted seconds for the whole measurement
	timeout   float64 // seconds after which its first call is stopped
	call      Call
	first     batch
	repeats   int    // calls in a sample
	allocated uint64 // bytes that a call allocated in the last batch
}

func byCost(a, b *entry) int { return cmp.Compare(a.cost, b.cost) }

func totalCost(entries []*entry) (seconds float64) {
	for _, e := range entries {
		seconds += e.cost
	}
	return seconds
}

// refereeName stands for the referees in a group's account of time.
const refereeName = "(referee)"

// A groupRun measures the rivals at one size.
type groupRun struct {
	*seriesRun
	group      *store.Group
	work       Case
	references map[string]reference // by task
}

// A reference is the answer that all must give, and where it came from.
type reference struct {
	answer any
	source string
}

// measure checks each rival's answer, then samples the rivals in turns, and
// commits the group.
func (r *seriesRun) measure(ctx context.Context, g *store.Group, entries []*entry) error {
	if len(entries) > 0 {
		run := groupRun{r, g, r.plan.Setup(g.X), map[string]reference{}}
		var passed []*entry
		for len(entries) > 0 {
			task := entries[0].Task
			confirmed, err := run.qualify(ctx, slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.Task != task }))
			if err != nil {
				return err
			}
			passed, entries = append(passed, confirmed...), slices.DeleteFunc(entries, func(e *entry) bool { return e.Task == task })
		}
		if err := run.sample(ctx, run.affordable(passed)); err != nil {
			return err
		}
	}
	return r.w.Commit(r.saved, g)
}

// qualify calls each rival of one task once, and returns those whose answer came
// in time and was confirmed by another method.
func (r *groupRun) qualify(ctx context.Context, entries []*entry) ([]*entry, error) {
	var passed []*entry
	for _, e := range entries {
		why, err := r.firstCall(ctx, e, e.Name)
		if err != nil {
			return nil, err
		}
		if why != "" {
			r.group.Dropped[e.Name] = why
		} else {
			passed = append(passed, e)
		}
	}
	if len(passed) == 0 || r.work.Verify != nil || slices.ContainsFunc(passed, func(e *entry) bool { return e.Method != passed[0].Method }) {
		return passed, nil
	}
	if referee := r.referee(passed[0]); referee != nil {
		if why, err := r.firstCall(ctx, referee, refereeName); why == "" || err != nil {
			return passed, err
		}
	}
	for _, e := range passed {
		r.group.Dropped[e.Name] = store.Unchecked
	}
	return nil, nil
}

// referee returns the referee of another method that promises to be fastest, or
// nil if there is no time for it. Its one call may take as long as all of the
// calls of the rival that it checks.
func (r *groupRun) referee(checked *entry) *entry {
	timeout := max(min(checked.timeout*r.calls(), r.left()), checked.timeout)
	var best *entry
	for _, rival := range r.plan.Referees {
		e := &entry{Rival: rival, cost: r.trend(rival.Name, r.group.X).call(r.group.X), timeout: timeout}
		if e.Task == checked.Task && e.Method != checked.Method && e.cost < timeout && (best == nil || e.cost < best.cost) {
			best = e
		}
	}
	return best
}

// firstCall makes and checks a rival's first call, or says why it drops out.
func (r *groupRun) firstCall(ctx context.Context, e *entry, account string) (store.Reason, error) {
	defer r.charge(account, r.now())
	limited := ctx
	if !math.IsInf(e.timeout, 1) {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, time.Duration(e.timeout*float64(time.Second)))
		defer cancel()
	}
	e.call = r.work.Prepare(e.Name)
	first, err := r.batch(limited, e, 1)
	var limit *chart.LimitError
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.As(err, &limit):
		return store.OutOfMemory, nil
	case err != nil && limited.Err() != nil, first.wall > e.timeout:
		return store.OutOfTime, nil
	case err != nil:
		return "", err
	}
	err = r.check(e, first.Answer)
	first.Answer = nil
	e.first = first
	return "", err
}

func (r *groupRun) charge(account string, start time.Time) { r.group.Spent[account] += r.since(start) }

// check holds an answer against the first of its task, and that against Verify.
func (r *groupRun) check(e *entry, answer any) error {
	var difference error
	first, known := r.references[e.Task]
	switch {
	case known:
		difference = r.work.Compare(answer, first.answer)
	case r.work.Verify != nil:
		first, difference = reference{answer, "the closed form"}, r.work.Verify(answer)
	default:
		first = reference{answer, e.Name}
	}
	if r.references[e.Task] = first; difference != nil {
		return fmt.Errorf("%w: %s against %s: %w", ErrWrongAnswer, r.saved.Name(r.group.X, e.Name), first.source, difference)
	}
	return nil
}

// sample takes the samples in rounds, each starting with the next rival.
func (r *groupRun) sample(ctx context.Context, entries []*entry) error {
	if r.plan.Counted {
		for _, e := range entries {
			if e.first.Operations <= 0 {
				continue // too small an input to need any
			}
			if err := r.w.Add(r.saved, r.group, e.Name, store.Sample{Calls: 1, Value: float64(e.first.Operations) / r.plan.inputs(r.group.X), Bytes: -1}); err != nil {
				return err
			}
		}
		return nil
	}
	for _, e := range entries {
		if err := r.warmUp(ctx, e); err != nil {
			return err
		}
	}
	for round := range r.Samples {
		for i := range entries {
			if err := r.sampleOnce(ctx, entries[(round+i)%len(entries)]); err != nil {
				return err
			}
		}
	}
	return nil
}

// warmUp finds how many calls fill a sample. A long call was its own warm-up.
func (r *groupRun) warmUp(ctx context.Context, e *entry) error {
	defer r.charge(e.Name, r.now())
	last, calls, target := e.first, 1, r.SampleTime.Seconds()
	for warm := false; last.wall < target && (!warm || last.wall < target/3); warm = true {
		calls = int(min(float64(calls)*target/2/max(last.wall, 1e-9), float64(calls)*1000)) + 1
		var err error
		if last, err = r.batch(ctx, e, calls); err != nil {
			return err
		}
	}
	e.repeats = max(int(math.Ceil(float64(calls)*target/max(last.wall, 1e-9))), 1)
	return nil
}

func (r *groupRun) sampleOnce(ctx context.Context, e *entry) error {
	defer r.charge(e.Name, r.now())
	b, err := r.batch(ctx, e, e.repeats)
	if err != nil {
		return err
	}
	if err := r.check(e, b.Answer); err != nil {
		return err
	}
	calls := float64(e.repeats) * r.plan.inputs(r.group.X)
	sample := store.Sample{Calls: int(calls), Value: cmp.Or(b.Elapsed.Seconds(), b.wall) / calls, Bytes: float64(b.bytes) / calls}
	if b.Remote {
		sample.Bytes = -1
	}
	return r.w.Add(r.saved, r.group, e.Name, sample)
}

func (r *groupRun) failure(e *entry, err error) error {
	return fmt.Errorf("%s: %w", r.saved.Name(r.group.X, e.Name), err)
}

// A batch is some calls in a row: the last one's result, and the sums of their
// times and allocations.
type batch struct {
	Result
	wall  float64 // seconds
	bytes uint64
}

// batch calls a rival on a settled heap, so that it pays for nobody else's
// garbage, and with no spare processor, so that it pays for its own.
func (r *groupRun) batch(ctx context.Context, e *entry, calls int) (batch, error) {
	if err := ctx.Err(); err != nil {
		return batch{}, err
	}
	runtime.GOMAXPROCS(max(e.Threads, 1))
	settleHeap(e.allocated * uint64(calls+1))
	if calls > 1 {
		// The collection emptied caches and pools, which a long call barely notices.
		if _, err := e.call(ctx); err != nil {
			return batch{}, r.failure(e, err)
		}
	}
	var b batch
	var before, after runtime.MemStats
	var elapsed time.Duration
	runtime.ReadMemStats(&before)
	start := r.now()
	for range calls {
		var err error
		if b.Result, err = e.call(ctx); err != nil {
			return batch{}, r.failure(e, err)
		}
		elapsed += b.Elapsed
	}
	b.wall = r.since(start)
	runtime.ReadMemStats(&after)
	b.Elapsed, b.bytes = elapsed, after.TotalAlloc-before.TotalAlloc
	e.allocated = b.bytes / uint64(calls)
	return b, nil
}
