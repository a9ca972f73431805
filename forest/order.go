package forest

import (
	"slices"

	"github.com/valiant/valiant/internal/weights"
)

// An order ranks ids so that, within one span, children come before parents.
// Ids that derive each other form a cycle and have adjacent ranks. If one of them
// covers a span then all do, so a cycle is in a cell whole or not at all.
type order struct {
	rank     []int32 // by id
	cycle    []cycle // by id; the zero value for an id on no cycle
	hasCycle bool
}

// A cycle is a strongly connected component: the ranks from first on.
type cycle struct{ first, size int32 }

func (p *plan) findOrder() {
	children := make([][]int32, p.ids())
	all := make([]int32, 0, len(p.rules)+2*len(p.sequences))
	for x := range children {
		first := len(all)
		all = p.sameSpanChildren(all, id(x))
		children[x] = all[first:]
	}
	p.rank, p.cycle = make([]int32, p.ids()), make([]cycle, p.ids())
	var rank int32
	for _, members := range weights.Components(children) {
		var c cycle
		if len(members) > 1 || slices.Contains(children[members[0]], members[0]) {
			c, p.hasCycle = cycle{rank, int32(len(members))}, true
		}
		for _, x := range members {
			p.rank[x], p.cycle[x] = rank, c
			rank++
		}
	}
}

// sameSpanChildren appends the ids y such that x covers whatever y covers.
func (p *plan) sameSpanChildren(list []int32, x id) []int32 {
	switch {
	case p.isNonterminal(x):
		for _, a := range p.alternativesOf(x) {
			list = append(list, int32(p.body[a.rule]))
		}
	case p.isSequence(x):
		s := p.sequence(x)
		if p.nullable[s.last] {
			list = append(list, int32(s.prefix))
		}
		if p.nullable[s.prefix] {
			list = append(list, int32(s.last))
		}
	}
	return list
}
