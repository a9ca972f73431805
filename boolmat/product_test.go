package boolmat

import (
	"math/rand/v2"
	"testing"
)

// A parser's batch has long runs of terms with one B, repeats destinations, and takes
// its operands from other parts of the tiles that it writes.
func TestBatchesOfSharedTiles(t *testing.T) {
	for seed := range uint64(4) {
		if testing.Short() && seed%2 == 1 {
			continue // whole tiles are slow under the race detector
		}
		rng := rand.New(rand.NewPCG(seed, 8))
		w := Window{Rows: Span{0, 64}, Inner: Span{64, 128}, Cols: Span{128, 512}}
		if seed%2 == 1 {
			w = Window{Rows: Span{0, 512}, Inner: Span{0, 512}, Cols: Span{0, 512}}
		}
		before := []*Matrix{classes(seed, TileSide), uniform(seed, TileSide, 0.02)}
		for range 4 {
			before = append(before, randomTable(rng, TileSide, TileSide).matrix(TileSide))
		}
		var terms [][3]int
		for term := range 22 {
			operands, dst := len(before), rng.IntN(len(before))
			if w.Rows == w.Inner {
				operands, dst = 4, 4+dst%2
			}
			terms = append(terms, [3]int{dst, rng.IntN(operands), term / 10})
		}
		run := func(opts Options) (after []*Matrix) {
			for _, m := range before {
				after = append(after, m.Clone())
			}
			var batch []Term
			for _, term := range terms {
				batch = append(batch, Term{after[term[0]].ownTile(0), after[term[1]].ownTile(0), after[term[2]].ownTile(0)})
			}
			if err := withMultiplier(opts, func(m *Multiplier) error { return m.MulAdd(t.Context(), batch, w) }); err != nil {
				t.Fatal(err)
			}
			return after
		}
		want := run(Options{Kernel: FourRussians, Ops: new(int64)})
		for _, opts := range everyMethod() {
			if !opts.tiled() {
				continue
			}
			for number, got := range run(opts) {
				if checkInvariants(t, got); !got.Equal(want[number]) {
					t.Fatalf("seed %d, %+v: tile %d is wrong", seed, opts, number)
				}
			}
		}
	}
}
