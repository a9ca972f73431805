package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/valiant/valiant/compare/internal/figure"
	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// A step of the ladder makes one change to the step before it. Of its rivals the
// fastest counts.
type step struct {
	name, label string
	rivals      []string
}

func ladderSteps() []step {
	return []step{
		{"textbook", "textbook CYK", []string{"textbook"}},
		{"word-parallel", "word-parallel", []string{"rows", "dots"}},
		{"tiles", "tiles, blocked product", []string{store.StepBlocked}},
		{"four-russians", "Four Russians", []string{store.StepRussians}},
		{"recursion", "Valiant's recursion", []string{store.StepRecursion}},
		{"shortcuts", "shortcuts", []string{store.StepShortcuts}},
		{"auto-kernel", "choice of kernel", []string{store.Tuned}},
	}
}

// A stepTime is a step on one input.
type stepTime struct {
	step
	number       int // from 1
	rival        string
	values       []float64
	extrapolated bool
	gain         stats.Estimate // over the step before; 0 if that is missing
}

// A ladder is the steps that were measured at one length.
type ladder struct {
	series *store.Series
	n      float64
	steps  []stepTime
}

// laddersOf returns a ladder for each planned length that got as far as tiles.
func laddersOf(s *store.Series) (ladders []ladder) {
	for _, g := range s.With(store.StepBlocked) {
		if g.Refined || s.Sweep != store.SweepLength {
			continue
		}
		l := ladder{series: s, n: g.X}
		for i, step := range ladderSteps() {
			t := stepTime{step: step, number: i + 1, rival: fastest(g, step.rivals)}
			if t.values = g.Values(t.rival); t.rival == "" && i == 0 {
				t.rival, t.values, t.extrapolated = "textbook", cubicFromBelow(s, "textbook", g.X), true
			}
			if len(t.values) == 0 {
				continue
			}
			if last := len(l.steps) - 1; last >= 0 && l.steps[last].number == i {
				t.gain = stats.Ratio(l.steps[last].values, t.values)
			}
			l.steps = append(l.steps, t)
		}
		ladders = append(ladders, l)
	}
	return ladders
}

// cubicFromBelow scales a rival's last samples below n by the cube of the length.
func cubicFromBelow(s *store.Series, rival string, n float64) (values []float64) {
	for _, g := range slices.Backward(s.With(rival)) {
		if g.X < n {
			for _, value := range g.Values(rival) {
				values = append(values, value*(n*n*n)/(g.X*g.X*g.X))
			}
			break
		}
	}
	return values
}

// longestLadders returns for each family the longest of its most complete ladders.
func (r *report) longestLadders() (ladders []ladder) {
	for _, s := range r.series {
		if all := laddersOf(s); len(all) > 0 {
			ladders = append(ladders, slices.MaxFunc(all, func(a, b ladder) int {
				return cmp.Or(cmp.Compare(len(a.steps), len(b.steps)), cmp.Compare(a.n, b.n))
			}))
		}
	}
	return ladders
}

// afterEstimate reports whether the gain of step i rests on an extrapolated time.
func (l ladder) afterEstimate(i int) bool { return i > 0 && l.steps[i-1].extrapolated }

func (r *report) ladderRows() table {
	t := seriesHeading("n", "step", "name", "rival", "seconds", "low", "high", "gain", "gain_low", "gain_high", "extrapolated")
	for _, s := range r.series {
		for _, l := range laddersOf(s) {
			for i, step := range l.steps {
				time, gain, extrapolated := stats.Summary(step.values), make([]string, 3), ""
				if step.gain.Value > 0 {
					gain = []string{cell(step.gain.Value), cell(step.gain.Low), cell(step.gain.High)}
				}
				if step.extrapolated {
					extrapolated = "seconds"
				} else if l.afterEstimate(i) && step.gain.Value > 0 {
					extrapolated = "gain"
				}
				t.add(r.seriesCells(s, store.FormatX(l.n), strconv.Itoa(step.number), step.name, step.rival,
					cell(time.Value), cell(time.Low), cell(time.High), gain[0], gain[1], gain[2], extrapolated)...)
			}
		}
	}
	return t
}

// gainText prints the gain of step i, or "" if it has none.
func (l ladder) gainText(i int) string {
	gain := l.steps[i].gain
	switch {
	case gain.Value == 0:
		return ""
	case l.afterEstimate(i):
		return "≈" + factor(rounded(gain.Value, 2))
	case gain.Low <= 1 && gain.High >= 1:
		return "(" + factor(rounded(gain.Value, 2)) + ")"
	}
	return factor(rounded(gain.Value, 2))
}

func (r *report) ladderTable() table {
	t := table{{"family", "n"}}
	for _, step := range ladderSteps()[1:] {
		t[0] = append(t[0], step.name)
	}
	for _, l := range r.longestLadders() {
		row := append([]string{r.label(l.series), store.FormatX(l.n)}, make([]string, len(t[0])-2)...)
		for i, step := range l.steps {
			if step.number > 1 {
				row[step.number] = l.gainText(i)
			}
		}
		t.add(row...)
	}
	return t
}

func (r *report) ladderFigure() (f figure.Figure) {
	faster, slower, unclear := figure.NthStyle(1), figure.NthStyle(0), figure.NthStyle(3)
	for _, l := range r.longestLadders() {
		p := figure.Panel{Title: r.label(l.series) + ", n = " + store.FormatX(l.n), X: figure.Axis{Label: "time; faster is to the left", Tick: seconds}}
		for _, step := range l.steps {
			time := stats.Summary(step.values)
			bar := figure.Bar{Label: step.label, Note: seconds(time.Value), Value: time.Value, Low: time.Low, High: time.High, Style: unclear, Estimated: step.extrapolated}
			if step.extrapolated {
				bar.Note = "about " + seconds(rounded(time.Value, 2))
			}
			if step.gain.Low > 1 {
				bar.Style = faster
			} else if step.gain.Value > 0 && step.gain.High < 1 {
				bar.Style = slower
			}
			if step.gain.Value > 0 {
				bar.Note += ",  " + factor(rounded(step.gain.Value, 2))
			}
			p.Bars = append(p.Bars, bar)
		}
		f.Panels = append(f.Panels, p)
	}
	f.Keys = []figure.Curve{{Name: "the step gains", Style: faster}, {Name: "it loses", Style: slower}, {Name: "within the noise", Style: unclear}}
	return f
}
