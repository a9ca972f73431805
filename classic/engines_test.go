package classic

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/family/closedform"
	"github.com/valiant/valiant/internal/randgram"
)

var (
	rivals  = []chart.Engine{Textbook{}, Rows{}, Dots{}}
	engines = append([]chart.Engine{General{}}, rivals...)
)

// agree checks some engines, on every instruction set, against a chart.
func agree(t *testing.T, name string, want *chart.Chart, engines ...chart.Engine) {
	t.Helper()
	for _, engine := range engines {
		for _, isa := range boolmat.ISAs() {
			got := fill(t, engine, want.Grammar(), want.Tokens(), chart.Options{ISA: isa})
			if item, differ := got.FirstDifference(want); differ {
				t.Fatalf("%s, n=%d: %s on %v differs at %+v", name, want.Len(), engine.Name(), isa, item)
			}
		}
	}
}

func TestRivalsMatchTheReferee(t *testing.T) {
	for number, shape := range []struct {
		name           string
		grammars       int
		symbols, rules int
		lengths        []int
		engines        []chart.Engine
	}{
		{"short", 1500, 5, 12, []int{0, 1, 2, 3, 7, 8, 9, 10, 17}, rivals},
		{"word edges", 70, 5, 12, []int{62, 63, 64, 65, 127, 128, 129}, rivals},
		{"about 64 symbols", 60, 25, 70, []int{1, 9, 20, 40}, rivals},
		{"many symbols", 16, 90, 250, []int{0, 1, 12, 30, 63, 64, 65, 70}, rivals},
		{"many symbols, long", 4, 90, 200, []int{129, 200}, rivals[1:]},
		{"line edges", 21, 3, 7, []int{447, 448, 449, 511, 512, 513, 577}, rivals[1:]},
	} {
		t.Run(shape.name, func(t *testing.T) {
			if testing.Short() {
				shape.grammars = shape.grammars/4 + 1
			}
			var items int64
			for seed := range shape.grammars {
				random := rand.New(rand.NewPCG(uint64(seed), uint64(number)))
				g := randomGrammar(t, random, shape.symbols, shape.rules)
				tokens := randomTokens(random, shape.lengths[seed%len(shape.lengths)])
				want := fill(t, General{}, g, tokens, chart.Options{})
				agree(t, fmt.Sprint("seed ", seed), want, shape.engines...)
				items += want.Items()
			}
			if items < 5000 {
				t.Errorf("only %d items were compared", items)
			}
		})
	}
}

// Charts that are dense but not full hide no missing product.
func TestDenseCharts(t *testing.T) {
	lengths := []int{63, 64, 65, 128, 191, 511, 512, 513, 1023, 1024, 1025}
	if testing.Short() {
		lengths = lengths[:7]
	}
	var items int64
	for seed := range 3 * len(lengths) {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		shape := randgram.Shape{CNF: seed%2 == 0, Nonterminals: 5, Terminals: 2, Rules: 14, Classes: 2 + seed%3}
		g := shape.Grammar(random)
		tokens := randgram.Input(random, g, lengths[seed/3])
		want := fill(t, General{}, g, tokens, chart.Options{})
		if len(tokens) < 200 {
			agree(t, fmt.Sprint("seed ", seed), want, Textbook{})
		}
		agree(t, fmt.Sprint("seed ", seed), want, Rows{}, Dots{})
		items += want.Items()
	}
	if items < 100_000 {
		t.Errorf("only %d items were compared", items)
	}
}

func TestFamilies(t *testing.T) {
	for _, f := range append(family.All(), family.Random(64), family.Random(65)) {
		agree(t, f.Name, fill(t, General{}, f.Grammar, f.Input(65, 1), chart.Options{}), rivals...)
		if len(f.Grammar.Nonterminals()) < 64 && !testing.Short() {
			agree(t, f.Name, fill(t, Dots{}, f.Grammar, f.Input(1200, 1), chart.Options{}), Rows{}, Dots{})
		}
	}
}

func TestClosedForms(t *testing.T) {
	for _, f := range family.All() {
		if !closedform.Known(f.Name) {
			continue
		}
		for _, engine := range rivals {
			n := 5003
			if engine == (Textbook{}) || testing.Short() {
				n = 513
			}
			if err := closedform.Verify(f.Name, fill(t, engine, f.Grammar, f.Input(n, 2), chart.Options{})); err != nil {
				t.Errorf("%s on %s: %v", engine.Name(), f.Name, err)
			}
		}
	}
}

func BenchmarkFill(b *testing.B) {
	for _, f := range family.All() {
		for _, n := range []int{16, 256, 2048} {
			for _, engine := range rivals {
				if n > 256 && engine == (Textbook{}) {
					continue
				}
				tokens := f.Input(n, 1)
				b.Run(fmt.Sprintf("family=%s/n=%d/algo=%s", f.Name, n, engine.Name()), func(b *testing.B) {
					for b.Loop() {
						if _, err := engine.Fill(b.Context(), f.Grammar, tokens, chart.Options{}); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}
