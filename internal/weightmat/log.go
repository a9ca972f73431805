package weightmat

import "math"

// A term whose logarithm is this far below the greatest changes no digit of a
// sum of a million terms.
const negligible = -52

// productLog finds the greatest term of each sum with the [MaxPlus] product,
// and then adds the terms that matter beside it.
func (k *Kernels) productLog(dst, a, b *Tile, factor float64, _, _ *Tile) {
	best := new(Tile)
	Fill(best[:], math.Inf(-1))
	k.product(best, a, b, 0, a, b)
	for i := 0; i < len(a); i += Side {
		var sums [Side]float64
		greatest := (*[Side]float64)(best[i:])
		for inner, x := range a[i : i+Side] {
			if math.IsInf(x, -1) {
				continue
			}
			for j, y := range (*[Side]float64)(b[inner*Side:]) {
				if gap := x + y - greatest[j]; gap > negligible {
					sums[j] += math.Exp(gap)
				}
			}
		}
		for j, sum := range sums {
			dst[i+j] = Log.Plus(dst[i+j], factor+greatest[j]+math.Log(sum))
		}
	}
}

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
