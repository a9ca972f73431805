package weights

import (
	"context"
	"math"
	"slices"
)

// A Term adds Weight times the product of its Factors to the equation of the
// unknown Head. A rule whose body is all nullable is a term of the system for
// the weight of the empty string.
type Term struct {
	Head    int32
	Weight  float64
	Factors []int32
}

// Least returns the least solution of the n equations that the terms make up:
// for each unknown, the semiring's sum over all trees of terms. The semiring is
// Real or Cost. Where the sum diverges the value is +Inf, or -Inf for costs.
func Least(ctx context.Context, ring Semiring, n int, terms []Term) ([]float64, error) {
	byHead := make([][]Term, n)
	successors := make([][]int32, n)
	for _, t := range usable(ring, n, terms) {
		byHead[t.Head] = append(byHead[t.Head], t)
		successors[t.Head] = append(successors[t.Head], t.Factors...)
	}
	x := make([]float64, n)
	local := slices.Repeat([]int32{-1}, n) // the place in the current component
	for _, members := range Components(successors) {
		for i, v := range members {
			local[v] = int32(i)
		}
		var system []Term
		for i, v := range members {
			for _, t := range byHead[v] {
				reduced := Term{Head: int32(i), Weight: t.Weight}
				for _, f := range t.Factors {
					if local[f] >= 0 {
						reduced.Factors = append(reduced.Factors, local[f])
					} else {
						reduced.Weight = ring.Times(reduced.Weight, x[f])
					}
				}
				system = append(system, reduced)
			}
		}
		solution, err := solveComponent(ctx, ring, len(members), system)
		if err != nil {
			return nil, err
		}
		for i, v := range members {
			x[v], local[v] = solution[i], -1
		}
	}
	return x, nil
}

// usable returns the terms that occur in some finite tree of non-zero weight.
func usable(ring Semiring, n int, terms []Term) []Term {
	missing := make([]int, len(terms))
	uses := make([][]int, n)
	var ready []Term
	for i, t := range terms {
		if t.Weight == ring.Zero() {
			continue
		}
		if missing[i] = len(t.Factors); missing[i] == 0 {
			ready = append(ready, t)
		}
		for _, f := range t.Factors {
			uses[f] = append(uses[f], i)
		}
	}
	for next := 0; next < len(ready); next++ {
		head := ready[next].Head
		for _, i := range uses[head] {
			if missing[i]--; missing[i] == 0 {
				ready = append(ready, terms[i])
			}
		}
		uses[head] = nil
	}
	return ready
}

func solveComponent(ctx context.Context, ring Semiring, n int, terms []Term) ([]float64, error) {
	switch {
	case !slices.ContainsFunc(terms, func(t Term) bool { return len(t.Factors) > 0 }):
		sum := ring.Zero() // without a cycle there is one unknown
		for _, t := range terms {
			sum = ring.Plus(sum, t.Weight)
		}
		return []float64{sum}, nil
	case ring == Cost:
		return relax(ctx, n, usable(Cost, n, terms))
	}
	return newton(ctx, n, terms)
}

// relax is Bellman and Ford's method. A best tree repeats no unknown on a
// branch, so a change in round n+1 proves a cycle of negative cost.
func relax(ctx context.Context, n int, terms []Term) ([]float64, error) {
	x := slices.Repeat([]float64{Cost.Zero()}, n)
	for range n + 1 {
		changed := false
		for _, t := range terms {
			cost := t.Weight
			for _, f := range t.Factors {
				cost = Cost.Times(cost, x[f])
			}
			if cost < x[t.Head]-margin {
				x[t.Head], changed = cost, true
			}
		}
		if err := ctx.Err(); err != nil || !changed {
			return x, err
		}
	}
	return slices.Repeat([]float64{math.Inf(-1)}, n), nil
}

const (
	// maxNewtonSteps is ample: at worst a step gains one bit.
	maxNewtonSteps = 500
	// slack is the relative residual at which a system on the edge of
	// divergence counts as solved. Rounded weights can push it just over.
	slack = 1e-13
)

// newton solves a strongly connected system by Newton's method, which from
// zero rises to the least solution (Etessami and Yannakakis). Plain iteration
// would not do: on x = x²/2 + 1/2 its error after k rounds is 2/k.
func newton(ctx context.Context, n int, terms []Term) ([]float64, error) {
	x := make([]float64, n)
	for range maxNewtonSteps {
		step := residual(x, terms)
		nearlySolved := true
		for i := range step {
			nearlySolved = nearlySolved && math.Abs(step[i]) <= slack*x[i]
		}
		system, err := Factor(ctx, Real, n, jacobian(x, terms))
		if err != nil {
			return nil, err
		}
		system.Solve(step)
		moved := false
		for i, d := range step {
			infinite := math.IsInf(d, 0) || math.IsNaN(d)
			// A long step from a tiny residual would leap over a double root.
			if nearlySolved && (infinite || math.Abs(d) > math.Sqrt(slack)*10*x[i]) {
				return x, nil
			}
			if infinite {
				return slices.Repeat([]float64{math.Inf(1)}, n), nil
			}
			moved = moved || math.Abs(d) > 0x1p-52*x[i]
		}
		for i, d := range step {
			x[i] += d
		}
		if !moved {
			break
		}
	}
	return x, nil
}

// residual returns f(x) - x, computed in twice the precision: near a double
// root it is the square of the error, which would stall at 1e-8.
func residual(x []float64, terms []Term) []float64 {
	sum, lost := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		sum[i] = -x[i]
	}
	for _, t := range terms {
		high, low := t.Weight, 0.0
		for _, f := range t.Factors {
			product := float64(high * x[f]) // the conversion forbids fusing
			high, low = product, math.FMA(high, x[f], -product)+low*x[f]
		}
		old := sum[t.Head]
		total := old + high
		taken := total - old
		sum[t.Head] = total
		lost[t.Head] += (old - (total - taken)) + (high - taken) + low
	}
	for i := range sum {
		sum[i] += lost[i]
	}
	return sum
}

// jacobian returns the partial derivatives of the terms at x.
func jacobian(x []float64, terms []Term) []Edge {
	var edges []Edge
	for _, t := range terms {
		first, before := len(edges), t.Weight
		for _, f := range t.Factors {
			edges = append(edges, Edge{t.Head, f, before})
			before = Real.Times(before, x[f])
		}
		after := 1.0
		for i, f := range slices.Backward(t.Factors) {
			edges[first+i].Weight = Real.Times(edges[first+i].Weight, after)
			after = Real.Times(after, x[f])
		}
	}
	return edges
}
