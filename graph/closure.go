package graph

// Graph paths are the least fixed point of Azimov and Grigorev. Each symbol X of
// the binary form has a relation R[X] on the vertices, which holds (u, v) when X
// derives the labels of a non-empty path from u to v:
//
//	R[t] = the edges labelled t
//	R[A] ⊇ R[B]·R[C]   for each pair A → B C
//	R[A] ⊇ R[B]        for each parent A of B
//
// A graph has no order of spans to recurse on, so the equations are iterated,
// semi-naively. Entries wait in fresh[X] until X's turn comes. They then join
// known[X], and they alone are multiplied by what is known of X's partners. The
// invariant: every product of two known entries is known or fresh.

import (
	"context"
	"iter"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// pathProgressTurns is the number of turns between reports of progress, unless
// the entries have doubled.
const pathProgressTurns = 1 << 12

type pathClosure struct {
	g      *grammar.Grammar
	binary *grammar.Binary
	graph  *Graph
	opts   PathOptions
	budget chart.Budget

	side             int
	start            grammar.ID
	sources, targets []bool // by vertex

	// These are indexed by ID. A relation is nil while it is empty.
	rules        []pathRules
	wanted       []bool // the start symbol depends on it
	known, fresh []*boolmat.Relation
	history      [][]pathEntry // with Witnesses only

	queue []grammar.ID        // the symbols with fresh entries
	spare []*boolmat.Relation // empty, to be used again
}

// pathRules are the ways in which one symbol comes to join a pair.
type pathRules struct {
	pairs    []grammar.Pair
	children []grammar.ID
}

func newPathClosure(g *grammar.Grammar, graph *Graph, opts PathOptions) *pathClosure {
	binary := g.Binary()
	symbols, side := binary.Symbols(), len(graph.vertices)
	c := &pathClosure{
		g: g, binary: binary, graph: graph, opts: opts,
		budget:  chart.Budget{Limit: opts.MaxMemory},
		side:    side,
		start:   grammar.ID(g.Start()),
		sources: vertexMask(side, opts.From),
		targets: vertexMask(side, opts.To),
		rules:   make([]pathRules, symbols),
		wanted:  make([]bool, symbols),
		known:   make([]*boolmat.Relation, symbols),
		fresh:   make([]*boolmat.Relation, symbols),
	}
	if opts.Witnesses {
		c.history = make([][]pathEntry, symbols)
	}
	for _, pair := range binary.Pairs() {
		c.rules[pair.Head].pairs = append(c.rules[pair.Head].pairs, pair)
	}
	for child := range grammar.ID(symbols) {
		for _, parent := range binary.Parents(child) {
			c.rules[parent].children = append(c.rules[parent].children, child)
		}
	}
	for stack := []grammar.ID{c.start}; len(stack) > 0; {
		x := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; c.wanted[x] {
			continue
		}
		c.wanted[x] = true
		stack = append(stack, c.rules[x].children...)
		for _, pair := range c.rules[x].pairs {
			stack = append(stack, pair.Left, pair.Right)
		}
	}
	return c
}

// vertexMask marks the listed vertices, or all if none is listed.
func vertexMask(side int, vertices []int) []bool {
	mask := slices.Repeat([]bool{len(vertices) == 0}, side)
	for _, v := range vertices {
		mask[v] = true
	}
	return mask
}

func (c *pathClosure) run(ctx context.Context) error {
	if err := c.loadEdges(); err != nil {
		return err
	}
	var found, reported int64
	for turn := 1; len(c.queue) > 0; turn++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		x := c.queue[0]
		c.queue = c.queue[1:]
		found += c.fresh[x].Count()
		if err := c.takeTurn(ctx, x, turn); err != nil {
			return err
		}
		if c.opts.Progress != nil && (turn%pathProgressTurns == 0 || found > 2*reported) {
			c.opts.Progress(found)
			reported = found
		}
	}
	c.spare = nil
	c.sortHistory()
	return ctx.Err()
}

// loadEdges makes the edges that can lie on a path the terminals' fresh entries.
func (c *pathClosure) loadEdges() error {
	if err := c.budget.Reserve(int64(len(c.graph.edges)) * 32); err != nil {
		return err
	}
	defer c.budget.Release(int64(len(c.graph.edges)) * 32)
	edges := make([]pathEdge, 0, len(c.graph.edges))
	for _, e := range c.graph.edges {
		if token := c.g.Token(e.Label); token != grammar.Unknown && c.wanted[c.binary.Terminal(token)] {
			edges = append(edges, pathEdge{[2]int32{int32(e.From), int32(e.To)}, c.binary.Terminal(token)})
		}
	}
	if len(c.opts.From) > 0 {
		edges = reachableEdges(edges, c.side, c.opts.From, 0)
	}
	if len(c.opts.To) > 0 {
		edges = reachableEdges(edges, c.side, c.opts.To, 1)
	}
	for _, e := range edges {
		if err := c.produce(e.terminal, func(fresh *boolmat.Relation) error {
			return fresh.Add(int(e.ends[0]), int(e.ends[1]))
		}); err != nil {
			return err
		}
	}
	return nil
}

type pathEdge struct {
	ends     [2]int32
	terminal grammar.ID
}

// reachableEdges returns the edges that a search from the roots meets if it
// enters each by the given end.
func reachableEdges(edges []pathEdge, side int, roots []int, end int) []pathEdge {
	first := make([]int32, side) // lists of edges by vertex, counting from 1
	next := make([]int32, len(edges))
	for i, e := range edges {
		next[i], first[e.ends[end]] = first[e.ends[end]], int32(i+1)
	}
	seen := vertexMask(side, roots)
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		for i := first[queue[0]]; i != 0; i = next[i-1] {
			if v := edges[i-1].ends[1-end]; !seen[v] {
				seen[v] = true
				queue = append(queue, int(v))
			}
		}
	}
	return slices.DeleteFunc(edges, func(e pathEdge) bool { return !seen[e.ends[end]] })
}

// takeTurn makes the fresh entries of x known and draws their consequences.
func (c *pathClosure) takeTurn(ctx context.Context, x grammar.ID, turn int) error {
	delta := c.fresh[x]
	c.fresh[x] = nil
	if c.known[x] == nil {
		c.known[x] = delta
	} else {
		defer func() {
			delta.Clear()
			c.spare = append(c.spare, delta)
		}()
		if err := c.known[x].Or(delta, nil); err != nil {
			return err
		}
	}
	if err := c.record(x, delta, turn); err != nil {
		return err
	}
	for _, parent := range c.binary.Parents(x) {
		if err := c.produce(parent, func(fresh *boolmat.Relation) error {
			return fresh.Or(delta, c.known[parent])
		}); err != nil {
			return err
		}
	}
	for _, pair := range c.binary.WithLeft(x) {
		if err := c.multiply(ctx, pair.Head, delta, c.known[pair.Right]); err != nil {
			return err
		}
	}
	for _, pair := range c.binary.WithRight(x) {
		if err := c.multiply(ctx, pair.Head, c.known[pair.Left], delta); err != nil {
			return err
		}
	}
	return nil
}

func (c *pathClosure) multiply(ctx context.Context, head grammar.ID, left, right *boolmat.Relation) error {
	if left == nil || right == nil {
		return nil
	}
	return c.produce(head, func(fresh *boolmat.Relation) error {
		opts := boolmat.Options{Kernel: c.opts.Kernel, ISA: c.opts.ISA, Threads: c.opts.Threads}
		return fresh.MulAdd(ctx, left, right, c.known[head], opts)
	})
}

// produce lets add put entries into fresh[x], and queues x if they are its first.
func (c *pathClosure) produce(x grammar.ID, add func(fresh *boolmat.Relation) error) error {
	if !c.wanted[x] {
		return nil
	}
	if c.fresh[x] != nil {
		return add(c.fresh[x])
	}
	if len(c.spare) == 0 {
		c.spare = append(c.spare, boolmat.NewRelation(c.side, c.reserve))
	}
	last := len(c.spare) - 1
	err := add(c.spare[last])
	if c.spare[last].Count() > 0 {
		c.fresh[x], c.spare = c.spare[last], c.spare[:last]
		c.queue = append(c.queue, x)
	}
	return err
}

func (c *pathClosure) reserve(bytes int64) error {
	if bytes <= 0 {
		c.budget.Release(-bytes)
		return nil
	}
	return c.budget.Reserve(bytes)
}

// nullable reports whether x is a nonterminal of the grammar that derives the
// empty string.
func (c *pathClosure) nullable(x grammar.ID) bool {
	return int(x) < len(c.g.Nonterminals()) && c.g.Nullable(grammar.Symbol(x))
}

// joins reports whether a symbol of the grammar derives a path, empty or not.
func (c *pathClosure) joins(x grammar.ID, from, to int) bool {
	return from == to && c.nullable(x) || c.known[x] != nil && c.known[x].At(from, to)
}

// ends yields in order the vertices to which x joins from.
func (c *pathClosure) ends(x grammar.ID, from int) iter.Seq[int] {
	return func(yield func(int) bool) {
		loop := c.nullable(x) // from itself is still to come
		if c.known[x] != nil {
			for to := range c.known[x].Row(from) {
				if loop && to > from && !yield(from) || !yield(to) {
					return
				}
				loop = loop && to < from
			}
		}
		if loop {
			yield(from)
		}
	}
}
