package search

import (
	"math"
	"slices"

	"github.com/valiant/valiant/internal/weighted"
)

// usage estimates how often a random derivation meets each symbol and rule. For
// that, each nonterminal's weights are scaled to add up to 1. It only steers a
// search, so it need not be exact; but all of it is finite, and no count is 0.
type usage struct {
	*weighted.Form
	shares  []float64 // by rule: its scaled weight
	totals  []float64 // by nonterminal: what its weights added up to
	mass    []float64 // by symbol: the shares of the rules that lie within a helper, or 1
	outside []float64 // by symbol: its expected count, over its mass
	owner   []id      // by symbol: the nonterminal that uses a helper most, or itself
	order   []id      // helpers before the symbols that use them
}

const (
	usageDepth = 20    // the levels of a derivation that are followed
	rarest     = 1e-9  // the least count of a nonterminal
	lightest   = 1e-30 // the least weight that is told apart from others
)

func newUsage(f *weighted.Form, costs bool) *usage {
	u := &usage{Form: f, mass: make([]float64, len(f.Symbols)), outside: make([]float64, len(f.Symbols)), owner: make([]id, len(f.Symbols))}
	rules := f.Grammar.Rules()
	u.shares, u.totals = make([]float64, len(rules)), make([]float64, len(f.Of))
	for r, rule := range rules {
		if costs {
			rule.Weight = math.Exp(-rule.Weight)
		}
		u.shares[r] = max(rule.Weight, lightest)
		u.totals[rule.Head] += u.shares[r]
	}
	for r, rule := range rules {
		u.shares[r] /= u.totals[rule.Head]
	}
	for x := range f.Symbols {
		u.weigh(id(x))
	}
	u.count()
	return u
}

func (u *usage) isHelper(x id) bool { return u.Symbols[x].Nonterminal == none }

// edgeMass returns the share of the rules that lie at or under an edge.
func (u *usage) edgeMass(e *weighted.Edge) float64 {
	if e.Rule != none {
		return u.shares[e.Rule]
	}
	return u.mass[e.Body]
}

// weigh gives a symbol its mass and its place in the order.
func (u *usage) weigh(x id) {
	if u.mass[x] != 0 {
		return
	}
	s, sum := &u.Symbols[x], 0.0
	u.mass[x], u.owner[x] = 1, x
	weigh := func(child id) float64 {
		if !u.isHelper(child) {
			return 1
		}
		u.weigh(child)
		return u.mass[child]
	}
	if s.Left != none {
		sum = weigh(s.Left) * weigh(s.Right)
	}
	for i := s.From; i < s.To; i++ {
		if e, mass := &u.Edges[i], weigh(u.Edges[i].Body); e.Rule != none {
			sum += u.shares[e.Rule]
		} else {
			sum += mass
		}
	}
	if u.isHelper(x) && x != u.Empty {
		u.mass[x] = sum
	}
	u.order = append(u.order, x)
}

// count hands weight down from the start symbol, a level of rules at a time.
func (u *usage) count() {
	type use struct {
		parent, child id
		factor        float64
	}
	var uses []use
	for _, x := range slices.Backward(u.order) {
		if s := &u.Symbols[x]; s.Left != none {
			uses = append(uses, use{x, s.Left, u.mass[s.Right]}, use{x, s.Right, u.mass[s.Left]})
		}
		for _, e := range u.EdgesOf(x) {
			if e.Body != u.Empty {
				uses = append(uses, use{x, e.Body, u.edgeMass(&e) / u.mass[e.Body]})
			}
		}
	}
	helper := make([]bool, len(u.Symbols))
	for x := range helper {
		helper[x] = u.isHelper(id(x))
	}
	// The last round hands down the sum of all levels, and so gives the helpers theirs.
	level, next, most := make([]float64, len(helper)), make([]float64, len(helper)), make([]float64, len(helper))
	level[u.Start] = 1
	for depth := range usageDepth + 1 {
		for x, count := range level {
			if !helper[x] {
				u.outside[x] = max(u.outside[x]+count, rarest)
			}
		}
		if depth == usageDepth {
			level = u.outside
		}
		for _, use := range uses {
			flow := level[use.parent] * use.factor
			if !helper[use.child] {
				next[use.child] += flow
			} else if level[use.child] += flow; depth == usageDepth && flow > most[use.child] {
				most[use.child], u.owner[use.child] = flow, u.owner[use.parent]
			}
		}
		if depth < usageDepth {
			level, next = next, level
			clear(next)
		}
	}
}
