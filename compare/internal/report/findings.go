package report

import (
	"cmp"
	"slices"

	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// A field is the engines of which the fastest is set against Valiant.
type field struct {
	name   string
	rivals []string
}

// fields returns the strongest first.
func fields() []field {
	return []field{{"tiled CYK", []string{store.Tiled}}, wordParallel()}
}

func wordParallel() field {
	return field{"the fastest CYK without tiles", []string{"rows", "dots", "textbook", "general"}}
}

// fastest returns the best of the rivals that a group has samples of, or "".
func fastest(g *store.Group, rivals []string) (best string) {
	for _, rival := range rivals {
		if len(g.Samples[rival]) > 0 && (best == "" || median(g, rival) < median(g, best)) {
			best = rival
		}
	}
	return best
}

// A match is a rival against the fastest of a field at one length.
type match struct {
	group   *store.Group
	classic string
	speedUp stats.Estimate
}

// matches returns a rival's matches at the planned lengths. Refined ones do not
// count, since the fastest of the field may be absent there.
func (f field) matches(s *store.Series, rival string) (all []match) {
	for _, g := range s.With(rival) {
		if best := fastest(g, f.rivals); best != "" && !g.Refined && !s.SameCode(g.X, rival, best) {
			all = append(all, match{g, best, stats.Ratio(g.Values(best), g.Values(rival))})
		}
	}
	return all
}

func median(g *store.Group, rival string) float64 { return stats.Median(g.Values(rival)) }

// A standing is how tuned Valiant fares against a field on a family.
type standing struct {
	series  *store.Series
	matches []match
}

func (r *report) standings(f field) (all []standing) {
	for _, s := range r.sweep(store.SweepLength) {
		if matches := f.matches(s, store.Tuned); len(matches) > 0 {
			all = append(all, standing{s, matches})
		}
	}
	return all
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
