// Package measure times rivals against each other within a budget. It knows
// nothing of grammars or matrices: a rival is a call with an answer to check.
package measure

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/valiant/valiant/compare/internal/store"
)

// A Plan is everything that a study measures.
type Plan struct {
	Series     []Series
	Samples    int           // of each measurement
	SampleTime time.Duration // a sample repeats a call until it is about this long
	Budget     time.Duration // for the series given to [Run]; 0 for no limit
	Refine     int           // the most groups to add near the crossings of a series
}

// A Series is some rivals at rising sizes.
type Series struct {
	store.Series
	Points []float64
	// Weight is its claim on the budget when that is split among shards.
	Weight float64
	// Growth is the highest exponent at which times can be expected to rise.
	Growth float64
	// Entrants are the rivals, in the order of their names in Rivals.
	Entrants []Rival
	// Referees give a second answer, untimed, where a case has no Verify and
	// the rivals that are left all share one method.
	Referees []Rival
	Setup    func(x float64) Case `json:"-"`
	// Inputs counts the inputs of each size that a call works through, where
	// that is not one. A sample is the mean time for an input.
	Inputs map[int]int
}

// stage places point i in the order of the whole study, from 1. Each doubling of
// a length is one stage.
func (s Series) stage(i int) float64 {
	if s.Axis != "n" {
		return float64(i + 1)
	}
	return max(math.Log2(s.Points[i])-3, 1)
}

func (s Series) inputs(x float64) float64 { return float64(max(s.Inputs[int(x)], 1)) }

// A Rival is one way to do the work of a series.
type Rival struct {
	Name string
	// Method is the same for rivals that share code, and so cannot vouch for
	// each other.
	Method string
	// Task is the same for rivals that must give the same answer.
	Task     string
	Threads  int     // the processors that it gets, collector included; 0 for one
	From     float64 // the smallest size planned
	Reach    float64 // the largest; 0 for all
	Priority float64 // how much time it is worth, against other rivals
}

func (r Rival) reaches(x float64) bool { return r.Reach == 0 || x <= r.Reach }

// A Case is the work at one size.
type Case struct {
	// Prepare returns the call of a rival or referee.
	Prepare func(name string) Call
	// Verify, if not nil, checks an answer without a second one.
	Verify func(answer any) error
	// Compare returns an error that says where two answers differ, or nil.
	Compare func(a, b any) error
}

// A Call does the work once.
type Call func(context.Context) (Result, error)

// A Result is what one call gave.
type Result struct {
	Answer     any
	Operations int64 // in a counted series
	// Elapsed is set by a rival in another process that timed itself.
	Elapsed time.Duration
	// Remote says that the work was done in another process, whose memory
	// cannot be seen.
	Remote bool
}

// ErrWrongAnswer ends a study: some answer was not the one that another method gave.
var ErrWrongAnswer = errors.New("the answers differ")
