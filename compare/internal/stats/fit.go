package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	fitSpan   = 8    // a fit covers the sizes within this factor of the largest
	fitPoints = 4    // and reaches further down until it has this many
	fitDoubt  = 0.15 // a longest residual above this, in ln y, is no power law
)

// A Fit is the exponent e of y = c·xᵉ over the largest sizes measured.
type Fit struct {
	Estimate
	From, To float64
	Points   int
	Doubtful bool // some point lies well off the line
}

// Exponent fits a line to ln y against ln x, for x in rising order. The interval
// comes from the points' scatter about the line, so it covers both noise and a
// poor fit. It reports false for fewer than three distinct points.
func Exponent(xs, ys []float64) (Fit, bool) {
	first := max(len(xs)-fitPoints, 0)
	for first > 0 && xs[first-1]*fitSpan >= xs[len(xs)-1] {
		first--
	}
	var x, y []float64
	for i := first; i < len(xs); i++ {
		x, y = append(x, math.Log(xs[i])), append(y, math.Log(ys[i]))
	}
	if len(x) < 3 || x[0] == x[len(x)-1] {
		return Fit{}, false
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	var squares, longest float64
	for i := range x {
		residual := y[i] - intercept - slope*x[i]
		squares, longest = squares+residual*residual, max(longest, math.Abs(residual))
	}
	freedom := float64(len(x) - 2)
	standardError := math.Sqrt(squares / freedom / (stat.Variance(x, nil) * float64(len(x)-1)))
	margin := standardError * distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile((1+confidence)/2)
	return Fit{Estimate{slope, slope - margin, slope + margin}, xs[first], xs[len(xs)-1], len(x), longest > fitDoubt}, true
}
