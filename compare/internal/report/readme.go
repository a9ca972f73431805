package report

import (
	"fmt"
	"strings"

	"github.com/valiant/valiant/compare/internal/store"
)

// A page is paragraphs of Markdown.
type page []string

// section adds a heading and its paragraphs, but nothing if the last is empty.
func (p *page) section(heading string, paragraphs ...string) {
	if paragraphs[len(paragraphs)-1] == "" {
		return
	}
	for _, paragraph := range append([]string{heading}, paragraphs...) {
		if paragraph != "" {
			*p = append(*p, paragraph)
		}
	}
}

func (r *report) image(name, description string) string {
	if _, ok := r.figures[name]; !ok {
		return ""
	}
	return fmt.Sprintf("![%s](%s.svg)", description, name)
}

// captioned returns a table under its caption, or nothing for an empty table.
func captioned(caption string, t table) string {
	if t.empty() {
		return ""
	}
	return strings.TrimSpace(caption + "\n\n" + t.markdown())
}

func (r *report) readme(companions [][2]string) string {
	p := page{readmeMark + " from " + store.SamplesFile + "; edits will be lost. -->\n# Valiant against CYK"}
	for _, warning := range r.warnings() {
		p = append(p, "> **Note:** "+escape(warning)+".")
	}
	heading := ""
	if p.section("## Findings", r.findings); r.findings != "" {
		heading = "## The engines"
	}
	p.section(heading, enginesText, captioned("", r.rivalTable()))
	for _, page := range companions {
		p = append(p, "For "+page[1]+", see ["+page[0]+"]("+page[0]+").")
	}
	p.section("## Speed-up", headlineText, r.image("headline", "Speed-up over the strongest CYKs against length"))
	for _, f := range fields() {
		p.section("", captioned("Over "+f.name+", at the largest length that both reached:", r.headline(f)))
	}
	p.section("## The ladder", ladderText, r.image("ladder", "The time at each step from textbook CYK"), captioned(ladderKey, r.ladderTable()))
	p.section("## Crossovers", r.image("crossovers", "What each idea gains against length"), captioned(crossoverKey, r.ideaGrid()))
	p.section("### Against each CYK", captioned(engineCrossoverKey, r.crossoverGrid(store.SweepLength, nil)))
	p.section("", r.image("speedup", "Speed-up over each CYK against length"))
	p.section("## Where Valiant loses", r.losses(), captioned(worstText, r.worstRatios()))
	p.section("## Time", captioned("", r.familyTable(store.SweepLength)), r.image("time", "Time against length"))
	p.section("", captioned(lastTimesText, r.lastTimes(store.SweepLength)))
	p.section("", captioned(exponentsText, r.exponents("family", store.SweepLength)))
	p.section("## Pruned charts", prunedText, captioned("", r.familyTable(store.SweepPruned)), r.image("scaling", "Time and memory of pruned and whole charts"))
	r.sweepTables(&p, store.SweepPruned)
	p.section("## Weights", weightedText, captioned("", r.familyTable(store.SweepWeighted)), r.image("weighted", "Time of the best tree and the inside sum"))
	r.sweepTables(&p, store.SweepWeighted)
	p.section("## Memory", memoryText, r.image("memory", "Memory against length"))
	p.section("## Operations", operationsText, r.image("operations", "Operations against size"))
	p.section("", captioned("Fitted exponents of the counts:", r.exponents("work", store.SweepOperations)))
	p.section("## Bare products", productsText, r.image("kernels", "The kernels against side and density"))
	p.section("", captioned("Where each kernel takes the lead over another for good:", r.kernelCrossovers()))
	p.section("", captioned("Fitted exponents of the times:", r.exponents("matrices", store.SweepProduct)))
	p.section("## Kernel, leaf size and threads", "`valiant` with one option changed. Above the line is faster.", r.image("tuning", "Speed under each option"))
	p.section("", captioned("Crossovers of the kernels inside `valiant`:", r.crossoverGrid(store.SweepKernel, nil)))
	p.section("## Grammar size, and Lee's reduction", grammarText, r.image("grammar", "Time against grammar size, and products by parsing"))
	p.section("", captioned("Fitted exponents of time against the number of nonterminals:", r.exponents("grammars", store.SweepSize)))
	p.section("", captioned("Fitted exponents of time against the side, for Lee's reduction:", r.exponents("matrices", store.SweepLee)))
	p.section("## Cut short by the budget", captioned("", r.cutShort()))
	p.section("## Method", r.method(), captioned("", r.machineTable()), filesText)
	p.section("## What could bias this study", biasText)
	return strings.Join(p, "\n\n") + "\n"
}

func (r *report) sweepTables(p *page, sweep string) {
	p.section("", captioned("The length from which the first engine stays ahead:", r.crossoverGrid(sweep, nil)))
	p.section("", captioned("Each engine's time at the largest length that it reached:", r.lastTimes(sweep)))
	p.section("", captioned("Fitted exponents of the times:", r.exponents("family", sweep)))
}

func (r *report) method() string {
	h := r.study.Header()
	text := fmt.Sprintf("Preset `%s`, seed %d, %d samples of each time", h.Preset, h.Seed, h.Samples)
	if h.Fixed {
		text += ", a fixed plan"
	}
	if h.Shards > 1 {
		text += fmt.Sprintf(", %d shards", h.Shards)
	}
	return text + ". " + methodText
}

// losses reads from the data where each form of Valiant is behind.
func (r *report) losses() string {
	var lines []string
	for _, f := range fields() {
		var clean []string
		for _, s := range r.standings(f) {
			if lengths := lostLengths(s.matches); len(lengths) > 0 {
				lines = append(lines, fmt.Sprintf("- On %s, `valiant` is slower than %s at n = %s, at worst %s times as slow.",
					escape(r.label(s.series)), f.name, list(lengths), twoPlaces(1/s.worst().speedUp.Value)))
			} else {
				clean = append(clean, escape(r.label(s.series)))
			}
		}
		if len(clean) > 0 {
			lines = append(lines, "- On "+list(clean)+", it is behind "+f.name+" at no length compared.")
		}
	}
	for _, s := range r.sweep(store.SweepSize, store.SweepLee) {
		if places := lostLengths(wordParallel().matches(s, store.Tuned)); len(places) > 0 {
			lines = append(lines, fmt.Sprintf("- In the %s sweep, it is slower than a CYK without tiles at %s = %s.", s.Sweep, escape(s.Axis), list(places)))
		}
	}
	if pure := r.pureLosses(); pure != "" {
		lines = append(lines, pure)
	}
	return strings.Join(lines, "\n")
}

// lostLengths returns the runs of lengths at which the median is behind.
func lostLengths(all []match) []string {
	return lengthsWhere(all, func(m match) bool { return m.speedUp.Value < 1 })
}

// clearlyLost returns those at which the whole interval is.
func clearlyLost(all []match) []string {
	return lengthsWhere(all, func(m match) bool { return m.speedUp.High < 1 })
}

func lengthsWhere(all []match, holds func(match) bool) (runs []string) {
	for i := 0; i < len(all); i++ {
		first := i
		for i < len(all) && holds(all[i]) {
			i++
		}
		if i == first+1 {
			runs = append(runs, store.FormatX(all[first].group.X))
		} else if i > first {
			runs = append(runs, store.FormatX(all[first].group.X)+"–"+store.FormatX(all[i-1].group.X))
		}
	}
	return runs
}

func (r *report) pureLosses() string {
	var families, behind int
	var least, most float64
	for _, s := range r.sweep(store.SweepLength) {
		all := wordParallel().matches(s, store.Pure)
		if len(all) == 0 {
			continue
		}
		families++
		if ratio := 1 / all[len(all)-1].speedUp.Value; ratio > 1 {
			if behind++; behind == 1 {
				least = ratio
			}
			least, most = min(least, ratio), max(most, ratio)
		}
	}
	if behind == 0 {
		return ""
	}
	return fmt.Sprintf("- At the largest length that it reached, `pure` is behind the fastest CYK on %d of %d families, by a factor of %s to %s.",
		behind, families, significant(least), significant(most))
}
