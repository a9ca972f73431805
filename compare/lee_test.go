package compare

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

func leeOperand(r *rand.Rand, rows, cols int, density float64) *boolmat.Matrix {
	m := boolmat.New(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, r.Float64() < density)
		}
	}
	return m
}

func TestLeeProductMatchesBoolmat(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, shape := range [][3]int{{0, 0, 0}, {3, 0, 2}, {1, 1, 1}, {2, 2, 2}, {8, 8, 8}, {9, 9, 9}, {1, 30, 2}, {27, 5, 28}, {65, 64, 63}} {
		for _, density := range []float64{0, 0.8 / math.Sqrt(float64(shape[1]+1)), 1} {
			a, b := leeOperand(r, shape[0], shape[1], density), leeOperand(r, shape[1], shape[2], density)
			want := boolmat.New(shape[0], shape[2])
			if err := want.Mul(t.Context(), a, b, boolmat.Options{}); err != nil {
				t.Fatal(err)
			}
			for _, engine := range Engines() {
				got, err := LeeProduct(t.Context(), engine, a, b, chart.Options{})
				if err != nil || !got.Equal(want) {
					t.Fatalf("%s, shape %v, density %.2f: wrong product, error %v", engine.Name(), shape, density, err)
				}
			}
		}
	}
}

func TestLeeGrammarIsQuadraticAndItsStringACubeRoot(t *testing.T) {
	const m = 64
	full := leeOperand(rand.New(rand.NewPCG(1, 2)), m, m, 1)
	var rules, length int
	spy := fakeEngine(func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
		rules, length = len(g.Rules()), len(tokens)
		return classic.Rows{}.Fill(ctx, g, tokens, chart.Options{})
	})
	if _, err := LeeProduct(t.Context(), spy, full, full, chart.Options{}); err != nil {
		t.Fatal(err)
	}
	if wantLength := 3*4 + 5; length != wantLength || rules != 3*m*m+16*16+2*wantLength {
		t.Errorf("%d rules and %d tokens", rules, length)
	}
}

func TestLeeProductRefuses(t *testing.T) {
	full := leeOperand(rand.New(rand.NewPCG(1, 3)), 40, 40, 1)
	if _, err := LeeProduct(t.Context(), classic.Rows{}, full, boolmat.New(3, 3), chart.Options{}); err == nil {
		t.Error("shapes that do not fit gave no error")
	}
	var limit *chart.LimitError
	if _, err := LeeProduct(t.Context(), classic.Rows{}, full, full, chart.Options{MaxMemory: 1 << 16}); !errors.As(err, &limit) {
		t.Errorf("past the memory limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := LeeProduct(ctx, classic.Rows{}, full, full, chart.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}
