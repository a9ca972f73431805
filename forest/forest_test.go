package forest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

func catalan(n int64) *big.Int {
	c := new(big.Int).Binomial(2*n, n)
	return c.Div(c, big.NewInt(n+1))
}

func TestCatalanFromEveryEngine(t *testing.T) {
	g := parse(t, "S -> S S | 'a'")
	for _, engine := range []chart.Engine{classic.General{}, classic.Textbook{}, classic.Rows{}, classic.Dots{}, valiant.Engine{}} {
		for _, n := range []int{1, 31, 32, 64, 65, 130} { // 2^53 lies between 31 and 32
			c := must(engine.Fill(t.Context(), g, make([]grammar.Token, n), chart.Options{}))(t)
			if got, want := countOf(t, New(c, Options{Threads: 3})), catalan(int64(n-1)); got != want.String() {
				t.Errorf("%s, n = %d: %s trees, want %v", engine.Name(), n, got, want)
			}
		}
	}
}

func TestTotalThroughCycles(t *testing.T) {
	empty := (1 - math.Sqrt(1-4*0.3*0.2)) / (2 * 0.3) // x = 0.3x² + 0.2
	for _, c := range []struct {
		rules, text string
		want        float64
	}{
		{"S -> S [0.5] | 'a' [0.5]", "a", 0},
		{"S -> A [0.5] | 'a' [0.25]; A -> S [0.5] | 'a' [0.1]", "a", math.Log(0.3 / 0.75)},
		{"S -> S S [0.3] | [0.2] | 'a' [0.5]", "", math.Log(empty)},
		{"S -> S S [0.3] | [0.2] | 'a' [0.5]", "a", math.Log(0.5 / (1 - 0.6*empty))},
		{"S -> S S [0.6] | [0.4]", "", math.Log(2.0 / 3)}, // the lesser root
		{"S -> S S [0.5] | [0.5]", "", 0},                 // a double root
		{"S -> S S [0.1] | S [0.8] | [0.1]", "", 0},
		{"S -> S S S [0.25] | S [0.25] | [0.5]", "", 0},
		{"S -> S S [0.5] | [0.5] | 'a' [0.1]", "a", math.Inf(1)},
		{"S -> S S [0.1] | S [0.8] | [0.1] | 'a' [0.1]", "a", math.Inf(1)},
		{"S -> S S [0.5] | [0.499999] | 'a' [0.000001]", "a", math.Log(1e-6 / math.Sqrt(2e-6))},
		{"S -> S S [0.5] | [0.5001]", "", math.Inf(1)},
		{"S -> S [1] | 'a' [0.5]", "a", math.Inf(1)},
		{"S -> S [0.7] | A [0.2] | B [0.1] | 'a' [1]; A -> S [1]; B -> S [1]", "a", math.Inf(1)},
		{"S -> A [0] | 'a' [0.5]; A -> A [1] | 'a' [1]", "a", math.Log(0.5)}, // 0 × ∞
		{"S -> S [1] | 'a' [0]", "a", math.Inf(-1)},
		{"S -> S S [0.5] | A A A [0.5]; A -> [1e-300]", "", math.Log(0.5) - 900*math.Ln10},
		{"S -> S [0.5] | A A A [0.5]; A -> 'a' [1e-300]", "aaa", -900 * math.Ln10},
		{"S -> 'a' [1]", "aa", math.Inf(-1)},
	} {
		if got := must(forestOf(t, parse(t, c.rules), c.text).LogProb(t.Context()))(t); !near(got, c.want, 1e-7) {
			t.Errorf("%s on %q: %v, want %v", c.rules, c.text, got, c.want)
		}
	}
}

func TestImpossibleTreesComeLast(t *testing.T) {
	trees := firstTrees(t, forestOf(t, parse(t, "S -> A [0] | 'a' [1e-300]; A -> A [0.5] | 'a' [0.5]"), "a"), 4)
	if len(texts(t, trees)) != 4 || trees[0].String() != "(S a)" || !math.IsInf(trees[1].LogProb, -1) {
		t.Errorf("got %v", trees)
	}
}

func TestCycleThatCancelsIsNoGain(t *testing.T) {
	trees := firstTrees(t, forestOf(t, parse(t, "S -> A [10] | 'a' [0.3]; A -> S [0.1]"), "a"), 3)
	if trees[0].String() != "(S a)" || trees[2].LogProb > trees[0].LogProb {
		t.Errorf("got %v", trees)
	}
}

func TestWeightErrors(t *testing.T) {
	for rules, want := range map[string]string{
		"S -> A [1]; A -> 'a' [-2]":              "a rule for A on line 2 has the negative weight -2",
		"S -> A [0.9] | 'a' [0.1]; A -> S [1.2]": "no best tree: a rule for A on line 2",
	} {
		err := firstError(forestOf(t, parse(t, rules), "a").Trees(t.Context()))
		if weight := (*WeightError)(nil); !errors.As(err, &weight) || weight.Rule.Line != 2 || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", rules, err, want)
		}
	}
	for _, weight := range []string{"1e308", "-1e308"} {
		c := forestOf(t, parse(t, "S -> S S [1] | S [1] | 'a' ["+weight+"]"), "aaaa").Chart()
		if err := firstError(New(c, Options{Costs: true}).Trees(t.Context())); !errors.Is(err, errCostOverflow) {
			t.Errorf("costs of %s: %v", weight, err)
		}
	}
}

func TestDeepTrees(t *testing.T) {
	depth := 50_000
	if testing.Short() {
		depth = 2_000
	}
	var chain strings.Builder
	for i := range depth {
		fmt.Fprintf(&chain, "A%d -> A%d [1];", i, i+1)
	}
	fmt.Fprintf(&chain, "A%d -> 'a' [0.5]", depth)
	for name, c := range map[string]struct {
		rules, text, count string
		total              float64
	}{
		"chain": {chain.String(), "a", "1", math.Log(0.5)},
		"ring":  {chain.String() + " | A0 [0.5]", "a", "infinite", 0},
		"left":  {"S -> S A [0.5] | 'b' [1]; A -> 'a' [1]", "b" + strings.Repeat("a", depth), "1", -float64(depth) * math.Ln2},
		"right": {"S -> A S [0.5] | 'b' [1]; A -> 'a' [1]", strings.Repeat("a", depth) + "b", "1", -float64(depth) * math.Ln2},
	} {
		t.Run(name, func(t *testing.T) {
			g := parse(t, c.rules)
			filled := must(valiant.Engine{}.Fill(t.Context(), g, tokensOf(t, g, c.text), chart.Options{}))(t)
			f := New(filled, Options{MaxMemory: 128 << 20})
			if got := strings.Count(firstTrees(t, f, 2)[0].String(), ")"); got <= depth {
				t.Errorf("%d nodes", got)
			}
			if count, total := countOf(t, f), must(f.LogProb(t.Context()))(t); count != c.count || !near(total, c.total, 1e-6) {
				t.Errorf("%s trees and a total of %v, want %s and %v", count, total, c.count, c.total)
			}
		})
	}
}

func TestLongRuleOfNullableSymbols(t *testing.T) {
	g := parse(t, "S ->"+strings.Repeat(" A", 60)+" [1]; A -> 'a' [0.5] | [0.5]")
	text, want := strings.Repeat("a", 30), new(big.Int).Binomial(60, 30)
	f := New(forestOf(t, g, text).Chart(), Options{MaxMemory: 16 << 20})
	packed := must(grammar.Parse(must(f.Grammar(t.Context()))(t).String()))(t)
	if size := packed.Size(); size > 60*30*30 {
		t.Errorf("the forest has the size %d", size)
	}
	total, _ := want.Float64()
	for _, f := range []*Forest{f, forestOf(t, packed, text)} {
		if got := countOf(t, f); got != want.String() || len(texts(t, firstTrees(t, f, 50))) != 50 {
			t.Errorf("%s trees, want %v", got, want)
		}
		if got := must(f.LogProb(t.Context()))(t); !near(got, math.Log(total)-60*math.Ln2, 1e-9) {
			t.Errorf("the total is %v", got)
		}
	}
	if err := firstError(f.Ways(t.Context(), chart.Item{To: 30})); err != nil {
		t.Error(err)
	}
}

func TestForestOfLongRuleIsCubic(t *testing.T) {
	g := parse(t, "S -> S S S S S S | S S | 'a'")
	const n = 24
	f := forestOf(t, g, strings.Repeat("a", n))
	packed := must(f.Grammar(t.Context()))(t)
	if rules := len(packed.Rules()); rules > 3*n*n*n { // spelled out, they are 480,700 and more
		t.Errorf("%d rules", rules)
	}
	if got, want := countOf(t, forestOf(t, packed, strings.Repeat("a", n))), countOf(t, f); got != want {
		t.Errorf("%s trees, want %s", got, want)
	}
}

// squarings has 2^(2^levels) trees of the empty string, each with 2^levels leaves.
func squarings(t *testing.T, levels int) *grammar.Grammar {
	var rules strings.Builder
	for i := range levels {
		fmt.Fprintf(&rules, "A%d -> A%d A%[2]d;", i, i+1)
	}
	return parse(t, rules.String()+fmt.Sprintf("A%d -> | B; B ->", levels))
}

func TestHugeCounts(t *testing.T) {
	if got := must(forestOf(t, squarings(t, 16), "").Count(t.Context()))(t).Int(); got.Cmp(new(big.Int).Lsh(big.NewInt(1), 1<<16)) != 0 {
		t.Errorf("the count has %d bits", got.BitLen())
	}
	tight := New(forestOf(t, squarings(t, 23), "").Chart(), Options{MaxMemory: 1 << 20})
	if refusal := (*chart.LimitError)(nil); !errors.As(calls(t.Context())["Count"](tight), &refusal) {
		t.Error("a count of 1 MiB was not refused within 1 MiB")
	}
	for _, levels := range []int{30, 70, 1100} {
		if _, err := forestOf(t, squarings(t, levels), "").Count(t.Context()); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%d levels: %v", levels, err)
		}
	}
}

// calls runs each method of a forest far enough to meet an error.
func calls(ctx context.Context) map[string]func(*Forest) error {
	return map[string]func(*Forest) error{
		"Count":   func(f *Forest) error { _, err := f.Count(ctx); return err },
		"LogProb": func(f *Forest) error { _, err := f.LogProb(ctx); return err },
		"Grammar": func(f *Forest) error { _, err := f.Grammar(ctx); return err },
		"Trees":   func(f *Forest) error { return firstError(f.Trees(ctx)) },
		"Packed":  func(f *Forest) error { return firstError(f.Packed(ctx)) },
		"Ways":    func(f *Forest) error { return firstError(f.Ways(ctx, chart.Item{To: f.Chart().Len()})) },
	}
}

// Wherever the budget runs out, the call must end with just that error.
func TestEveryBudget(t *testing.T) {
	for _, rules := range []string{"S -> S S S [0.3] | S S [0.2] | 'a' [0.5]", "S -> S S [0.3] | [0.2] | 'a' [0.5]", "S -> S S | | 'a'", "S -> S S S | S S | 'a'"} {
		c := forestOf(t, parse(t, rules), strings.Repeat("a", 34)).Chart()
		for name, call := range calls(t.Context()) {
			if name == "LogProb" && !c.Grammar().Weighted() {
				continue
			}
			for limit := int64(1); ; limit += limit/4 + 50 {
				err := call(New(c, Options{MaxMemory: limit}))
				if err == nil && limit > 1 {
					break
				}
				if refusal := (*chart.LimitError)(nil); !errors.As(err, &refusal) {
					t.Fatalf("%s on %s within %d bytes: %v", name, rules, limit, err)
				}
			}
		}
	}
}

func TestHugeTreeIsRefused(t *testing.T) {
	f := New(forestOf(t, squarings(t, 60), "").Chart(), Options{MaxMemory: 1 << 20})
	if refusal := (*chart.LimitError)(nil); !errors.As(firstError(f.Trees(t.Context())), &refusal) {
		t.Error("a tree of 2^60 leaves was not refused")
	}
}

func TestCallsGiveTheirMemoryBack(t *testing.T) {
	c := forestOf(t, parse(t, "S -> S S [0.5] | 'a' [0.5]"), strings.Repeat("a", 12)).Chart()
	f := New(c, Options{MaxMemory: 256 << 10})
	for range 200 {
		for name, call := range calls(t.Context()) {
			if err := call(f); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	c := forestOf(t, parse(t, "S -> S S [0.5] | 'a' [0.5]"), strings.Repeat("a", 200)).Chart()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, call := range calls(ended) {
		if err := call(New(c, Options{})); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
	}
	// Cancelled at any report, the forest is still good for another try.
	for _, reports := range []int{1, 5, 9} {
		ctx, cancel := context.WithCancel(t.Context())
		f := New(c, Options{Progress: func(float64) {
			if reports--; reports == 0 {
				cancel()
			}
		}})
		if _, err := f.Count(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		if cancel(); countOf(t, f) != catalan(199).String() {
			t.Error("the second try is wrong")
		}
	}
}

func TestFaultyChartIsAnError(t *testing.T) {
	g := parse(t, "S -> S | 'a' 'b'")
	b := chart.NewBuilder(g, g.Tokens([]string{"b", "a"}))
	b.Add(g.Start(), 0, 2)
	if err := firstError(New(b.Chart(), Options{}).Trees(t.Context())); !errors.Is(err, errBadChart) {
		t.Errorf("got %v", err)
	}
}

func TestWaysInRejectedInput(t *testing.T) {
	g := parse(t, "S -> 'b' A; A -> A A | 'a'")
	f := forestOf(t, g, "aaa?")
	for item, want := range map[chart.Item][]string{
		{Symbol: 1, To: 3}: {"{1 [0 2 3]}", "{1 [0 1 3]}"},
		{Symbol: 1, To: 4}: nil, {Symbol: 1, To: 9}: nil, {Symbol: 7, To: 1}: nil, {Symbol: -1, To: 1}: nil,
	} {
		var got []string
		for way, err := range f.Ways(t.Context(), item) {
			got = append(got, fmt.Sprint(must(way, err)(t)))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v: %v, want %v", item, got, want)
		}
	}
}
