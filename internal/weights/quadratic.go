package weights

import (
	"context"
	"math"
	"slices"

	"github.com/valiant/valiant/internal/scaled"
)

// Shares of the solution so far.
const (
	negligibleStep  = 1e-17 // a step this small changes nothing
	roundingShare   = 1e-14 // a residual this small may come from rounding the weights
	DoubleRootError = 1e-8  // DoubleRootError is about how far rounding moves a double root
)

// A Quadratic adds Factor × x[First] × x[Second] to the equation of x[Head]. A
// negative Second makes it linear.
type Quadratic struct {
	Head, First, Second int32
	Factor              scaled.Number
}

// Newton replaces the constants b with the least solution of x = terms(x) + b.
// Unlike [Least], it is not bound to the range of a float64.
//
// Newton's method, started at zero, rises to that solution, and in the end
// gains at least a bit in each round. With J the derivative, a round solves
// step = J(x)·step + residual. The next residual is just the quadratic terms
// applied to the step, so nothing has to be subtracted.
//
// It reports whether the solution is a double root, as far as rounding can tell.
func Newton(ctx context.Context, terms []Quadratic, b []scaled.Number) (double bool, err error) {
	x, residual := b, slices.Clone(b)
	clear(x)
	for lastStep := math.Inf(1); ; {
		linear, err := Linearize(ctx, terms, x)
		if err != nil {
			return false, err
		}
		step := slices.Clone(residual)
		linear.SolveScaled(step)
		size := largestShare(step, x)
		nearlySolved := largestShare(residual, x) < roundingShare
		if nearlySolved && size >= lastStep {
			return true, nil // the derivative is singular, and a step would leap over the root
		}
		// Towards a double root the steps only halve, so twice the step lands on it.
		double = nearlySolved && size > DoubleRootError && size > 0.45*lastStep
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
			if t.Second >= 0 {
				residual[t.Head] = residual[t.Head].Plus(t.Factor.Times(step[t.First]).Times(step[t.Second]))
			}
		}
	}
}

// Linearize factors the derivative of the terms at x.
func Linearize(ctx context.Context, terms []Quadratic, x []scaled.Number) (*Linear, error) {
	edges := make([]Edge, 0, len(terms))
	add := func(head, unknown int32, factor scaled.Number) {
		edges = append(edges, Edge{From: head, To: unknown, Weight: factor.Log()})
	}
	for _, t := range terms {
		if t.Second < 0 {
			add(t.Head, t.First, t.Factor)
		} else {
			add(t.Head, t.First, t.Factor.Times(x[t.Second]))
			add(t.Head, t.Second, t.Factor.Times(x[t.First]))
		}
	}
	return Factor(ctx, Log, len(x), edges)
}

// SolveScaled is [Linear.Solve] for a system in the [Log] semiring.
func (l *Linear) SolveScaled(b []scaled.Number) {
	logs := make([]float64, len(b))
	for i, value := range b {
		logs[i] = value.Log()
	}
	l.Solve(logs)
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
