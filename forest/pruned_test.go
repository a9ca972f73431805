package forest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

// answers is all that a forest says of its input, errors included.
func answers(t *testing.T, c *chart.Chart) (all []string) {
	f := New(c, Options{})
	say := func(values ...any) { all = append(all, fmt.Sprint(values...)) }
	say(f.Count(t.Context()))
	say(f.LogProb(t.Context()))
	for _, tree := range firstTrees(t, f, 8) {
		say(tree, tree.LogProb)
	}
	nodes := 0
	for node, err := range f.Packed(t.Context()) {
		if say(node, err); nodes == 200 {
			break
		}
		nodes++
	}
	return all
}

// checkPruned drops all items that no parse uses, and then a random half of them.
func checkPruned(t *testing.T, whole *chart.Chart, r *rand.Rand) (dropped int) {
	used := map[chart.Item]bool{}
	for from, b := range must(New(whole, Options{}).used(t.Context()))(t).bands {
		for _, n := range b.nodes {
			used[chart.Item{Symbol: grammar.Symbol(n.id), From: from, To: int(n.to)}] = true
		}
	}
	want := answers(t, whole)
	for _, share := range []float64{0, 0.5} {
		b := chart.NewBuilder(whole.Grammar(), whole.Tokens())
		for item := range whole.All() {
			if used[item] || r.Float64() < share {
				b.Add(item.Symbol, item.From, item.To)
			} else {
				dropped++
			}
		}
		if got := answers(t, b.Chart()); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("tokens %v of\n%v\ngive %v\nwant %v", whole.Tokens(), whole.Grammar(), got, want)
		}
	}
	return dropped
}

func TestAnyPrunedChartGivesTheSameAnswers(t *testing.T) {
	setFor(t, &manyTries, 1)
	seeds, dropped := uint64(600), 0
	if testing.Short() {
		seeds = 59
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 8))
		g := randgram.Shape{Nonterminals: 2 + r.IntN(3), Terminals: 2 + r.IntN(2), Rules: 4 + r.IntN(6), Classes: 1}.Grammar(r)
		if r.IntN(2) == 0 {
			g = withWeights(t, g, func() float64 { return probability(r) })
		}
		length := r.IntN(9)
		if seed%30 == 29 && !testing.Short() {
			length += 62
		}
		if c := chartOf(t, g, randgram.NewSampler(g, length).Input(r, randgram.Sampled, length)); c.Accepted() {
			dropped += checkPruned(t, c, r)
		}
	}
	if dropped < int(seeds) {
		t.Errorf("only %d items were dropped", dropped)
	}
}
