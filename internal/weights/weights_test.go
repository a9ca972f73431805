package weights

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want) && !math.IsInf(want, 0)
}

func TestLeast(t *testing.T) {
	inf := math.Inf(1)
	self, twice, thrice := []int32{0}, []int32{0, 0}, []int32{0, 0, 0}
	for _, c := range []struct {
		name      string
		ring      Semiring
		terms     []Term
		want      float64
		tolerance float64
	}{
		{"no tree", Real, []Term{{0, 2, self}}, 0, 0},
		{"geometric", Real, []Term{{0, 0.5, self}, {0, 0.25, nil}}, 0.5, 1e-15},
		{"lesser root", Real, []Term{{0, 0.6, twice}, {0, 0.4, nil}}, 2.0 / 3, 1e-14},
		{"double root", Real, []Term{{0, 0.5, twice}, {0, 0.5, nil}}, 1, 1e-13},
		{"rounded double root", Real, []Term{{0, 1.0 / 3, thrice}, {0, 2.0 / 3, nil}}, 1, 1e-7},
		{"double root rounded up", Real, []Term{{0, 0.1, twice}, {0, 0.8, self}, {0, 0.1, nil}}, 1, 1e-7},
		{"no root", Real, []Term{{0, 0.5, twice}, {0, 0.5001, nil}}, inf, 0},
		{"loop of one", Real, []Term{{0, 0.7, self}, {0, 0.2, self}, {0, 0.1, self}, {0, 0.1, nil}}, inf, 0},
		{"zero times divergence", Real, []Term{{0, 0, []int32{1}}, {0, 1, nil}, {1, 1, []int32{1}}, {1, 1, []int32{0}}}, 1, 0},
		{"divergence below", Real, []Term{{0, 0.1, []int32{0, 1}}, {0, 1, nil}, {1, 1, []int32{1}}, {1, 1, nil}}, inf, 0},
		{"cheapest", Cost, []Term{{0, 1, []int32{1, 1}}, {0, 9, nil}, {1, 2, nil}, {1, 1, self}}, 5, 0},
		{"negative cycle", Cost, []Term{{0, -3, twice}, {0, 2, nil}}, -inf, 0},
	} {
		x, err := Least(t.Context(), c.ring, 2, c.terms)
		if err != nil || !near(x[0], c.want, c.tolerance) {
			t.Errorf("%s: got %v, %v; want %v", c.name, x, err, c.want)
		}
	}
}

func TestSolversAgreeWithIteration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		n, degree := 1+random.IntN(6), 1+trial%3
		var terms []Term
		for head := range int32(n) {
			for range random.IntN(4) {
				term := Term{Head: head, Weight: random.Float64() / 4}
				for range random.IntN(degree + 1) {
					term.Factors = append(term.Factors, random.Int32N(int32(n)))
				}
				terms = append(terms, term)
			}
		}
		for _, ring := range []Semiring{Real, Cost} {
			want := iterate(ring, n, terms)
			got, err := Least(t.Context(), ring, n, terms)
			same := func(a, b float64) bool { return near(a, b, 1e-12) }
			if err != nil || !slices.EqualFunc(got, want, same) {
				t.Fatalf("Least(%v) = %v, %v; want %v", terms, got, err, want)
			}
			if degree == 1 && !slices.EqualFunc(solveLinear(t, ring, n, terms), want, same) {
				t.Fatalf("Solve(%v) differs from %v", terms, want)
			}
		}
		if degree == 1 {
			want := iterate(Real, n, terms)
			for i := range terms {
				terms[i].Weight = math.Log(terms[i].Weight)
			}
			got := solveLinear(t, Log, n, terms)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(math.Exp(a), b, 1e-12) }) {
				t.Fatalf("Solve(%v) = %v; want the logarithms of %v", terms, got, want)
			}
		}
	}
}

func iterate(ring Semiring, n int, terms []Term) []float64 {
	x := slices.Repeat([]float64{ring.Zero()}, n)
	for range 300 {
		next := slices.Repeat([]float64{ring.Zero()}, n)
		for _, term := range terms {
			product := term.Weight
			for _, f := range term.Factors {
				product = ring.Times(product, x[f])
			}
			next[term.Head] = ring.Plus(next[term.Head], product)
		}
		x = next
	}
	return x
}

func solveLinear(t *testing.T, ring Semiring, n int, terms []Term) []float64 {
	var edges []Edge
	b := slices.Repeat([]float64{ring.Zero()}, n)
	for _, term := range terms {
		if len(term.Factors) == 0 {
			b[term.Head] = ring.Plus(b[term.Head], term.Weight)
		} else {
			edges = append(edges, Edge{term.Head, term.Factors[0], term.Weight})
		}
	}
	system, err := Factor(t.Context(), ring, n, edges)
	if err != nil {
		t.Fatal(err)
	}
	system.Solve(b)
	return b
}

func TestLongRing(t *testing.T) {
	const n = 50_000
	terms := []Term{{0, 0.5, nil}, {0, 0.5, []int32{1}}}
	for v := int32(1); v < n; v++ {
		terms = append(terms, Term{v, 1, []int32{(v + 1) % n}})
	}
	if x, err := Least(t.Context(), Real, n, terms); err != nil || x[n/2] != 1 {
		t.Errorf("got %v, %v; want 1", x[n/2], err)
	}
}
