package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/forest"
)

// pruned times each engine on the pruned chart and on the whole one. A rival's
// name says which it fills, and no crossover sets one kind against the other.
func (p *planner) pruned() (all []measure.Series) {
	engines := p.contenders(store.Tuned, store.Tiled, "rows", "dots")
	contenders, referees := bothCharts(engines), bothCharts(p.referees())
	var pairs [][2]string
	for _, c := range engines {
		if c.name != store.Tuned {
			pairs = append(pairs, [2]string{store.Tuned + store.Pruned, c.name + store.Pruned})
		}
	}
	for _, w := range p.workloadsOr("program") {
		w.closedForm = false // it is that of the whole chart
		s := p.chartSeries("Pruning/family=%s/n={x}/algo={rival}", w.copied(), p.preset.programLengths, contenders, referees)
		s.Pairs, s.Weight, s.Growth = presentPairs(slices.Clone(pairs), contenders), 6, 2
		if !w.builtin || w.Name != "program" {
			s.Growth = 2.5 // its chart may be anything from linear to full
		}
		all = append(all, s)
	}
	return all
}

// bothCharts returns the engines with pruning, and then without. A program that
// is run for each chart takes no options, and so has only the whole one.
func bothCharts(engines []contender) (all []contender) {
	for _, ending := range []string{store.Pruned, store.Whole} {
		for _, c := range engines {
			_, remote := c.engine.(selfTimer)
			if c.name, c.options.Prune = c.name+ending, ending == store.Pruned; c.cost.priority >= headline {
				c.cost = sparseCost(c.options.Prune)
			}
			if !remote || !c.options.Prune {
				all = append(all, c)
			}
		}
	}
	return all
}

func sparseCost(pruned bool) cost {
	if pruned {
		return cost{square: 1e-12, worth: 0.2, priority: supporting}
	}
	return cost{square: 1e-11, worth: 0.2, priority: supporting}
}

// task is the same for contenders whose charts are compared.
func (c contender) task() string {
	if c.options.Prune {
		return "pruned"
	}
	return ""
}

// prunedCharts are those of one case that differ from their reference, and were
// found to hold as many trees.
type prunedCharts []*chart.Chart

// difference compares two charts. Engines may prune more or less, so pruned ones
// that differ need only hold as many trees.
func (known *prunedCharts) difference(got, want *chart.Chart) error {
	err := chartDifference(got, want)
	if err == nil || !got.Pruned() && !want.Pruned() || !slices.Equal(got.Tokens(), want.Tokens()) {
		return err
	}
	if slices.ContainsFunc(*known, func(c *chart.Chart) bool { return slices.Equal(c.Tokens(), got.Tokens()) && c.Equal(got) }) {
		return nil
	}
	ours, err := forest.New(got, forest.Options{}).Count(context.Background())
	theirs, theirErr := forest.New(want, forest.Options{}).Count(context.Background())
	if err := cmp.Or(err, theirErr); err != nil {
		return err
	}
	if ours.String() != theirs.String() {
		return fmt.Errorf("its chart holds %.40s trees against %.40s", ours, theirs)
	}
	*known = append(*known, got)
	return nil
}
