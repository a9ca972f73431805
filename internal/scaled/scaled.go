// Package scaled has non-negative numbers with a separate exponent. They have
// the range of logarithms, and adding them needs no call of exp or log.
package scaled

import "math"

// A Number is fraction × 2^exponent, with the fraction in [1, 2), or zero, or
// infinity. Zero times infinity is zero. The zero value is zero.
type Number struct{ fraction, exponent float64 }

// Of converts a non-negative float.
func Of(x float64) Number { return normal(x, 0) }

// Exp is the inverse of [Number.Log].
func Exp(log float64) Number {
	if math.Abs(log) < negligible || math.IsInf(log, 0) {
		return Of(math.Exp(log))
	}
	exponent, rest := math.Modf(log / math.Ln2)
	return normal(math.Exp2(rest), exponent)
}

// One returns 1.
func One() Number { return Number{1, 0} }

// Infinity returns the value of a sum that diverges.
func Infinity() Number { return Number{math.Inf(1), math.MaxFloat64} }

func normal(fraction, exponent float64) Number {
	switch {
	case fraction == 0 || exponent < -math.MaxFloat64:
		return Number{}
	case fraction > math.MaxFloat64 || exponent >= math.MaxFloat64:
		return Infinity()
	}
	half, shift := math.Frexp(fraction)
	return Number{2 * half, exponent + float64(shift-1)}
}

// IsZero reports whether x is 0.
func (x Number) IsZero() bool { return x.fraction == 0 }

// IsInf reports whether x is infinite.
func (x Number) IsInf() bool { return x.fraction > 2 }

// Log returns the natural logarithm.
func (x Number) Log() float64 {
	if math.Abs(x.exponent) < negligible {
		return math.Log(x.Float())
	}
	return math.Log(x.fraction) + x.exponent*math.Ln2
}

// Bits returns the length of the integer part of x in binary, if x ≥ 1.
func (x Number) Bits() float64 { return x.exponent + 1 }

// Float returns the nearest float64, which may be 0 or +Inf.
func (x Number) Float() float64 {
	return math.Ldexp(x.fraction, int(max(min(x.exponent, 2000), -2000)))
}

// Times returns x × y.
func (x Number) Times(y Number) Number {
	var sum Sum
	sum.AddProduct(x, y)
	return sum.Number()
}

// Plus returns x + y.
func (x Number) Plus(y Number) Number {
	sum := Sum(x)
	sum.AddProduct(y, One())
	return sum.Number()
}

// Over returns x / y as a float, for finite x and y and y > 0.
func (x Number) Over(y Number) float64 {
	return normal(x.fraction/y.fraction, x.exponent-y.exponent).Float()
}

// A Sum adds products up. The zero value is empty.
type Sum struct{ fraction, exponent float64 }

// A term that is this many binary places below the sum is left out.
const negligible = 512

// AddProduct adds x × y.
func (s *Sum) AddProduct(x, y Number) {
	product, exponent := x.fraction*y.fraction, x.exponent+y.exponent
	switch gap := exponent - s.exponent; {
	case !(product > 0): // also zero times infinity
	case s.fraction == 0:
		s.fraction, s.exponent = product, exponent
	case gap >= negligible: // the fraction may have grown to nearly as much
		s.fraction, s.exponent = product+math.Ldexp(s.fraction, -int(min(gap, 4*negligible))), exponent
	case gap > -negligible:
		// The conversion forbids a fused multiply-add, which would make the
		// last digit depend on the processor.
		s.fraction += float64(product * math.Float64frombits(uint64(1023+int64(gap))<<52))
	}
}

// Number returns the sum so far.
func (s *Sum) Number() Number { return normal(s.fraction, s.exponent) }
