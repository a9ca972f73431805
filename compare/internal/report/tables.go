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

const crossoverKey = `The length from which the first engine stays ahead, with its 95% interval.
"≤16" is ahead from the smallest length measured. Below 64 tokens valiant is
one leaf, and so itself a CYK; pure is the recursion down to single cells.`

func (r *report) plainTables() string {
	var parts []string
	for _, part := range []struct {
		title string
		table table
	}{
		{"Crossovers\n" + crossoverKey, r.crossoverGrid()},
		{"Crossovers of the kernels", r.kernelCrossovers()},
		{"Speed-up of valiant over the fastest CYK, at the largest common length", r.headline()},
	} {
		if !part.table.empty() {
			parts = append(parts, part.title+"\n\n"+part.table.plain())
		}
	}
	return strings.Join(parts, "\n")
}

// crossoverGrid has a row for each challenger on each family, and a column for
// each engine challenged.
func (r *report) crossoverGrid() table {
	t := table{{"engine, family"}}
	engines := slices.DeleteFunc(slices.Clone(r.crossovers), func(c crossover) bool { return c.series.Sweep != store.SweepLength })
	order := func(c crossover) int { return slices.Index(c.series.Rivals, c.challenger) }
	slices.SortStableFunc(engines, func(a, b crossover) int { return cmp.Compare(order(a), order(b)) })
	for _, c := range engines {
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

func (r *report) headline() table {
	t := table{{"family", "n", "fastest CYK", "its time", store.Tuned, "speed-up"}}
	for _, s := range r.standings {
		m := s.last()
		t.add(r.label(s.series), store.FormatX(m.group.X), m.classic, seconds(median(m.group, m.classic)),
			seconds(median(m.group, store.Tuned)), withInterval(m.speedUp, significant, "×"))
	}
	return t
}

func (r *report) worstRatios() table {
	t := table{{"family", "lengths compared", "worst ratio", "at n", "against", "clearly slower at"}}
	for _, s := range r.standings {
		m := s.worst()
		t.add(r.label(s.series), store.FormatX(s.matches[0].group.X)+"–"+store.FormatX(s.last().group.X),
			withInterval(inverse(m.speedUp), twoPlaces, ""), store.FormatX(m.group.X), m.classic,
			cmp.Or(list(lengthsWhere(s.matches, func(m match) bool { return m.speedUp.High < 1 })), "none"))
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
		if !ok {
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
func (r *report) lastTimes() table {
	return r.grid("family", func(s *store.Series, rival string) string {
		text := "not measured"
		if groups := s.With(rival); len(groups) > 0 {
			last := groups[len(groups)-1]
			text = seconds(median(last, rival)) + " at " + store.FormatX(last.X)
		}
		if _, why := s.DropOut(rival); why != "" {
			text += " (" + string(why) + ")"
		}
		return text
	}, store.SweepLength)
}

func (r *report) machineTable() table {
	t := table{{"machine", "processor", "cores", "instruction set", "system", "Go", "commit"}}
	for _, m := range r.machines {
		s := r.series[slices.IndexFunc(r.series, func(s *store.Series) bool { return s.Machine == m })]
		t.add(r.machine(s), m.CPU, strconv.Itoa(s.Cores), m.ISA, m.OS+"/"+m.Arch, m.Go, m.Commit)
	}
	return t
}

func (r *report) familyTable() table {
	t := table{{"family", "input and chart"}}
	for _, s := range r.sweep(store.SweepLength) {
		t.add(s.Subject, s.About)
	}
	return t
}

func (r *report) csvFiles() map[string][]byte {
	return map[string][]byte{"crossover.csv": r.crossoverRows().csv(), "exponents.csv": r.exponentRows().csv(), "medians.csv": r.medianRows().csv()}
}

// seriesHeading names the cells of seriesCells, which open each row of a CSV file.
func seriesHeading(more ...string) table {
	return table{append([]string{"series", "sweep", "family", "machine", "axis"}, more...)}
}

func (r *report) seriesCells(s *store.Series, more ...string) []string {
	return append([]string{strconv.Itoa(s.Index), s.Sweep, s.Subject, r.machine(s), s.Axis}, more...)
}

func (r *report) crossoverRows() table {
	t := seriesHeading("challenger", "incumbent", "outcome", "crossover", "low", "high", "below", "above", "smallest", "largest")
	for _, c := range r.crossovers {
		var below, above string
		if c.finite() {
			below, above = store.FormatX(c.Below), store.FormatX(c.Above)
		}
		t.add(r.seriesCells(c.series, c.challenger, c.incumbent, c.outcome(), cell(c.Value), cell(c.Low), cell(c.High),
			below, above, store.FormatX(c.smallest), store.FormatX(c.largest))...)
	}
	return t
}

func (r *report) exponentRows() table {
	t := seriesHeading("rival", "exponent", "low", "high", "from", "to", "points", "doubtful")
	for _, s := range r.series {
		for _, rival := range s.Rivals {
			if f, ok := fit(s, rival); ok {
				t.add(r.seriesCells(s, rival, twoPlaces(f.Value), twoPlaces(f.Low), twoPlaces(f.High),
					store.FormatX(f.From), store.FormatX(f.To), strconv.Itoa(f.Points), strconv.FormatBool(f.Doubtful))...)
			}
		}
	}
	return t
}

func (r *report) medianRows() table {
	t := seriesHeading("rival", "x", "unit", "median", "low", "high", "samples", "bytes", "refined", "dropped")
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
					strconv.Itoa(len(g.Samples[rival])), bytes, strconv.FormatBool(g.Refined), "")...)
			}
			if x, why := s.DropOut(rival); why != "" {
				t.add(r.seriesCells(s, rival, store.FormatX(x), unit, "", "", "", "0", "", "false", string(why))...)
			}
		}
	}
	return t
}
