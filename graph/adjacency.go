package graph

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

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
	vertices, edges := len(graph.vertices), 0
	byToken, out := newLists[tokenEdge](len(g.Terminals())), newLists[move](vertices)
	for label, count := range graph.labelCounts {
		for _, match := range matches.of(int32(label)) {
			byToken.starts[match.token+2] += count
			edges += int(count)
		}
	}
	if !m.Reserve(meter.Bytes[tokenEdge](edges) + meter.Bytes[move](edges) + meter.Bytes[int32](vertices)) {
		return nil
	}
	byToken.layOut()
	var labels map[tokenEdge]string
	for i, label := range graph.labelOf {
		for at := matches.starts[label]; at < matches.starts[label+1]; at++ {
			e, token := &graph.edges[i], int32(matches.items[at].token)
			edge := tokenEdge{int32(e.From), token, int32(e.To)}
			if byToken.put(token, edge); opts.Witnesses && e.Label != g.Terminals()[token] && m.Reserve(meter.MapEntryBytes) {
				if labels == nil {
					labels = map[tokenEdge]string{}
				}
				labels[edge] = e.Label
			}
		}
	}
	if len(opts.To) > 0 {
		scratch := meter.Bytes[tokenEdge](edges) + meter.Bytes[int32](edges+2*vertices)
		if !m.Reserve(scratch) {
			return nil
		}
		kept := leadingTo(byToken.items, vertices, opts.To)
		byToken = group(byToken.keys(), kept, func(e tokenEdge) (int32, tokenEdge) { return e.token, e })
		m.Reserve(-scratch)
	}
	for _, e := range byToken.items {
		out.count(e.from)
	}
	out.layOut()
	for _, e := range byToken.items {
		out.put(e.from, move{e.token, e.to})
	}
	return &adjacency{out, byToken, labels}
}

// addSources adds to a set the vertices that have an edge with this token.
func (a *adjacency) addSources(set *bitset.BitSet, token int32) {
	for _, e := range a.byToken.of(token) {
		set.Set(uint(e.from))
	}
}

// leadingTo keeps the edges that lie on a path to one of the targets.
func leadingTo(edges []tokenEdge, vertices int, targets []int) []tokenEdge {
	in := group(vertices, edges, func(e tokenEdge) (int32, int32) { return e.to, e.from })
	seen := vertexSet(vertices, targets)
	for queue := slices.Clone(targets); len(queue) > 0; queue = queue[1:] {
		for _, v := range in.of(int32(queue[0])) {
			if !seen.Test(uint(v)) {
				seen.Set(uint(v))
				queue = append(queue, int(v))
			}
		}
	}
	return slices.DeleteFunc(edges, func(e tokenEdge) bool { return !seen.Test(uint(e.to)) })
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
