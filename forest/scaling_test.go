package forest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
)

// A stepCounter measures work without a clock: a meter asks its context for an
// error once in a fixed number of steps.
type stepCounter struct {
	context.Context
	checks int
}

func (c *stepCounter) Err() error { c.checks++; return nil }

func workOf(t *testing.T, c *chart.Chart, call func(context.Context, *Forest) error) int {
	t.Helper()
	counter := &stepCounter{Context: t.Context()}
	if err := call(counter, New(c, Options{Threads: 1})); err != nil {
		t.Fatal(err)
	}
	return counter.checks
}

func listTrees(limit int) func(context.Context, *Forest) error {
	return func(ctx context.Context, f *Forest) error {
		seen := 0
		for _, err := range f.Trees(ctx) {
			if seen++; err != nil || seen == limit {
				return err
			}
		}
		return nil
	}
}

func listWays(ctx context.Context, f *Forest) error {
	for _, err := range f.Ways(ctx, chart.Item{To: f.Chart().Len()}) {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestWorkIsLinearInTheRulesOfOneHead(t *testing.T) {
	for name, c := range map[string]struct {
		first, each, text string
		call              func(context.Context, *Forest) error
	}{
		"cycle":          {"", "S -> A#; A# -> S | 'a';", "a", listTrees(3)},
		"weighted cycle": {"", "S -> A# [0.0001]; A# -> S [0.5] | 'a' [0.5];", "a", listTrees(3)},
		"every tree":     {"", "S -> A#; A# -> 'a';", "a", listTrees(0)},
		"empty trees":    {"", "S -> A#; A# ->;", "", listTrees(0)},
		"unusable rules": {"S -> X Y; Y -> 'b';", "X -> A#; A# -> 'a'; Y -> A# 'b';", "ab", listTrees(0)},
		"ways":           {"", "S -> 'a' A#; A# -> 'a';", "aa", listWays},
	} {
		work := func(rules int) int {
			var text strings.Builder
			for i := range rules {
				text.WriteString(strings.ReplaceAll(c.each, "#", fmt.Sprint(i)))
			}
			return workOf(t, forestOf(t, parse(t, c.first+text.String()), c.text).Chart(), c.call)
		}
		if small, large := work(250), work(2000); large > 12*small {
			t.Errorf("%s: 8 times the rules take the work from %d to %d", name, small, large)
		}
	}
}

func TestDenseForestIsRefusedEarly(t *testing.T) {
	g := corpusGrammar(t, "rna/g6.cfg")
	c := chartOf(t, g, tokensOf(t, g, corpusBases(t, "ssu_ecoli")[:200]))
	mark := func(limit int) (work int, err error) {
		counter := &stepCounter{Context: t.Context()}
		_, err = New(c, Options{MaxMemory: int64(limit)}).used(counter)
		return counter.checks, err
	}
	const step = 1 << 18
	needed := step * sort.Search(32, func(i int) bool { _, err := mark(i*step + 1); return err == nil })
	late, _ := mark(needed / 2)
	setFor(t, &denseMarks, 8)
	if _, err := mark(needed + 1); err != nil {
		t.Errorf("the forecast refuses a forest that fits: %v", err)
	}
	early, err := mark(needed / 2)
	if _, refused := errors.AsType[*chart.LimitError](err); !refused || early > late*2/3 {
		t.Errorf("got %v after %d steps, and %d without a forecast", err, early, late)
	}
	t.Log(needed, early, late)
}

// A workload is a grammar with an input of about any length, whose pruned chart is linear.
type workload struct {
	rules func(testing.TB) string
	text  func(t testing.TB, n int) string
}

func rulesOf(rules string) func(testing.TB) string {
	return func(testing.TB) string { return strings.ReplaceAll(rules, ";", "\n") }
}

func rulesIn(path string) func(testing.TB) string {
	return func(t testing.TB) string { return string(corpus.Read(t, path)) }
}

// around repeats before and after, which hold so many tokens together, around middle.
func around(before, middle, after string, tokens int) func(testing.TB, int) string {
	return func(_ testing.TB, n int) string {
		return strings.Repeat(before, n/tokens) + middle + strings.Repeat(after, n/tokens)
	}
}

const terms = "T -> T '*' F | F; F -> '(' E ')' | 'a'"

var workloads = map[string]workload{
	"left":      {rulesOf("E -> E '+' T | E '-' T | T;" + terms), around("", "a", "+a", 2)},
	"right":     {rulesOf("E -> T '+' E | T '-' E | T;" + terms), around("", "a", "+a", 2)},
	"indirect":  {rulesOf("E -> P T | T; P -> E '+';" + terms), around("", "a", "+a", 2)},
	"nested":    {rulesOf("E -> E '+' T | T;" + terms), around("(", "a", ")", 2)},
	"chain":     {rulesOf(chains["left"].rules), around("", "b", "a", 1)},
	"fibonacci": {rulesOf(chains["Fibonacci"].rules), around("", "b", "a", 1)},
	"json": {rulesIn("workloads/json.cfg"), func(_ testing.TB, n int) string {
		return "[ " + strings.Repeat("{ STRING : [ NUMBER , true ] , STRING : null } , ", n/14) + "null ]"
	}},
	"c": {rulesIn("corpus/ansi_c/ansi_c.cfg"), func(t testing.TB, n int) string {
		program := string(corpus.Read(t, "corpus/ansi_c/c3.tok"))
		return strings.Repeat(program+" ", max(n/len(strings.Fields(program)), 1))
	}},
}

func (w workload) chart(t testing.TB, n int, weighted bool) *chart.Chart {
	g := must(grammar.Parse(w.rules(t)))(t)
	if weighted {
		g = withWeights(t, g, func() float64 { return 0.5 })
	}
	return prunedChartOf(t, g, w.text(t, n))
}

// tasks holds what is asked of a workload. The first two need weights.
var tasks = []struct {
	name string
	call func(context.Context, *Forest) error
}{
	{"best", listTrees(1)},
	{"total", func(ctx context.Context, f *Forest) error { return calls(ctx)["LogProb"](f) }},
	{"count", func(ctx context.Context, f *Forest) error { return calls(ctx)["Count"](f) }},
	{"tree", listTrees(1)},
	{"packed", func(ctx context.Context, f *Forest) error {
		return f.pack(ctx, func(*packer, PackedNode) bool { return true })
	}},
}

func TestWorkIsLinearInLongInputs(t *testing.T) {
	if testing.Short() {
		t.Skip("the inputs are long")
	}
	for name, w := range workloads {
		if name == "c" {
			continue // one copy is too long already
		}
		t.Run(name, func(t *testing.T) {
			var small, large *chart.Chart
			for i, task := range tasks {
				if i == 0 || i == 2 {
					small, large = w.chart(t, 3000, i < 2), w.chart(t, 24_000, i < 2)
				}
				if a, b := workOf(t, small, task.call), workOf(t, large, task.call); b > 10*a {
					t.Errorf("%s: 8 times the tokens take the work from %d to %d", task.name, a, b)
				}
			}
			for _, task := range tasks[2:4] {
				if err := task.call(t.Context(), New(large, Options{MaxMemory: 500 * int64(large.Len())})); err != nil && name != "chain" {
					t.Errorf("%s: %v", task.name, err)
				}
			}
		})
	}
}

// BenchmarkLong leaves out filling the chart.
func BenchmarkLong(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(workloads)) {
		for i, task := range tasks {
			for _, n := range []int{100_000, 1_000_000} {
				b.Run(fmt.Sprintf("input=%s/task=%s/n=%d", name, task.name, n), func(b *testing.B) {
					c := workloads[name].chart(b, n, i < 2)
					b.ReportAllocs()
					for b.Loop() {
						if err := task.call(b.Context(), New(c, Options{Threads: 1})); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*c.Len()), "ns/token")
				})
			}
		}
	}
}
