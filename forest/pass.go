package forest

import (
	"math"
	"slices"

	"github.com/valiant/valiant/internal/meter"
)

// A semiring gives a meaning to "all derivations": their number, their total
// probability, or their lowest cost.
type semiring[V any] interface {
	one() V
	// overRules sums each rule's weight times the value of its body.
	overRules(edges []edge, band []V) V
	// overSplits sums the products of the two children at each split point.
	overSplits(runs []run, slots []V) V
}

// A closedSemiring can also sum the endless derivations through a cycle.
type closedSemiring[V any] interface {
	semiring[V]
	zero() V
	weight(rule choice) V
	solve(s *system[V], m *meter.Meter)
}

// A system is the equations x = terms(x) + values for the nodes of one cycle in
// one cell. They are linear unless the span is empty. The terms are the same in
// all empty spans, and the same in all others.
type system[V any] struct {
	cycle     cycle
	emptySpan bool
	nodes     []node
	first     int // the number of nodes[0] in the graph
	values    []V // the constants, to be replaced with the solution
	terms     []term[V]
}

// noUnknown is the second unknown of a linear term.
const noUnknown = -1

// A term adds factor × x[first] × x[second] to x[head], by one choice.
type term[V any] struct {
	head, first, second int32
	choice              choice
	factor              V
}

// A pass gives each node of a graph its value, from the leaves up. It holds the
// values in lines and those of one band, and can be run again.
type pass[V any] struct {
	*graph
	meter *meter.Meter
	slots []V
	band  []V

	// afterBand, if set, is shown the values of each band.
	afterBand func(b *band, values []V)
	report    func(done float64)

	list   []run
	system system[V]
}

func newPass[V any](g *graph, m *meter.Meter) *pass[V] {
	widest := 0
	for _, b := range g.bands {
		widest = max(widest, len(b.nodes))
	}
	return &pass[V]{graph: g, meter: m, slots: meter.Make[V](m, g.slots), band: meter.Make[V](m, widest)}
}

// run returns the value of the root. If the graph is cyclic, ring must be closed.
func (p *pass[V]) run(ring semiring[V], root goal) (value V, err error) {
	if p.cyclic {
		fill(p.slots, ring.(closedSemiring[V]).zero())
	}
	for from := len(p.bands) - 1; from >= 0 && p.meter.Err == nil; from-- {
		b := &p.bands[from]
		p.meter.Step(len(b.nodes))
		for at := 0; at < len(b.nodes) && p.meter.Err == nil; {
			end := at + 1
			if c := p.cycle[b.nodes[at].id]; c.size > 0 {
				end = at + int(c.size)
				p.solveCycle(ring.(closedSemiring[V]), int32(from), at, c)
			} else {
				p.band[at] = p.sum(ring, b, &b.nodes[at])
			}
			for ; at < end; at++ {
				if slot := b.nodes[at].inRow; slot != noSlot {
					p.slots[slot] = p.band[at]
				}
				if slot := b.nodes[at].inColumn; slot != noSlot {
					p.slots[slot] = p.band[at]
				}
			}
		}
		if p.afterBand != nil {
			p.afterBand(b, p.band[:len(b.nodes)])
		}
		if p.report != nil && from%64 == 0 {
			// In a dense graph the work is cubic in the bands, and the nodes quadratic.
			p.report(math.Pow(1-float64(b.first)/float64(p.nodes), 1.5))
		}
	}
	if p.meter.Err != nil {
		return value, p.meter.Err
	}
	return p.band[p.find(root)], nil
}

func fill[V any](values []V, value V) {
	for i := range values {
		values[i] = value
	}
}

func (p *pass[V]) sum(ring semiring[V], b *band, n *node) V {
	switch {
	case p.isNonterminal(n.id):
		return ring.overRules(b.edges[n.a:n.b], p.band)
	case p.isSequence(n.id):
		p.list = p.runs(p.list[:0], n)
		p.meter.Step(len(p.list))
		return ring.overSplits(p.list, p.slots)
	}
	return ring.one()
}

// solveCycle gives values to the nodes of a cycle, which start at a place in a band.
func (p *pass[V]) solveCycle(ring closedSemiring[V], from int32, at int, c cycle) {
	b, s := &p.bands[from], &p.system
	nodes, values := b.nodes[at:at+int(c.size)], p.band[at:at+int(c.size)]
	*s = system[V]{c, nodes[0].to == from, nodes, b.first + at, slices.Grow(s.values[:0], len(nodes)), s.terms[:0]}
	// While the cycle's own values are zero, a plain sum is the constant.
	fill(values, ring.zero())
	for i := range nodes {
		s.values = append(s.values, p.sum(ring, b, &nodes[i]))
		p.addTerms(ring, from, int32(i))
	}
	if p.meter.Step(len(s.terms)) {
		ring.solve(s, p.meter)
	}
	copy(values, s.values)
}

// addTerms adds the choices of one node that lead back into its cycle.
func (p *pass[V]) addTerms(ring closedSemiring[V], from, head int32) {
	s := &p.system
	n := &s.nodes[head]
	inCycle := func(x id) bool { return p.cycle[x] == s.cycle }
	place := func(x id) int32 { return p.rank[x] - s.cycle.first }
	add := func(first, second int32, c choice, factor V) {
		s.terms = meter.Append(p.meter, s.terms, term[V]{head, first, second, c, factor})
	}
	if p.isNonterminal(n.id) {
		for _, e := range p.bands[from].edges[n.a:n.b] {
			if body := p.body[e.rule]; inCycle(body) {
				add(place(body), noUnknown, e.rule, ring.weight(e.rule))
			}
		}
		return
	}
	prefix, last := p.sequence(n.id).prefix, p.sequence(n.id).last
	if s.emptySpan && inCycle(prefix) && inCycle(last) {
		add(place(prefix), place(last), from, ring.one())
		return
	}
	if inCycle(prefix) && p.nullable[last] {
		add(place(prefix), noUnknown, n.to, p.slots[p.line(n.b).slot(n.to)])
	}
	if inCycle(last) && p.nullable[prefix] {
		add(place(last), noUnknown, from, p.slots[p.line(n.a).slot(from)])
	}
}
