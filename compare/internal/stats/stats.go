// Package stats estimates medians, ratios, crossovers and exponents, each with a
// 95% interval. The same samples always give the same figures.
package stats

import (
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/perf/benchmath"
)

const (
	confidence = 0.95
	resamples  = 1000
)

// An Estimate is a value with its interval. An end that is not known is infinite.
type Estimate struct{ Value, Low, High float64 }

// Median returns the middle of some values.
func Median(values []float64) float64 { return sortedMedian(slices.Sorted(slices.Values(values))) }

func sortedMedian(sorted []float64) float64 {
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Summary returns the median with the interval that benchstat gives. Fewer than
// six values have no such interval, and get their range.
func Summary(values []float64) Estimate {
	sample := benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
	summary := benchmath.AssumeNothing.Summary(sample, confidence)
	return Estimate{Median(values), max(summary.Lo, slices.Min(values)), min(summary.Hi, slices.Max(values))}
}

// Ratio returns the ratio of the medians of a and b, with a bootstrap interval.
func Ratio(a, b []float64) Estimate {
	low, high := bootstrap(func(r *resampler) float64 { return r.median(a) / r.median(b) })
	return Estimate{Median(a) / Median(b), low, high}
}

type resampler struct {
	random *rand.Rand
	drawn  []float64
}

// median returns the median of as many values, drawn with replacement.
func (r *resampler) median(values []float64) float64 {
	r.drawn = r.drawn[:0]
	for range values {
		r.drawn = append(r.drawn, values[r.random.IntN(len(values))])
	}
	slices.Sort(r.drawn)
	return sortedMedian(r.drawn)
}

// bootstrap returns the percentile interval of a statistic.
func bootstrap(statistic func(*resampler) float64) (low, high float64) {
	r := resampler{random: rand.New(rand.NewPCG(1, 1))}
	values := make([]float64, resamples)
	for i := range values {
		values[i] = statistic(&r)
	}
	slices.Sort(values)
	tail := int(math.Round(resamples * (1 - confidence) / 2))
	return values[tail-1], values[resamples-tail]
}
