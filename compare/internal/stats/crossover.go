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

// farthest is how many times the largest size an extrapolation may reach.
const farthest = 64

// Extrapolate returns where a challenger that is behind at the last duel would draw
// level, if the ratio of the times kept to its fitted power law. The interval is
// from that of the exponent. It returns 0 unless the challenger is clearly gaining,
// and would arrive within a factor of [farthest].
func Extrapolate(duels []Duel) Estimate {
	var xs, ratios []float64
	for _, duel := range duels {
		xs, ratios = append(xs, duel.X), append(ratios, Median(duel.Incumbent)/Median(duel.Challenger))
	}
	fit, ok := Exponent(xs, ratios)
	if !ok || fit.Low <= 0 {
		return Estimate{}
	}
	last := len(xs) - 1
	level := func(exponent float64) float64 { return xs[last] * math.Pow(ratios[last], -1/exponent) }
	if e := (Estimate{level(fit.Value), level(fit.High), level(fit.Low)}); e.High <= farthest*xs[last] {
		return e
	}
	return Estimate{}
}
