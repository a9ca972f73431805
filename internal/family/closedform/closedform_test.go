package closedform

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/family"
)

// flipped returns c with one item added or removed.
func flipped(c *chart.Chart, flip chart.Item) *chart.Chart {
	b := chart.NewBuilder(c.Grammar(), c.Tokens())
	for item := range c.All() {
		if item != flip {
			b.Add(item.Symbol, item.From, item.To)
		}
	}
	if !c.Has(flip.Symbol, flip.From, flip.To) {
		b.Add(flip.Symbol, flip.From, flip.To)
	}
	return b.Chart()
}

func TestOnlyTheRefereesChartPasses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range family.All() {
		if !Known(f.Name) {
			continue
		}
		for _, n := range []int{0, 1, 2, 3, 9, 20, 63, 64, 65, 130} {
			noise := make([]grammar.Token, n)
			for i := range noise {
				noise[i] = grammar.Token(random.IntN(len(f.Grammar.Terminals())))
			}
			for _, tokens := range [][]grammar.Token{f.Input(n, 1), noise} {
				c, err := classic.General{}.Fill(t.Context(), f.Grammar, tokens, chart.Options{})
				if err != nil {
					t.Fatal(err)
				}
				if err := Verify(f.Name, c); err != nil {
					t.Fatalf("%s: %v", f.Name, err)
				}
				for range min(n, 5) {
					from := random.IntN(n)
					item := chart.Item{Symbol: grammar.Symbol(random.IntN(len(f.Grammar.Nonterminals()))), From: from, To: from + 1 + random.IntN(n-from)}
					want := fmt.Sprintf(" %s:%d-%d", f.Grammar.Name(item.Symbol), item.From, item.To)
					if err := Verify(f.Name, flipped(c, item)); err == nil || !strings.HasSuffix(err.Error(), want) {
						t.Fatalf("%s with%s flipped: %v", f.Name, want, err)
					}
				}
			}
		}
	}
}
