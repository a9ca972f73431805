package forest

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/valiant/valiant/internal/meter"
)

// Trees yields each tree of the input once, lazily, and always in the same order.
// A cyclic grammar can have no end of trees, though each is finite.
//
// With weights the best tree comes first, and trees of probability 0 come last.
// It is a [*WeightError] if no tree is best. Without weights, a cycle does not
// hide other trees: after the first they then come by rising number of nodes.
func (f *Forest) Trees(ctx context.Context) iter.Seq2[*Tree, error] {
	return func(yield func(*Tree, error) bool) {
		if !f.chart.Accepted() {
			return
		}
		list := f.listPlain
		if f.chart.Grammar().Weighted() {
			list = f.listWeighted
		}
		show := func(t *Tree) bool { return yield(t, nil) }
		table, err := f.scores(ctx, f.options.best())
		if table != nil {
			defer table.Close()
			err = listBest(ctx, table, f.options.Costs, show)
		} else if err == nil {
			if err = f.prepare(ctx); err == nil {
				err = list(ctx, show)
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

func (f *Forest) listPlain(ctx context.Context, yield func(*Tree) bool) error {
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	e := enumerator{finder: f.newFinder(m), exits: map[goal]choice{}}
	defer e.close()
	e.first(f.root())
	for more := true; more && m.Err == nil; more = e.next() {
		tree, err := f.buildTree(ctx, func(b *treeBuilder) {
			for i := 0; i < e.decisions.size && b.meter.Step(1); i++ {
				d := e.decisions.at(i)
				b.add(d.goal, d.choice)
			}
		})
		if err != nil || !yield(tree) {
			return err
		}
		infinite, err := f.Infinite(ctx)
		if err != nil {
			return err
		}
		if infinite {
			return f.listRanked(ctx, func(choice) float64 { return 1 }, func(t *Tree, _ float64) bool {
				return slices.Equal(t.Nodes, tree.Nodes) || yield(t)
			})
		}
	}
	return m.Err
}

func (f *Forest) listWeighted(ctx context.Context, yield func(*Tree) bool) error {
	cost := func(rule choice) float64 { return f.plan.rules[rule].Weight }
	if !f.options.Costs {
		if err := f.checkProbabilities(); err != nil {
			return err
		}
		cost = func(rule choice) float64 { return f.plan.surprisal[rule] }
	}
	return f.listRanked(ctx, cost, func(t *Tree, cost float64) bool { return yield(t.scored(cost, f.options.Costs)) })
}

// scored gives a tree its cost, or the probability of which that is the surprisal.
func (t *Tree) scored(cost float64, costs bool) *Tree {
	switch {
	case costs:
		t.Cost = cost
	case cost >= impossible/2:
		t.LogProb = math.Inf(-1)
	default:
		t.LogProb = 0 - cost
	}
	return t
}

func (f *Forest) listRanked(ctx context.Context, cost func(rule choice) float64, yield func(*Tree, float64) bool) error {
	if _, err := f.used(ctx); err != nil {
		return err
	}
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	weighed, err := f.weigh(m, cost)
	if err != nil {
		return err
	}
	rankErr := rank(m, weighed, f.root(), func(cost float64, walk func(func(goal, choice))) bool {
		var tree *Tree
		tree, err = f.buildTree(ctx, func(b *treeBuilder) { walk(b.add) })
		return cmp.Or(m.Err, err) == nil && yield(tree, cost)
	})
	return cmp.Or(rankErr, err)
}

// A treeBuilder makes a tree from the choices of a derivation, in preorder.
type treeBuilder struct {
	*plan
	meter *meter.Meter
	nodes paged[decision] // in half the room of a Node, until their number is known
}

func (f *Forest) buildTree(ctx context.Context, derive func(*treeBuilder)) (*Tree, error) {
	b := treeBuilder{plan: f.plan, meter: meter.New(ctx, &f.budget)}
	defer b.meter.Close() // the tree is the caller's
	derive(&b)
	nodes := meter.Make[Node](b.meter, b.nodes.size)
	owed := meter.Append(b.meter, []int32(nil), -1) // the parent of each node still to come; the next is last
	for i := range nodes {
		d, last := b.nodes.at(i), len(owed)-1
		nodes[i] = Node{Symbol: b.symbol(d.goal.id), From: int(d.goal.from), To: int(d.goal.to), Rule: int(d.choice), Parent: int(owed[last])}
		if owed = owed[:last]; b.isNonterminal(d.goal.id) {
			for range b.rules[d.choice].Body {
				owed = meter.Append(b.meter, owed, int32(i))
			}
		}
	}
	return &Tree{Grammar: f.chart.Grammar(), Nodes: nodes}, cmp.Or(b.meter.Err, ctx.Err())
}

func (b *treeBuilder) add(g goal, c choice) {
	if g.id < b.empty {
		b.nodes.add(b.meter, decision{goal: g, choice: c})
	}
}
