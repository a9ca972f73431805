package forest

import (
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/weighted"
)

// Posteriors are what to expect of a tree that is drawn in proportion to its
// probability. If the input has no probability, nothing is expected to occur.
// They are immutable and safe to share.
type Posteriors struct{ table *weighted.Table }

// Posteriors runs the inside and the outside pass.
func (w Weighted) Posteriors(ctx context.Context) (*Posteriors, error) {
	table, err := w.table(ctx, chart.Posterior)
	if err != nil {
		return nil, err
	}
	return &Posteriors{table}, nil
}

// LogProb returns the natural logarithm of the total probability of all trees.
func (p *Posteriors) LogProb() float64 { return p.table.Total() }

// Item returns how often an item is expected to occur. Without unit cycles that
// is a probability. An empty span is no item.
func (p *Posteriors) Item(item chart.Item) float64 {
	return math.Exp(p.table.At(item.Symbol, item.From, item.To))
}

// Items yields the items with a posterior of at least least, ordered by From,
// then To, then Symbol. One below 1e-100 counts as none.
func (p *Posteriors) Items(least float64) iter.Seq2[chart.Item, float64] {
	return p.table.Items(max(least, weighted.Negligible))
}

// Rules returns how often each of the grammar's rules is expected to be used.
func (p *Posteriors) Rules() []float64 { return p.table.RuleCounts() }

// A Pair is the two terminals at the ends of one rule, as in F -> 'G' F 'C'.
type Pair struct {
	Left, Right int // their places among the tokens, from 0
}

// Pairs yields the pairs with a probability of at least least, ordered by Left
// and then Right. One below 1e-100 counts as none.
func (p *Posteriors) Pairs(least float64) iter.Seq2[Pair, float64] {
	return func(yield func(Pair, float64) bool) {
		for span, probability := range p.table.Pairs(max(least, weighted.Negligible)) {
			if !yield(Pair{span[0], span[1] - 1}, probability) {
				return
			}
		}
	}
}

// Unpaired returns, for each token, the probability that it is in no pair.
func (p *Posteriors) Unpaired() []float64 { return p.table.Unpaired() }

// MostAccurate returns the tree of the highest expected accuracy, or nil if the
// input has no probability. That accuracy is 2 × gamma times the probabilities of
// the tree's pairs, plus those of being unpaired for its other tokens.
func (p *Posteriors) MostAccurate(ctx context.Context, gamma float64) (tree *Tree, accuracy float64, err error) {
	const greatest = 1e100
	if !(gamma >= 0 && gamma <= greatest) {
		return nil, 0, fmt.Errorf("gamma must lie between 0 and %g, and is %v", greatest, gamma)
	}
	if math.IsInf(p.LogProb(), -1) {
		return nil, 0, nil
	}
	table, err := p.table.Accuracy(ctx, gamma)
	if err != nil {
		return nil, 0, err
	}
	defer table.Close()
	tree, err = derive(ctx, table, weighted.NewDecoder(table).Best)
	return tree, table.Total(), err
}

// Structure returns the tree's pairs in dot-bracket notation: for each token, an
// opening or a closing bracket if it is in a [Pair], and otherwise a dot.
func (t *Tree) Structure() string {
	marks := make([]byte, t.Nodes[0].To)
	for i := range marks {
		marks[i] = '.'
	}
	for _, n := range t.Nodes {
		if n.Rule >= 0 && weighted.IsPair(t.Grammar.Rules()[n.Rule]) {
			marks[n.From], marks[n.To-1] = '(', ')'
		}
	}
	return string(marks)
}
