package scaled

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSumLosesNoTermInAnyOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		// A tiny term, and others about as far above it as a sum reaches.
		logs := []float64{-1000}
		for range 1 + r.IntN(4) {
			logs = append(logs, -1000+math.Ln2*(negligible*float64(1+r.IntN(2))+40*(r.Float64()-0.5)))
		}
		r.Shuffle(len(logs), func(i, j int) { logs[i], logs[j] = logs[j], logs[i] })
		var sum Sum
		most, rest := slices.Max(logs), 0.0
		for _, log := range logs {
			sum.AddProduct(Exp(log), One())
			rest += math.Exp(log - most)
		}
		if got, want := sum.Number().Log(), most+math.Log(rest); math.Abs(got-want) > 1e-11 {
			t.Fatalf("the logarithms %v add up to %v, want %v", logs, got, want)
		}
	}
}

func TestInfinityStays(t *testing.T) {
	for _, x := range []Number{{}, One(), Exp(1e6), Infinity()} {
		if !x.Plus(Infinity()).IsInf() || !Infinity().Plus(x).IsInf() || Infinity().Times(x).IsInf() == x.IsZero() {
			t.Errorf("infinity goes wrong with %v", x)
		}
	}
}
