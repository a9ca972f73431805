package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare/peers/internal/race"
	"github.com/valiant/valiant/internal/family"
)

// withinAFifth is the target "never more than 1.2 times slower".
const withinAFifth = 1 / 1.2

// workloadEvents run the six grammars that come with the C baseline.
func (l *lab) workloadEvents() []event {
	var headline, forms []event
	for _, name := range []string{"full", "expr", "mod3", "random", "dyck", "equal"} {
		headline = append(headline, l.onWorkload("Baseline", name, l.n, workload.headline))
		forms = append(forms,
			l.onWorkload("Classic", name, l.n/8, func(w workload) race.Race { return w.sameForms("textbook") }),
			l.onWorkload("Classic", name, l.n/2, func(w workload) race.Race { return w.sameForms("rows", "dots") }))
	}
	return append(append(headline, forms...),
		l.onWorkload("Threads", "mod3", 2*l.n, workload.threads),
		l.onWorkload("Memory", "mod3", 4*l.n, workload.memory))
}

// A workload is a grammar and an input, as files.
type workload struct {
	*lab
	grammar, input string
	tokens, items  int64
}

func (l *lab) onWorkload(kind, name string, n int, field func(workload) race.Race) event {
	return event{fmt.Sprintf("%s/family=%s/n=%d", kind, name, n), func(ctx context.Context) (race.Race, error) {
		w, err := l.newWorkload(ctx, name, n)
		if err != nil {
			return race.Race{}, err
		}
		return field(w), nil
	}}
}

func (l *lab) newWorkload(ctx context.Context, name string, n int) (w workload, err error) {
	f, err := family.Named(name)
	if err != nil {
		return w, err
	}
	words := f.Words(n, seed)
	w = workload{lab: l, grammar: l.data("workloads/" + name + ".cfg"), tokens: int64(n)}
	if w.input, err = l.write("input", strings.Join(words, "")+"\n"); err != nil {
		return w, err
	}
	if name == "mod3" { // each span has one residue
		w.items = w.tokens * (w.tokens + 1) / 2
		return w, nil
	}
	// The baseline has to print the same number, so this trusts no engine.
	g, err := readGrammar(w.grammar)
	if err != nil {
		return w, err
	}
	c, err := classic.Dots{}.Fill(ctx, g, g.Tokens(words), chart.Options{})
	if err == nil {
		w.items = c.Items()
	}
	return w, err
}

func (w workload) recognize(name string, threads int, flags ...string) *race.Rival {
	return w.valiant(name, threads, items(w.items), append([]string{"recognize", w.grammar, "-i", w.input, "--json"}, flags...)...)
}

func (w workload) ourForm(form string) *race.Rival { return w.recognize(form, 1, "--algo", form) }

func (w workload) baseline(form string) *race.Rival {
	return w.process("baseline-"+form, 1, count(w.items), w.own("baseline"), form, w.grammar, w.input)
}

// hugePages gives a C program the huge pages that our engines ask for.
const hugePages = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1"

func (w workload) onHugePages(form string) *race.Rival {
	return w.processWith(hugePages, "baseline-"+form+"-huge-pages", count(w.items), w.own("baseline"), form, w.grammar, w.input)
}

// headline gives the baseline huge pages, and shows beside that what they are worth.
func (w workload) headline() (r race.Race) {
	baseline := race.NewTeam(w.onHugePages("dots"), w.onHugePages("rows"))
	for _, isa := range isas() {
		ours := w.recognize("valiant-"+isa.String(), 1, "--isa", isa.String())
		r.Rivals, r.Targets = append(r.Rivals, ours), append(r.Targets, race.Ratio(race.Team{ours}, baseline))
	}
	for _, theirs := range []race.Team{{w.ourForm("tiled")}, race.NewTeam(w.ourForm("dots"), w.ourForm("rows")), race.NewTeam(w.baseline("dots"), w.baseline("rows"))} {
		r.Rivals, r.Targets = append(r.Rivals, theirs...), append(r.Targets, race.Ratio(r.Rivals[:1], theirs))
	}
	r.Rivals = append(r.Rivals, baseline...)
	return r
}

func (w workload) sameForms(forms ...string) (r race.Race) {
	for _, form := range forms {
		ours, theirs := w.ourForm(form), w.baseline(form)
		r.Rivals = append(r.Rivals, ours, theirs)
		r.Targets = append(r.Targets, race.Ratio(race.Team{ours}, race.Team{theirs}))
	}
	return r
}

func (w workload) threads() race.Race {
	two, one := w.recognize("two-threads", 2), w.recognize("one-thread", 1)
	return race.Race{Rivals: []*race.Rival{two, one}, Targets: []race.Target{race.Ratio(race.Team{two}, race.Team{one})}}
}

func (w workload) memory() race.Race {
	packedTriangles := 3 * w.tokens * w.tokens / 2 / 8
	return withinMemory(w.recognize("two-threads", 2), packedTriangles*3/2+64<<20)
}

func withinMemory(ours *race.Rival, bytes int64) race.Race {
	ours.Uncapped = true
	return race.Race{Rivals: []*race.Rival{ours}, Targets: []race.Target{race.Memory(ours, bytes)}}
}
