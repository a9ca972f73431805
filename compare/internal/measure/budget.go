// This file shares the budget out. Each measurement that is still to come has a
// predicted cost in seconds, and a price: that cost, times its stage, over its
// rival's priority. The time that is left goes to the lowest prices in the whole
// study, and a rival drops out when its next measurement is not among them. So
// what is cut is the dearest work at the largest sizes, wherever it is in the plan.

package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// The seconds that a first call may always take. They keep a spent budget from
// leaving a series empty, and a pause of the machine from ending a rival.
const (
	leastTimeout      = 0.25
	leastFirstTimeout = 1.0 // at a rival's first size
)

// overheadWindow is how many of the study's last measurements predict the overhead.
const overheadWindow = 50

// An estimate is of a measurement that is still to come.
type estimate struct {
	sampled float64 // the seconds of its samples
	rate    float64 // its price for each second
}

// forecast predicts the measurements that are still to come.
func (r *seriesRun) forecast() {
	for r.next < len(r.plan.Points) && r.saved.Group(r.plan.Points[r.next]) != nil {
		r.next++
	}
	r.pending = r.pending[:0]
	for _, rival := range r.plan.Entrants {
		if !r.running(rival) {
			continue
		}
		trend := r.trend(rival.Name, math.Inf(1))
		first := trend.x == 0
		for i := r.next; i < len(r.plan.Points); i++ {
			if x := r.plan.Points[i]; x >= rival.From && rival.reaches(x) {
				e := estimate{trend.sampled(x), r.plan.stage(i) / rival.Priority}
				if first { // it is measured whatever it costs
					e.rate, first = 0, false
				}
				r.pending = append(r.pending, e)
			}
		}
	}
}

// priceLimit returns the lowest price that the time left does not cover.
func (r *runner) priceLimit() float64 {
	var all []estimate
	for _, s := range r.open {
		all = append(all, s.pending...)
	}
	price := func(e estimate) float64 { return (r.overhead + e.sampled) * e.rate }
	slices.SortFunc(all, func(a, b estimate) int { return cmp.Compare(price(a), price(b)) })
	left := r.left()
	for _, e := range all {
		if left -= r.overhead + e.sampled; left < 0 {
			return price(e)
		}
	}
	return math.Inf(1)
}

// admit returns the rivals to measure in g, the series' next group, and marks
// those that drop out. So many series still go on.
func (r *seriesRun) admit(g *store.Group, series int) (entries []*entry) {
	limit, stage := r.priceLimit(), r.plan.stage(r.next)
	for _, rival := range r.plan.Entrants {
		if !r.running(rival) || g.X < rival.From {
			continue
		}
		trend := r.trend(rival.Name, g.X)
		e := &entry{Rival: rival, cost: trend.cost(g.X)}
		allowed := max(min(limit*rival.Priority/stage, r.left()/float64(series)), 3*e.cost)
		e.timeout = max(min(allowed, r.left())/r.calls(), leastTimeout)
		switch {
		case !rival.reaches(g.X):
			g.Dropped[rival.Name] = store.OutOfReach
		case trend.x == 0:
			e.timeout = max(e.timeout, leastFirstTimeout)
			entries = append(entries, e)
		case e.cost*(stage/rival.Priority) > limit || e.cost > r.left():
			g.Dropped[rival.Name] = store.OutOfTime
		default:
			entries = append(entries, e)
		}
	}
	return entries
}

// affordable drops the rivals whose first call shows that their samples would
// pass the budget, the slowest first.
func (r *groupRun) affordable(entries []*entry) []*entry {
	for _, e := range entries {
		e.cost = e.first.wall * (r.calls() - 1)
	}
	for totalCost(entries) > r.left() {
		dearest := slices.MaxFunc(entries, byCost)
		if dearest.first.wall <= leastTimeout {
			break
		}
		r.group.Dropped[dearest.Name] = store.OutOfTime
		entries = slices.DeleteFunc(entries, func(e *entry) bool { return e == dearest })
	}
	return entries
}

// calls returns how many long calls a measurement takes: one to check, and the samples.
func (r *seriesRun) calls() float64 {
	if r.plan.Counted {
		return 1
	}
	return float64(r.Samples + 1)
}

// A trend extends a rival's curve from its last measurement.
type trend struct {
	*seriesRun
	x        float64 // 0 if there is nothing to go by
	seconds  float64 // for one input there
	exponent float64
}

// trend goes by the sizes below x.
func (r *seriesRun) trend(rival string, x float64) trend {
	below := slices.DeleteFunc(r.saved.With(rival), func(g *store.Group) bool { return g.X >= x })
	if len(below) == 0 {
		return trend{seriesRun: r}
	}
	last := below[len(below)-1]
	// Given inputs may lie far apart and be of any kind. Too low a guess is caught
	// by the first call's timeout, but too high a one would end the rival untried.
	lowest := r.plan.Growth - 1
	if r.plan.Inputs != nil {
		lowest = 1
	}
	t := trend{seriesRun: r, x: last.X, seconds: r.quickest(last, rival), exponent: r.plan.Growth - 1}
	for _, g := range slices.Backward(below) {
		if g.X*1.9 < last.X {
			seen := math.Log(t.seconds/r.quickest(g, rival)) / math.Log(last.X/g.X)
			t.exponent = min(max(seen, lowest), r.plan.Growth)
			break
		}
	}
	return t
}

// quickest returns a rival's seconds for one input. Predictions go by the best
// sample, since a busy machine would otherwise end rivals at random.
func (r *seriesRun) quickest(g *store.Group, rival string) float64 {
	if r.plan.Counted {
		return max(g.Spent[rival], 1e-4) / r.plan.inputs(g.X)
	}
	return slices.Min(g.Values(rival))
}

// learnOverhead notes what the measurements of a group took besides their samples:
// collections, warming up, checks, and waiting for a processor.
func (r *seriesRun) learnOverhead(g *store.Group) {
	for _, rival := range r.plan.Entrants {
		if len(g.Samples[rival.Name]) > 0 && !r.plan.Counted {
			sampled := r.calls() * max(r.quickest(g, rival.Name)*r.plan.inputs(g.X), r.SampleTime.Seconds())
			r.overheads = append(r.overheads, max(g.Spent[rival.Name]-sampled, 0))
		}
	}
	if r.overheads = r.overheads[max(len(r.overheads)-overheadWindow, 0):]; len(r.overheads) > 0 {
		r.overhead = stats.Median(r.overheads)
	}
}

// call returns the seconds that a call at x should take, or 0.
func (t trend) call(x float64) float64 {
	if t.x == 0 {
		return 0
	}
	return t.seconds * math.Pow(x/t.x, t.exponent) * t.plan.inputs(x)
}

func (t trend) sampled(x float64) float64 { return t.calls() * max(t.call(x), t.SampleTime.Seconds()) }

// cost returns the seconds that a whole measurement at x should take.
func (t trend) cost(x float64) float64 { return t.overhead + t.sampled(x) }
