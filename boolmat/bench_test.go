package boolmat

import (
	"fmt"
	"testing"
)

func benchmarkMul(b *testing.B, fill func(seed uint64, n int) *Matrix, n int, opts Options) {
	left, right, product := fill(1, n), fill(2, n), New(n, n)
	for b.Loop() {
		if err := product.Mul(b.Context(), left, right, opts); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(n)*float64(n)*float64(n)*float64(b.N)/b.Elapsed().Seconds()/1e12, "Tbit-products/s")
}

func BenchmarkMul(b *testing.B) {
	for _, kernel := range Kernels() {
		for _, density := range []float64{0, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.5} {
			name, fill := fmt.Sprint(density), func(seed uint64, n int) *Matrix { return uniform(seed, n, density) }
			if density == 0 {
				name, fill = "classes", classes
			}
			for _, n := range []int{256, 1024, 4096, 16384} {
				if (kernel == Gonum || kernel == Strassen) && (n > 1024 || density != 0) {
					continue
				}
				b.Run(fmt.Sprintf("kernel=%v/fill=%s/n=%d", kernel, name, n), func(b *testing.B) {
					benchmarkMul(b, fill, n, Options{Kernel: kernel})
				})
			}
		}
	}
}

// BenchmarkTables forces each form of the Four Russians. At n = 256 and 512 one
// tile has a table to itself, as it often does in the recogniser.
func BenchmarkTables(b *testing.B) {
	for _, isa := range ISAs() {
		for _, form := range []TableForm{BestTables, ShuffleTables, WideTables} {
			for _, n := range []int{256, 512, 1024, 2048, 4096, 16384} {
				b.Run(fmt.Sprintf("isa=%v/tables=%v/n=%d", isa, form, n), func(b *testing.B) {
					benchmarkMul(b, classes, n, Options{ISA: isa, Tables: form})
				})
			}
		}
	}
}
