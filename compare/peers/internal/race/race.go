// Package race samples rivals in turn on one piece of work, and compares what
// it measured.
package race

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"
)

// A Cost is what one run took.
type Cost struct {
	Time time.Duration
	Peak int64 // resident bytes, or 0 if not known
}

// A Rival is one way to do the work.
type Rival struct {
	Name string
	// Run does the work once. A wrong answer is an error.
	Run func(context.Context) (Cost, error)
	// Uncapped is for a rival of which a lower bound on time says nothing.
	Uncapped bool

	team    Team
	seconds []float64     // a run's, in each sample
	spent   time.Duration // on all samples
	peak    int64
	stopped time.Duration // if set, its only run had not ended after this long
	retired bool
}

// A Team is rivals of which only the fastest counts. The others are stopped, or
// not sampled again, once they have clearly lost.
type Team []*Rival

// NewTeam makes rivals compete for one place. Put the likely winner first.
func NewTeam(rivals ...*Rival) Team {
	for _, rival := range rivals {
		rival.team = rivals
	}
	return rivals
}

// best returns the member with the lowest median, or failing that the one that
// was stopped soonest.
func (t Team) best() *Rival {
	best := t[0]
	for _, rival := range t[1:] {
		if rival.median() < best.median() || len(best.seconds) == 0 && rival.stopped < best.stopped {
			best = rival
		}
	}
	return best
}

func (r *Rival) summary() benchmath.Summary {
	return benchmath.AssumeNothing.Summary(benchmath.NewSample(r.seconds, &benchmath.DefaultThresholds), 0.95)
}

func (r *Rival) median() float64 {
	if len(r.seconds) == 0 {
		return math.Inf(1)
	}
	return r.summary().Center
}

// A Race is the rivals on one piece of work, and the comparisons to make of them.
type Race struct {
	Rivals  []*Rival
	Targets []Target
}

// Rules say how much to measure.
type Rules struct {
	Samples int           // for each rival
	Sample  time.Duration // quicker work is repeated for this long
	Budget  time.Duration // a rival that has used this much starts no more samples
	Cap     time.Duration // a run is stopped after this long, if it can be
}

// A team member has lost when it takes lostBy times as long as another. It gets
// leastTrialTime in any case, so that one slow start does not decide.
const (
	lostBy         = 1.5
	leastTrialTime = time.Second
)

// Run samples the rivals in turn, and writes each sample as it arrives.
func (r Race) Run(ctx context.Context, name string, rules Rules, out *benchfmt.Writer) error {
	for range rules.Samples {
		for _, rival := range r.Rivals {
			if rival.retired {
				continue
			}
			if err := rival.sample(ctx, name, rules, out); err != nil {
				return fmt.Errorf("%s: %w", rival.Name, err)
			}
		}
		for _, rival := range r.Rivals {
			lost := rival.spent >= leastTrialTime && rival.median() > rival.losingTime()
			rival.retired = rival.retired || lost || rival.spent >= rules.Budget
		}
	}
	return nil
}

// losingTime returns the seconds past which a rival has lost to its team.
func (r *Rival) losingTime() float64 {
	seconds := math.Inf(1)
	for _, other := range r.team {
		seconds = min(seconds, lostBy*other.median())
	}
	return seconds
}

func (r *Rival) sample(ctx context.Context, race string, rules Rules, out *benchfmt.Writer) error {
	timeout := time.Duration(1e9 * min(rules.Cap.Seconds(), max(r.losingTime(), leastTrialTime.Seconds())))
	if r.Uncapped || len(r.seconds) > 0 { // once it has finished, dropping slow runs would flatter it
		timeout = math.MaxInt64
	}
	runtime.GC() // so that no rival pays for another's garbage
	var total Cost
	runs, start := 0, time.Now()
	for ; runs == 0 || time.Since(start) < rules.Sample; runs++ {
		limited, cancel := context.WithTimeout(ctx, timeout)
		cost, err := r.Run(limited)
		cancel()
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			r.stopped, r.retired = timeout, true
			return nil
		} else if err != nil {
			return err
		}
		total = Cost{total.Time + cost.Time, max(total.Peak, cost.Peak)}
	}
	seconds := total.Time.Seconds() / float64(runs)
	r.seconds, r.spent, r.peak = append(r.seconds, seconds), r.spent+time.Since(start), max(r.peak, total.Peak)

	values := []benchfmt.Value{{Value: math.Round(1e9 * seconds), Unit: "ns/op"}}
	if total.Peak > 0 {
		values = append(values, benchfmt.Value{Value: float64(total.Peak), Unit: "peak-RSS-bytes"})
	}
	return out.Write(&benchfmt.Result{Name: benchfmt.Name(race + "/by=" + r.Name), Iters: runs, Values: values})
}
