package forest

import (
	"context"
	"math"
	"slices"

	"github.com/valiant/valiant/internal/scaled"
	"github.com/valiant/valiant/internal/weights"
)

// Shares of the solution so far.
const (
	negligibleStep  = 1e-17 // a step this small changes nothing
	roundingShare   = 1e-14 // a residual this small may come from rounding the weights
	doubleRootError = 1e-8  // rounding moves a double root by about this much
)

// newton replaces the constants b with the least solution of x = terms(x) + b.
// Unlike [weights.Least], it is not bound to the range of a float64.
//
// Newton's method, started at zero, rises to that solution, and in the end
// gains at least a bit in each round. With J the derivative, a round solves
// step = J(x)·step + residual. The next residual is just the quadratic terms
// applied to the step, so nothing has to be subtracted.
//
// It reports whether the solution is a double root, as far as rounding can tell.
func newton(ctx context.Context, terms []term[scaled.Number], b []scaled.Number) (double bool, err error) {
	x, residual := b, slices.Clone(b)
	clear(x)
	for lastStep := math.Inf(1); ; {
		linear, err := linearize(ctx, terms, x)
		if err != nil {
			return false, err
		}
		step := slices.Clone(residual)
		solveLinear(linear, step)
		size := largestShare(step, x)
		nearlySolved := largestShare(residual, x) < roundingShare
		if nearlySolved && size >= lastStep {
			return true, nil // the derivative is singular, and a step would leap over the root
		}
		// Towards a double root the steps only halve, so twice the step lands on it.
		double = nearlySolved && size > doubleRootError && size > 0.45*lastStep
		for i := range x {
			if x[i] = x[i].Plus(step[i]); double {
				x[i] = x[i].Plus(step[i])
			}
		}
		if lastStep = size; double || size < negligibleStep {
			return double, nil
		}
		clear(residual)
		for _, t := range terms {
			if t.second != noUnknown {
				residual[t.head] = residual[t.head].Plus(t.factor.Times(step[t.first]).Times(step[t.second]))
			}
		}
	}
}

// linearize factors the derivative of the terms at x.
func linearize(ctx context.Context, terms []term[scaled.Number], x []scaled.Number) (*weights.Linear, error) {
	edges := make([]weights.Edge, 0, len(terms))
	add := func(head, unknown int32, factor scaled.Number) {
		edges = append(edges, weights.Edge{From: head, To: unknown, Weight: factor.Log()})
	}
	for _, t := range terms {
		if t.second == noUnknown {
			add(t.head, t.first, t.factor)
		} else {
			add(t.head, t.first, t.factor.Times(x[t.second]))
			add(t.head, t.second, t.factor.Times(x[t.first]))
		}
	}
	return weights.Factor(ctx, weights.Log, len(x), edges)
}

// solveLinear replaces the constants b with the least solution.
func solveLinear(linear *weights.Linear, b []scaled.Number) {
	logs := make([]float64, len(b))
	for i, value := range b {
		logs[i] = value.Log()
	}
	linear.Solve(logs)
	for i, log := range logs {
		b[i] = scaled.Exp(log)
	}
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
