package forest

import (
	"cmp"
	"slices"
)

// A graph holds the goals that some full parse uses, as nodes.
//
// It stores no split points. A sequence's node refers to two lines instead: the
// row of its prefix, which holds the posts where used nodes of that id and start
// end, and the column of its last symbol, which holds the posts where used nodes
// of that id and end start. The split points are the posts in both:
//
//	from                            to
//	 |── prefix ──▶ k                |     row     (prefix, from)   ..1.11..1
//	 |              k ◀── last ──────|     column  (last, to)       .11.1...1
//
// Each post of a line has a slot, and those of one word are adjacent, so a sum
// over split points is a dot product of two stretches of one array.
type graph struct {
	*plan
	bands  []band // by start
	lines  paged[posts]
	slots  int
	nodes  int
	splits int64
	cyclic bool // some node lies on a cycle
}

// A band holds the nodes that start at one post, ordered by end and then by
// rank. So, taking bands from the last to the first, children come first.
type band struct {
	nodes []node
	edges []edge
	first int // the number of nodes[0] in the whole graph
}

type node struct {
	id id
	to int32
	// A nonterminal has the edges[a:b] of its band; a sequence has the row
	// lines[a] and the column lines[b].
	a, b int32
	// Its own slots in a row and a column, or noSlot. Until slots are given
	// out, these are the numbers of the lines.
	inRow, inColumn int32
}

const noSlot = -1

// An edge leads by a rule to the node of its body, in the same band.
type edge struct{ rule, body int32 }

// find returns the place of a used goal in its band.
func (g *graph) find(wanted goal) int {
	at, _ := slices.BinarySearchFunc(g.bands[wanted.from].nodes, wanted, func(n node, wanted goal) int {
		return cmp.Or(cmp.Compare(n.to, wanted.to), cmp.Compare(g.rank[n.id], g.rank[wanted.id]))
	})
	return at
}

func (g *graph) line(number int32) posts { return *g.lines.at(int(number)) }

// A run is up to 64 split points of a node. For each bit b, the children have
// the slots left + b and right + b, and meet at the post first + b.
type run struct {
	bits               uint64
	left, right, first int32
}

// runs appends the split points of a sequence's node.
func (g *graph) runs(list []run, n *node) []run {
	for row, column := g.line(n.a), g.line(n.b); len(row) > 0 && len(column) > 0; {
		switch r, c := &row[0], &column[0]; {
		case r.index < c.index:
			row = row.from(c.index)
		case r.index > c.index:
			column = column.from(r.index)
		default:
			if both := r.bits & c.bits; both != 0 {
				list = append(list, run{both, r.base, c.base, r.index << 6})
			}
			row, column = row[1:], column[1:]
		}
	}
	return list
}
