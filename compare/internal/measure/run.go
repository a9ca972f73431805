package measure

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/valiant/valiant/compare/internal/store"
)

// refineShare is the part of a budget that is kept back for refinement.
const refineShare = 0.15

// Run measures whatever of the plan w does not yet hold. It goes breadth first:
// all series get their small sizes before any gets a large one. Refinement
// comes last.
func Run(ctx context.Context, plan Plan, machine store.Machine, w *store.Writer, progress func(done float64, doing string)) error {
	return (&runner{Plan: plan, w: w, now: time.Now}).run(ctx, machine, progress)
}

type runner struct {
	Plan
	w        *store.Writer
	now      func() time.Time
	deadline time.Time
	open     []*seriesRun // those that are not complete

	overheads []float64 // of the last measurements, in seconds
	overhead  float64   // their median
}

// A seriesRun decides who is measured where. That follows from what is saved, which
// is why a study can resume.
type seriesRun struct {
	*runner
	plan    Series
	saved   *store.Series
	next    int        // the first of the plan's points that has no group
	pending []estimate // of the measurements from there on
}

func (r *runner) since(start time.Time) float64 { return r.now().Sub(start).Seconds() }

// left returns the seconds that remain until the deadline.
func (r *runner) left() float64 {
	if r.Budget == 0 {
		return math.Inf(1)
	}
	return max(-r.since(r.deadline), 0)
}

func (r *runner) run(ctx context.Context, machine store.Machine, progress func(float64, string)) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var spent float64
	for _, s := range r.Series {
		s.Machine, s.Cores = machine, runtime.NumCPU()
		one := &seriesRun{runner: r, plan: s, saved: r.w.Begin(s.Series)}
		for _, g := range one.saved.Groups {
			for _, seconds := range g.Spent {
				spent += seconds
			}
		}
		if !one.saved.Complete {
			one.forecast()
			r.open = append(r.open, one)
		}
	}
	end := r.now().Add(r.Budget - time.Duration(spent*float64(time.Second)))
	if r.deadline = end; r.Refine > 0 {
		r.deadline = end.Add(-time.Duration(refineShare * float64(r.Budget)))
	}
	tell := func(share float64, s *seriesRun, x float64) {
		if r.Budget > 0 {
			share = max(share, min(1+r.since(end)/r.Budget.Seconds(), 1))
		}
		progress(share, s.plan.Sweep+" "+s.plan.Subject+", "+s.plan.Axis+" = "+store.FormatX(x))
	}
	if err := r.measurePlanned(ctx, tell); err != nil {
		return err
	}
	r.deadline = end
	if err := r.refine(ctx, tell); err != nil {
		return err
	}
	progress(1, "")
	return nil
}

func (r *runner) measurePlanned(ctx context.Context, tell func(float64, *seriesRun, float64)) error {
	for done := 0; ; done++ {
		waiting := slices.DeleteFunc(slices.Clone(r.open), func(s *seriesRun) bool { return !s.goesOn() })
		if len(waiting) == 0 {
			return nil
		}
		points := done
		for _, s := range waiting {
			points += len(s.plan.Points) - s.next
		}
		s := slices.MinFunc(waiting, func(a, b *seriesRun) int { return cmp.Compare(a.plan.stage(a.next), b.plan.stage(b.next)) })
		g := newGroup(s.plan.Points[s.next])
		tell(math.Pow(float64(done)/float64(points), 4), s, g.X) // the last sizes take most of the time
		if err := s.measure(ctx, g, s.admit(g, len(waiting))); err != nil {
			return err
		}
		s.learnOverhead(g)
		s.forecast()
	}
}

func newGroup(x float64) *store.Group {
	return &store.Group{X: x, Dropped: map[string]store.Reason{}, Spent: map[string]float64{}}
}

// goesOn reports whether a point and a rival are left.
func (r *seriesRun) goesOn() bool {
	return r.next < len(r.plan.Points) && slices.ContainsFunc(r.plan.Entrants, r.running)
}

func (r *seriesRun) running(rival Rival) bool {
	_, why := r.saved.DropOut(rival.Name)
	return why == ""
}
