package measure

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

const (
	// leastTimeout is what a rival may always take for one call at the first size,
	// so that a spent budget leaves no series empty.
	leastTimeout = 1.0 // seconds
	// refereeName stands for the referees in a group's account of time.
	refereeName = "(referee)"
	// refereeShare and refineShare are their shares of a series' time.
	refereeShare = 0.4
	refineShare  = 0.15
)

// Run measures whatever of the plan w does not yet hold.
//
// Each series is allowed its weight's part of the budget that is left, so time
// that one does not use goes to the later ones. A rival drops out before a size
// that would take it past its share of that allowance, the series past its
// overdraft, or the study past its budget.
func Run(ctx context.Context, plan Plan, machine store.Machine, w *store.Writer, progress func(done float64, doing string)) error {
	return (&runner{Plan: plan, w: w, now: time.Now}).run(ctx, machine, progress)
}

type runner struct {
	Plan
	w        *store.Writer
	now      func() time.Time
	deadline time.Time
}

func (r *runner) since(start time.Time) float64 { return r.now().Sub(start).Seconds() }

// left returns the seconds that remain of the budget.
func (r *runner) left() float64 {
	if r.Budget == 0 {
		return math.Inf(1)
	}
	return max(-r.since(r.deadline), 0)
}

func (r *runner) run(ctx context.Context, machine store.Machine, progress func(float64, string)) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var total, done, spent float64
	for _, s := range r.Series {
		total += s.Weight
	}
	for _, s := range r.w.Part.Series {
		spent += spentOn(s, everything)
	}
	r.deadline = r.now().Add(r.Budget - time.Duration(spent*float64(time.Second)))
	for _, s := range r.Series {
		s.Machine, s.Cores = machine, runtime.NumCPU()
		saved, err := r.w.Begin(s.Series)
		if err != nil {
			return err
		}
		if !saved.Complete {
			begun := spentOn(saved, everything)
			one := seriesRun{r, s, saved, (r.left() + begun) * s.Weight / (total - done)}
			if err := one.run(ctx, func(share float64, doing string) { progress((done+share*s.Weight)/total, doing) }); err != nil {
				return err
			}
		}
		done += s.Weight
	}
	progress(1, "")
	return nil
}

func everything(*store.Group, string) bool { return true }

// spentOn adds up the seconds in a series' accounts that match.
func spentOn(s *store.Series, match func(g *store.Group, name string) bool) float64 {
	var seconds float64
	for _, g := range s.Groups {
		for name, spent := range g.Spent {
			if match(g, name) {
				seconds += spent
			}
		}
	}
	return seconds
}

// A seriesRun decides who is measured where. All its state is in what is saved,
// which is why a study can resume.
type seriesRun struct {
	*runner
	plan      Series
	saved     *store.Series
	allowance float64 // seconds
}

func (r *seriesRun) run(ctx context.Context, progress func(share float64, doing string)) error {
	for i, x := range r.plan.Points {
		if r.saved.Group(x) != nil {
			continue
		}
		g := &store.Group{X: x, Dropped: map[string]store.Reason{}, Spent: map[string]float64{}}
		entries := r.admit(g)
		if len(entries)+len(g.Dropped) == 0 {
			break
		}
		// The last sizes take most of the time.
		progress(math.Pow(float64(i)/float64(len(r.plan.Points)), 3), r.plan.Sweep+" "+r.plan.Subject+", "+r.plan.Axis+" = "+store.FormatX(x))
		if err := r.measure(ctx, g, entries); err != nil {
			return err
		}
	}
	for {
		g, entries := r.refinement()
		if g == nil {
			return r.w.End(r.saved)
		}
		if err := r.measure(ctx, g, entries); err != nil {
			return err
		}
	}
}

// credit returns the seconds that are left of a rival's share.
func (r *seriesRun) credit(rival string, share float64) float64 {
	spent := spentOn(r.saved, func(g *store.Group, name string) bool { return name == rival && !g.Refined })
	return min(share*r.allowance-spent, r.left())
}

// calls returns how many long calls a measurement takes: one to check, and the samples.
func (r *seriesRun) calls() float64 {
	if r.plan.Counted {
		return 1
	}
	return float64(r.Samples + 1)
}

// admit returns the rivals to measure in g, and marks those that drop out.
func (r *seriesRun) admit(g *store.Group) []*entry {
	var entries []*entry
	for _, rival := range r.plan.Entrants {
		if _, why := r.saved.DropOut(rival.Name); why != "" {
			continue
		}
		e := &entry{Rival: rival, cost: r.predictCost(rival.Name, g.X), timeout: r.credit(rival.Name, rival.Share) / r.calls()}
		switch {
		case rival.Reach > 0 && g.X > rival.Reach:
			g.Dropped[rival.Name] = store.OutOfReach
		case len(r.saved.Groups) == 0:
			e.timeout = max(e.timeout, leastTimeout)
			entries = append(entries, e)
		case e.cost > e.timeout*r.calls():
			g.Dropped[rival.Name] = store.OutOfTime
		default:
			entries = append(entries, e)
		}
	}
	// Shares add up to more than the whole, since few rivals use theirs.
	room := max(min(r.Overdraft*r.allowance-spentOn(r.saved, everything), r.left()), 0)
	for totalCost(entries)+r.reserve(entries, g.X) > room {
		dearest := slices.MaxFunc(entries, byCost)
		g.Dropped[dearest.Name] = store.OutOfTime
		entries = slices.DeleteFunc(entries, func(e *entry) bool { return e == dearest })
	}
	return entries
}

// reserve returns the seconds to keep back from the others so that the first
// rival can go on beyond x.
func (r *seriesRun) reserve(entries []*entry, x float64) (seconds float64) {
	if len(entries) < 2 || entries[0].Name != r.plan.Entrants[0].Name || slices.MaxFunc(entries, byCost) == entries[0] {
		return 0
	}
	first := entries[0]
	credit := r.credit(first.Name, first.Share) - first.cost
	for _, later := range r.plan.Points {
		if cost := r.predictCost(first.Name, later); later > x && (first.Reach == 0 || later <= first.Reach) && seconds+cost <= credit {
			seconds += cost
		}
	}
	return seconds
}

// predictCost returns the seconds that a whole measurement at x should take, or
// 0 if there is nothing to go by.
func (r *seriesRun) predictCost(rival string, x float64) float64 {
	call := r.predictCall(rival, x)
	if call == 0 || r.plan.Counted {
		return call
	}
	return r.calls() * max(call, r.SampleTime.Seconds())
}

// predictCall extends a rival's curve from the sizes below x.
func (r *seriesRun) predictCall(rival string, x float64) float64 {
	below := slices.DeleteFunc(r.saved.With(rival), func(g *store.Group) bool { return g.X >= x })
	if len(below) == 0 {
		return 0
	}
	seconds := func(g *store.Group) float64 {
		if r.plan.Counted {
			return max(g.Spent[rival], 1e-4)
		}
		return stats.Median(g.Values(rival))
	}
	last, exponent := below[len(below)-1], r.plan.Growth
	for _, g := range slices.Backward(below) {
		if g.X*1.9 < last.X {
			seen := math.Log(seconds(last)/seconds(g)) / math.Log(last.X/g.X)
			exponent = min(max(seen, r.plan.Growth-1), r.plan.Growth)
			break
		}
	}
	return seconds(last) * math.Pow(x/last.X, exponent)
}
