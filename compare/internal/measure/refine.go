package measure

import (
	"context"
	"math"
	"slices"

	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// narrowEnough is the ratio of the sizes around a crossing at which refining stops.
const narrowEnough = 1.05

// Duels returns the times of two rivals at each size where both were measured,
// and where they run different code.
func Duels(s *store.Series, challenger, incumbent string) []stats.Duel {
	var duels []stats.Duel
	for _, g := range s.With(challenger, incumbent) {
		if !s.SameCode(g.X, challenger, incumbent) {
			duels = append(duels, stats.Duel{X: g.X, Challenger: g.Values(challenger), Incumbent: g.Values(incumbent)})
		}
	}
	return duels
}

// refine gives the series one more group each in turn, and ends those that need
// or can afford none.
func (r *runner) refine(ctx context.Context, tell func(float64, *seriesRun, float64)) error {
	for len(r.open) > 0 {
		s := r.open[0]
		g, entries := s.refinement(r.left() / float64(len(r.open)))
		if r.open = r.open[1:]; g == nil {
			if err := r.w.End(s.saved); err != nil {
				return err
			}
			continue
		}
		tell(1-refineShare, s, g.X)
		if err := s.measure(ctx, g, entries); err != nil {
			return err
		}
		r.open = append(r.open, s)
	}
	return nil
}

// refinement returns a group that halves the widest gap around a crossing and
// takes at most so many seconds, or nil.
func (r *seriesRun) refinement(credit float64) (best *store.Group, entries []*entry) {
	refined := slices.DeleteFunc(slices.Clone(r.saved.Groups), func(g *store.Group) bool { return !g.Refined })
	if len(refined) >= r.Refine || r.plan.Inputs != nil { // given inputs have no sizes between them
		return nil, nil
	}
	widest := narrowEnough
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
			best, entries, widest = newGroup(x), candidates, crossing.Above/crossing.Below
			best.Refined = true
		}
	}
	return best, entries
}

// refiners returns the entries of a pair.
func (r *seriesRun) refiners(pair [2]string, x, credit float64) (entries []*entry) {
	for _, rival := range r.plan.Entrants {
		if slices.Contains(pair[:], rival.Name) {
			entries = append(entries, &entry{Rival: rival, cost: r.trend(rival.Name, x).cost(x), timeout: max(credit/r.calls(), leastTimeout)})
		}
	}
	return entries
}
