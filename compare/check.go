package compare

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/crosscheck"
	"github.com/valiant/valiant/grammar"
)

// CheckOptions adjust [Check].
type CheckOptions struct {
	// Grammars is the number of grammars to draw, in all shards together. Each
	// gets three or four inputs.
	Grammars int
	Seed     uint64
	Shard    Shard

	// Engines are the engines to check; nil for all of [Engines]. Each must
	// have a name of its own.
	Engines []chart.Engine
	// Grammar, if set, takes the place of every random grammar.
	Grammar *grammar.Grammar
	// MaxLength is the most tokens in an input. With 0, a few inputs have
	// thousands, unless Grammar is large.
	MaxLength int

	Threads   int           // how many grammars to check at once; 0 for GOMAXPROCS
	Timeout   time.Duration // for one call of an engine; 0 for a minute
	MaxMemory int64         // for all calls at one time; 0 for [chart.DefaultMemory]

	// Progress is told the report so far after each grammar without a finding.
	// Calls never overlap.
	Progress func(CheckReport)
	// Resume is a report that Progress was told in an earlier run with the same
	// options. The check goes on from there.
	Resume CheckReport
}

func (o CheckOptions) validate() error {
	if min(o.Grammars, o.MaxLength, o.Threads, o.Resume.Grammars) < 0 || o.Timeout < 0 || o.MaxMemory < 0 {
		return errors.New("the number of grammars and the limits of a check must not be negative")
	}
	return o.Shard.check()
}

func (o CheckOptions) engines() []chart.Engine {
	if o.Engines == nil {
		return Engines()
	}
	return o.Engines
}

// limits gives each of several calls at once its share of the memory.
func (o CheckOptions) limits(calls int) crosscheck.Limits {
	memory := o.MaxMemory
	if memory == 0 {
		memory = chart.DefaultMemory()
	}
	return crosscheck.Limits{Timeout: cmp.Or(o.Timeout, time.Minute), MaxMemory: max(memory/int64(calls), 1)}
}

// Check compares the whole charts of engines with the referee's, on random
// grammars and inputs and with random [chart.Options]. A chart filled with
// Prune must be part of the referee's, and hold all of its parses. An engine that
// is also a [chart.Scorer] must give the scores of its forest, under random weights.
//
// Check stops at the first wrong answer, error, panic or timeout, and returns that case shrunk; otherwise
// the counterexample is nil. The grammars, the inputs and the first finding
// depend on the seed, but not on the threads or the way of sharding.
//
// An error means that the check could not go on. The report then covers the
// grammars before that point.
func Check(ctx context.Context, opts CheckOptions) (CheckReport, *Counterexample, error) {
	if err := opts.validate(); err != nil {
		return CheckReport{}, nil, err
	}
	threads := cmp.Or(opts.Threads, runtime.GOMAXPROCS(0))
	plan := crosscheck.NewPlan(opts.Seed, opts.engines(), crosscheck.Searches(opts.engines()), opts.Grammar, opts.MaxLength, opts.limits(threads))
	report := opts.Resume.clone()
	step := max(opts.Shard.Count, 1)
	var finding *crosscheck.Finding
	err := runInOrder(ctx, plan, opts.Shard.Index+report.Grammars*step, opts.Grammars, step, threads, func(round crosscheck.Round) bool {
		report.add(round)
		if finding = round.Finding; finding == nil && opts.Progress != nil {
			opts.Progress(report.clone())
		}
		return finding == nil
	})
	if finding == nil {
		return report, nil, err
	}
	return report, newCounterexample(plan.Shrink(ctx, *finding)), nil
}

// roundsAhead is how far each thread may run ahead of a round with a long input.
const roundsAhead = 512

// runInOrder runs the rounds first, first+step, ... below end on several
// threads, and hands their results to use in that order, until it returns false.
func runInOrder(ctx context.Context, plan *crosscheck.Plan, first, end, step, threads int, use func(crosscheck.Round) bool) error {
	type job struct {
		number int
		done   chan struct{}
		round  crosscheck.Round
		err    error
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	running, stop := context.WithCancel(ctx)
	defer stop()

	threads = max(1, min(threads, (end-first+step-1)/step))
	waiting := make(chan *job, threads*roundsAhead)
	defer close(waiting)
	for range threads {
		workers.Go(func() {
			for j := range waiting {
				if j.err = running.Err(); j.err == nil {
					j.round, j.err = plan.Run(running, j.number)
				}
				close(j.done)
			}
		})
	}
	var started []*job
	for next := first; next < end || len(started) > 0; started = started[1:] {
		for ; next < end && len(started) < cap(waiting); next += step {
			j := &job{number: next, done: make(chan struct{})}
			started = append(started, j)
			waiting <- j
		}
		<-started[0].done
		if err := cmp.Or(ctx.Err(), started[0].err); err != nil || !use(started[0].round) {
			return err
		}
	}
	return nil
}

// A CheckReport says what a check covered, so that a vacuous one shows.
type CheckReport struct {
	Grammars int `json:"grammars"`
	CheckTally
	// ByLength splits the tally into bands of rising length. Some may be empty.
	ByLength []CheckTally `json:"by_length"`
	// Pruned counts by engine the charts that were filled with Prune and found right.
	// Removed is the items that they left out, by the most for each input.
	Pruned  map[string]int `json:"pruned,omitempty"`
	Removed int64          `json:"removed,omitempty"`
	// Scores counts the scores that were found right, by weighted engine and
	// measure: "valiant/best", "valiant/cheapest", "valiant/inside".
	Scores map[string]int `json:"scores,omitempty"`
	// Charts counts the whole charts that were compared and found right, by engine,
	// and for the valiant engine by kernel: "rows", "valiant/sparse".
	Charts map[string]int `json:"charts"`
}

// A CheckTally sums up some inputs. The fullness of a chart is its items over
// its nonterminals times its spans.
type CheckTally struct {
	Inputs   int   `json:"inputs"`
	Accepted int   `json:"accepted"`
	Shortest int   `json:"shortest"`
	Longest  int   `json:"longest"`
	Items    int64 `json:"items"`

	Empty  int `json:"empty"`  // charts without items
	Sparse int `json:"sparse"` // with a fullness below a tenth
	Dense  int `json:"dense"`  // with more, but not all
	Full   int `json:"full"`   // with all
}

func (r CheckReport) clone() CheckReport {
	for _, counts := range []*map[string]int{&r.Charts, &r.Pruned, &r.Scores} {
		copied := make(map[string]int, len(*counts))
		maps.Copy(copied, *counts)
		*counts = copied
	}
	r.ByLength = slices.Clone(r.ByLength)
	return r
}

func (r *CheckReport) add(round crosscheck.Round) {
	r.Grammars++
	for _, outcome := range round.Outcomes {
		band := 0
		for _, edge := range [...]int{16, 64, 512, 1024} {
			if outcome.Length >= edge {
				band++
			}
		}
		for len(r.ByLength) <= band {
			r.ByLength = append(r.ByLength, CheckTally{})
		}
		r.count(outcome)
		r.ByLength[band].count(outcome)
		for _, label := range outcome.Agreed {
			r.Charts[label]++
		}
		for _, label := range outcome.Pruned {
			r.Pruned[label]++
		}
		for _, label := range outcome.Scored {
			r.Scores[label]++
		}
		r.Removed += outcome.Removed
	}
}

func (t *CheckTally) count(outcome crosscheck.Outcome) {
	if t.Inputs++; t.Inputs == 1 {
		t.Shortest = outcome.Length
	}
	t.Shortest, t.Longest = min(t.Shortest, outcome.Length), max(t.Longest, outcome.Length)
	t.Items += outcome.Items
	if outcome.Accepted {
		t.Accepted++
	}
	switch {
	case outcome.Items == 0:
		t.Empty++
	case outcome.Fullness < 0.1:
		t.Sparse++
	case outcome.Fullness < 1:
		t.Dense++
	default:
		t.Full++
	}
}
