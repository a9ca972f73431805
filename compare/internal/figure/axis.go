package figure

import (
	"cmp"
	"math"
	"strconv"
)

// An Axis is logarithmic.
type Axis struct {
	Label string
	// Tick prints a value. Without it there are no ticks.
	Tick func(float64) string
	// Binary puts the ticks at powers of two, not of ten.
	Binary bool

	most int // ticks; 0 for maxTicks
}

const maxTicks = 7

type span struct{ low, high float64 }

func (s *span) include(value float64) { s.low, s.high = min(s.low, value), max(s.high, value) }

// share returns how far along a span a value lies, from 0 to 1.
func (s span) share(value float64) float64 {
	return min(max(math.Log(value/s.low)/math.Log(s.high/s.low), 0), 1)
}

// widen leaves a margin around the data, and room for a tick.
func (a Axis) widen(data span) span {
	room := max(math.Pow(data.high/data.low, 0.04), math.Sqrt(1.5*data.low/data.high))
	if a.Binary && data.high < 2*data.low {
		room = 2
	}
	return span{data.low / room, data.high * room}
}

// ticks returns the finest round values that do not crowd a span.
func (a Axis) ticks(s span) []float64 {
	if a.Tick == nil {
		return nil
	}
	base, series := 10.0, [][]float64{{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9}, {1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}}
	if a.Binary {
		base, series = 2, nil
	}
	for _, steps := range series {
		if values := multiples(s, base, steps); len(values) <= cmp.Or(a.most, maxTicks) {
			return values
		}
	}
	for stride := base; ; stride *= base {
		if values := multiples(s, stride, []float64{1}); len(values) <= cmp.Or(a.most, maxTicks) {
			return values
		}
	}
}

// multiples returns each step times each power of base that lies in a span.
func multiples(s span, base float64, steps []float64) (values []float64) {
	for power := math.Floor(math.Log(s.low) / math.Log(base)); math.Pow(base, power) <= s.high; power++ {
		for _, step := range steps {
			value, _ := strconv.ParseFloat(strconv.FormatFloat(step*math.Pow(base, power), 'g', 14, 64), 64)
			if value >= s.low && value <= s.high {
				values = append(values, value)
			}
		}
	}
	return values
}
