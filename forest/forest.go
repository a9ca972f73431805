// Package forest turns a chart into parse trees, exact counts and probabilities,
// all in the grammar as written. It works on the chart of any engine.
//
// A [Forest] is a view of a chart. Listing the trees of an unweighted grammar
// touches little more than the trees listed. Counts, probabilities and the
// packed forest visit the items that some full parse uses, and no others. Time
// is cubic in the input at worst, but memory is quadratic: the split points of an
// item are never stored, and are found when needed by intersecting bit rows.
//
// A [Weighted] needs no Boolean chart. It multiplies matrices of weights, and also
// gives posteriors, samples and the tree of maximum expected accuracy. [Best] is
// the short way to one tree.
package forest

import (
	"context"
	"errors"
	"fmt"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
)

// Options say how to read weights, and what a forest may use.
type Options struct {
	// Costs reads the weights as costs, which add up and are best when low.
	// Otherwise they are probabilities, which multiply and are best when high.
	Costs     bool
	MaxMemory int64       // bytes for the chart and the forest together; 0 for [chart.DefaultMemory]
	Threads   int         // the most threads to use; 0 for GOMAXPROCS
	ISA       boolmat.ISA // the instruction set of weighted products

	// NoProducts keeps a [Forest] to the items of its chart, one by one. Otherwise
	// best trees and total probabilities come from a [Weighted] where that is faster.
	NoProducts bool

	// Progress is told now and then what share of a long pass over the forest
	// is done, from 0 to 1. A call may make several passes, and each ends with 1.
	// Calls never overlap.
	Progress func(done float64)
}

// A Forest holds all parses of one input. It is not safe for concurrent use.
//
// Its methods stop promptly with the context's error when that ends, and with a
// [*chart.LimitError] past the memory limit. An iterator yields an error last.
type Forest struct {
	chart   *chart.Chart
	options Options
	budget  chart.Budget

	// Made on first use.
	plan  *plan
	index *index
	graph *graph
}

// New returns the forest of a chart, and does no work yet. The forest of a
// rejected input has no trees.
func New(c *chart.Chart, options Options) *Forest {
	return &Forest{chart: c, options: options, budget: chart.Budget{Limit: options.MaxMemory}}
}

// Chart returns the chart that the forest was made from.
func (f *Forest) Chart() *chart.Chart { return f.chart }

// prepare makes the plan and the index.
func (f *Forest) prepare(ctx context.Context) error {
	if f.options.MaxMemory < 0 || f.options.Threads < 0 {
		return fmt.Errorf("memory %d and threads %d must not be negative", f.options.MaxMemory, f.options.Threads)
	}
	if err := ctx.Err(); err != nil || f.index != nil {
		return err
	}
	m := meter.New(ctx, &f.budget)
	index := newIndex(f.chart, m)
	if m.Err != nil {
		m.Close()
		return m.Err
	}
	f.plan, f.index = planOf(f.chart.Grammar()), index
	return nil
}

func (f *Forest) root() goal {
	return goal{id(f.chart.Grammar().Start()), 0, int32(f.chart.Len())}
}

func (f *Forest) report(done float64) {
	if f.options.Progress != nil {
		f.options.Progress(done)
	}
}

// checkProbabilities refuses weights that cannot be multiplied in log space.
func (f *Forest) checkProbabilities() error {
	if f.plan.negative == noChoice {
		return nil
	}
	return weightError(weighted.Negative(f.chart.Grammar(), f.plan.rules[f.plan.negative]))
}

// A WeightError says that the weights leave the answer undefined: a probability
// is negative, or a cycle of rules improves a parse each time round.
type WeightError struct {
	Rule    grammar.Rule // the rule at fault, or one in the cycle
	message string
}

func (e *WeightError) Error() string { return e.message }

// Unwrap returns [chart.ErrWeights].
func (e *WeightError) Unwrap() error { return chart.ErrWeights }

// weightError turns an error that blames a rule into a [*WeightError].
func weightError(err error) error {
	if blamed := (*weighted.RuleError)(nil); errors.As(err, &blamed) {
		return &WeightError{blamed.Rule, blamed.Error()}
	}
	return err
}
