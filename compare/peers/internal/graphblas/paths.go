package graphblas

import (
	"context"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

// CountPaths returns the number of vertex pairs joined by a non-empty path that
// spells a sentence. It is Azimov and Grigorev's fixed point, done semi-naively: a
// symbol's fresh pairs join its known ones, and are multiplied by what is known
// of its partners, masked by what is known of the result. With bitmap, known
// pairs are kept in bitmaps from the start.
func CountPaths(ctx context.Context, g *grammar.Grammar, in *graph.Graph, bitmap bool) (int64, error) {
	rules, side := g.Binary(), len(in.Vertices())
	edges := make([]Entries, rules.Symbols())
	for _, edge := range in.Edges() {
		if token := g.Token(edge.Label); token != grammar.Unknown {
			edges[rules.Terminal(token)].Add(edge.From, edge.To)
		}
	}
	known, fresh := make([]Matrix, len(edges)), make([]Matrix, len(edges))
	spare := New(side, Entries{})
	defer func() {
		for _, m := range append(append(known, fresh...), spare) {
			m.Free()
		}
	}()
	var queue []grammar.ID
	queued := make([]bool, len(edges))
	enqueue := func(x grammar.ID) {
		if !queued[x] && fresh[x].Count() > 0 {
			queue, queued[x] = append(queue, x), true
		}
	}
	multiply := func(head grammar.ID, left, right Matrix) {
		if left.exists() && right.exists() {
			fresh[head].addProduct(left, right, known[head])
			enqueue(head)
		}
	}
	for x := range edges {
		fresh[x] = New(side, edges[x])
		enqueue(grammar.ID(x))
	}
	for ; len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		x := queue[0]
		delta := fresh[x]
		spare.clear()
		fresh[x], spare, queued[x] = spare, delta, false
		if !known[x].exists() {
			known[x] = New(side, Entries{})
			known[x].Store(false, bitmap && len(edges[x].Rows) == 0)
		}
		known[x].add(delta)
		for _, parent := range rules.Parents(x) {
			fresh[parent].addExcept(delta, known[parent])
			enqueue(parent)
		}
		for _, pair := range rules.WithLeft(x) {
			multiply(pair.Head, delta, known[pair.Right])
		}
		for _, pair := range rules.WithRight(x) {
			multiply(pair.Head, known[pair.Left], delta)
		}
	}
	if start := known[g.Start()]; start.exists() {
		return start.Count(), ctx.Err()
	}
	return 0, ctx.Err()
}
