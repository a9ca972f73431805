package classic

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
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

// At these lengths the referee is slow, but the two forms share no loop.
func TestRowsAndDotsAgreeOnLongInputs(t *testing.T) {
	lengths := []int{1023, 1024, 1025, 1536, 2049}
	if testing.Short() {
		lengths = lengths[1:2]
	}
	for seed := range 4 * len(lengths) {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		g := randomGrammar(t, random, 4, 9)
		want := fill(t, Dots{}, g, randomTokens(random, lengths[seed/4]), chart.Options{})
		agree(t, fmt.Sprint("seed ", seed), want, Rows{}, Dots{})
	}
}

// residues has a symbol for each count of a's modulo 3.
func residues(t testing.TB) *grammar.Grammar {
	var b grammar.Builder
	s := []grammar.Symbol{b.Nonterminal("R0"), b.Nonterminal("R1"), b.Nonterminal("R2")}
	b.Add(s[1], b.Terminal("a"))
	b.Add(s[0], b.Terminal("b"))
	for pair := range 9 {
		b.Add(s[(pair/3+pair%3)%3], s[pair/3], s[pair%3])
	}
	return build(t, &b)
}

func TestClosedForm(t *testing.T) {
	g, random := residues(t), rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{511, 512, 513} {
		tokens := randomKnownTokens(random, n)
		builder := chart.NewBuilder(g, tokens)
		for to := range tokens {
			count := 0
			for from := to; from >= 0; from-- {
				count += 1 - int(tokens[from])
				builder.Add(grammar.Symbol(count%3), from, to+1)
			}
		}
		want := builder.Chart()
		if agree(t, "residues", want, rivals...); testing.Short() {
			break
		}
	}
}
