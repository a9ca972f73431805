package forest

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/randgram"
)

func pairsOf(tree *Tree) []Pair { return pairsIn(tree.Structure(), "(", ")") }

func pairsIn(structure, opening, closing string) (pairs []Pair) {
	var open []int
	for i, mark := range structure {
		if strings.ContainsRune(opening, mark) {
			open = append(open, i)
		} else if strings.ContainsRune(closing, mark) {
			pairs, open = append(pairs, Pair{open[len(open)-1], i}), open[:len(open)-1]
		}
	}
	return pairs
}

func accuracyOf(tree *Tree, pairs map[Pair]float64, unpaired []float64, gamma float64) (sum float64) {
	for _, pair := range pairsOf(tree) {
		sum += 2 * gamma * pairs[pair]
	}
	for i, mark := range tree.Structure() {
		if mark == '.' {
			sum += unpaired[i]
		}
	}
	return sum
}

func sameWithin[K comparable](t *testing.T, what string, got, want map[K]float64, tolerance float64) {
	t.Helper()
	for _, keys := range []map[K]float64{got, want} {
		for key := range keys {
			if !near(got[key], want[key], tolerance) {
				t.Errorf("%s %v: got %v, want %v", what, key, got[key], want[key])
			}
		}
	}
}

// Where trees are infinitely many, those listed hold all but 1e-9 of the probability.
func TestPosteriorsMatchEnumeration(t *testing.T) {
	checked := 0
	eachSample(t, func(r *rand.Rand) float64 { return 0.001 + 0.05*r.Float64() }, func(t *testing.T, s sample) {
		f := New(s.chart, Options{NoProducts: true})
		total, trees := must(f.LogProb(t.Context()))(t), firstTrees(t, f, 150)
		items, rules, pairs, shares := map[chart.Item]float64{}, map[int]float64{}, map[Pair]float64{}, map[string]float64{}
		rest := 1.0
		for _, tree := range trees {
			share := math.Exp(tree.LogProb - total)
			shares[tree.String()], rest = share, rest-share
			for _, n := range tree.Nodes {
				if n.Rule >= 0 {
					rules[n.Rule] += share
				}
				if n.Rule >= 0 && n.From < n.To {
					items[chart.Item{Symbol: n.Symbol, From: n.From, To: n.To}] += share
				}
			}
			for _, pair := range pairsOf(tree) {
				pairs[pair] += share
			}
		}
		if rest > 1e-9 {
			return
		}
		checked++
		w := Weighted{Grammar: s.g, Tokens: s.tokens}
		p := must(w.Posteriors(t.Context()))(t)
		gotRules := map[int]float64{}
		for rule, count := range p.Rules() {
			gotRules[rule] = count
		}
		sameWithin(t, "item", maps.Collect(p.Items(0)), items, 1e-7)
		for item, listed := range p.Items(0) {
			if got := p.Item(item); math.Abs(got-listed) > 1e-9*listed {
				t.Fatalf("%v has the posterior %v, and is listed with %v", item, got, listed)
			}
		}
		sameWithin(t, "pair", maps.Collect(p.Pairs(0)), pairs, 1e-7)
		sameWithin(t, "rule", gotRules, rules, 1e-7)

		best, accuracy, err := p.MostAccurate(t.Context(), 1.5)
		checkTree(t, s.chart, must(best, err)(t))
		if own := accuracyOf(best, pairs, p.Unpaired(), 1.5); !near(accuracy, own, 1e-6) {
			t.Errorf("%v has the accuracy %v, not %v", best, own, accuracy)
		}
		for _, tree := range trees {
			if other := accuracyOf(tree, pairs, p.Unpaired(), 1.5); other > accuracy+1e-6 {
				t.Errorf("%v has the accuracy %v, above %v", tree, other, accuracy)
			}
		}

		const draws = 400
		drawn, count := map[string]float64{}, 0
		for tree, err := range w.Sample(t.Context(), 7) {
			drawn[must(tree, err)(t).String()] += 1.0 / draws
			if count++; count == draws || len(trees) == 1 && count == 3 {
				break
			}
		}
		if count == draws {
			sameWithin(t, "share of samples", drawn, shares, 0.12) // about five standard deviations
		}
	})
	if checked < 100 {
		t.Errorf("only %d samples could be enumerated", checked)
	}
}

func TestProductsAgreeWithTheGraphOnLongInputs(t *testing.T) {
	seeds := uint64(12)
	if testing.Short() {
		seeds = 1
	}
	for seed, accepted := uint64(0), uint64(0); accepted < seeds; seed++ {
		r := rand.New(rand.NewPCG(seed, 8))
		decades := []float64{1, 40}[seed%2]
		g := withWeights(t, randgram.DrawShape(r, 3).Grammar(r), func() float64 { return 0.1 * math.Pow(10, -decades*r.Float64()) })
		tokens := randgram.NewSampler(g, 260).Input(r, randgram.Sampled, 260)
		f, w := New(chartOf(t, g, tokens), Options{NoProducts: true}), Weighted{Grammar: g, Tokens: tokens}
		if !f.Chart().Accepted() || len(tokens) < 256 {
			continue
		}
		accepted++
		if got, want := must(w.LogProb(t.Context()))(t), must(f.LogProb(t.Context()))(t); !near(got, want, 1e-9) {
			t.Errorf("seed %d: the total is %v, want %v", seed, got, want)
		}
		want := firstTrees(t, f, 4)
		for tree, err := range w.Trees(t.Context()) {
			checkTree(t, f.Chart(), must(tree, err)(t))
			if !near(tree.LogProb, want[0].LogProb, 1e-9) {
				t.Errorf("seed %d: a tree has %v, want %v", seed, tree.LogProb, want[0].LogProb)
			}
			if want = want[1:]; len(want) == 0 {
				break
			}
		}
	}
}

func TestProductsAreForDenseChartsAlone(t *testing.T) {
	for rules, dense := range map[string]bool{"S -> S S [0.5] | 'a' [0.5]": true, "S -> S 'a' [0.5] | 'a' [0.5]": false} {
		table := must(forestOf(t, parse(t, rules), strings.Repeat("a", 400)).scores(t.Context(), chart.Viterbi))(t)
		if (table != nil) != dense {
			t.Errorf("%s: want a weighted chart: %v", rules, dense)
		}
	}
}

func TestUndefinedScoresBlameARule(t *testing.T) {
	for rules, cause := range map[string]string{
		"S -> S [1] | 'a' [1]":                     "diverges: a rule for S on line 1",
		"S -> A [1]; A -> A A [1] | [1] | 'a' [1]": "diverges: a rule for A on line 2",
		"S -> 'a' [1]; S -> 'b' [-1]":              "a rule for S on line 2 has the negative weight",
	} {
		g := parse(t, rules)
		_, err := Weighted{Grammar: g, Tokens: tokensOf(t, g, "a")}.Posteriors(t.Context())
		if blamed := (*WeightError)(nil); !errors.As(err, &blamed) || !errors.Is(err, chart.ErrWeights) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", rules, err)
		}
	}
}
