package search_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
	"github.com/valiant/valiant/search"
)

var searches = []search.Method{search.Agenda, search.AStar, search.CoarseToFine}

func parser(t testing.TB, g *grammar.Grammar, opts search.Options) *search.Parser {
	t.Helper()
	p, err := search.New(t.Context(), g, opts)
	if err != nil {
		t.Fatalf("%v: %v", opts.Method, err)
	}
	return p
}

func parse(t testing.TB, p *search.Parser, tokens []grammar.Token) search.Result {
	t.Helper()
	result, err := p.Parse(t.Context(), tokens, chart.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func read(t testing.TB, text string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func score(tree *forest.Tree) float64 { return tree.LogProb - tree.Cost }

func near(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-8 }

func leaves(tree *forest.Tree) (tokens []grammar.Token) {
	for _, n := range tree.Nodes {
		if n.Symbol.IsTerminal() {
			tokens = append(tokens, n.Symbol.Token())
		}
	}
	return tokens
}

func randomGrammar(r *rand.Rand, costs bool) *grammar.Grammar {
	g := randgram.Grammar(r)
	switch {
	case costs:
		var weights []float64
		for _, rule := range randgram.Costs(r, g).Rules() {
			weights = append(weights, math.Abs(rule.Weight))
		}
		return randgram.WithWeights(g, weights)
	case r.IntN(2) == 0:
		return randgram.Summable(r, g)
	}
	return randgram.Probabilities(r, g)
}

func TestAgainstTheChart(t *testing.T) {
	grammars, accepted, pruned := 1500, 0, 0
	if testing.Short() {
		grammars = 150
	}
	for seed := range uint64(grammars) {
		r, costs := rand.New(rand.NewPCG(seed, 15)), seed%3 == 0
		g := randomGrammar(r, costs)
		if !g.Weighted() {
			continue
		}
		whole := parser(t, g, search.Options{Costs: costs, CountCharts: true})
		options := []search.Options{
			{Method: search.Agenda}, {Method: search.AStar}, {Method: search.CoarseToFine}, {Method: search.CoarseToFine, Threshold: 1},
			{Method: search.CoarseToFine, Projection: func(string) string { return "X" }},
		}
		var parsers []*search.Parser
		for _, opts := range options {
			opts.Costs, opts.CountCharts = costs, true
			parsers = append(parsers, parser(t, g, opts))
		}
		for _, n := range []int{0, 1, 2, 4, 5 + r.IntN(8)} {
			tokens := randgram.Input(r, g, n)
			want := parse(t, whole, tokens)
			var agenda int64
			for i, p := range parsers {
				got, exact := parse(t, p, tokens), options[i].Method != search.CoarseToFine
				if options[i].Method == search.Agenda {
					agenda = got.Work
				}
				fault := ""
				switch {
				case (got.Tree == nil) != (want.Tree == nil):
					fault = "another verdict"
				case got.Tree == nil:
					// The agenda has then scored every item, and the chart skips only some helpers.
					if agenda < want.Work || exact && agenda < got.Work {
						fault = "more items than there are"
					}
				case !slices.Equal(leaves(got.Tree), tokens):
					fault = "a tree of other tokens"
				case !near(score(got.Tree), score(want.Tree)) && (exact || score(got.Tree) > score(want.Tree)):
					fault = fmt.Sprintf("the score %v, not %v", score(got.Tree), score(want.Tree))
				case !exact && got.Work < want.Work:
					pruned++
				default:
					accepted++
				}
				if fault != "" {
					t.Fatalf("seed %d, %v: %s: %+v, %+v\n%v\n%s", seed, options[i].Method, fault, got, want, tokens, g)
				}
			}
		}
	}
	if accepted < grammars || pruned < grammars/4 {
		t.Errorf("only %d inputs were accepted, and %d pruned", accepted, pruned)
	}
}

func TestWorkOverSeveralTiles(t *testing.T) {
	g := read(t, "S -> S S [0.3] | 'a' S 'b' [0.3] | 'a' 'b' [0.4]")
	tokens := g.Tokens(strings.Fields(strings.Repeat("a a b b a b ", 25) + "a"))
	got, err := parser(t, g, search.Options{CountCharts: true}).Parse(t.Context(), tokens, chart.Options{Leaf: 64})
	if want := parse(t, parser(t, g, search.Options{Method: search.Agenda}), tokens).Work; err != nil || got.Work != want {
		t.Errorf("the chart has %d items and the error %v; the agenda finds %d", got.Work, err, want)
	}
}

func TestUnsoundWeights(t *testing.T) {
	for _, c := range []struct {
		rule, says string
		costs      bool
	}{
		{"A -> 'a' [1.5]", "a rule for A on line 2 has the weight 1.5", false},
		{"A -> 'a' [-2]", "a rule for A on line 2 has the negative cost -2", true},
		{"A -> 'a' [-2]", "a rule for A on line 2 has the negative weight -2", false},
	} {
		for _, method := range searches {
			_, err := search.New(t.Context(), read(t, "S -> A A [1]\n"+c.rule), search.Options{Method: method, Costs: c.costs})
			if !errors.Is(err, chart.ErrWeights) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%v: got %v, want %q", method, err, c.says)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	g := read(t, "S -> S S [0.4] | 'a' [0.6]")
	tokens := g.Tokens(strings.Fields(strings.Repeat("a ", 200)))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range searches {
		p := parser(t, g, search.Options{Method: method})
		if _, err := p.Parse(cancelled, tokens, chart.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%v, cancelled: %v", method, err)
		}
		for limit := int64(1); limit < 400_000; limit *= 5 {
			if _, err := p.Parse(t.Context(), tokens, chart.Options{MaxMemory: limit}); !errors.As(err, new(*chart.LimitError)) {
				t.Errorf("%v in %d bytes: %v", method, limit, err)
			}
		}
	}
}

func ExampleParser_Parse() {
	g, _ := grammar.Parse("S -> S 'and' S [0.2] | 'tea' [0.5] | 'cake' [0.3]")
	p, _ := search.New(context.Background(), g, search.Options{Method: search.AStar})
	result, _ := p.Parse(context.Background(), g.Tokens([]string{"tea", "and", "cake"}), chart.Options{})
	fmt.Printf("%v %.2f\n", result.Tree, math.Exp(result.Tree.LogProb))
	// Output: (S (S tea) and (S cake)) 0.03
}
