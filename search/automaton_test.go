package search

import (
	"math/rand/v2"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/randgram"
	"github.com/valiant/valiant/internal/weighted"
)

// No step from a child to its parent may lower cost plus estimate. With an estimate
// of at most 0 for the root, that makes them admissible too.
func TestEstimatesAreConsistent(t *testing.T) {
	steps := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		g := randgram.Summable(random, randgram.Grammar(random))
		if !g.Weighted() {
			continue
		}
		p, err := New(t.Context(), g, Options{Method: AStar})
		if err != nil {
			t.Fatal(err)
		}
		r := run{Parser: p, ctx: t.Context(), tokens: randgram.Input(random, g, 6)}
		table, err := r.fill(g, r.tokens, chart.Viterbi)
		if err != nil {
			t.Fatal(err)
		}
		e, _ := p.automaton.estimate(meter.New(t.Context(), &chart.Budget{}), r.tokens)
		if h := e.outside(table.Start, 0, 6); h > 0 {
			t.Fatalf("seed %d: the root has the estimate %v", seed, h)
		}
		check := func(it weighted.Item) {
			table.Choices(it, func(c weighted.Choice, score float64) {
				children, count := table.Children(it, c)
				for _, child := range children[:count] {
					if steps++; child.From < child.To && score > weighted.Impossible &&
						e.outside(child.Symbol, child.From, child.To)-table.Score(child) > e.outside(it.Symbol, it.From, it.To)-score+1e-9 {
						t.Fatalf("seed %d: %v comes before its child %v\n%s", seed, it, child, g)
					}
				}
			})
		}
		for x := range id(len(table.Symbols)) {
			for from := range int32(6) {
				for to := from + 1; to <= 6; to++ {
					check(weighted.Item{Symbol: x, From: from, To: to})
				}
			}
		}
		table.Close()
	}
	if steps < 10_000 {
		t.Errorf("only %d steps were checked", steps)
	}
}
