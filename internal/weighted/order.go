package weighted

import (
	"cmp"
	"slices"

	"github.com/valiant/valiant/internal/weights"
)

// A component is the symbols from ≤ x < to.
type component struct{ from, to ID }

func (c component) has(x ID) bool { return c.from <= x && x < c.to }

func (e *Edge) plain() bool { return e.Left == None && e.Right == None }

// nullable finds the symbols that derive the empty string.
func (f *Form) nullable() []bool {
	nullable := make([]bool, len(f.Symbols))
	parents := NewLists(len(f.Symbols), func(yield func(ID, ID)) {
		f.eachChild((*Edge).plain, func(parent, child ID) { yield(child, parent) })
	})
	nullable[f.Empty] = true
	for queue := []ID{f.Empty}; len(queue) > 0; queue = queue[1:] {
		for _, x := range parents.Of(queue[0]) {
			if s := &f.Symbols[x]; !nullable[x] && (s.Left == None || nullable[s.Left] && nullable[s.Right]) {
				nullable[x], queue = true, append(queue, x)
			}
		}
	}
	return nullable
}

// eachChild visits the operands of products, and the bodies of some edges.
func (f *Form) eachChild(follow func(*Edge) bool, visit func(parent, child ID)) {
	for i := range f.Edges {
		if e := &f.Edges[i]; follow(e) {
			visit(e.Head, e.Body)
		}
	}
	for x := range f.Symbols {
		if s := &f.Symbols[x]; s.Left != None {
			visit(ID(x), s.Left)
			visit(ID(x), s.Right)
		}
	}
}

// components returns the strongly connected components of part of the graph that
// eachChild visits, children first.
func (f *Form) components(follow func(*Edge) bool, keep func(parent, child ID) bool) [][]int32 {
	lists := NewLists(len(f.Symbols), func(yield func(ID, int32)) {
		f.eachChild(follow, func(parent, child ID) {
			if keep(parent, child) {
				yield(parent, int32(child))
			}
		})
	})
	children := make([][]int32, len(f.Symbols))
	for x := range children {
		children[x] = lists.Of(ID(x))
	}
	return weights.Components(children)
}

// sortSymbols renumbers the symbols so that within a span children come first,
// and returns the sets that depend on one another there.
func (f *Form) sortSymbols() []component {
	nullable := f.nullable()
	sets := f.components((*Edge).plain, func(parent, child ID) bool {
		s := &f.Symbols[parent]
		return s.Left == None || nullable[s.Left+s.Right-child]
	})
	number, symbols, components := make([]ID, len(f.Symbols)), make([]Symbol, 0, len(f.Symbols)), make([]component, len(sets))
	for i, members := range sets {
		components[i] = component{ID(len(symbols)), ID(len(symbols) + len(members))}
		for _, x := range members {
			number[x], symbols = ID(len(symbols)), append(symbols, f.Symbols[x])
		}
	}
	renumber := func(ids ...*ID) {
		for _, x := range ids {
			if *x != None {
				*x = number[*x]
			}
		}
	}
	f.Symbols = symbols
	renumber(&f.Start, &f.Empty)
	for i := range f.Of {
		renumber(&f.Of[i])
	}
	for i := range symbols {
		renumber(&symbols[i].Left, &symbols[i].Right)
	}
	for i := range f.Edges {
		renumber(&f.Edges[i].Head, &f.Edges[i].Body)
	}
	return components
}

// byTerminals orders the edges of one head.
func byTerminals(a, b Edge) int {
	return cmp.Or(cmp.Compare(a.Left, b.Left), cmp.Compare(a.Right, b.Right))
}

// index sorts the edges, and lists what each symbol and token takes part in.
func (f *Form) index() {
	byHead := NewLists(len(f.Symbols), func(yield func(ID, Edge)) {
		for _, e := range f.Edges {
			yield(e.Head, e)
		}
	})
	f.Edges = byHead.items
	for x := range f.Symbols {
		s := &f.Symbols[x]
		s.From, s.To, s.Stored = byHead.starts[x], byHead.starts[x+1], s.Left == None
		slices.SortFunc(f.EdgesOf(ID(x)), func(a, b Edge) int { return cmp.Or(byTerminals(a, b), cmp.Compare(a.Body, b.Body)) })
	}
	f.eachChild(func(e *Edge) bool { return !e.plain() }, func(_, child ID) { f.Symbols[child].Stored = true })
	products := func(operands func(*Symbol) (key, other ID)) Lists[Product] {
		return NewLists(len(f.Symbols), func(yield func(ID, Product)) {
			for x := range f.Symbols {
				if key, other := operands(&f.Symbols[x]); key != None {
					yield(key, Product{ID(x), other})
				}
			}
		})
	}
	f.ByLeft = products(func(s *Symbol) (ID, ID) { return s.Left, s.Right })
	f.ByRight = products(func(s *Symbol) (ID, ID) { return s.Right, s.Left })
	f.byToken = NewLists(len(f.Grammar.Terminals()), func(yield func(ID, int32)) {
		for i, e := range f.Edges {
			if e.Left != None {
				yield(ID(e.Left), int32(i))
			} else if e.Right != None {
				yield(ID(e.Right), int32(i))
			}
		}
	})
}

// widths bounds the tokens that each symbol can cover, with pairs of at most
// maxSpan tokens if that is above 0.
func (f *Form) widths(maxSpan int) []int32 {
	follow := func(e *Edge) bool { return maxSpan == 0 || !e.Pair }
	widths := slices.Repeat([]int32{None}, len(f.Symbols))
	for _, members := range f.components(follow, func(_, _ ID) bool { return true }) {
		var widest int32
		var grows, doubles bool
		// Until the set is done its members have the width None, and count for 0.
		consider := func(a, b int32) {
			widest = max(widest, max(a, 0)+max(b, 0))
			grows, doubles = grows || min(a, b) == None && max(a, b) > 0, doubles || max(a, b) == None
		}
		for _, x := range members {
			if s := &f.Symbols[x]; s.Left != None {
				consider(widths[s.Left], widths[s.Right])
			}
			for _, e := range f.EdgesOf(ID(x)) {
				if left, right := e.Margins(); follow(&e) {
					consider(widths[e.Body], int32(left+right))
				} else {
					consider(min(int32(maxSpan), f.Symbols[e.Body].Width+2), 0)
				}
			}
		}
		if grows || doubles && widest > 0 {
			widest = Unbounded
		}
		for _, x := range members {
			widths[x] = min(widest, Unbounded)
		}
	}
	return widths
}
