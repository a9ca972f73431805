package weightmat

import (
	"math"
	"sync"
)

// A term whose logarithm is this far below the greatest changes no digit of a
// sum of a million terms.
const negligible = -52

// Operands of the real product are dropped below e^dropped, where their products
// could underflow. A sum of at least trusted has not missed them.
const dropped, trusted = -345, 1e-128

// productLog gives each row, inner index and column an exponent of its own, so
// that the operands are at most 1, and multiplies them as real numbers. Where a
// sum comes out too small to be trusted, it is added up term by term.
func productLog(maxPlus, reals *Kernels) func(dst, a, b *Tile, factor float64, _, _ *Tile) {
	return func(dst, a, b *Tile, factor float64, _, _ *Tile) {
		scratch := logScratch.Get().(*[4]Tile)
		defer logScratch.Put(scratch)
		left, right, sums, best := &scratch[0], &scratch[1], &scratch[2], &scratch[3]
		var exponents [3 * Side]float64
		Fill(exponents[:], -math.MaxFloat64)
		rows, inner, cols := exponents[:Side], exponents[Side:2*Side], exponents[2*Side:]
		for at, x := range a {
			inner[at%Side] = greater(inner[at%Side], x)
		}
		for at := range a {
			left[at], right[at] = a[at]-inner[at%Side], b[at]+inner[at/Side]
			rows[at/Side], cols[at%Side] = greater(rows[at/Side], left[at]), greater(cols[at%Side], right[at])
		}
		exp := func(log float64) float64 {
			if log > dropped {
				return math.Exp(log)
			}
			return 0
		}
		for at := range a {
			left[at], right[at] = exp(left[at]-rows[at/Side]), exp(right[at]-cols[at%Side])
		}
		clear(sums[:])
		reals.product(sums, left, right, 1, a, b)
		Fill(best[:], math.Inf(-1))
		maxPlus.product(best, a, b, 0, dst, dst)
		for at, sum := range sums {
			exponent := rows[at/Side] + cols[at%Side]
			if math.IsInf(best[at], -1) {
				continue
			}
			if sum < trusted {
				sum, exponent = 0, best[at]
				for k := range Side {
					if gap := a[at&^(Side-1)+k] + b[k*Side+at%Side] - exponent; gap > negligible {
						sum += math.Exp(gap)
					}
				}
			}
			dst[at] = Log.Plus(dst[at], factor+exponent+math.Log(sum))
		}
	}
}

var logScratch = sync.Pool{New: func() any { return new([4]Tile) }}

func convolveLog(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) (some bool) {
	for i := 0; i < lanes; i += Lanes {
		for lane := range Lanes {
			term := func(k int) float64 { return vector(a, i+k*strideA)[lane] + vector(b, i+k*strideB)[lane] }
			sum := term(0)
			for k := 1; k < count; k++ {
				sum = greater(sum, term(k))
			}
			if count > 1 && !math.IsInf(sum, -1) {
				share := 0.0
				for k := range count {
					if gap := term(k) - sum; gap > negligible {
						share += math.Exp(gap)
					}
				}
				sum += math.Log(share)
			}
			sum = Log.Plus(vector(src, i)[lane], factor+sum)
			vector(dst, i)[lane], some = sum, some || !math.IsInf(sum, -1)
		}
	}
	return some
}
