package equations

import (
	"math"
	"slices"

	"github.com/valiant/valiant/forest/internal/scaled"
)

// Shares of the solution so far.
const (
	settled  = 1e-17 // a step this small changes nothing
	rounding = 1e-14 // a residual this small may come from rounding the weights
)

// Newton replaces the constants b with the least solution of x = terms(x) + b.
//
// Newton's method, started at zero, rises to that solution, and in the end
// gains at least a bit in each round. With J the derivative, a round solves
// step = J(x)·step + residual. The next residual f(x) − x is just the quadratic
// terms applied to the step, so nothing is lost by subtraction.
func Newton(terms []Term, b []scaled.Number, meter Meter) {
	x, residual := b, slices.Clone(b)
	clear(x)
	step := make([]scaled.Number, len(x))
	var linear []Term
	for lastStep := math.Inf(1); ; {
		linear = derivative(linear[:0], terms, x)
		system := Eliminate(len(x), linear, meter)
		if !meter(-system.bytes, 0) {
			return
		}
		copy(step, residual)
		system.Solve(step)
		size := largestShare(step, x)
		if size >= lastStep && largestShare(residual, x) < rounding {
			return // at a double root, where the derivative is singular
		}
		for i := range x {
			x[i] = x[i].Plus(step[i])
		}
		if lastStep = size; size < settled {
			return
		}
		clear(residual)
		for _, t := range terms {
			if t.Second != None {
				residual[t.Head] = residual[t.Head].Plus(t.Factor.Times(step[t.First]).Times(step[t.Second]))
			}
		}
	}
}

func derivative(linear, terms []Term, x []scaled.Number) []Term {
	for _, t := range terms {
		if t.Second == None {
			linear = append(linear, t)
			continue
		}
		linear = append(linear,
			Term{t.Head, t.First, None, t.Factor.Times(x[t.Second])},
			Term{t.Head, t.Second, None, t.Factor.Times(x[t.First])})
	}
	return linear
}

// largestShare returns the largest part[i] / whole[i] where whole[i] is finite.
func largestShare(part, whole []scaled.Number) float64 {
	largest := 0.0
	for i, p := range part {
		switch {
		case p.IsZero() || whole[i].IsInf():
		case p.IsInf() || whole[i].IsZero():
			return math.Inf(1)
		default:
			largest = max(largest, p.Over(whole[i]))
		}
	}
	return largest
}
