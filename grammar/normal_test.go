package grammar_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weights"
)

// shortStrings holds a weight for each string of up to four a's and b's. The
// index is a 1 bit followed by a bit for each letter.
type shortStrings [32]float64

// weighShortStrings sums over ever deeper trees of the grammar as written, and
// reports whether the sums settled. Without weights every rule costs 0.
func weighShortStrings(g *grammar.Grammar, ring weights.Semiring) (shortStrings, bool) {
	var none shortStrings
	for w := range none {
		none[w] = ring.Zero()
	}
	table := slices.Repeat([]shortStrings{none}, len(g.Nonterminals()))
	for range 600 {
		next := slices.Repeat([]shortStrings{none}, len(table))
		for _, rule := range g.Rules() {
			prefix := none
			prefix[1] = rule.Weight
			for _, s := range rule.Body {
				right, joined := none, none
				if s.IsTerminal() {
					right[2+g.Name(s)[0]-'a'] = ring.One()
				} else {
					right = table[s]
				}
				for v := 1; v < len(right); v++ {
					length := bits.Len(uint(v)) - 1
					for u := 1; u<<length < len(joined) && right[v] != none[v]; u++ {
						w := (u-1)<<length + v
						joined[w] = ring.Plus(joined[w], ring.Times(prefix[u], right[v]))
					}
				}
				prefix = joined
			}
			for w := range prefix {
				next[rule.Head][w] = ring.Plus(next[rule.Head][w], prefix[w])
			}
		}
		if slices.Equal(next, table) {
			return table[g.Start()], ring == weights.Cost || slices.Max(table[g.Start()][:]) < math.Inf(1)
		}
		table = next
	}
	return none, false
}

type weighting int

const (
	unweighted weighting = iota
	properWeights
	roundedWeights // proper but for rounding to three places
	smallWeights
	costWeights
	weightings
)

func drawWeightedGrammar(t *testing.T, r *rand.Rand, kind weighting) *grammar.Grammar {
	var b grammar.Builder
	// These are names that normalising would like to invent.
	names := []string{"S", "S0", "S_1", "T_a", "Lost"}[:1+r.IntN(5)]
	b.SetStart(b.Nonterminal("S"))
	for _, name := range names {
		var bodies [][]grammar.Symbol
		var shares []float64
		sum := 0.0
		for range 1 + r.IntN(4) {
			var body []grammar.Symbol
			for range []int{0, 1, 1, 1, 2, 2, 3, 5}[r.IntN(8)] {
				if r.IntN(5) < 2 {
					body = append(body, b.Terminal(string(rune('a'+r.IntN(2)))))
				} else {
					body = append(body, b.Nonterminal(names[r.IntN(len(names))]))
				}
			}
			if !slices.ContainsFunc(bodies, func(other []grammar.Symbol) bool { return slices.Equal(body, other) }) {
				bodies, shares = append(bodies, body), append(shares, 0.1+r.Float64())
				sum += shares[len(shares)-1]
			}
		}
		for i, body := range bodies {
			if p := shares[i] / sum; kind == unweighted {
				b.Add(b.Nonterminal(name), body...)
			} else {
				weight := []float64{0, p, math.Round(p*1000) / 1000, shares[i] / 3, float64(r.IntN(9) - 1)}[kind]
				b.AddWeighted(weight, b.Nonterminal(name), body...)
			}
		}
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestNormalStepsKeepEveryString(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	trials, compared, nonEmpty := 1500, 0, 0
	if testing.Short() {
		trials = 150
	}
	for trial := range trials {
		kind, ring := weighting(trial)%weightings, weights.Real
		if kind == unweighted || kind == costWeights {
			ring = weights.Cost
		}
		g := drawWeightedGrammar(t, r, kind)
		want, settled := weighShortStrings(g, ring)
		if !settled {
			continue
		}
		for _, form := range []grammar.Form{grammar.ChomskyForm, grammar.BinaryForm} {
			steps, err := g.NormalSteps(t.Context(), grammar.NormalOptions{Form: form, Costs: kind == costWeights})
			if err != nil {
				t.Fatalf("%v on\n%v", err, g)
			}
			for _, step := range steps {
				read, err := grammar.Parse(step.Grammar.String())
				if err != nil {
					t.Fatalf("%v in\n%v", err, step.Grammar)
				}
				got, settled := weighShortStrings(read, ring)
				same := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-9*min(a, b) }
				if settled && !slices.EqualFunc(got[:], want[:], same) {
					t.Fatalf("%s:\n%v\ngives %v, but\n%v\ngives %v", step.Title, read, got, g, want)
				}
				if kind == properWeights && !isProper(read) {
					t.Fatalf("%s: no PCFG:\n%v\nfrom\n%v", step.Title, read, g)
				}
				if settled {
					compared++
				}
			}
			if result := steps[len(steps)-1].Grammar; !hasForm(result, form) {
				t.Fatalf("not in form %d:\n%v\nfrom\n%v", form, result, g)
			}
		}
		if slices.ContainsFunc(want[:], func(w float64) bool { return w != ring.Zero() }) {
			nonEmpty++
		}
	}
	if compared < 5*trials || nonEmpty < trials/2 {
		t.Errorf("only %d steps were compared, on %d languages with a short string", compared, nonEmpty)
	}
}

// isProper is NLTK's test of a PCFG.
func isProper(g *grammar.Grammar) bool {
	sums := map[grammar.Symbol]float64{}
	for _, rule := range g.Rules() {
		sums[rule.Head] += rule.Weight
	}
	return !slices.ContainsFunc(g.Rules(), func(r grammar.Rule) bool {
		return r.Weight > 1 || math.Abs(sums[r.Head]-1) >= 0.01
	})
}

func hasForm(g *grammar.Grammar, form grammar.Form) bool {
	startIsUsed := slices.ContainsFunc(g.Rules(), func(r grammar.Rule) bool { return slices.Contains(r.Body, g.Start()) })
	return !slices.ContainsFunc(g.Rules(), func(r grammar.Rule) bool {
		switch {
		case len(r.Body) > 2 || form == grammar.BinaryForm:
			return len(r.Body) > 2
		case len(r.Body) == 0:
			return r.Head != g.Start() || startIsUsed
		}
		return slices.ContainsFunc(r.Body, grammar.Symbol.IsTerminal) != (len(r.Body) == 1)
	})
}

func parseForNormalizing(t testing.TB, text string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestNormalizeExactly(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"empty language", "S -> S 'a'", "S -> S S"},
		{"only the empty string", "S -> S S [0.5] | [0.5]", "S0 -> [1]"},
		{"unit cycle", "S -> A [0.5] | 'a' [0.5]\nA -> S [1]", "S -> 'a' [1]"},
		{"loop that leads to no weight", "S -> S [1] | 'a' [0]", "S -> 'a' [0]; S -> Lost Lost [1]; Lost -> Lost Lost [1]"},
		{"lost probability", "S -> A [0.25] | 'a' [0.75]\nA -> A [1]", "S -> 'a' [0.75]; S -> Lost Lost [0.25]; Lost -> Lost Lost [1]"},
		{"a terminal has the name", "S -> '(' 'T_x28'", "S -> T_x28_1 T_T_x28; T_x28_1 -> '('; T_T_x28 -> 'T_x28'"},
		{"weights that are no probabilities", "S -> A 'b' [2]\nA -> 'a' [3] | [5]", "S -> A T_b [2]; S -> 'b' [10]; A -> 'a' [3]; T_b -> 'b' [1]"},
	} {
		got, err := parseForNormalizing(t, c.text).Normalize(t.Context(), grammar.NormalOptions{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if text := strings.ReplaceAll(strings.TrimSpace(got.String()), "\n", "; "); text != c.want {
			t.Errorf("%s: got %s, want %s", c.name, text, c.want)
		}
	}
}

func TestNormalizeRepairsMagnifiedRounding(t *testing.T) {
	// A's excess of 0.005 grows to 0.05 through its loop, but S seldom uses A.
	g := parseForNormalizing(t, "S -> A S [0.01] | 'b' [0.99]\nA -> A [0.9] | 'a' [0.105]")
	result, err := g.Normalize(t.Context(), grammar.NormalOptions{})
	if err != nil {
		t.Fatal(err)
	}
	got, _ := weighShortStrings(result, weights.Real)
	if ab := got[0b101]; !isProper(result) || !hasForm(result, grammar.ChomskyForm) || math.Abs(ab-0.01*1.05*0.99) > 1e-15 {
		t.Errorf("a b weighs %v in\n%v", ab, result)
	}
}

func TestNormalizeRenamesWhatNLTKCannotRead(t *testing.T) {
	var b grammar.Builder
	b.Add(b.Nonterminal("E'"), b.Nonterminal("E_p"), b.Nonterminal("noun phrase"))
	b.Add(b.Nonterminal("E_p"), b.Terminal("a"))
	b.Add(b.Nonterminal("noun phrase"), b.Terminal("b"))
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	result, err := g.Normalize(t.Context(), grammar.NormalOptions{})
	if want := "E_p_1 -> E_p noun_phrase\nE_p -> 'a'\nnoun_phrase -> 'b'\n"; err != nil || result.String() != want {
		t.Errorf("got %v, %v; want %s", result, err, want)
	}
}

func TestNormalizeRefuses(t *testing.T) {
	for _, c := range []struct {
		text  string
		costs bool
		want  string
	}{
		{"S -> S [1] | 'a' [0.5]", false, "S sum to infinity through a cycle of unit rules"},
		{"S -> A 'a' [1]\nA -> A A [0.6] | [0.6]", false, "S sum to infinity through empty rules"},
		{"S -> A [-2] | 'a' [1]\nA -> S [1]", true, "S has no lowest cost"},
		{"S -> 'a' [-1]", false, "only a cost can be negative"},
	} {
		_, err := parseForNormalizing(t, c.text).Normalize(t.Context(), grammar.NormalOptions{Costs: c.costs})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want an error with %q", c.text, err, c.want)
		}
	}
}

// unitChain returns n rules such as line(0, 1), and a last that ends the chain.
func unitChain(t testing.TB, n int, line, last string) *grammar.Grammar {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, line+"\n", i, i+1)
	}
	fmt.Fprintf(&text, last, n)
	return parseForNormalizing(t, text.String())
}

func TestNormalizeSizes(t *testing.T) {
	for _, c := range []struct {
		name     string
		g        *grammar.Grammar
		maxRules int
	}{
		{"chain", unitChain(t, 20_000, "A%d -> A%d", "A%d -> 'a'"), 1},
		{"weighted ring", unitChain(t, 20_000, "A%d -> A%d [1]", "A%d -> 'a' [0.5] | A0 [0.5]"), 1},
		{"60 nullable symbols", parseForNormalizing(t, "S -> "+strings.Repeat("A ", 60)+"\nA -> 'a' |"), 60 * 60},
	} {
		if result, err := c.g.Normalize(t.Context(), grammar.NormalOptions{}); err != nil || len(result.Rules()) > c.maxRules {
			t.Errorf("%s: %v, or more than %d rules", c.name, err, c.maxRules)
		}
	}
	for _, last := range []string{"A%d -> 'a'", "A%d -> A0"} {
		quadratic := unitChain(t, 5000, "A%d -> A%d | 'a%[1]d'", last)
		var size *grammar.NormalSizeError
		if _, err := quadratic.Normalize(t.Context(), grammar.NormalOptions{MaxRules: 20_000}); !errors.As(err, &size) {
			t.Errorf("got %v, want the size limit", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := quadratic.Normalize(ctx, grammar.NormalOptions{}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want the context's error", err)
		}
	}
}

func ExampleGrammar_Normalize() {
	g, err := grammar.Parse("S -> 'a' S 'b' [0.25] | [0.75]")
	if err != nil {
		panic(err)
	}
	cnf, err := g.Normalize(context.Background(), grammar.NormalOptions{})
	if err != nil {
		panic(err)
	}
	fmt.Print(cnf)
	// Output:
	// S0 -> S_1 T_b [0.25]
	// S0 -> [0.75]
	// S -> S_1 T_b [1]
	// T_a -> 'a' [1]
	// T_b -> 'b' [1]
	// S_1 -> T_a S [0.25]
	// S_1 -> 'a' [0.75]
}
