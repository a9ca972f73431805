package classic

import (
	"cmp"
	"context"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/isa"
	"github.com/valiant/valiant/internal/meter"
)

// pollEvery is the work, in steps of a nanosecond or so, between two looks at
// the context.
const pollEvery = 1 << 20

// stepCost is the work of trying one rule on one word of cells, roughly.
const stepCost = 8

// bytesPerBlock is about what the chart spends on listing a block.
const bytesPerBlock = 64

// A job is what every engine keeps about one call: its limits, its progress,
// and the first reason to stop.
type job struct {
	meter.Meter
	grammar  *grammar.Grammar
	tokens   []grammar.Token
	masks    *grammar.Masks // nil for a whole chart
	isa      isa.Set
	progress func(float64)
	budget   chart.Budget
	done     float64 // the share of the work, roughly
	work     int     // since the last poll
	polled   bool
}

// start checks the arguments, and reports whether to go on.
func (j *job) start(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) bool {
	j.Ctx, j.Budget, j.grammar, j.tokens = ctx, &j.budget, g, tokens
	j.progress, j.budget.Limit = opts.Progress, opts.MaxMemory
	if j.Err = cmp.Or(opts.Check(g, tokens), ctx.Err()); j.Err == nil {
		j.isa, j.Err = isa.Set(opts.ISA).Resolve()
		if opts.Prune {
			j.masks = g.Masks(tokens)
		}
	}
	return j.Err == nil
}

// spend counts work, and reports whether to go on.
func (j *job) spend(work int) bool {
	if j.work += work; j.work >= pollEvery {
		j.poll()
	}
	return j.Err == nil
}

func (j *job) poll() {
	j.work, j.polled = 0, true
	if j.progress != nil {
		j.progress(j.done)
	}
	if j.Err == nil {
		j.Err = j.Ctx.Err()
	}
}

// advance notes that a triangle with this side is final.
func (j *job) advance(side int) {
	share := float64(side) / float64(len(j.tokens)+1)
	j.done = share * share
}

// finish returns the chart, unless something went wrong.
func (j *job) finish(builder *chart.Builder) (*chart.Chart, error) {
	if j.Err != nil {
		return nil, j.Err
	}
	if j.polled && j.progress != nil {
		j.progress(1)
	}
	builder.SetPruned(j.masks != nil)
	return builder.Chart(), nil
}
