// Package measure times rivals against each other within a budget. It knows
// nothing of grammars or matrices: a rival is a call with an answer to check.
package measure

import (
	"context"
	"errors"
	"time"

	"github.com/valiant/valiant/compare/internal/store"
)

// A Plan is everything that a study measures.
type Plan struct {
	Series     []Series
	Samples    int           // of each measurement
	SampleTime time.Duration // a sample repeats a call until it is about this long
	Budget     time.Duration // for the series given to [Run]; 0 for no limit
	Overdraft  float64       // the multiple of its allowance that a series may take
	Refine     int           // the most groups to add near the crossings of a series
}

// A Series is some rivals at rising sizes.
type Series struct {
	store.Series
	Points []float64
	// Weight is its claim on the budget, against the other series.
	Weight float64
	// Growth is the highest exponent at which times can be expected to rise.
	Growth float64
	// Entrants are the rivals, in the order of their names in Rivals. Time is
	// kept back for the first to go on when the others cannot.
	Entrants []Rival
	// Referees give a second answer, untimed, where a case has no Verify and
	// the rivals that are left all share one method.
	Referees []Rival
	Setup    func(x float64) Case `json:"-"`
}

// A Rival is one way to do the work of a series.
type Rival struct {
	Name string
	// Method is the same for rivals that share code, and so cannot vouch for
	// each other.
	Method  string
	Threads int     // the processors that it gets, collector included; 0 for one
	Reach   float64 // the largest size planned; 0 for all
	Share   float64 // of the series' time that it may use
}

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
