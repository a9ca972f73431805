package classic

import (
	"context"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// pollEvery is the work, in steps of a nanosecond or so, between two looks at
// the context.
const pollEvery = 1 << 20

// A job is what every engine keeps about one call: its limits, its progress,
// and the first reason to stop.
type job struct {
	ctx      context.Context
	grammar  *grammar.Grammar
	tokens   []grammar.Token
	progress func(float64)
	budget   chart.Budget
	done     float64 // the share of the cells that are final
	work     int     // since the last poll
	polled   bool
	err      error
}

func (j *job) start(opts chart.Options) error {
	j.budget.Limit = opts.MaxMemory
	if err := opts.Check(j.grammar, j.tokens); err != nil {
		return err
	}
	return j.ctx.Err()
}

// reserve books bytes before they are allocated, and reports whether to go on.
func (j *job) reserve(bytes int) bool {
	if j.err == nil {
		j.err = j.budget.Reserve(int64(bytes))
	}
	return j.err == nil
}

// spend counts work, and reports whether to go on.
func (j *job) spend(work int) bool {
	if j.work += work; j.work >= pollEvery {
		j.poll()
	}
	return j.err == nil
}

func (j *job) poll() {
	j.work, j.polled = 0, true
	if j.progress != nil {
		j.progress(j.done)
	}
	if j.err == nil {
		j.err = j.ctx.Err()
	}
}

// advance notes that a triangle with this side is final.
func (j *job) advance(side int) {
	share := float64(side) / float64(len(j.tokens)+1)
	j.done = share * share
}

// finish returns the chart, unless something went wrong.
func (j *job) finish(builder *chart.Builder) (*chart.Chart, error) {
	if j.err != nil {
		return nil, j.err
	}
	if j.polled && j.progress != nil {
		j.progress(1)
	}
	return builder.Chart(), nil
}
