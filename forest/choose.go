package forest

import (
	"context"
	"errors"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/valiant"
)

// Best returns the best tree of an input, or its first if the grammar has no
// weights, by the fastest method. The tree is nil if the input is rejected.
func Best(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, options Options) (*Tree, error) {
	if g.Weighted() && !options.NoProducts && len(tokens) <= weighted.Short {
		for tree, err := range (Weighted{Grammar: g, Tokens: tokens, Options: options}).Trees(ctx) {
			if err == nil {
				return tree, nil
			}
		}
	}
	pruned := options.engine()
	pruned.Prune = true
	filled, err := valiant.Engine{}.Fill(ctx, g, tokens, pruned)
	if err != nil {
		return nil, err
	}
	for tree, err := range New(filled, options).Trees(ctx) {
		return tree, err
	}
	return nil, nil
}

// Products win where one span in sparsest has an item of each nonterminal, on
// average. A grammar counts as having at least fewestNonterminals.
const sparsest, fewestNonterminals = 48, 4

// bytesPerItem is less than a graph takes for each item that it uses.
const bytesPerItem = 64

// scores returns the weighted chart of an accepted input, or nil if it is better
// to go item by item: where the chart is sparse, and where only the items of full
// parses can tell whether the weights give an answer.
func (f *Forest) scores(ctx context.Context, measure chart.Measure) (*weighted.Table, error) {
	c, options := f.chart, f.options
	if !c.Grammar().Weighted() || options.NoProducts {
		return nil, nil
	}
	spans := float64(c.Len()) * float64(c.Len()+1) / 2
	sparse := func(items int64) bool {
		return c.Len() > weighted.Short && sparsest*float64(items) < spans*float64(max(len(c.Grammar().Nonterminals()), fewestNonterminals))
	}
	items := c.Items()
	if !sparse(items) && c.Len() > weighted.OneLeaf && !c.Pruned() {
		// A whole chart can be dense with items that no parse uses.
		pruned, err := valiant.Engine{}.Fill(ctx, c.Grammar(), c.Tokens(), chart.Options{ISA: options.ISA, Threads: options.Threads, MaxMemory: options.MaxMemory, Prune: true})
		if err == nil {
			items = pruned.Items()
		}
	}
	if sparse(items) {
		return nil, nil
	}
	table, err := Weighted{Grammar: c.Grammar(), Tokens: c.Tokens(), Options: options}.table(ctx, measure)
	limit := (*chart.LimitError)(nil)
	if errors.Is(err, chart.ErrWeights) || errors.Is(err, errors.ErrUnsupported) || errors.As(err, &limit) && items*bytesPerItem < limit.Limit {
		return nil, nil
	}
	return table, err
}
