package weighted_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
	"github.com/valiant/valiant/valiant"
)

func parse(t testing.TB, text string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// reweigh returns the rules of g with new weights.
func reweigh(t testing.TB, g *grammar.Grammar, weight func(rule int) float64) *grammar.Grammar {
	t.Helper()
	var b grammar.Builder
	for _, name := range g.Nonterminals() {
		b.Nonterminal(name)
	}
	for _, text := range g.Terminals() {
		b.Terminal(text)
	}
	for r, rule := range g.Rules() {
		b.AddWeighted(weight(r), rule.Head, rule.Body...)
	}
	b.SetStart(g.Start())
	weighed, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return weighed
}

// drawCase draws a grammar whose weights span some decades, and an input of about n tokens.
func drawCase(t testing.TB, r *rand.Rand, n int) (*grammar.Grammar, []grammar.Token) {
	decades := []float64{1, 1, 4, 40}[r.IntN(4)]
	g := reweigh(t, randgram.DrawShape(r, 4).Grammar(r), func(int) float64 { return 0.4 * math.Pow(10, -decades*r.Float64()) })
	return g, randgram.Input(r, g, n)
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-10*max(1, math.Abs(b)/100) }

func score(t testing.TB, s chart.Scorer, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options) chart.Scores {
	t.Helper()
	scores, err := s.Score(t.Context(), g, tokens, scoring, opts)
	if errors.Is(err, chart.ErrWeights) {
		return nil
	} else if err != nil {
		t.Fatal(err)
	}
	return scores
}

func rounds(full int) int {
	if testing.Short() {
		return full / 10
	}
	return full
}

func TestTilesAgreeWithCYK(t *testing.T) {
	rings := map[weightmat.Ring]int{}
	for seed := range uint64(rounds(120)) {
		r := rand.New(rand.NewPCG(seed, 1))
		g, tokens := drawCase(t, r, []int{5, 40, 64, 128, 140, 200}[r.IntN(6)])
		for _, measure := range []chart.Measure{chart.Viterbi, chart.LowestCost, chart.Inside} {
			scoring := chart.Scoring{Measure: measure}
			opts := chart.Options{ISA: boolmat.ISAs()[r.IntN(len(boolmat.ISAs()))], Leaf: 64, Threads: 1 + r.IntN(3)}
			want := score(t, classic.Weighted{}, g, tokens, scoring, chart.Options{})
			got := score(t, []chart.Scorer{valiant.Engine{}, valiant.Tiled{}}[r.IntN(2)], g, tokens, scoring, opts)
			if got == nil || want == nil {
				if got != want {
					t.Fatalf("seed %d: only one scorer refuses the weights of\n%v", seed, g)
				}
				continue
			}
			rings[got.(*weighted.Table).Ring]++
			for symbol := range grammar.Symbol(len(g.Nonterminals())) {
				for from := range tokens {
					for to := from + 1; to <= len(tokens); to++ {
						if got, want := got.At(symbol, from, to), want.At(symbol, from, to); !near(got, want) {
							t.Fatalf("seed %d, measure %d: %s over %d-%d of %d is %v, want %v\n%v", seed, measure, g.Name(symbol), from, to, len(tokens), got, want, g)
						}
					}
				}
			}
		}
	}
	if !testing.Short() && (rings[weightmat.Log] == 0 || rings[weightmat.Real] < 4*rings[weightmat.Log]) {
		t.Errorf("tables by ring: %v; sums should mostly be real, and sometimes logarithms", rings)
	}
}

// A rule's expected count is the derivative of the inside score by the logarithm of its weight.
func TestOutsideIsTheDerivativeOfInside(t *testing.T) {
	for seed := range uint64(rounds(120)) {
		r := rand.New(rand.NewPCG(seed, 2))
		g, tokens := drawCase(t, r, []int{0, 5, 40, 70, 140, 200}[r.IntN(6)])
		maxSpan, opts := []int{0, 0, 9}[r.IntN(3)], chart.Options{Leaf: 64, Threads: 2}
		scores := score(t, valiant.Engine{}, g, tokens, chart.Scoring{Measure: chart.Posterior, MaxSpan: maxSpan}, opts)
		if scores == nil || math.IsInf(scores.Total(), -1) {
			continue
		}
		table, heads, pairs := scores.(*weighted.Table), make([]float64, len(g.Nonterminals())), 0.0
		counts, direction, want := table.RuleCounts(), make([]float64, len(g.Rules())), 0.0
		for i, rule := range g.Rules() {
			direction[i] = r.NormFloat64()
			want += direction[i] * counts[i]
			if heads[rule.Head] += counts[i]; len(rule.Body) > 1 && rule.Body[0].IsTerminal() && rule.Body[len(rule.Body)-1].IsTerminal() {
				pairs += counts[i]
			}
		}
		const step = 1e-5
		moved := func(by float64) float64 {
			g := reweigh(t, g, func(i int) float64 { return g.Rules()[i].Weight * math.Exp(by*direction[i]) })
			return score(t, valiant.Engine{}, g, tokens, chart.Scoring{Measure: chart.Inside, MaxSpan: maxSpan}, opts).Total()
		}
		if got := (moved(step) - moved(-step)) / (2 * step); math.Abs(got-want) > 1e-4*(1+math.Abs(want)) {
			t.Fatalf("seed %d: the derivative is %v, and the counts give %v\n%v", seed, got, want, g)
		}
		for item, p := range table.Items(math.SmallestNonzeroFloat64) {
			heads[item.Symbol] -= p
		}
		for head, rest := range heads {
			if !g.Nullable(grammar.Symbol(head)) && math.Abs(rest) > 1e-7 {
				t.Fatalf("seed %d: the rules and the items of %s differ by %v\n%v", seed, g.Nonterminals()[head], rest, g)
			}
		}
		for _, p := range table.Pairs(math.SmallestNonzeroFloat64) {
			pairs -= p
		}
		if math.Abs(pairs) > 1e-7 {
			t.Fatalf("seed %d: the rules and the pairs differ by %v\n%v", seed, pairs, g)
		}
	}
}

const loop = `
L -> 'g' F 'c' [0.1] | 'c' F 'g' [0.2] | 'g' [0.3] | 'c' [0.4]
F -> 'g' F 'c' [0.3] | 'c' F 'g' [0.4] | L X [0.3]
X -> L X [0.8] | L [0.2]`

func bases(g *grammar.Grammar, n int) []grammar.Token {
	r, tokens := rand.New(rand.NewPCG(3, 4)), make([]grammar.Token, n)
	for i := range tokens {
		tokens[i] = g.Token([]string{"g", "c"}[r.IntN(2)])
	}
	return tokens
}

func TestLimitOnPairs(t *testing.T) {
	for top, linear := range map[string]bool{
		"S -> X [1]":                             true,
		"S -> S L [0.8] | L [0.2]":               true,
		"S -> L L Y L [1]\nY -> Y L [1] | L [1]": true,
		"S -> Y X [1]\nY -> Y L [0.5] | [0.5]":   true,
		"S -> S S [0.3] | L [0.7]":               false,
		"S -> X X [1]":                           false,
	} {
		g := parse(t, top+loop)
		tokens := bases(g, 330)
		for _, measure := range []chart.Measure{chart.Viterbi, chart.Inside, chart.Posterior} {
			scoring := chart.Scoring{Measure: measure, MaxSpan: 20}
			got := score(t, valiant.Engine{}, g, tokens, scoring, chart.Options{})
			scoring.Measure = min(measure, chart.Inside)
			if want := score(t, classic.Weighted{}, g, tokens, scoring, chart.Options{}); !near(got.Total(), want.Total()) {
				t.Errorf("%s, measure %d: got %v, want %v", top, measure, got.Total(), want.Total())
			}
			table := got.(*weighted.Table)
			if table.Skips(128, 128, 319, 319) != linear {
				t.Errorf("%s: want the table to be a band: %v", top, linear)
			}
			if measure != chart.Posterior {
				continue
			}
			singles := 0.0
			for i, p := range table.Unpaired() {
				singles += math.Abs(p - math.Exp(got.At(grammar.Symbol(slices.Index(g.Nonterminals(), "L")), i, i+1)))
			}
			if singles > 1e-8 {
				t.Errorf("%s: a token is unpaired when it is an L, but the posteriors differ by %v", top, singles)
			}
		}
	}
}

func TestOrdinaryWeightsStayReal(t *testing.T) {
	for name, text := range map[string]string{
		"a loop that fades beside the rest": "S -> X [1] | U [1]\nU -> 'g' U [0.15] | 'c' U [0.15] | 'g' [1] | 'c' [1]" + loop,
		"tiny throughout":                   "S -> S S [1e-20] | 'g' [1e-40] | 'c' [1e-30]",
		"growing":                           "S -> S S [50] | 'g' [1] | 'c' [1]",
	} {
		g := parse(t, text)
		got := score(t, valiant.Engine{}, g, bases(g, 700), chart.Scoring{Measure: chart.Posterior}, chart.Options{})
		if ring := got.(*weighted.Table).Ring; ring != weightmat.Real || !near(got.At(g.Start(), 0, 700), 0) {
			t.Errorf("%s: ring %d, and the root has the posterior e^%v", name, ring, got.At(g.Start(), 0, 700))
		}
	}
}

func TestCatalanNumbersAtAnyWeight(t *testing.T) {
	const n = 600
	for _, weight := range []float64{1, 1e-40, 1e-300, 1e30} {
		g := parse(t, fmt.Sprintf("S -> S S [%g] | 'g' [1] | 'c' [1]", weight))
		factorial := func(k float64) float64 { log, _ := math.Lgamma(k + 1); return log }
		want := factorial(2*n-2) - factorial(n) - factorial(n-1) + (n-1)*math.Log(weight)
		if testing.Short() && weight == 1e-300 {
			continue
		}
		if got := score(t, valiant.Engine{}, g, bases(g, n), chart.Scoring{Measure: chart.Inside}, chart.Options{}).Total(); !near(got, want) {
			t.Errorf("weight %g: got %v, want %v", weight, got, want)
		}
	}
}

func TestRefusalNamesTheSize(t *testing.T) {
	g := parse(t, "S -> X [1]"+loop)
	for _, s := range []chart.Scorer{valiant.Engine{}, classic.Weighted{}} {
		_, err := s.Score(t.Context(), g, bases(g, 100_000), chart.Scoring{}, chart.Options{MaxMemory: 64 << 20})
		if limit := (*chart.LimitError)(nil); !errors.As(err, &limit) || !strings.Contains(err.Error(), "GiB") {
			t.Errorf("%s: got %v", s.Name(), err)
		}
	}
}

func TestFewProducts(t *testing.T) {
	for text, want := range map[string]int{
		"X -> L X [1] | L [1]\nL -> 'a' F 'b' [1] | 'a' [1]\nF -> L X [1]": 1,
		"S -> 'a' S 'u' S [1] | 'c' S 'g' S [1] | 'a' S [1] | [1]":         1,
		"S -> S 'a' S 'u' [1] | S 'c' S 'g' [1] | S 'a' [1] | [1]":         1,
		"S -> 'a' 'b' S 'c' [1] | 'a' 'b' 'c' [1]":                         0,
	} {
		f, err := weighted.FormOf(t.Context(), parse(t, text), chart.Viterbi)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(slices.DeleteFunc(slices.Clone(f.Symbols), func(s weighted.Symbol) bool { return s.Left == weighted.None })); got != want {
			t.Errorf("%s: %d products, want %d", text, got, want)
		}
	}
}
