package report

import (
	"math"
	"slices"
	"strings"

	"github.com/valiant/valiant/compare/internal/figure"
	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// allFigures returns every figure by the name of its file, even those that
// the study has nothing for.
func (r *report) allFigures() map[string]figure.Figure {
	return map[string]figure.Figure{
		"headline":   r.headlineFigure(),
		"ladder":     r.ladderFigure(),
		"crossovers": {Panels: r.panels(r.ideaPanel, store.SweepLength)},
		"scaling":    {Panels: r.scalingPanels(), Tall: true},
		"weighted":   {Panels: r.panels(r.timePanel, store.SweepWeighted)},
		"time":       {Panels: r.panels(r.timePanel, store.SweepLength)},
		"speedup":    {Panels: r.panels(r.speedUpPanel, store.SweepLength)},
		"memory":     {Panels: r.panels(r.memoryPanel, store.SweepLength)},
		"operations": {Panels: r.operationPanels()},
		"kernels":    {Panels: slices.Concat(r.panels(r.throughputPanel, store.SweepProduct), r.panels(r.timePanel, store.SweepDensity))},
		"tuning":     {Panels: r.panels(r.tuningPanel, store.SweepKernel, store.SweepLeaf, store.SweepThreads), OwnLegends: true},
		"grammar":    {Panels: slices.Concat(r.panels(r.timePanel, store.SweepSize), r.panels(r.timePanel, store.SweepLee)), OwnLegends: true},
	}
}

// panels draws each series of some sweeps that has anything to show.
func (r *report) panels(draw func(*store.Series) figure.Panel, sweeps ...string) (panels []figure.Panel) {
	for _, s := range r.sweep(sweeps...) {
		if p := draw(s); len(p.Curves) > 0 {
			panels = append(panels, p)
		}
	}
	return panels
}

// styleOf gives each engine and each kernel one style in all figures. Kernels
// are dashed, since there are not colours enough for both.
func styleOf(s *store.Series, rival string) figure.Style {
	engines := []string{store.Tuned, "rows", "dots", "textbook", store.Pure, store.Tiled, "general"}
	kernels := []string{"auto", "blocked", "four-russians", "", "sparse", "strassen", "gonum"}
	if s.Sweep == store.SweepLeaf || s.Sweep == store.SweepThreads {
		return figure.NthStyle(slices.Index(s.Rivals, rival))
	}
	if s.Sweep == store.SweepPruned {
		bare := store.Series{}
		for _, name := range s.Rivals {
			bare.Rivals = append(bare.Rivals, engineOf(name))
		}
		style := styleOf(&bare, engineOf(rival))
		style.Dashed = strings.HasSuffix(rival, store.Whole)
		return style
	}
	if s.Sweep == store.SweepWeighted && rival == "cyk" {
		rival = "rows" // whose order of work it has
	}
	if i := slices.Index(kernels, rival); i >= 0 {
		style := figure.NthStyle([]int{7, 6, 4, 0, 2, 5, 1}[i])
		style.Dashed = true
		return style
	}
	for _, name := range s.Rivals {
		if !slices.Contains(engines, name) && !isStep(s, name) {
			engines = append(engines, name)
		}
	}
	return figure.NthStyle(slices.Index(engines, rival))
}

// engineOf returns the name of a rival of the pruned sweep without its kind of chart.
func engineOf(rival string) string {
	if engine, pruned := strings.CutSuffix(rival, store.Pruned); pruned {
		return engine
	}
	return strings.TrimSuffix(rival, store.Whole)
}

func xAxis(s *store.Series) figure.Axis {
	switch s.Sweep {
	case store.SweepDensity:
		return figure.Axis{Label: "share of entries set", Tick: percent}
	case store.SweepSize:
		return figure.Axis{Label: "nonterminals", Tick: store.FormatX, Binary: true}
	}
	if s.Subject == "classes" {
		return figure.Axis{Label: "matrix side n", Tick: store.FormatX, Binary: true}
	}
	return figure.Axis{Label: "tokens n", Tick: store.FormatX, Binary: true}
}

func point(x float64, y stats.Estimate) figure.Point {
	return figure.Point{X: x, Y: y.Value, Low: y.Low, High: y.High}
}

// panel has a curve for each rival, through the groups for which y is positive.
func (r *report) panel(s *store.Series, axis figure.Axis, y func(g *store.Group, rival string) stats.Estimate) figure.Panel {
	p := figure.Panel{Title: r.label(s), X: xAxis(s), Y: axis}
	for _, rival := range s.Rivals {
		if isStep(s, rival) {
			continue
		}
		curve := figure.Curve{Name: rival, Style: styleOf(s, rival)}
		for _, g := range s.With(rival) {
			if value := y(g, rival); value.Value > 0 {
				_, why := s.DropOut(rival)
				curve.Points = append(curve.Points, point(g.X, value))
				curve.Cut = why != "" && g.X == largest(s, rival)
			}
		}
		if len(curve.Points) > 0 {
			p.Curves = append(p.Curves, curve)
		}
	}
	return p
}

func largest(s *store.Series, rival string) float64 {
	groups := s.With(rival)
	return groups[len(groups)-1].X
}

func summary(g *store.Group, rival string) stats.Estimate { return stats.Summary(g.Values(rival)) }

func exactly(x float64) stats.Estimate { return stats.Estimate{Value: x, Low: x, High: x} }

func (r *report) timePanel(s *store.Series) figure.Panel {
	p := r.panel(s, figure.Axis{Label: "time", Tick: seconds}, summary)
	switch s.Sweep {
	case store.SweepLee:
		p.Title = "Lee: a product by parsing, " + p.Title
	case store.SweepSize:
		p.Title = "grammar size: " + p.Title
	}
	r.markCrossovers(&p, s)
	return p
}

// markCrossovers puts each crossover of a series on its challenger's curve.
func (r *report) markCrossovers(p *figure.Panel, s *store.Series) {
	for _, c := range r.crossovers {
		if c.series != s || !c.finite() || isStep(s, c.challenger) || isStep(s, c.incumbent) {
			continue
		}
		points := p.Curves[slices.IndexFunc(p.Curves, func(curve figure.Curve) bool { return curve.Name == c.challenger })].Points
		next := max(slices.IndexFunc(points, func(point figure.Point) bool { return point.X >= c.Value }), 1)
		a, b := points[next-1], points[next]
		y := a.Y * math.Pow(b.Y/a.Y, math.Log(c.Value/a.X)/math.Log(b.X/a.X))
		p.Crossings = append(p.Crossings, c.mark(y))
	}
}

func (r *report) speedUpPanel(s *store.Series) figure.Panel {
	p := r.panel(s, figure.Axis{Label: "speed-up of valiant", Tick: factor}, func(g *store.Group, rival string) stats.Estimate {
		if rival == store.Tuned || rival == store.Pure || len(g.Samples[store.Tuned]) == 0 || s.SameCode(g.X, store.Tuned, rival) {
			return stats.Estimate{}
		}
		return stats.Ratio(g.Values(rival), g.Values(store.Tuned))
	})
	p.Level = 1
	for _, c := range r.crossovers {
		if c.series == s && c.finite() && c.challenger == store.Tuned && !isStep(s, c.incumbent) {
			p.Crossings = append(p.Crossings, c.mark(1))
		}
	}
	for i := range p.Curves {
		p.Curves[i].Name = "over " + p.Curves[i].Name
	}
	return p
}

func (r *report) headlineFigure() (f figure.Figure) {
	families := r.sweep(store.SweepLength)
	for _, field := range fields() {
		p := figure.Panel{Title: "Valiant against " + field.name, Y: figure.Axis{Label: "speed-up on one thread", Tick: factor}, Level: 1}
		for _, s := range slices.Backward(r.standings(field)) {
			curve := figure.Curve{Name: r.label(s.series), Style: figure.NthStyle(len(families) - 1 - slices.Index(families, s.series))}
			for _, m := range s.matches {
				curve.Points = append(curve.Points, point(m.group.X, m.speedUp))
			}
			p.X, p.Curves = xAxis(s.series), append(p.Curves, curve)
		}
		if len(p.Curves) > 0 {
			f.Panels = append(f.Panels, p)
		}
	}
	f.Tall = true
	return f
}

// scalingPanels shows the time and the memory of both kinds of chart side by side.
func (r *report) scalingPanels() (panels []figure.Panel) {
	for _, s := range r.sweep(store.SweepPruned) {
		if time, memory := r.timePanel(s), r.memoryPanel(s); len(memory.Curves) > 0 {
			panels = append(panels, time, memory)
		}
	}
	return panels
}

func (r *report) memoryPanel(s *store.Series) figure.Panel {
	return r.panel(s, figure.Axis{Label: "allocated in a call", Tick: byteSize}, func(g *store.Group, rival string) stats.Estimate {
		return exactly(allocated(g, rival))
	})
}

func (r *report) throughputPanel(s *store.Series) figure.Panel {
	p := r.panel(s, figure.Axis{Label: "throughput, n³ per second", Tick: amount}, func(g *store.Group, rival string) stats.Estimate {
		rate, work := inverse(summary(g, rival)), g.X*g.X*g.X
		return stats.Estimate{Value: work * rate.Value, Low: work * rate.Low, High: work * rate.High}
	})
	r.markCrossovers(&p, s)
	return p
}

// operationPanels shows each count as it is, and divided by n³, where a lower
// exponent is a falling curve.
func (r *report) operationPanels() (panels []figure.Panel) {
	for _, s := range r.sweep(store.SweepOperations) {
		counts := r.panel(s, figure.Axis{Label: "operations", Tick: amount}, summary)
		shares := r.panel(s, figure.Axis{Label: "operations / n³", Tick: significant}, func(g *store.Group, rival string) stats.Estimate {
			return exactly(median(g, rival) / (g.X * g.X * g.X))
		})
		if counts.Title, shares.Title = r.rowName(s), r.rowName(s)+", divided by n³"; len(counts.Curves) > 0 {
			panels = append(panels, counts, shares)
		}
	}
	return panels
}

// tuningPanel shows each rival's speed against the first's.
func (r *report) tuningPanel(s *store.Series) figure.Panel {
	if len(s.Rivals) < 2 {
		return figure.Panel{}
	}
	base := s.Rivals[0]
	p := r.panel(s, figure.Axis{Label: "speed against " + s.Sweep + " = " + base, Tick: factor}, func(g *store.Group, rival string) stats.Estimate {
		if rival == base || len(g.Samples[base]) == 0 {
			return stats.Estimate{}
		}
		return stats.Ratio(g.Values(base), g.Values(rival))
	})
	p.Title, p.Level = s.Sweep+": "+p.Title, 1
	for i := range p.Curves {
		if s.Sweep != store.SweepKernel {
			p.Curves[i].Name = s.Sweep + " = " + p.Curves[i].Name
		}
	}
	return p
}
