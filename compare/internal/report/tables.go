package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// plainTables returns the tables for a terminal. Where there are crossovers of the
// ideas, those of Valiant against each CYK are left to the README.
func (r *report) plainTables() string {
	var parts []string
	add := func(title string, t table) {
		if !t.empty() {
			parts = append(parts, title+"\n\n"+t.plain())
		}
	}
	ideas := r.ideaGrid()
	add("Crossovers\n"+crossoverKey, ideas)
	add("Crossovers against each CYK\n"+engineCrossoverKey, r.crossoverGrid(store.SweepLength, func(c crossover) bool {
		return !ideas.empty() && (c.challenger == store.Tuned || c.challenger == store.Pure)
	}))
	add("Crossovers of the kernels", r.kernelCrossovers())
	add("Crossovers with weights", r.crossoverGrid(store.SweepWeighted, nil))
	add("Crossovers on pruned charts", r.crossoverGrid(store.SweepPruned, nil))
	add("The ladder\n"+ladderKey, r.ladderTable())
	for _, f := range fields() {
		add("Speed-up of valiant over "+f.name+", at the largest common length", r.headline(f))
	}
	add("Cut short by the budget", r.cutShort())
	return strings.Join(parts, "\n")
}

func (r *report) headline(f field) table {
	t := table{{"family", "n", "against", "its time", store.Tuned, "speed-up"}}
	for _, s := range r.standings(f) {
		m := s.last()
		t.add(r.label(s.series), store.FormatX(m.group.X), m.classic, seconds(median(m.group, m.classic)),
			seconds(median(m.group, store.Tuned)), withInterval(m.speedUp, significant, "×"))
	}
	return t
}

func (r *report) worstRatios() table {
	t := table{{"family", "lengths compared", "worst ratio", "at n", "against", "clearly slower at"}}
	for _, f := range fields() {
		for _, s := range r.standings(f) {
			m := s.worst()
			t.add(r.label(s.series), store.FormatX(s.matches[0].group.X)+"–"+store.FormatX(s.last().group.X),
				withInterval(inverse(m.speedUp), twoPlaces, ""), store.FormatX(m.group.X), m.classic, cmp.Or(list(clearlyLost(s.matches)), "none"))
		}
	}
	return t
}

// cutShort names each rival that the clock stopped, with the last size that it has
// on each subject.
func (r *report) cutShort() table {
	t := table{{"sweep", "rival", "last measured at"}}
	for _, s := range r.series {
		for _, rival := range s.Rivals {
			if _, why := s.DropOut(rival); why != store.OutOfTime && why != store.Unchecked {
				continue
			}
			end := r.label(s) + " never"
			if len(s.With(rival)) > 0 {
				end = r.label(s) + " " + store.FormatX(largest(s, rival))
			}
			if i := slices.IndexFunc(t, func(row []string) bool { return row[0] == s.Sweep && row[1] == rival }); i > 0 {
				t[i][2] += "; " + end
			} else {
				t.add(s.Sweep, rival, end)
			}
		}
	}
	return t
}

// grid has a row for each series of some sweeps and a column for each rival,
// but none that would be empty.
func (r *report) grid(corner string, value func(s *store.Series, rival string) string, sweeps ...string) table {
	t := table{{corner}}
	for _, s := range r.sweep(sweeps...) {
		for _, rival := range s.Rivals {
			if text := value(s, rival); text != "" {
				t.set(r.rowName(s), rival, text)
			}
		}
	}
	return t
}

func (r *report) rowName(s *store.Series) string {
	if s.Sweep != store.SweepOperations {
		return r.label(s)
	}
	if strings.HasPrefix(s.Pattern, "CountMul") {
		return "one product"
	}
	return "a chart of " + s.Subject
}

func (r *report) exponents(corner string, sweeps ...string) table {
	return r.grid(corner, func(s *store.Series, rival string) string {
		f, ok := fit(s, rival)
		if !ok || isStep(s, rival) {
			return ""
		}
		text := fmt.Sprintf("%s ± %s on %s–%s", twoPlaces(f.Value), twoPlaces(f.High-f.Value), store.FormatX(f.From), store.FormatX(f.To))
		if f.Doubtful {
			text += " †"
		}
		return text
	}, sweeps...)
}

// lastTimes gives each rival's time at its largest size, and why it ends there.
func (r *report) lastTimes(sweep string) table {
	return r.grid("family", func(s *store.Series, rival string) string {
		if isStep(s, rival) {
			return ""
		}
		text := "not measured"
		if groups := s.With(rival); len(groups) > 0 {
			last := groups[len(groups)-1]
			text = seconds(median(last, rival)) + " at " + store.FormatX(last.X)
		}
		if _, why := s.DropOut(rival); why != "" {
			text += " (" + string(why) + ")"
		}
		return text
	}, sweep)
}

func (r *report) machineTable() table {
	t := table{{"machine", "processor", "cores", "instruction set", "system", "Go", "commit"}}
	for _, m := range r.machines {
		s := r.series[slices.IndexFunc(r.series, func(s *store.Series) bool { return s.Machine == m })]
		t.add(r.machine(s), m.CPU, strconv.Itoa(s.Cores), m.ISA, m.OS+"/"+m.Arch, m.Go, m.Commit)
	}
	return t
}

func (r *report) familyTable(sweep string) table {
	t := table{{"family", "input and chart"}}
	for _, s := range r.sweep(sweep) {
		if t[len(t)-1][0] != s.Subject {
			t.add(s.Subject, s.About)
		}
	}
	return t
}

func (r *report) csvFiles() map[string][]byte {
	return map[string][]byte{"crossover.csv": r.crossoverRows().csv(), "exponents.csv": r.exponentRows().csv(),
		"medians.csv": r.medianRows().csv(), "ladder.csv": r.ladderRows().csv()}
}

// seriesHeading names the cells of seriesCells, which open each row of a CSV file.
func seriesHeading(more ...string) table {
	return table{append([]string{"series", "sweep", "family", "machine", "axis"}, more...)}
}

func (r *report) seriesCells(s *store.Series, more ...string) []string {
	return append([]string{strconv.Itoa(s.Index), s.Sweep, s.Subject, r.machine(s), s.Axis}, more...)
}

func (r *report) exponentRows() table {
	t := seriesHeading("rival", "exponent", "low", "high", "from", "to", "points", "doubtful", "task")
	for _, s := range r.series {
		for _, rival := range s.Rivals {
			if f, ok := fit(s, rival); ok {
				t.add(r.seriesCells(s, rival, twoPlaces(f.Value), twoPlaces(f.Low), twoPlaces(f.High),
					store.FormatX(f.From), store.FormatX(f.To), strconv.Itoa(f.Points), strconv.FormatBool(f.Doubtful), s.Task)...)
			}
		}
	}
	return t
}

func (r *report) medianRows() table {
	t := seriesHeading("rival", "x", "unit", "median", "low", "high", "samples", "bytes", "refined", "dropped", "task")
	for _, s := range r.series {
		unit := "seconds"
		if s.Counted {
			unit = "operations"
		}
		for _, rival := range s.Rivals {
			for _, g := range s.With(rival) {
				e, bytes := stats.Summary(g.Values(rival)), ""
				if allocated(g, rival) >= 0 {
					bytes = store.FormatX(allocated(g, rival))
				}
				t.add(r.seriesCells(s, rival, store.FormatX(g.X), unit, cell(e.Value), cell(e.Low), cell(e.High),
					strconv.Itoa(len(g.Samples[rival])), bytes, strconv.FormatBool(g.Refined), "", s.Task)...)
			}
			if x, why := s.DropOut(rival); why != "" {
				t.add(r.seriesCells(s, rival, store.FormatX(x), unit, "", "", "", "0", "", "false", string(why), s.Task)...)
			}
		}
	}
	return t
}

// rivalTable describes the built-in rivals of the length sweep that took part.
func (r *report) rivalTable() table {
	t := table{{"rival", "what it is"}}
	for _, rival := range rivalTexts() {
		if slices.ContainsFunc(r.sweep(store.SweepLength), func(s *store.Series) bool { return slices.Contains(s.Rivals, rival[0]) }) {
			t.add(rival[:]...)
		}
	}
	return t
}

// isStep reports whether a rival is there only for the ladder and the crossovers.
func isStep(s *store.Series, rival string) bool {
	steps := []string{store.OneLeaf, store.StepBlocked, store.StepRussians, store.StepRecursion, store.StepShortcuts}
	other := func(step string) bool { return !slices.Contains(s.Rivals, step) }
	return slices.Contains(steps, rival) && !slices.ContainsFunc(steps, other)
}
