// Package weights solves the equations that cycles put on a weighted grammar:
// linear ones for chains of unit rules, and polynomial ones for the weight of
// the empty string. It knows no grammar; unknowns are numbered from 0.
package weights

import "math"

// A Semiring says how weights combine. In each, zero times anything is zero,
// and a sum that diverges is an infinity other than zero.
type Semiring uint8

// The semirings.
const (
	Real Semiring = iota // non-negative numbers, added and multiplied
	Log                  // the natural logarithms of Real
	Cost                 // the lowest of sums
)

// margin is how close to 1 the weight of a loop may come before its series
// counts as divergent: 0.7 + 0.2 + 0.1 falls short of 1 only by rounding.
const margin = 1e-14

// Zero returns the weight of no derivation.
func (s Semiring) Zero() float64 {
	switch s {
	case Log:
		return math.Inf(-1)
	case Cost:
		return math.Inf(1)
	}
	return 0
}

// One returns the weight of a derivation without steps.
func (s Semiring) One() float64 {
	if s == Real {
		return 1
	}
	return 0
}

// Plus returns the weight of a choice between a and b.
func (s Semiring) Plus(a, b float64) float64 {
	switch s {
	case Log:
		low, high := min(a, b), max(a, b)
		if math.IsInf(low, 0) || math.IsInf(high, 0) {
			return high
		}
		return high + math.Log1p(math.Exp(low-high))
	case Cost:
		return min(a, b)
	}
	return a + b
}

// Times returns the weight of a followed by b.
func (s Semiring) Times(a, b float64) float64 {
	if zero := s.Zero(); a == zero || b == zero {
		return zero
	}
	if s == Real {
		return a * b
	}
	return a + b
}

// Star returns the weight of any number of turns through a loop of weight a.
func (s Semiring) Star(a float64) float64 {
	switch {
	case s == Real && a < 1-margin:
		return 1 / (1 - a)
	case s == Log && a < -margin:
		return -math.Log(-math.Expm1(a))
	case s == Cost && a >= -margin:
		return 0
	case s == Cost:
		return math.Inf(-1)
	}
	return math.Inf(1)
}
