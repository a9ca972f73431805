package stats

import "math"

// A Duel holds two rivals' times at one size.
type Duel struct {
	X                     float64
	Challenger, Incumbent []float64
}

// A Crossover is the size from which a challenger stays ahead. Its value, or an
// end of its interval, is -Inf for "from the smallest size measured" and +Inf
// for "not at the largest".
type Crossover struct {
	Estimate
	// Below and Above are the measured sizes around a finite value.
	Below, Above float64
}

// Crossing returns the crossover of duels in rising order, without an interval.
// It interpolates the log of the ratio of medians against the log of the size.
func Crossing(duels []Duel) Crossover { return crossing(duels, Median) }

// Cross returns the crossover with its bootstrap interval.
func Cross(duels []Duel) Crossover {
	c := Crossing(duels)
	c.Low, c.High = bootstrap(func(r *resampler) float64 { return crossing(duels, r.median).Value })
	c.Low, c.High = min(c.Low, c.Value), max(c.High, c.Value)
	return c
}

func crossing(duels []Duel, median func([]float64) float64) Crossover {
	var leadAbove float64
	for i := len(duels) - 1; i >= 0; i-- {
		lead := math.Log(median(duels[i].Incumbent) / median(duels[i].Challenger))
		if lead > 0 {
			leadAbove = lead
			continue
		}
		if i == len(duels)-1 {
			return Crossover{Estimate: Estimate{Value: math.Inf(1)}}
		}
		below, above := duels[i].X, duels[i+1].X
		return Crossover{Estimate{Value: below * math.Pow(above/below, lead/(lead-leadAbove))}, below, above}
	}
	return Crossover{Estimate: Estimate{Value: math.Inf(-1)}}
}
