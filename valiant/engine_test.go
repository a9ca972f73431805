package valiant

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/family/closedform"
	"github.com/valiant/valiant/internal/randgram"
)

var orders = []chart.Engine{Engine{}, Tiled{}}

func mustFill(t testing.TB, e chart.Engine, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) *chart.Chart {
	t.Helper()
	c, err := e.Fill(t.Context(), g, tokens, opts)
	if err != nil {
		t.Fatalf("%s, %+v: %v", e.Name(), opts, err)
	}
	return c
}

func mustAgree(t *testing.T, want *chart.Chart, e chart.Engine, opts chart.Options) {
	t.Helper()
	got := mustFill(t, e, want.Grammar(), want.Tokens(), opts)
	if item, differ := got.FirstDifference(want); differ || got.Accepted() != want.Accepted() {
		t.Fatalf("%s, n = %d, %+v: %+v should be %v in the chart of\n%v",
			e.Name(), want.Len(), opts, item, want.Has(item.Symbol, item.From, item.To), want.Grammar())
	}
}

// rounds scales a number of random rounds down for short mode.
func rounds(count int) int {
	if testing.Short() {
		return (count + 7) / 8
	}
	return count
}

func TestAllEnginesAgreeAroundWordEdges(t *testing.T) {
	for _, n := range []int{0, 1, 2, 3, 7, 20, 62, 63, 64, 65, 127, 128, 129} {
		rng := rand.New(rand.NewPCG(uint64(n), 1))
		for range rounds(10) {
			g := randgram.Grammar(rng)
			want := mustFill(t, classic.General{}, g, randgram.Input(rng, g, n), chart.Options{})
			for _, e := range []chart.Engine{classic.Textbook{}, classic.Rows{}, classic.Dots{}} {
				mustAgree(t, want, e, chart.Options{})
			}
			for _, isa := range boolmat.ISAs() {
				mustAgree(t, want, Engine{}, chart.Options{ISA: isa})
			}
			for _, kernel := range boolmat.Kernels() {
				for _, leaf := range []int{1 + rng.IntN(3), 4 + rng.IntN(60), 64, math.MaxInt} {
					mustAgree(t, want, Engine{}, chart.Options{Kernel: kernel, Leaf: leaf})
					mustAgree(t, want, Tiled{}, chart.Options{Kernel: kernel, Leaf: leaf, NoShortcuts: leaf%2 == 1})
				}
			}
		}
	}
}

func TestAllKernelsAgreeAroundTileEdges(t *testing.T) {
	isas := boolmat.ISAs()
	for _, n := range []int{511, 512, 513, 1023, 1024, 1025, 1600} {
		rng := rand.New(rand.NewPCG(uint64(n), 2))
		for round := range rounds(8) {
			g := randgram.Grammar(rng)
			want := mustFill(t, classic.Rows{}, g, randgram.Input(rng, g, n), chart.Options{})
			kernels := []boolmat.Kernel{boolmat.Auto, boolmat.Blocked, boolmat.FourRussians, boolmat.Sparse}
			if round == 0 && n <= 1025 && !testing.Short() {
				kernels = boolmat.Kernels()
				mustAgree(t, want, Engine{}, chart.Options{Leaf: 1})
				mustAgree(t, want, classic.Dots{}, chart.Options{})
			}
			mustAgree(t, want, Engine{}, chart.Options{})
			for _, kernel := range kernels {
				leaf := []int{16, 64, 64, 128, 512, 1024, 4096}[rng.IntN(7)]
				opts := chart.Options{Kernel: kernel, Leaf: leaf, ISA: isas[rng.IntN(len(isas))], Threads: 1 + rng.IntN(4), NoShortcuts: rng.IntN(4) == 0}
				mustAgree(t, want, orders[rng.IntN(2)], opts)
			}
		}
	}
}

func TestRecursiveRulesTakeManyStepsAtOnce(t *testing.T) {
	defer func(rounds int) { maxSingleSteps = rounds }(maxSingleSteps)
	for seed := range uint64(rounds(400)) {
		rng := rand.New(rand.NewPCG(seed, 4))
		maxSingleSteps = rng.IntN(3)
		g := randgram.Grammar(rng)
		mustAgree(t, mustFill(t, classic.Rows{}, g, randgram.Input(rng, g, rng.IntN(200)), chart.Options{}), Engine{}, chart.Options{})
	}
	// More lists than a triangle has room for, from both sides.
	var text strings.Builder
	for list := range 2 * maxRepetitions {
		fmt.Fprintf(&text, "L%[1]d -> L%[1]d 'a' | L%[1]d B | 'b'\nR%[1]d -> 'a' R%[1]d | B R%[1]d | 'b'\n", list)
	}
	g, err := grammar.Parse(text.String() + "B -> 'b' 'a' | 'b' 'b'")
	if err != nil {
		t.Fatal(err)
	}
	mustAgree(t, mustFill(t, classic.Rows{}, g, g.Tokens(family.Mod3().Words(200, 1)), chart.Options{}), Engine{}, chart.Options{})
}

func TestFamilies(t *testing.T) {
	for _, f := range family.All() {
		for _, isa := range boolmat.ISAs() {
			opts := chart.Options{ISA: isa, Threads: int(isa)}
			if !closedform.Known(f.Name) {
				mustAgree(t, mustFill(t, classic.Rows{}, f.Grammar, f.Input(rounds(1100), 1), chart.Options{}), Engine{}, opts)
				continue
			}
			n := max(rounds(5001), 1100)
			if err := closedform.Verify(f.Name, mustFill(t, Engine{}, f.Grammar, f.Input(n, 1), opts)); err != nil {
				t.Errorf("%s, %v: %v", f.Name, isa, err)
			}
		}
	}
}

// The pure algorithm must try each split of each span exactly once, and only
// when both parts are final.
func TestTraceCoversEverySplitOnce(t *testing.T) {
	for _, e := range orders {
		t.Run(e.Name(), func(t *testing.T) { checkTrace(t, e) })
	}
}

func checkTrace(t *testing.T, e chart.Engine) {
	const n = 21
	f := family.Mod3()
	var tried [n + 1][n + 1][n + 1]int
	var final [n + 1][n + 1]bool
	trace := func(s chart.Step) {
		for i := s.Rows.From; i < s.Rows.To; i++ {
			for j := s.Cols.From; j < s.Cols.To; j++ {
				for k := s.Splits.From; k < s.Splits.To; k++ {
					if tried[i][k][j]++; !final[i][k] || !final[k][j] || final[i][j] {
						t.Fatalf("split %d of %d-%d is out of order", k, i, j)
					}
				}
				final[i][j] = s.Final
			}
		}
	}
	var ops int64
	c := mustFill(t, e, f.Grammar, f.Input(n, 1), chart.Options{Leaf: 1, Trace: trace, Ops: &ops, Kernel: boolmat.Blocked})
	if err := closedform.Verify(f.Name, c); err != nil {
		t.Error(err)
	}
	for j := range n + 1 {
		for k := range j {
			for i := range k {
				if tried[i][k][j] != 1 || !final[i][j] {
					t.Fatalf("split %d of %d-%d was tried %d times", k, i, j, tried[i][k][j])
				}
			}
		}
	}
	if want := int64(9 * (n + 1) * n * (n - 1) / 6); ops != want {
		t.Errorf("counted %d operations, want one for each of %d rules and splits", ops, want)
	}
}

func TestProgressRisesToOne(t *testing.T) {
	for i, f := range []family.Family{family.Dyck(), family.Expr(), family.Dyck()} {
		for _, opts := range []chart.Options{{Threads: 1}, {Threads: 3}, {Leaf: 1024}} {
			last := 0.0
			opts.Progress = func(done float64) {
				if done < last {
					t.Errorf("progress fell from %v to %v", last, done)
				}
				last = done
			}
			if mustFill(t, orders[i/2], f.Grammar, f.Input(2700, 1), opts); last != 1 {
				t.Errorf("%s, leaf %d: progress ended at %v", f.Name, opts.Leaf, last)
			}
		}
	}
}

// A run that stops early must leave the storage that later runs reuse clean.
func TestStoppingEarly(t *testing.T) {
	f := family.Mod3()
	for _, opts := range []chart.Options{{Threads: 1}, {Threads: 3}, {Leaf: 8}, {Leaf: 256}, {Kernel: boolmat.Strassen}} {
		ctx, cancel := context.WithCancel(t.Context())
		stopping := opts
		stopping.Progress = func(float64) { cancel() }
		if _, err := (Engine{}).Fill(ctx, f.Grammar, f.Input(3000, 1), stopping); !errors.Is(err, context.Canceled) {
			t.Errorf("%+v, cancelled: got %v", opts, err)
		}
		for _, size := range []struct{ n, memory int }{{60, 1000}, {3000, 1000}, {3000, 20_000}, {3000, 200_000}} {
			tight := opts
			tight.MaxMemory = int64(size.memory)
			var limit *chart.LimitError
			if _, err := (Engine{}).Fill(t.Context(), f.Grammar, f.Input(size.n, 1), tight); !errors.As(err, &limit) {
				t.Errorf("%+v, %d tokens: got %v", tight, size.n, err)
			}
			if err := closedform.Verify(f.Name, mustFill(t, Engine{}, f.Grammar, f.Input(200, 2), opts)); err != nil {
				t.Errorf("%+v, after a refusal: %v", opts, err)
			}
		}
	}
}
