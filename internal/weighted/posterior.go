package weighted

import (
	"context"
	"iter"
	"math"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weightmat"
	"github.com/valiant/valiant/internal/weights"
)

// Negligible is the least posterior that is told from 0. Below it lies what
// underflow leaves behind.
const Negligible = 1e-100

// finishOutside adds the rows' counts up in the first, and then the edges that
// are taken within empty spans.
func (t *Table) finishOutside() error {
	o := t.outside
	edges, empties := o.edges[0], o.empties[0]
	for row := 1; row < t.tiles; row++ {
		for i, count := range o.edges[row] {
			edges[i] += count
		}
		for x, count := range o.empties[row] {
			empties[x] += count
		}
	}
	for _, count := range edges {
		if t.Ring == weightmat.Real && !(count <= math.MaxFloat64) {
			return errRange
		}
	}
	if len(t.tokens) == 0 && o.total != nothing {
		empties[t.Start]++
	}
	// An empty symbol takes each of its terms in proportion to its weight.
	var shares []weights.Edge
	eachShare := func(visit func(term emptyTerm, share float64)) {
		t.emptyTerms(component{0, ID(len(t.Symbols))}, func(term emptyTerm) {
			if score := t.score(term); score != nothing {
				visit(term, math.Exp(score-t.Symbols[term.head].EmptyWeight))
			}
		})
	}
	eachShare(func(term emptyTerm, share float64) {
		for _, child := range []ID{term.first, term.second} {
			if child != None {
				shares = append(shares, weights.Edge{From: int32(child), To: int32(term.head), Weight: share})
			}
		}
	})
	if len(shares) == 0 {
		return nil
	}
	system, err := weights.Factor(t.ctx, weights.Real, len(t.Symbols), shares)
	if err != nil {
		return err
	}
	system.Solve(empties)
	eachShare(func(term emptyTerm, share float64) {
		if term.edge != None {
			edges[term.edge] += weights.Real.Times(empties[term.head], share)
		}
	})
	return nil
}

// RuleCounts returns how often each rule is expected to be used.
func (t *Table) RuleCounts() []float64 {
	counts := make([]float64, len(t.Grammar.Rules()))
	for i, e := range t.Edges {
		if e.Rule != None {
			counts[e.Rule] = t.outside.edges[0][i]
		}
	}
	return counts
}

// locate returns the results for a span, and its place in them.
func (t *Table) locate(from, to int) (*outsideCell, int) {
	if t.OneLeaf() {
		return t.outsideCell(0, 0), from*t.leaf + to
	}
	return t.outsideCell(from/side, to/side), from%side*side + to%side
}

func (t *Table) posterior(x ID, from, to int) float64 {
	if c, at := t.locate(from, to); c.posteriors[x] != nil {
		return c.posteriors[x][at]
	}
	return 0
}

// Pair returns the posterior of a pair at the ends of a span.
func (t *Table) Pair(from, to int) float64 {
	if c, at := t.locate(from, to); c.pairs != nil {
		return c.pairs[at]
	}
	return 0
}

// eachRun visits the spans from one start to the ends of one tile at a time.
func (t *Table) eachRun(visit func(c *outsideCell, from, to, at, count int) bool) {
	for from := range len(t.tokens) {
		row := from / t.leaf
		for col := row; col < t.tiles; col = t.nextInRow(row, col) {
			to := max(col*t.leaf, from+1)
			if count := min((col+1)*t.leaf, t.Posts()) - to; count > 0 {
				if c, at := t.locate(from, to); !visit(c, from, to, at, count) {
					return
				}
			}
		}
	}
}

// Pairs yields the spans with a pair of at least a posterior, which is above 0,
// ordered by start and then by end.
func (t *Table) Pairs(least float64) iter.Seq2[[2]int, float64] {
	return func(yield func([2]int, float64) bool) {
		t.eachRun(func(c *outsideCell, from, to, at, count int) bool {
			for i := 0; c.pairs != nil && i < count; i++ {
				if p := c.pairs[at+i]; p >= least && !yield([2]int{from, to + i}, p) {
					return false
				}
			}
			return true
		})
	}
}

// Items yields the items of at least a posterior, which is above 0, ordered by
// start, then end, then symbol.
func (t *Table) Items(least float64) iter.Seq2[chart.Item, float64] {
	return func(yield func(chart.Item, float64) bool) {
		var symbols []grammar.Symbol
		var runs [][]float64
		t.eachRun(func(c *outsideCell, from, to, at, count int) bool {
			symbols, runs = symbols[:0], runs[:0]
			for _, x := range c.nonterminals {
				run := c.posteriors[x][at : at+count]
				for _, p := range run {
					if p >= least {
						symbols, runs = append(symbols, t.Symbols[x].Nonterminal), append(runs, run)
						break
					}
				}
			}
			for i := 0; len(runs) > 0 && i < count; i++ {
				for number, run := range runs {
					if run[i] >= least && !yield(chart.Item{Symbol: symbols[number], From: from, To: to + i}, run[i]) {
						return false
					}
				}
			}
			return true
		})
	}
}

// Unpaired returns the posterior of each token being in no pair.
func (t *Table) Unpaired() []float64 {
	paired := make([]float64, len(t.tokens))
	t.eachRun(func(c *outsideCell, from, to, at, count int) bool {
		if c.pairs != nil {
			sum, ends := 0.0, paired[to-1:][:count]
			for i, p := range c.pairs[at : at+count] {
				sum, ends[i] = sum+p, ends[i]+p
			}
			paired[from] += sum
		}
		return true
	})
	for i, p := range paired {
		paired[i] = max(1-p, 0)
	}
	return paired
}

// Accuracy returns the table whose scores are expected accuracies: 2γ times the
// posteriors of a tree's pairs, plus those of being unpaired for its other tokens.
func (t *Table) Accuracy(ctx context.Context, gamma float64) (*Table, error) {
	f, err := FormOf(ctx, t.Grammar, accuracy)
	if err != nil {
		return nil, err
	}
	j, unpaired := t.job, t.Unpaired()
	j.ctx, j.scoring.Measure = ctx, accuracy
	j.gain = func(w *Wrap, from, to int) float64 {
		if w.Pair {
			return 2 * gamma * t.Pair(from, to)
		}
		return float64(w.Left)*unpaired[from] + float64(w.Right)*unpaired[to-1]
	}
	return j.fill(f, weightmat.MaxPlus, 0)
}
