package weightmat

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/valiant/valiant/internal/isa"
)

var ringNames = [...]string{"max-plus", "real", "log"}

func eachKernel(t *testing.T, test func(t *testing.T, k *Kernels, r *rand.Rand)) {
	for _, set := range isa.Available() {
		for ring, name := range ringNames {
			t.Run(name+"/"+set.String(), func(t *testing.T) { test(t, For(Ring(ring), set), rand.New(rand.NewPCG(1, 2))) })
		}
	}
}

// draw fills weights, and leaves a share of them zero.
func draw(r *rand.Rand, ring Ring, weights []float64, zeros float64) []float64 {
	for i := range weights {
		if weights[i] = ring.FromLog(40*r.Float64() - 20); r.Float64() < zeros {
			weights[i] = ring.Zero()
		}
	}
	return weights
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-13*(1+math.Abs(b)) && a != 0 && b != 0
}

func TestMulAddIsTheTripleLoop(t *testing.T) {
	eachKernel(t, func(t *testing.T, k *Kernels, r *rand.Rand) {
		tile := func(zeros float64) *Tile { return (*Tile)(draw(r, k.Ring, make([]float64, Side*Side), zeros)) }
		got := tile(0.9)
		terms := []Term{{tile(0.9), tile(0.9), k.FromLog(2)}, {tile(0.97), tile(0.2), k.FromLog(-3)}}
		want := *got
		for _, term := range terms {
			for at := range want {
				for inner := range Side {
					product := k.Times(term.A[at/Side*Side+inner], term.B[inner*Side+at%Side])
					want[at] = k.Plus(want[at], k.Times(product, term.Factor))
				}
			}
		}
		k.MulAdd(got, terms)
		for at := range want {
			if !near(got[at], want[at]) {
				t.Fatalf("entry %d is %v, want %v", at, got[at], want[at])
			}
		}
	})
}

func TestLogProductHasNoRange(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var a, b, got Tile
	for at := range a {
		a[at], b[at], got[at] = -1e4*r.Float64(), -1e4*r.Float64(), math.Inf(-1)
	}
	For(Log, isa.Best()).MulAdd(&got, []Term{{&a, &b, 0}})
	for at := range got {
		want := math.Inf(-1)
		for k := range Side {
			want = Log.Plus(want, a[at/Side*Side+k]+b[k*Side+at%Side])
		}
		if math.Abs(got[at]-want) > 1e-10 {
			t.Fatalf("entry %d is %v, want %v", at, got[at], want)
		}
	}
}

func TestConvolveIsItsFormula(t *testing.T) {
	eachKernel(t, func(t *testing.T, k *Kernels, r *rand.Rand) {
		for range 200 {
			lanes, count, zeros := Lanes*(1+r.IntN(9)), 1+r.IntN(6), []float64{0, 0.9, 0.99, 1}[r.IntN(4)]
			strideA, strideB, start := r.IntN(41)-20, r.IntN(41)-20, 100+r.IntN(8)
			list := func() []float64 { return draw(r, k.Ring, make([]float64, 300), zeros) }
			got, src, a, b, factor := list(), list(), list(), list(), k.FromLog(-1)
			want, wantSome := slices.Clone(got), false
			for i := start; i < start+lanes; i++ {
				want[i] = src[i]
				for term := range count {
					want[i] = k.Plus(want[i], k.Times(factor, k.Times(a[i+term*strideA], b[i+term*strideB])))
				}
				wantSome = wantSome || want[i] != k.Zero()
			}
			some := k.Convolve(&got[start], &src[start], &a[start], &b[start], strideA, strideB, count, lanes, factor)
			if some != wantSome || !slices.EqualFunc(got, want, near) {
				t.Fatalf("%d lanes of %d terms: got %v, %v, want %v, %v", lanes, count, some, got, wantSome, want)
			}
		}
	})
}

func TestSumIsItsFormula(t *testing.T) {
	eachKernel(t, func(t *testing.T, k *Kernels, r *rand.Rand) {
		for range 200 {
			lanes, stride, zeros := Lanes*(1+r.IntN(14)), 1+r.IntN(20), []float64{0, 0.9, 0.99, 1}[r.IntN(4)]
			weights := func() []float64 { return draw(r, k.Ring, make([]float64, 400), zeros) }
			got, src, a, b, diagonal, lane := weights(), weights(), weights(), weights(), r.IntN(10), Lanes*r.IntN(3)
			want := slices.Concat(got[:1], src[:lanes], got[1+lanes:])
			list := make([]Convolution, r.IntN(5))
			for at := range list {
				fromA, fromB := r.IntN(50), r.IntN(50)
				c := Convolution{&a[fromA], &b[fromB], k.FromLog(-r.Float64()), r.Int32N(6), r.Int32N(6), r.Int32N(6)}
				list[at] = c
				for rowA := range int(c.LastA) + 1 {
					rowB := diagonal - int(c.Start) - rowA
					for i := 0; i < lanes && rowB >= 0 && rowB <= int(c.LastB); i++ {
						term := k.Times(a[fromA+rowA*stride+lane+i], b[fromB+rowB*stride+lane+i+rowA])
						want[1+i] = k.Plus(want[1+i], k.Times(c.Factor, term))
					}
				}
			}
			wantSome := slices.ContainsFunc(want[1:1+lanes], func(weight float64) bool { return weight != k.Zero() })
			if some := k.Sum(&got[1], &src[0], list, diagonal, stride, lane, lanes); some != wantSome || !slices.EqualFunc(got, want, near) {
				t.Fatalf("%d lanes of %d convolutions: got %v, %v, want %v, %v", lanes, len(list), some, got, wantSome, want)
			}
		}
	})
}

func TestUnderflowLeavesATrace(t *testing.T) {
	for _, set := range isa.Available() {
		k := For(Real, set)
		var a, dst Tile
		var vector [Lanes]float64
		a[0] = 1e-100
		k.MulAdd(&dst, []Term{{&a, &a, 1e-300}})
		k.Convolve(&vector[0], &vector[0], &a[0], &a[0], 0, 0, 1, Lanes, 0)
		k.Sum(&vector[0], &vector[0], []Convolution{{A: &a[0], B: &a[0]}}, 0, 0, 0, Lanes)
		if dst != (Tile{Tiny}) || vector != [Lanes]float64{2 * Tiny} {
			t.Errorf("%v: got %v and %v", set, dst[:2], vector)
		}
	}
}

func TestRange(t *testing.T) {
	for _, set := range isa.Available() {
		k, weights := For(Real, set), make([]float64, 3*Lanes)
		if low, high := k.Range(&weights[0], len(weights)); !math.IsInf(low, 1) || high != 0 {
			t.Errorf("%v: zeros have the range %v to %v", set, low, high)
		}
		for at := range weights {
			clear(weights)
			weights[at], weights[(at+5)%len(weights)], weights[(at+9)%len(weights)] = Tiny, 7, 2
			if low, high := k.Range(&weights[0], len(weights)); low != Tiny || high != 7 {
				t.Errorf("%v: %v has the range %v to %v", set, weights, low, high)
			}
			weights[at] = math.NaN()
			if _, high := k.Range(&weights[0], len(weights)); high <= math.MaxFloat64 {
				t.Errorf("%v: NaN at %d went unseen", set, at)
			}
		}
	}
}

// A peak is a loop of a product's arithmetic on registers alone.
type peak struct {
	loop  func(rounds int)
	terms int // in a round
}

var peaks = map[isa.Set][2]peak{}

// BenchmarkMulAdd multiplies two matrices of side 512, and reports thousand
// millions of terms a second, and their share of the processor's peak.
func BenchmarkMulAdd(b *testing.B) {
	const tiles, side = 8, 8 * Side
	r := rand.New(rand.NewPCG(1, 2))
	rate := func(b *testing.B) float64 {
		perSecond := side * side * side * float64(b.N) / b.Elapsed().Seconds()
		b.ReportMetric(perSecond/1e9, "Gterms/s")
		return perSecond
	}
	for _, set := range isa.Available() {
		for _, ring := range []Ring{MaxPlus, Real} {
			b.Run(fmt.Sprintf("ring=%s/kernel=%v", ringNames[ring], set), func(b *testing.B) {
				k, m := For(ring, set), make([]Tile, 3*tiles*tiles)
				for i := range m {
					draw(r, ring, m[i][:], 0)
				}
				var terms [tiles]Term
				for b.Loop() {
					for at := range tiles * tiles {
						for inner := range terms {
							terms[inner] = Term{&m[at/tiles*tiles+inner], &m[(tiles+inner)*tiles+at%tiles], k.FromLog(0)}
						}
						k.MulAdd(&m[2*tiles*tiles+at], terms[:])
					}
				}
				if perSecond, p := rate(b), peaks[set][ring]; p.loop != nil {
					const rounds = 1 << 24
					start := time.Now()
					p.loop(rounds)
					b.ReportMetric(100*perSecond*time.Since(start).Seconds()/float64(rounds*p.terms), "%peak")
				}
			})
		}
	}
	b.Run("ring=real/kernel=gonum", func(b *testing.B) { // it uses GOMAXPROCS threads: pass -cpu 1
		m := draw(r, Real, make([]float64, 3*side*side), 0)
		for b.Loop() {
			gonum.Implementation{}.Dgemm(blas.NoTrans, blas.NoTrans, side, side, side, 1, m, side, m[side*side:], side, 1, m[2*side*side:], side)
		}
		rate(b)
	})
}
