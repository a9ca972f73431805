package valiant

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/randgram"
)

func mustParse(t testing.TB, text string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// usefulItems marks the items of a whole chart that are in a parse, on the rules
// as written.
func usefulItems(c *chart.Chart) map[chart.Item]bool {
	g, useful := c.Grammar(), map[chart.Item]bool{}
	derives := func(s grammar.Symbol, from, to int) bool {
		if s.IsTerminal() {
			return to == from+1 && c.Tokens()[from] == s.Token()
		}
		return from == to && g.Nullable(s) || c.Has(s, from, to)
	}
	var agenda []chart.Item
	mark := func(item chart.Item) {
		if !item.Symbol.IsTerminal() && item.From < item.To && !useful[item] {
			useful[item], agenda = true, append(agenda, item)
		}
	}
	var match func(body []grammar.Symbol, from, to int) bool
	match = func(body []grammar.Symbol, from, to int) (matched bool) {
		if len(body) == 0 {
			return from == to
		}
		for k := from; k <= to; k++ {
			if derives(body[0], from, k) && match(body[1:], k, to) {
				mark(chart.Item{Symbol: body[0], From: from, To: k})
				matched = true
			}
		}
		return matched
	}
	if c.Accepted() {
		mark(chart.Item{Symbol: g.Start(), To: c.Len()})
	}
	for ; len(agenda) > 0; agenda = agenda[1:] {
		for _, rule := range g.Rules() {
			if rule.Head == agenda[0].Symbol {
				match(rule.Body, agenda[0].From, agenda[0].To)
			}
		}
	}
	return useful
}

func TestPruningKeepsEveryParse(t *testing.T) {
	kept, dropped := 0, int64(0)
	for seed := range uint64(rounds(1500)) {
		rng := rand.New(rand.NewPCG(seed, 5))
		g := randgram.Grammar(rng)
		whole := mustFill(t, classic.General{}, g, randgram.Input(rng, g, rng.IntN(10)), chart.Options{})
		pruned := mustFill(t, Engine{}, g, whole.Tokens(), chart.Options{Prune: true})
		if whole.Pruned() || !pruned.Pruned() {
			t.Fatal("the charts are mislabelled")
		}
		for item := range usefulItems(whole) {
			if kept++; !pruned.Has(item.Symbol, item.From, item.To) {
				t.Fatalf("seed %d: %+v is lost", seed, item)
			}
		}
		for item := range pruned.All() {
			if !whole.Has(item.Symbol, item.From, item.To) {
				t.Fatalf("seed %d: %+v is false", seed, item)
			}
		}
		dropped += whole.Items() - pruned.Items()
	}
	if kept < rounds(1000) || dropped < int64(rounds(1000)) {
		t.Errorf("only %d items were needed and %d dropped", kept, dropped)
	}
}

func TestAllEnginesPruneAlike(t *testing.T) {
	defer func(steps, area, level int) { maxSingleSteps, scatteredArea, firstLevel = steps, area, level }(maxSingleSteps, scatteredArea, firstLevel)
	isas := boolmat.ISAs()
	for seed := range uint64(rounds(320)) {
		rng := rand.New(rand.NewPCG(seed, 6))
		maxSingleSteps, scatteredArea, firstLevel = rng.IntN(5), []int{4, 400, 4096}[rng.IntN(3)], 64
		g, n := randgram.Grammar(rng), rng.IntN(200)
		if seed%16 == 0 {
			n = 500 + rng.IntN(1200)
		}
		tokens := randgram.Input(rng, g, n)
		opts := chart.Options{Prune: seed%3 != 2, ISA: isas[rng.IntN(len(isas))], Threads: 1 + rng.IntN(3)}
		want := mustFill(t, classic.Rows{}, g, tokens, opts)
		if want.Accepted() != mustFill(t, Engine{}, g, tokens, chart.Options{}).Accepted() {
			t.Fatalf("seed %d: the verdict changed", seed)
		}
		for _, e := range []chart.Engine{Engine{}, Tiled{}, classic.Dots{}} {
			mustAgree(t, want, e, opts)
		}
		if n < 200 {
			mustAgree(t, want, classic.Textbook{}, opts)
			opts.Leaf = 1 << rng.IntN(8)
		}
		opts.Kernel = boolmat.Kernel(rng.IntN(4))
		mustAgree(t, want, orders[seed%2], opts)
	}
}

const (
	jsonRules = `value -> object | array | 's' | 'n'
object -> '{' '}' | '{' members '}'
members -> pair | members ',' pair
pair -> 's' ':' value
array -> '[' ']' | '[' elements ']'
elements -> value | value ',' elements`
	sumRules = `E -> E '+' T | E '-' T | T
T -> T '*' F | F
F -> '(' E ')' | 'a'`
	indirectRules = `S -> L ';' R
L -> M 'a' | 'a'
M -> N
N -> L ',' | L 'b' 'b'
R -> 'a' P | 'a'
P -> Q
Q -> ',' R | 'b' 'b' R`
)

// A program is a long input of a deterministic grammar: its parts in order, the
// second and the fourth repeated.
type program struct {
	name, rules string
	parts       [5]string
}

var programs = []program{
	{"json", jsonRules, [5]string{"[", "{s:n,s:[n,s]},", "n]"}},
	{"elements", jsonRules, [5]string{"[", "n,", "n]"}},
	{"members", jsonRules, [5]string{"{", "s:n,", "s:n}"}},
	{"arrays", jsonRules, [5]string{"", "[", "", "]"}},
	{"objects", jsonRules, [5]string{"", "{s:[n,", "n", "]}"}},
	{"sums", sumRules, [5]string{"", "a+a*a-", "a"}},
	{"brackets", sumRules, [5]string{"", "(a+", "a", "-a)"}},
	{"indirect", indirectRules, [5]string{"", "a,abb", "a;a", ",abba"}},
}

func (p program) input(t testing.TB, n int) (*grammar.Grammar, []grammar.Token) {
	g, times := mustParse(t, p.rules), n/(len(p.parts[1])+len(p.parts[3]))
	text := p.parts[0] + strings.Repeat(p.parts[1], times) + p.parts[2] + strings.Repeat(p.parts[3], times) + p.parts[4]
	return g, g.Tokens(strings.Split(text, ""))
}

func TestProgramsAgreeWithCYK(t *testing.T) {
	for _, p := range programs {
		g, tokens := p.input(t, 1300)
		for _, opts := range []chart.Options{{}, {Prune: true}} {
			want := mustFill(t, classic.Rows{}, g, tokens, opts)
			for _, e := range orders {
				mustAgree(t, want, e, opts)
			}
		}
	}
	g := corpusGrammar(t, "ansi_c/ansi_c.cfg")
	tokens, opts := cProgram(t, g, "c1"), chart.Options{Prune: true}
	want := mustFill(t, classic.Rows{}, g, tokens, opts)
	if mustAgree(t, want, Engine{}, opts); !want.Accepted() {
		t.Error("the C program was rejected")
	}
	mustAgree(t, mustFill(t, classic.Textbook{}, g, tokens[:100], opts), Engine{}, opts)
}

func TestProgramsTakeLinearMemory(t *testing.T) {
	n := rounds(160_000)
	for _, p := range programs {
		g, tokens := p.input(t, n)
		c := mustFill(t, Engine{}, g, tokens, chart.Options{Prune: true, MaxMemory: int64(250*n + 1<<20)})
		if !c.Accepted() || c.Items() > int64(4*n) {
			t.Errorf("%s: accepted is %v, with %d items", p.name, c.Accepted(), c.Items())
		}
	}
}

// A countingFiller counts the calls that a schedule makes to a table with items
// only next to the diagonal.
type countingFiller struct{ calls int }

func (f *countingFiller) closeLeaf(int, boolmat.Span, boolmat.Span) { f.calls++ }
func (f *countingFiller) multiply(int, boolmat.Window)              { f.calls++ }
func (f *countingFiller) stopped() bool                             { return false }
func (f *countingFiller) empty(rows, cols boolmat.Span) bool {
	f.calls++
	return rows.To < cols.From
}

func TestEmptySquaresAreNotVisited(t *testing.T) {
	const posts = 1 << 20
	var f countingFiller
	(&schedule{filler: &f, posts: posts, leaf: 64, tile: 512, band: posts, threads: 1}).recurse()
	if f.calls > 32*posts/64 {
		t.Errorf("%d calls for %d leaves on the diagonal", f.calls, posts/64)
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // for what the pools held
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestChartKeepsNoHelpers(t *testing.T) {
	var rules strings.Builder
	for i := range 20 {
		fmt.Fprintf(&rules, "S -> A '%d' 'x' | A A%s 'x'\n", i, strings.Repeat(" 'a'", i))
	}
	g := mustParse(t, rules.String()+"A -> A 'a' | 'a' | 'b' A")
	tokens := g.Tokens(strings.Split(strings.Repeat("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaab", 50), ""))
	for _, e := range []chart.Engine{Engine{}, classic.Dots{}} {
		before := liveHeap()
		c := mustFill(t, e, g, tokens, chart.Options{})
		held, needed := liveHeap()-before, int64(0)
		for block := range c.Blocks() {
			needed += 8 * int64(len(block.Rows))
		}
		if held > 4*needed {
			t.Errorf("%s: the chart holds %d bytes for blocks of %d", e.Name(), held, needed)
		}
	}
}

func TestScatteredItemsTakeLittleRoom(t *testing.T) {
	g := mustParse(t, "S -> S S | 'x'"+strings.Repeat(" 'a'", 63))
	tokens := g.Tokens(strings.Split(strings.Repeat("x"+strings.Repeat("a", 63), 40), ""))
	for block := range mustFill(t, Engine{}, g, tokens, chart.Options{}).PackedBlocks() {
		if len(block.Words) > 1 {
			t.Fatalf("a block of one row at %d-%d is stored in %d words", block.From, block.To, len(block.Words))
		}
	}
}

func TestDenseChartsAreRefusedEarly(t *testing.T) {
	defer func(level int) { firstLevel = level }(firstLevel)
	f := family.Mod3()
	// Each thread takes memory a MiB at a time. Two need a larger chart, in which
	// the order of their steps cannot pass for a fall in density.
	for _, c := range []struct {
		threads, level, n int
		limit             int64
	}{{1, 512, 30_000, 100 << 20}, {2, 1024, 60_000, 400 << 20}} {
		firstLevel = c.level
		for _, e := range orders[:rounds(2)] {
			done := 0.0
			opts := chart.Options{Threads: c.threads, MaxMemory: c.limit, Progress: func(share float64) { done = share }}
			_, err := e.Fill(t.Context(), f.Grammar, f.Input(c.n, 1), opts)
			needed := 3 * int64(c.n) * int64(c.n) / 16
			if limit := new(chart.LimitError); !errors.As(err, &limit) || limit.Forecast == 0 || limit.Forecast > needed*5/4 || done > 0.1 {
				t.Errorf("%s, %d threads: got %v with %.2f of the work done", e.Name(), c.threads, err, done)
			}
		}
	}
}

// A text of separate dense parts looks like one dense chart at first.
func TestForecastSparesSeparateParts(t *testing.T) {
	const n = 1e6
	for _, part := range []float64{20_000, 50_000, 300_000} {
		var f forecast
		for side := 2048.0; side < part/2; side *= 2 {
			// Of the spans in a triangle, those that cross into another part are empty.
			bytes := n * side / 2 * (1 - side/part/3)
			if total, needed := f.next(side/n, bytes), n*part/2; total > forecastMargin*needed {
				t.Errorf("parts of %v: forecast %v at side %v, but %v is needed", part, total, side, needed)
			}
		}
	}
}

// BenchmarkPruned is the time that should grow with the tokens and no faster.
func BenchmarkPruned(b *testing.B) {
	run := func(name string, g *grammar.Grammar, tokens []grammar.Token) {
		b.Run(fmt.Sprintf("input=%s/n=%d", name, len(tokens)), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if !mustFill(b, Engine{}, g, tokens, chart.Options{Prune: true, Threads: 1}).Accepted() {
					b.Fatal("the input was rejected")
				}
			}
		})
	}
	for _, p := range programs {
		for _, n := range []int{100_000, 1_000_000} {
			g, tokens := p.input(b, n)
			run(p.name, g, tokens)
		}
	}
	g := corpusGrammar(b, "ansi_c/ansi_c.cfg")
	for _, copies := range []int{1, 10} {
		run("c", g, slices.Repeat(cProgram(b, g, "c3"), copies))
	}
}
