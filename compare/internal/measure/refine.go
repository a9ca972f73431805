package measure

import (
	"math"
	"slices"

	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// narrowEnough is the ratio of the sizes around a crossing at which refining stops.
const narrowEnough = 1.05

// Duels returns the times of two rivals at each size where both were measured.
func Duels(s *store.Series, challenger, incumbent string) []stats.Duel {
	var duels []stats.Duel
	for _, g := range s.With(challenger, incumbent) {
		duels = append(duels, stats.Duel{X: g.X, Challenger: g.Values(challenger), Incumbent: g.Values(incumbent)})
	}
	return duels
}

// refinement returns a group that halves the widest gap around a crossing that
// there is time for, or nil.
func (r *seriesRun) refinement() (best *store.Group, entries []*entry) {
	refined := slices.DeleteFunc(slices.Clone(r.saved.Groups), func(g *store.Group) bool { return !g.Refined })
	if len(refined) >= r.Refine {
		return nil, nil
	}
	spent := spentOn(r.saved, func(g *store.Group, _ string) bool { return g.Refined })
	credit, widest := min(refineShare*r.allowance-spent, r.left()), narrowEnough
	for _, pair := range r.plan.Pairs {
		crossing := stats.Crossing(Duels(r.saved, pair[0], pair[1]))
		if math.IsInf(crossing.Value, 0) || crossing.Above/crossing.Below <= widest {
			continue
		}
		x := math.Sqrt(crossing.Below * crossing.Above)
		if crossing.Above > 1 {
			x = math.Round(x)
		} else {
			x = math.Round(x*1e6) / 1e6 // a density
		}
		if candidates := r.refiners(pair, x, credit); r.saved.Group(x) == nil && totalCost(candidates) <= credit {
			best = &store.Group{X: x, Refined: true, Dropped: map[string]store.Reason{}, Spent: map[string]float64{}}
			entries, widest = candidates, crossing.Above/crossing.Below
		}
	}
	return best, entries
}

// refiners returns a pair, and the rivals that cost little more to measure with it.
func (r *seriesRun) refiners(pair [2]string, x, credit float64) []*entry {
	limit := 4 * max(r.predictCost(pair[0], x), r.predictCost(pair[1], x))
	var entries []*entry
	for _, rival := range r.plan.Entrants {
		groups, cost := r.saved.With(rival.Name), r.predictCost(rival.Name, x)
		if len(groups) > 0 && groups[len(groups)-1].X > x && cost <= limit {
			entries = append(entries, &entry{Rival: rival, cost: cost, timeout: credit / r.calls()})
		}
	}
	return entries
}
