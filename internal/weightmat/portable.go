package weightmat

import (
	"math"
	"slices"
	"unsafe"
)

// The products set dst += factor × a·b. The next operands are only a hint.

func productMaxGo(dst, a, b *Tile, factor float64, _, _ *Tile) {
	for i := 0; i < len(a); i += Side {
		row := (*[Side]float64)(a[i:])
		for j := 0; j < Side; j += Lanes {
			none := math.Inf(-1)
			s0, s1, s2, s3, s4, s5, s6, s7 := none, none, none, none, none, none, none, none
			for k, x := range row {
				y := (*[Lanes]float64)(b[k*Side+j&(Side-Lanes):])
				s0, s1, s2, s3 = greater(s0, x+y[0]), greater(s1, x+y[1]), greater(s2, x+y[2]), greater(s3, x+y[3])
				s4, s5, s6, s7 = greater(s4, x+y[4]), greater(s5, x+y[5]), greater(s6, x+y[6]), greater(s7, x+y[7])
			}
			for lane, sum := range [...]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
				dst[i+j+lane] = greater(dst[i+j+lane], sum+factor)
			}
		}
	}
}

func productRealGo(dst, a, b *Tile, factor float64, _, _ *Tile) {
	for i := 0; i < len(a); i += Side {
		row := (*[Side]float64)(a[i:])
		for j := 0; j < Side; j += Lanes {
			var s0, s1, s2, s3, s4, s5, s6, s7 float64
			for k, x := range row {
				y := (*[Lanes]float64)(b[k*Side+j&(Side-Lanes):])
				s0, s1, s2, s3 = s0+x*y[0], s1+x*y[1], s2+x*y[2], s3+x*y[3]
				s4, s5, s6, s7 = s4+x*y[4], s5+x*y[5], s6+x*y[6], s7+x*y[7]
			}
			for lane, sum := range [...]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
				dst[i+j+lane] += Real.Scale(sum, factor)
			}
		}
	}
}

// greater is max without its care for NaN and the sign of zero.
func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// vector returns the lanes that start offset weights after p.
func vector(p *float64, offset int) *[Lanes]float64 {
	return (*[Lanes]float64)(unsafe.Add(unsafe.Pointer(p), offset*8))
}

func convolveMaxGo(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) (some bool) {
	for i := 0; i < lanes; i += Lanes {
		none := math.Inf(-1)
		s0, s1, s2, s3, s4, s5, s6, s7 := none, none, none, none, none, none, none, none
		for k := range count {
			x, y := vector(a, i+k*strideA), vector(b, i+k*strideB)
			s0, s1, s2, s3 = greater(s0, x[0]+y[0]), greater(s1, x[1]+y[1]), greater(s2, x[2]+y[2]), greater(s3, x[3]+y[3])
			s4, s5, s6, s7 = greater(s4, x[4]+y[4]), greater(s5, x[5]+y[5]), greater(s6, x[6]+y[6]), greater(s7, x[7]+y[7])
		}
		to, from := vector(dst, i), vector(src, i)
		for lane, sum := range [...]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
			to[lane] = greater(from[lane], sum+factor)
			some = some || to[lane] != none
		}
	}
	return some
}

func convolveRealGo(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) (some bool) {
	for i := 0; i < lanes; i += Lanes {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for k := range count {
			x, y := vector(a, i+k*strideA), vector(b, i+k*strideB)
			s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
			s4, s5, s6, s7 = s4+x[4]*y[4], s5+x[5]*y[5], s6+x[6]*y[6], s7+x[7]*y[7]
		}
		to, from := vector(dst, i), vector(src, i)
		for lane, sum := range [...]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
			to[lane] = from[lane] + Real.Scale(sum, factor)
			some = some || to[lane] != 0
		}
	}
	return some
}

// sumGo makes a call of Convolve, in any instruction set, for each convolution.
func (k *Kernels) sumGo(dst, src *float64, list []Convolution, diagonal, stride, lane, lanes int) (some bool) {
	summed := false
	for i := range list {
		c := &list[i]
		e := diagonal - int(c.Start)
		if first, last := max(e-int(c.LastB), 0), min(e, int(c.LastA)); first <= last {
			a, b := vector(c.A, first*stride+lane), vector(c.B, (e-first)*stride+first+lane)
			some, src, summed = k.Convolve(dst, src, &a[0], &b[0], stride, 1-stride, last-first+1, lanes, c.Factor), dst, true
		}
	}
	if summed {
		return some
	}
	weights, zero := unsafe.Slice(src, lanes), k.Zero()
	copy(unsafe.Slice(dst, lanes), weights)
	return slices.ContainsFunc(weights, func(weight float64) bool { return weight != zero })
}

// rangeGo compares bits as unsigned integers, which order weights as floats do
// and put NaN last. Subtracting one puts zero last.
func rangeGo(weights *float64, lanes int) (low, high float64) {
	least, most := math.Float64bits(math.Inf(1))-1, uint64(0)
	for _, weight := range unsafe.Slice(weights, lanes) {
		bits := math.Float64bits(weight)
		least, most = min(least, bits-1), max(most, bits)
	}
	return math.Float64frombits(least + 1), math.Float64frombits(most)
}
