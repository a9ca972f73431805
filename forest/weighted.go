package forest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/valiant"
)

// A Weighted is the trees of one input under a weighted grammar, found by
// products of matrices of weights. Each call fills a weighted chart, in time that
// is cubic in the input and memory that is quadratic, however few items it has.
//
// Its methods stop as those of [Forest] do. Work past the memory limit is refused
// before it starts. It is a [*WeightError] if an item's score is undefined.
type Weighted struct {
	Grammar *grammar.Grammar
	Tokens  []grammar.Token
	Options Options
	// MaxSpan, if above 0, leaves out the trees with a pair of more tokens, its
	// ends included. A pair is the two terminals at the ends of one rule. Time and
	// memory are then linear in the input if, outside all pairs, the grammar makes
	// lists by left or right recursion alone.
	MaxSpan int
}

var errNoProbabilities = errors.New("a total probability needs a grammar with probabilities")

func (o Options) best() chart.Measure {
	if o.Costs {
		return chart.LowestCost
	}
	return chart.Viterbi
}

func (o Options) engine() chart.Options {
	return chart.Options{ISA: o.ISA, Threads: o.Threads, MaxMemory: o.MaxMemory, Progress: o.Progress}
}

func (w Weighted) table(ctx context.Context, measure chart.Measure) (*weighted.Table, error) {
	if measure >= chart.Inside && (!w.Grammar.Weighted() || w.Options.Costs) {
		return nil, errNoProbabilities
	}
	scores, err := valiant.Engine{}.Score(ctx, w.Grammar, w.Tokens, chart.Scoring{Measure: measure, MaxSpan: w.MaxSpan}, w.Options.engine())
	if err != nil {
		return nil, weightError(err)
	}
	return scores.(*weighted.Table), nil
}

// trees yields the trees that list finds in a table.
func (w Weighted) trees(ctx context.Context, measure chart.Measure, list func(*weighted.Table, func(*Tree) bool) error) iter.Seq2[*Tree, error] {
	return func(yield func(*Tree, error) bool) {
		table, err := w.table(ctx, measure)
		if err == nil {
			defer table.Close()
			err = list(table, func(t *Tree) bool { return yield(t, nil) })
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// Trees yields each tree once, the best first, as [Forest.Trees] does.
func (w Weighted) Trees(ctx context.Context) iter.Seq2[*Tree, error] {
	return w.trees(ctx, w.Options.best(), func(table *weighted.Table, yield func(*Tree) bool) error {
		return listBest(ctx, table, w.Options.Costs, yield)
	})
}

// LogProb returns the natural logarithm of the total probability of all trees.
// Unlike [Forest.LogProb], it gives an error for a sum that diverges.
func (w Weighted) LogProb(ctx context.Context) (float64, error) {
	table, err := w.table(ctx, chart.Inside)
	if err != nil {
		return 0, err
	}
	defer table.Close()
	return table.Total(), nil
}

// Sample yields trees without end, each drawn in proportion to its probability,
// or none if the input has no probability. A seed always gives the same trees.
func (w Weighted) Sample(ctx context.Context, seed uint64) iter.Seq2[*Tree, error] {
	return w.trees(ctx, chart.Inside, func(table *weighted.Table, yield func(*Tree) bool) error {
		random := rand.New(rand.NewPCG(seed, 0))
		for !math.IsInf(table.Total(), -1) {
			tree, err := derive(ctx, table, func(it weighted.Item) choice { return table.Draw(it, random) })
			if err != nil || !yield(tree) {
				return err
			}
		}
		return nil
	})
}

// derive returns the tree that makes the given choices, with its probability.
func derive(ctx context.Context, table *weighted.Table, choose func(weighted.Item) choice) (*Tree, error) {
	m := table.Meter(ctx)
	defer m.Close() // the tree is the caller's
	rules := table.Derive(m, table.Root(), choose)
	tree := treeOf(m, table.Grammar, rules)
	if err := cmp.Or(m.Err, ctx.Err()); err != nil {
		return nil, err
	}
	for _, rule := range rules {
		tree.LogProb += math.Log(table.Grammar.Rules()[rule].Weight)
	}
	return tree, nil
}

// listBest yields the trees of a table of best scores.
func listBest(ctx context.Context, table *weighted.Table, costs bool, yield func(*Tree) bool) error {
	if math.IsInf(table.Total(), -1) {
		return nil
	}
	m := table.Meter(ctx)
	defer m.Close()
	var err error
	rankErr := rank(m, scoredItems{weighted.NewDecoder(table)}, goalOf(table.Root()), func(cost float64, walk func(func(goal, choice))) bool {
		own := table.Meter(ctx)
		defer own.Close()
		var d weighted.Derivation
		walk(func(g goal, c choice) { d.Add(own, table.Form, g.item(), c) })
		if err = cmp.Or(m.Err, own.Err); err != nil {
			return false
		}
		tree := treeOf(own, table.Grammar, d.Rules)
		err = cmp.Or(own.Err, ctx.Err())
		return err == nil && yield(tree.scored(cost, costs))
	})
	return cmp.Or(rankErr, err)
}

// NewTree returns the tree of a leftmost derivation from the start symbol, given as
// indices into g's rules, with its score. It uses Costs and MaxMemory of the options.
func NewTree(ctx context.Context, g *grammar.Grammar, derivation []int32, opts Options) (*Tree, error) {
	m := meter.New(ctx, &chart.Budget{Limit: opts.MaxMemory})
	open, cost := []grammar.Symbol{g.Start()}, 0.0 // the leftmost nonterminal is last
	for step, r := range derivation {
		if r < 0 || int(r) >= len(g.Rules()) || len(open) == 0 || g.Rules()[r].Head != open[len(open)-1] {
			return nil, fmt.Errorf("step %d of the derivation, rule %d, does not rewrite the leftmost nonterminal", step+1, r)
		}
		rule := g.Rules()[r]
		open = open[:len(open)-1]
		for _, s := range slices.Backward(rule.Body) {
			if !s.IsTerminal() {
				open = meter.Append(m, open, s)
			}
		}
		switch {
		case !m.Step(len(rule.Body)):
			return nil, m.Err
		case !g.Weighted():
		case opts.Costs:
			cost += rule.Weight
		case rule.Weight < 0:
			return nil, weightError(weighted.Negative(g, rule))
		default:
			cost -= math.Log(rule.Weight)
		}
	}
	if len(open) > 0 {
		return nil, fmt.Errorf("the derivation ends before it rewrites %s", g.Name(open[len(open)-1]))
	}
	tree := treeOf(m, g, derivation)
	if m.Err != nil {
		return nil, m.Err
	}
	return tree.scored(cost, opts.Costs), nil
}

// treeOf returns the tree of a leftmost derivation, or nil if the meter has failed.
func treeOf(m *meter.Meter, g *grammar.Grammar, derivation []int32) *Tree {
	rules, size := g.Rules(), 1
	for i := 0; i < len(derivation) && m.Err == nil; i++ {
		size += len(rules[derivation[i]].Body)
	}
	nodes := meter.Make[Node](m, size)
	if m.Err != nil {
		return nil
	}
	// Until a node is complete, its To counts the children that it has.
	nodes, post := append(nodes[:0], Node{Symbol: g.Start(), Rule: int(derivation[0]), Parent: -1}), 0
	for open := 0; open >= 0; {
		parent := &nodes[open]
		body := rules[parent.Rule].Body
		if parent.To == len(body) {
			parent.To, open = post, parent.Parent
			continue
		}
		child := Node{Symbol: body[parent.To], From: post, Rule: -1, Parent: open}
		if parent.To++; child.Symbol.IsTerminal() {
			post++
			child.To = post
		} else {
			derivation, open = derivation[1:], len(nodes)
			child.Rule = int(derivation[0])
		}
		nodes = append(nodes, child)
	}
	return &Tree{Grammar: g, Nodes: nodes}
}

// scoredItems is a table of best scores as a [hypergraph]. Its ids are the
// symbols of the table's form.
type scoredItems struct{ *weighted.Decoder }

func goalOf(it weighted.Item) goal { return goal{id(it.Symbol), it.From, it.To} }

func (g goal) item() weighted.Item {
	return weighted.Item{Symbol: weighted.ID(g.id), From: g.from, To: g.to}
}

func (s scoredItems) isLeaf(x id) bool { return weighted.ID(x) == s.Empty }

func (s scoredItems) children(g goal, c choice) ([2]goal, int) {
	items, count := s.Children(g.item(), c)
	return [2]goal{goalOf(items[0]), goalOf(items[1])}, count
}

func (s scoredItems) ownCost(g goal, c choice) float64 { return 0 - s.EdgeScore(g.item(), c) }

func (s scoredItems) eachChoice(g goal, yield func(derivation)) {
	s.Choices(g.item(), func(c choice, score float64) { yield(derivation{cost: 0 - score, choice: c}) })
}

func (s scoredItems) best(g goal) derivation {
	return derivation{cost: 0 - s.Score(g.item()), choice: s.Best(g.item())}
}
