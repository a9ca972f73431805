package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// A crossover is the outcome for one pair of a series.
type crossover struct {
	stats.Crossover
	series                *store.Series
	challenger, incumbent string
	smallest, largest     float64 // of the sizes at which both were measured
}

func crossoversOf(s *store.Series) (all []crossover) {
	for _, pair := range s.Pairs {
		duels := measure.Duels(s, pair[0], pair[1])
		if len(duels) == 0 {
			continue
		}
		// Of two kernels neither is the favourite, so the one that ends ahead challenges.
		if s.Sweep != store.SweepLength && math.IsInf(stats.Crossing(duels).Value, 1) {
			pair[0], pair[1] = pair[1], pair[0]
			duels = measure.Duels(s, pair[0], pair[1])
		}
		all = append(all, crossover{stats.Cross(duels), s, pair[0], pair[1], duels[0].X, duels[len(duels)-1].X})
	}
	return all
}

func (c crossover) finite() bool { return !math.IsInf(c.Value, 0) }

func (c crossover) outcome() string {
	switch {
	case c.finite():
		return "crossover"
	case c.Value < 0:
		return "ahead"
	}
	return "none"
}

// place prints a size, which may lie beyond those measured.
func (c crossover) place(x float64) string {
	switch {
	case math.IsInf(x, -1):
		return "≤" + store.FormatX(c.smallest)
	case math.IsInf(x, 1):
		return ">" + store.FormatX(c.largest)
	case c.series.Axis == "n":
		return store.FormatX(math.Round(x))
	}
	return significant(x)
}

func (c crossover) String() string {
	text := c.place(c.Value)
	if c.outcome() == "none" {
		text = "none up to " + store.FormatX(c.largest)
	}
	if c.finite() || c.Low != c.High {
		text += " (" + c.place(c.Low) + "–" + c.place(c.High) + ")"
	}
	return text
}

// A match is a rival against the fastest classic engine at one length.
type match struct {
	group   *store.Group
	classic string
	speedUp stats.Estimate
}

// matches returns a rival's matches at the planned lengths. Refined ones do not
// count, since the fastest classic engine may be absent there.
func matches(s *store.Series, rival string) (all []match) {
	for _, g := range s.With(rival) {
		classics := slices.DeleteFunc([]string{"rows", "dots", "textbook", "general"}, func(name string) bool { return len(g.Samples[name]) == 0 })
		if g.Refined || len(classics) == 0 {
			continue
		}
		best := slices.MinFunc(classics, func(a, b string) int { return cmp.Compare(median(g, a), median(g, b)) })
		all = append(all, match{g, best, stats.Ratio(g.Values(best), g.Values(rival))})
	}
	return all
}

func median(g *store.Group, rival string) float64 { return stats.Median(g.Values(rival)) }

// A standing is how tuned Valiant fares against the classic engines on a family.
type standing struct {
	series  *store.Series
	matches []match
}

func standingOf(s *store.Series) (standing, bool) {
	if s.Sweep != store.SweepLength {
		return standing{}, false
	}
	all := matches(s, store.Tuned)
	return standing{s, all}, len(all) > 0
}

func (s standing) last() match { return s.matches[len(s.matches)-1] }

func (s standing) worst() match {
	return slices.MinFunc(s.matches, func(a, b match) int { return cmp.Compare(a.speedUp.Value, b.speedUp.Value) })
}

func inverse(e stats.Estimate) stats.Estimate {
	return stats.Estimate{Value: 1 / e.Value, Low: 1 / e.High, High: 1 / e.Low}
}

// fit returns the exponent of a rival's curve. Densities follow no power law.
func fit(s *store.Series, rival string) (stats.Fit, bool) {
	if s.Sweep == store.SweepDensity {
		return stats.Fit{}, false
	}
	var xs, ys []float64
	for _, g := range s.With(rival) {
		if !g.Refined {
			xs, ys = append(xs, g.X), append(ys, median(g, rival))
		}
	}
	return stats.Exponent(xs, ys)
}

// allocated returns the median bytes of a call, or a negative number.
func allocated(g *store.Group, rival string) float64 {
	var bytes []float64
	for _, sample := range g.Samples[rival] {
		bytes = append(bytes, sample.Bytes)
	}
	return stats.Median(bytes)
}
