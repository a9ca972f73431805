package valiant

import (
	"cmp"

	"github.com/valiant/valiant/chart"
)

// A forecast tells from the memory that short spans took what all will take.
// A dense chart grows with n² and takes time n³, so it would otherwise meet the
// limit only after most of an hour.
type forecast struct {
	share, bytes float64 // at the last milestone
	density      float64 // bytes for each share, in the stretch before it
}

// next takes the bytes in use with a share of all spans filled, the shortest
// first, and returns the bytes that all will take.
//
// It errs on the low side. Any fall in density from one stretch to the next is
// taken to double with the spans' length, as it does in a text of separate parts.
func (f *forecast) next(share, bytes float64) float64 {
	density, fall := max(bytes-f.bytes, 0)/(share-f.share), 1.0
	if f.density > 0 {
		fall = max(1-density/f.density, 0)
	}
	*f = forecast{share, bytes, density}
	for ; share < 1; share *= 2 {
		fall *= 2
		density *= max(1-fall, 0)
		bytes += density * (min(2*share, 1) - share)
	}
	return bytes
}

// A run is refused on a forecast once it has used this share of its limit, and is
// on course to pass it by this factor.
const evidenceShare, forecastMargin = 1.0 / 16, 1.25

// checkCourse is the milestone of a long run.
func (r *run) checkCourse(share float64) {
	used, limit := float64(r.budget.Used()), cmp.Or(r.budget.Limit, chart.DefaultMemory())
	if total := r.forecast.next(share, used); used >= evidenceShare*float64(limit) && total > forecastMargin*float64(limit) {
		r.fail(&chart.LimitError{Resource: chart.Memory, Limit: limit, Forecast: int64(total)})
	}
}
