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
		err := f.prepare(ctx)
		if err == nil {
			err = list(ctx, func(t *Tree) bool { return yield(t, nil) })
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
			for i := 0; i < len(e.decisions) && b.meter.Step(1); i++ {
				b.add(e.decisions[i].goal, e.decisions[i].choice)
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
	if f.options.Costs {
		return f.listRanked(ctx, func(rule choice) float64 { return f.plan.rules[rule].Weight }, func(t *Tree, cost float64) bool {
			t.Cost = cost
			return yield(t)
		})
	}
	if err := f.checkProbabilities(); err != nil {
		return err
	}
	return f.listRanked(ctx, func(rule choice) float64 { return f.plan.surprisal[rule] }, func(t *Tree, cost float64) bool {
		if t.LogProb = 0 - cost; cost >= impossible/2 {
			t.LogProb = math.Inf(-1)
		}
		return yield(t)
	})
}

func (f *Forest) listRanked(ctx context.Context, cost func(rule choice) float64, yield func(*Tree, float64) bool) error {
	if _, err := f.used(ctx); err != nil {
		return err
	}
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	r, err := f.newRanking(m, cost)
	if err != nil {
		return err
	}
	for next := (request{goal: f.root()}); ; next.rank++ {
		d, ok := r.get(next)
		if !ok {
			return m.Err
		}
		if math.IsInf(d.cost, 0) {
			return errCostOverflow
		}
		tree, err := f.buildTree(ctx, func(b *treeBuilder) { r.tree(next, b) })
		if err = cmp.Or(m.Err, err); err != nil || !yield(tree, d.cost) {
			return err
		}
	}
}

// A treeBuilder makes a tree from the choices of a derivation, in preorder.
type treeBuilder struct {
	*plan
	meter *meter.Meter
	nodes []Node
	owed  []int // the parent of each node still to come; the next is last
}

func (f *Forest) buildTree(ctx context.Context, derive func(*treeBuilder)) (*Tree, error) {
	b := treeBuilder{plan: f.plan, meter: meter.New(ctx, &f.budget)}
	defer b.meter.Close() // the tree is the caller's
	b.owed = meter.Append(b.meter, b.owed, -1)
	derive(&b)
	return &Tree{Grammar: f.chart.Grammar(), Nodes: b.nodes}, cmp.Or(b.meter.Err, ctx.Err())
}

func (b *treeBuilder) add(g goal, c choice) {
	if g.id >= b.empty {
		return
	}
	n := Node{Symbol: b.symbol(g.id), From: int(g.from), To: int(g.to), Rule: int(c), Parent: b.owed[len(b.owed)-1]}
	b.owed = b.owed[:len(b.owed)-1]
	if b.isNonterminal(g.id) {
		for range b.rules[c].Body {
			b.owed = meter.Append(b.meter, b.owed, len(b.nodes))
		}
	}
	b.nodes = meter.Append(b.meter, b.nodes, n)
}
