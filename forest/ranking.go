package forest

import (
	"cmp"
	"errors"
	"math"

	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
)

// A ranking lists the derivations of a hypergraph's nodes by rising cost, each only
// when it is asked for (Huang and Chiang's lazy algorithm).
//
// Cycles do no harm. To follow its latest derivation, a node asks its children
// to follow the ones used in it. If that comes back to the node, it concerns a
// proper part of the latest derivation, which was found earlier and so has its
// successor already.
type ranking struct {
	hypergraph
	meter  *meter.Meter
	lists  map[goal]*ranked
	wanted []request
}

// A hypergraph is goals whose lowest costs are known, and the choices among them.
type hypergraph interface {
	isLeaf(x id) bool
	children(g goal, c choice) (children [2]goal, count int)
	// ownCost is what a choice with one child adds to the cost of that.
	ownCost(g goal, c choice) float64
	// eachChoice yields the best derivation for each choice of a goal.
	eachChoice(g goal, yield func(derivation))
	// best returns one of those of the lowest cost. Following it never goes round.
	best(g goal) derivation
}

var errCostOverflow = errors.New("the cost of a tree is beyond the range of floating-point numbers")

// rank yields the derivations of a root by rising cost, each as a function that
// visits its choices in preorder.
func rank(m *meter.Meter, h hypergraph, root goal, yield func(cost float64, walk func(visit func(goal, choice))) bool) error {
	r := ranking{hypergraph: h, meter: m, lists: map[goal]*ranked{}}
	for next := (request{goal: root}); ; next.rank++ {
		d, ok := r.get(next)
		switch {
		case ok && math.IsInf(d.cost, 0):
			return errCostOverflow
		case !ok || !yield(d.cost, func(visit func(goal, choice)) { r.walk(next, visit) }):
			return m.Err
		}
	}
}

// A derivation makes a choice, and takes a derivation of each child by its rank.
type derivation struct {
	cost   float64
	choice choice
	ranks  [2]int32
}

func (d derivation) Before(other derivation) bool {
	if d.cost != other.cost {
		return d.cost < other.cost
	}
	return cmp.Or(cmp.Compare(d.choice, other.choice), cmp.Compare(d.ranks[0], other.ranks[0]), cmp.Compare(d.ranks[1], other.ranks[1])) < 0
}

// ranked is the list of one node so far.
type ranked struct {
	found      []derivation
	candidates heap.Heap[derivation]
	complete   bool
}

// A request names a goal's derivation.
type request struct {
	goal goal
	rank int32
}

// listOf returns the list of a goal, which holds at least the best derivation.
func (r *ranking) listOf(g goal) *ranked {
	if list := r.lists[g]; list != nil {
		return list
	}
	best := derivation{choice: noChoice}
	if !r.isLeaf(g.id) {
		best = r.best(g)
	}
	list := &ranked{found: meter.Append(r.meter, []derivation(nil), best), complete: r.isLeaf(g.id)}
	r.lists[g] = list
	r.meter.Reserve(meter.MapEntryBytes + meter.Bytes[ranked](1))
	return list
}

// get returns a derivation, if the goal has so many. The one before it must exist.
func (r *ranking) get(first request) (derivation, bool) {
	r.wanted = append(r.wanted[:0], first)
	for len(r.wanted) > 0 && r.meter.Step(1) {
		top := r.wanted[len(r.wanted)-1]
		if r.answered(top) {
			r.wanted = r.wanted[:len(r.wanted)-1]
		} else {
			r.advance(top.goal)
		}
	}
	if r.meter.Err != nil || int(first.rank) >= len(r.lists[first.goal].found) {
		return derivation{}, false
	}
	return r.lists[first.goal].found[first.rank], true
}

func (r *ranking) answered(q request) bool {
	list := r.listOf(q.goal)
	return list.complete || int(q.rank) < len(list.found)
}

// advance finds the next derivation of a goal, or asks for what that needs.
func (r *ranking) advance(g goal) {
	list := r.lists[g]
	latest := list.found[len(list.found)-1]
	children, count := r.children(g, latest.choice)
	// Raising the first rank only while the second is 0 reaches each pair once.
	firstRaised := int(min(latest.ranks[1], 1))
	for i := firstRaised; i < count; i++ {
		if next := (request{children[i], latest.ranks[i] + 1}); !r.answered(next) {
			r.wanted = meter.Append(r.meter, r.wanted, next)
			return
		}
	}
	offer := func(d derivation) {
		list.candidates = meter.Grow(r.meter, list.candidates)
		list.candidates.Push(d)
	}
	if len(list.found) == 1 {
		r.eachChoice(g, func(d derivation) {
			if d.choice != latest.choice {
				offer(d)
			}
		})
	}
	for i := firstRaised; i < count; i++ {
		next := latest
		if next.ranks[i]++; int(next.ranks[i]) == len(r.lists[children[i]].found) {
			continue
		}
		if next.cost = r.lists[children[0]].found[next.ranks[0]].cost; count == 1 {
			next.cost += r.ownCost(g, next.choice)
		} else {
			next.cost += r.lists[children[1]].found[next.ranks[1]].cost
		}
		offer(next)
	}
	if list.complete = len(list.candidates) == 0; !list.complete {
		next := list.candidates.Pop()
		next.cost = max(next.cost, latest.cost) // in spite of rounding in a cycle
		list.found = meter.Append(r.meter, list.found, next)
	}
}

// walk visits the choices of a derivation that get has found.
func (r *ranking) walk(root request, visit func(goal, choice)) {
	r.wanted = append(r.wanted[:0], root)
	for len(r.wanted) > 0 && r.meter.Step(1) {
		top := r.wanted[len(r.wanted)-1]
		r.wanted = r.wanted[:len(r.wanted)-1]
		if r.isLeaf(top.goal.id) {
			visit(top.goal, noChoice)
			continue
		}
		var d derivation
		if list := r.lists[top.goal]; list != nil {
			d = list.found[top.rank]
		} else {
			d = r.best(top.goal) // a list for each node would take more than the graph
		}
		if r.meter.Err != nil {
			return
		}
		visit(top.goal, d.choice)
		children, count := r.children(top.goal, d.choice)
		for i := count - 1; i >= 0; i-- {
			r.wanted = meter.Append(r.meter, r.wanted, request{children[i], d.ranks[i]})
		}
	}
}
