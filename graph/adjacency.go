package graph

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// lists holds a list for each of the keys 0, 1, … in one array.
type lists[T any] struct {
	starts []int32
	items  []T
}

func (l *lists[T]) of(key int32) []T { return l.items[l.starts[key]:l.starts[key+1]] }

func (l *lists[T]) keys() int { return len(l.starts) - 1 }

// group is a stable counting sort of what split returns. The caller books it.
func group[S, T any](keys int, all []S, split func(S) (int32, T)) lists[T] {
	starts := make([]int32, keys+2)
	for _, s := range all {
		key, _ := split(s)
		starts[key+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]T, len(all))
	for _, s := range all {
		key, item := split(s)
		items[starts[key+1]] = item
		starts[key+1]++
	}
	return lists[T]{starts[:keys+1], items}
}

// A move leads over a symbol to a vertex of the graph, or to a state of the
// automaton. The symbol is a token unless the move is a call.
type move struct{ symbol, to int32 }

type tokenEdge struct{ from, token, to int32 }

// An adjacency holds the edges of a graph whose labels are terminals.
type adjacency struct {
	out     lists[move]      // by vertex, in order of token
	byToken lists[tokenEdge] // by token
	// labels has, with witnesses, those that differ from their terminal.
	labels map[tokenEdge]string
}

// newAdjacency leaves out the edges from which no target can be reached, if
// there are targets. It returns nil on failure.
func newAdjacency(m *meter.Meter, g *grammar.Grammar, graph *Graph, matches lists[match], opts PathOptions) *adjacency {
	vertices := len(graph.vertices)
	scratch := meter.Bytes[tokenEdge](len(graph.edges)) + meter.Bytes[int32](len(graph.edges)+2*vertices)
	if !m.Reserve(2*scratch + meter.Bytes[move](len(graph.edges))) {
		return nil
	}
	defer m.Reserve(-scratch)
	edges := make([]tokenEdge, 0, len(graph.edges))
	var a adjacency
	for i, e := range graph.edges {
		for _, match := range matches.of(graph.labelOf[i]) {
			edge := tokenEdge{int32(e.From), int32(match.token), int32(e.To)}
			if edges = append(edges, edge); opts.Witnesses && e.Label != g.Terminals()[match.token] && m.Reserve(meter.MapEntryBytes) {
				if a.labels == nil {
					a.labels = map[tokenEdge]string{}
				}
				a.labels[edge] = e.Label
			}
		}
	}
	if len(opts.To) > 0 {
		edges = leadingTo(edges, vertices, opts.To)
	}
	a.byToken = group(len(g.Terminals()), edges, func(e tokenEdge) (int32, tokenEdge) { return e.token, e })
	a.out = group(vertices, a.byToken.items, func(e tokenEdge) (int32, move) { return e.from, move{e.token, e.to} })
	return &a
}

// leadingTo keeps the edges that lie on a path to one of the targets.
func leadingTo(edges []tokenEdge, vertices int, targets []int) []tokenEdge {
	in := group(vertices, edges, func(e tokenEdge) (int32, int32) { return e.to, e.from })
	seen := vertexSet(vertices, targets)
	var queue []int32
	for v := range seen.EachSet() {
		queue = append(queue, int32(v))
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, v := range in.of(queue[0]) {
			if !seen.Test(uint(v)) {
				seen.Set(uint(v))
				queue = append(queue, v)
			}
		}
	}
	kept := edges[:0]
	for _, e := range edges {
		if seen.Test(uint(e.to)) {
			kept = append(kept, e)
		}
	}
	return kept
}

// vertexSet returns the listed vertices, or all if none is listed.
func vertexSet(vertices int, listed []int) *bitset.BitSet {
	set := bitset.New(uint(vertices))
	if len(listed) == 0 {
		return set.SetAll()
	}
	for _, v := range listed {
		set.Set(uint(v))
	}
	return set
}

// An item is a state of the automaton at a vertex.
type item struct{ state, vertex int32 }

// A step is where a terminal move and an edge with its token lead together.
type step struct {
	item
	token int32
}

// appendSteps joins a state's terminal moves with a vertex's edges, and stops
// once it has enough steps. It goes through the shorter list and searches the other.
func (a *adjacency) appendSteps(steps []step, moves []move, vertex int32, enough int) []step {
	edges := a.out.of(vertex)
	for len(moves) > 0 && len(edges) > 0 && len(steps) < enough {
		switch m, e := moves[0], edges[0]; {
		case m.symbol == e.symbol:
			steps, edges = append(steps, step{item{m.to, e.to}, m.symbol}), edges[1:]
		case m.symbol < e.symbol:
			moves = skipTo(moves[1:], e.symbol)
		default:
			edges = skipTo(edges[1:], m.symbol)
		}
	}
	return steps
}

// skipTo drops the moves over symbols below the given one.
func skipTo(moves []move, symbol int32) []move {
	low, high := 0, len(moves)
	if high == 0 || moves[0].symbol >= symbol {
		return moves
	}
	for low < high {
		if middle := int(uint(low+high) >> 1); moves[middle].symbol < symbol {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return moves[low:]
}
