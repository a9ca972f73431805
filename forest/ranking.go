package forest

import (
	"cmp"
	"errors"
	"math"

	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
)

// A ranking lists the derivations of a graph's nodes by rising cost, each only
// when it is asked for (Huang and Chiang's lazy algorithm).
//
// Cycles do no harm. To follow its latest derivation, a node asks its children
// to follow the ones used in it. If that comes back to the node, it concerns a
// proper part of the latest derivation, which was found earlier and so has its
// successor already.
type ranking struct {
	*graph
	meter  *meter.Meter
	ring   *cheapest
	lowest []float64 // by node
	slots  []float64
	lists  map[goal]*ranked

	list   []run
	wanted []request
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

// newRanking finds the lowest cost of each node.
func (f *Forest) newRanking(m *meter.Meter, cost func(rule choice) float64) (*ranking, error) {
	g := f.graph
	r := &ranking{
		graph: g, meter: m, ring: &cheapest{grammar: f.chart.Grammar(), cost: cost},
		lowest: meter.Make[float64](m, g.nodes), lists: map[goal]*ranked{},
	}
	if g.cyclic {
		r.ring.around = meter.Make[choice](m, g.nodes)
	}
	p := newPass[float64](g, m)
	p.report = f.options.Progress
	p.afterBand = func(b *band, values []float64) { copy(r.lowest[b.first:], values) }
	r.slots = p.slots
	_, err := p.run(r.ring, f.root())
	return r, err
}

var errCostOverflow = errors.New("the cost of a tree is beyond the range of floating-point numbers")

// eachChoice yields the best derivation for each choice of a goal.
func (r *ranking) eachChoice(g goal, yield func(derivation)) {
	b := &r.bands[g.from]
	n := &b.nodes[r.find(g)]
	if r.isNonterminal(g.id) {
		for _, e := range b.edges[n.a:n.b] {
			yield(derivation{cost: r.ring.cost(e.rule) + r.lowest[b.first+int(e.body)], choice: e.rule})
		}
		return
	}
	r.list = r.runs(r.list[:0], n)
	for _, run := range r.list {
		for bit := range (word{bits: run.bits}).all() {
			yield(derivation{cost: r.slots[run.left+bit] + r.slots[run.right+bit], choice: run.first + bit})
		}
	}
	r.meter.Step(len(r.list))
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

func (r *ranking) best(g goal) derivation {
	number := r.bands[g.from].first + r.find(g)
	if math.IsInf(r.lowest[number], 0) && r.meter.Err == nil {
		r.meter.Err = errCostOverflow
	}
	if r.cycle[g.id].size > 0 && r.ring.around[number] != noChoice {
		return derivation{cost: r.lowest[number], choice: r.ring.around[number]}
	}
	best := derivation{choice: noChoice}
	r.eachChoice(g, func(d derivation) {
		if best.choice == noChoice || d.Before(best) {
			if _, around := r.childInCycle(g, d.choice); !around {
				best = d
			}
		}
	})
	return best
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
			next.cost += r.ring.cost(next.choice)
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

// tree returns the tree of a derivation that get has found.
func (r *ranking) tree(root request, b *treeBuilder) {
	r.wanted = append(r.wanted[:0], root)
	for len(r.wanted) > 0 && b.meter.Step(1) {
		top := r.wanted[len(r.wanted)-1]
		r.wanted = r.wanted[:len(r.wanted)-1]
		if r.isLeaf(top.goal.id) {
			b.add(top.goal, noChoice)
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
		b.add(top.goal, d.choice)
		children, count := r.children(top.goal, d.choice)
		for i := count - 1; i >= 0; i-- {
			r.wanted = meter.Append(r.meter, r.wanted, request{children[i], d.ranks[i]})
		}
	}
}
