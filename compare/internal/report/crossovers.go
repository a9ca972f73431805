package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/valiant/valiant/compare/internal/figure"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// A crossover is the outcome for one pair of a series.
type crossover struct {
	stats.Crossover
	series                *store.Series
	challenger, incumbent string
	smallest, largest     float64        // of the sizes at which both were measured
	beyond                stats.Estimate // extrapolated, where they do not cross; or 0
}

func crossoversOf(s *store.Series) (all []crossover) {
	for _, pair := range s.Pairs {
		duels := measure.Duels(s, pair[0], pair[1])
		if len(duels) == 0 {
			continue
		}
		// Of two bare kernels neither is the favourite, so the one that ends ahead challenges.
		if (s.Sweep == store.SweepProduct || s.Sweep == store.SweepDensity) && math.IsInf(stats.Crossing(duels).Value, 1) {
			pair[0], pair[1] = pair[1], pair[0]
			duels = measure.Duels(s, pair[0], pair[1])
		}
		c := crossover{Crossover: stats.Cross(duels), series: s, challenger: pair[0], incumbent: pair[1], smallest: duels[0].X, largest: duels[len(duels)-1].X}
		if c.outcome() == "none" && s.Axis == "n" {
			c.beyond = stats.Extrapolate(duels)
		}
		all = append(all, c)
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
	if c.beyond.Value > 0 {
		text += "; extrapolated " + withInterval(c.beyond, func(x float64) string { return store.FormatX(math.Round(rounded(x, 2))) }, "")
	}
	return text
}

// An idea is a pair of the length sweep that differs in one of Valiant's ideas.
type idea struct{ name, challenger, incumbent string }

func ideas() []idea {
	return []idea{
		{"products over one leaf", store.Tuned, store.OneLeaf},
		{"Four Russians over blocked", store.StepRussians, store.StepBlocked},
		{"recursion over tiled", store.Tuned, store.Tiled},
		{"pure over textbook", store.Pure, "textbook"},
	}
}

// idea returns the crossover's place in [ideas], or -1.
func (c crossover) idea() int {
	return slices.IndexFunc(ideas(), func(i idea) bool {
		return c.series.Sweep == store.SweepLength && i.challenger == c.challenger && i.incumbent == c.incumbent
	})
}

// ideaGrid has a row for each family, and a column for each idea.
func (r *report) ideaGrid() table {
	t := table{{"family"}}
	for _, c := range r.crossovers {
		if i := c.idea(); i >= 0 {
			t.set(r.label(c.series), ideas()[i].name, c.String())
		}
	}
	return t
}

// crossoverGrid has a row for each challenger on each family of a sweep, and a
// column for each rival challenged. It leaves out the ideas, and what skip picks.
func (r *report) crossoverGrid(sweep string, skip func(crossover) bool) table {
	t := table{{"engine, family"}}
	shown := slices.DeleteFunc(slices.Clone(r.crossovers), func(c crossover) bool {
		return c.series.Sweep != sweep || c.idea() >= 0 || skip != nil && skip(c)
	})
	order := func(c crossover) int { return slices.Index(c.series.Rivals, c.challenger) }
	slices.SortStableFunc(shown, func(a, b crossover) int { return cmp.Compare(order(a), order(b)) })
	for _, c := range shown {
		t.set(c.challenger+", "+r.label(c.series), "against "+c.incumbent, c.String())
	}
	return t
}

func (r *report) kernelCrossovers() table {
	t := table{{"matrices", "kernel", "is ahead of", "from", "measured up to"}}
	for _, s := range r.sweep(store.SweepProduct, store.SweepDensity) {
		for _, c := range r.crossovers {
			if c.series == s {
				t.add(r.label(s), c.challenger, c.incumbent, s.Axis+" "+c.String(), store.FormatX(c.largest))
			}
		}
	}
	return t
}

func (r *report) crossoverRows() table {
	t := seriesHeading("challenger", "incumbent", "outcome", "crossover", "low", "high", "below", "above", "smallest", "largest",
		"extrapolated", "extrapolated_low", "extrapolated_high", "task")
	for _, c := range r.crossovers {
		around, beyond := make([]string, 2), make([]string, 3)
		if c.finite() {
			around = []string{store.FormatX(c.Below), store.FormatX(c.Above)}
		}
		if c.beyond.Value > 0 {
			beyond = []string{cell(c.beyond.Value), cell(c.beyond.Low), cell(c.beyond.High)}
		}
		t.add(r.seriesCells(c.series, c.challenger, c.incumbent, c.outcome(), cell(c.Value), cell(c.Low), cell(c.High),
			around[0], around[1], store.FormatX(c.smallest), store.FormatX(c.largest), beyond[0], beyond[1], beyond[2], c.series.Task)...)
	}
	return t
}

// mark returns the ring of a finite crossover, at a height.
func (c crossover) mark(y float64) figure.Crossing {
	return figure.Crossing{X: c.Value, Y: y, Low: max(c.Low, c.smallest), High: min(c.High, c.largest)}
}

// ideaPanel shows what each idea gains on one family.
func (r *report) ideaPanel(s *store.Series) figure.Panel {
	p := figure.Panel{Title: r.label(s), X: xAxis(s), Y: figure.Axis{Label: "speed-up", Tick: factor}, Level: 1}
	for _, c := range r.crossovers {
		i := c.idea()
		if i < 0 || c.series != s {
			continue
		}
		curve := figure.Curve{Name: ideas()[i].name, Style: figure.NthStyle(i)}
		for _, duel := range measure.Duels(s, c.challenger, c.incumbent) {
			curve.Points = append(curve.Points, point(duel.X, stats.Ratio(duel.Incumbent, duel.Challenger)))
		}
		if p.Curves = append(p.Curves, curve); c.finite() {
			p.Crossings = append(p.Crossings, c.mark(1))
		}
	}
	return p
}
