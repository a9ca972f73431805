package boolmat

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

func randomFlat(r *rand.Rand, rows, cols int, density float64) flat {
	f := newFlat(rows, cols)
	for i := range rows {
		for j := range cols {
			if r.Float64() < density {
				f.row(i)[j/64] |= 1 << (j % 64)
			}
		}
	}
	return f
}

// checkFlatProduct holds mul to the definition, on a destination that already has entries.
func checkFlatProduct(t *testing.T, r *rand.Rand, rows, inner, cols int, mul func(dst, a, b flat) error) {
	t.Helper()
	for _, density := range []float64{0.8 / math.Sqrt(float64(inner)), 1} {
		a, b, got := randomFlat(r, rows, inner, density), randomFlat(r, inner, cols, density), randomFlat(r, rows, cols, 0.1)
		want := flat{rows, cols, got.stride, slices.Clone(got.words)}
		for i := range rows {
			for j := range cols {
				for k := range inner {
					if a.row(i)[k/64]>>(k%64)&(b.row(k)[j/64]>>(j%64))&1 != 0 {
						want.row(i)[j/64] |= 1 << (j % 64)
						break
					}
				}
			}
		}
		if err := mul(got, a, b); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got.words, want.words) {
			t.Fatalf("wrong product of %d×%d×%d at density %.2f", rows, inner, cols, density)
		}
	}
}

func TestFlatKernelsMatchTheDefinition(t *testing.T) {
	shapes := [][3]int{
		{1, 1, 1}, {1, 1, 200}, {200, 1, 1}, {2, 3, 5}, {7, 4, 70}, {63, 64, 65}, {65, 513, 193}, {259, 257, 273},
		// Full operands give counts that just fit a digit, and that just do not fit a narrower one.
		{5, 255, 40}, {5, 256, 40}, {5, 8192, 9}, {1, 65536, 5},
	}
	for _, kernel := range Kernels() {
		for _, ops := range []*int64{nil, new(int64)} {
			t.Run(fmt.Sprintf("%v/counted=%v", kernel, ops != nil), func(t *testing.T) {
				r := rand.New(rand.NewPCG(1, 2))
				for _, shape := range shapes {
					checkFlatProduct(t, r, shape[0], shape[1], shape[2], func(dst, a, b flat) error {
						return mulFlat(t.Context(), kernel, dst, a, b, ops)
					})
				}
			})
		}
	}
}

func TestStrassenWithLowThresholds(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 150 {
		s := strassen{cutoff: 1 + r.IntN(6), panel: 7 + r.IntN(120), packed: r.IntN(4) > 0}
		checkFlatProduct(t, r, 1+r.IntN(70), 1+r.IntN(70), 1+r.IntN(200), func(dst, a, b flat) error {
			return s.mul(t.Context(), dst, a, b, nil)
		})
	}
}

func countOps(t *testing.T, kernel Kernel, n int, density float64) int64 {
	t.Helper()
	r := rand.New(rand.NewPCG(5, 6))
	var ops int64
	if err := mulFlat(t.Context(), kernel, newFlat(n, n), randomFlat(r, n, n, density), randomFlat(r, n, n, density), &ops); err != nil {
		t.Fatal(err)
	}
	return ops
}

func TestFlatKernelsCountWhatTheoryPredicts(t *testing.T) {
	const n = 64
	for kernel, want := range map[Kernel]int64{
		Auto: n * n * n, Blocked: n * n * n, Gonum: n * n * n,
		FourRussians: (10*(63+n) + (15 + n)) * n,                 // ten tables of six rows and one of four
		Strassen:     7*(7*(7*8*8*8+15*8*8)+15*16*16) + 15*32*32, // three levels
	} {
		for _, density := range []float64{0, 0.5, 1} {
			if got := countOps(t, kernel, n, density); got != want {
				t.Errorf("%v at density %v: %d operations, want %d", kernel, density, got, want)
			}
		}
	}
	if empty, full := countOps(t, Sparse, n, 0), countOps(t, Sparse, n, 1); empty != 0 || full != n*n*n {
		t.Errorf("sparse: %d operations when empty and %d when full", empty, full)
	}
	exponent := math.Log2(float64(countOps(t, Strassen, 256, 0.5)) / float64(countOps(t, Strassen, 128, 0.5)))
	if math.Abs(exponent-math.Log2(7)) > 0.03 {
		t.Errorf("Strassen's count grows with exponent %.3f", exponent)
	}
}

func TestFlatKernelsStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := newFlat(300, 300)
	for _, kernel := range Kernels() {
		var ops int64
		if err := mulFlat(ctx, kernel, newFlat(300, 300), a, a, &ops); !errors.Is(err, context.Canceled) || ops != 0 {
			t.Errorf("%v: error %v after %d operations", kernel, err, ops)
		}
	}
}

func TestFlatBytesBoundsAllocation(t *testing.T) {
	const rows, inner, cols = 260, 330, 270
	dst, a, b := newFlat(rows, cols), newFlat(rows, inner), newFlat(inner, cols)
	for _, kernel := range Kernels() {
		for _, ops := range []*int64{nil, new(int64)} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			if err := mulFlat(t.Context(), kernel, dst, a, b, ops); err != nil {
				t.Fatal(err)
			}
			runtime.ReadMemStats(&after)
			const rounding = 24 << 10 // the allocator hands out whole pages
			if got, limit := int64(after.TotalAlloc-before.TotalAlloc), flatBytes(kernel, rows, inner, cols); got > limit+rounding {
				t.Errorf("%v allocated %d bytes, but announced %d", kernel, got, limit)
			}
		}
	}
}

// BenchmarkStrassenCutoff is the measurement behind the tuned cutoff.
func BenchmarkStrassenCutoff(b *testing.B) {
	for _, n := range []int{1024, 1536} {
		a := randomFlat(rand.New(rand.NewPCG(7, 8)), n, n, 0.5)
		for _, cutoff := range []int{64, 128, 256, 512, n} {
			b.Run(fmt.Sprintf("n=%d/cutoff=%d", n, cutoff), func(b *testing.B) {
				s := tunedStrassen
				s.cutoff = cutoff
				for b.Loop() {
					if err := s.mul(b.Context(), newFlat(n, n), a, a, nil); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
