package forest

import (
	"math"

	"github.com/valiant/valiant/internal/meter"
)

// A weighedGraph is a graph with the lowest cost of each node, as a [hypergraph].
type weighedGraph struct {
	*graph
	meter  *meter.Meter
	ring   *cheapest
	lowest []float64 // by node
	slots  []float64
	list   []run
}

// weigh finds the lowest cost of each node.
func (f *Forest) weigh(m *meter.Meter, cost func(rule choice) float64) (*weighedGraph, error) {
	g := f.graph
	r := &weighedGraph{
		graph: g, meter: m, ring: &cheapest{grammar: f.chart.Grammar(), cost: cost},
		lowest: meter.Make[float64](m, g.nodes),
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

func (r *weighedGraph) ownCost(_ goal, rule choice) float64 { return r.ring.cost(rule) }

func (r *weighedGraph) eachChoice(g goal, yield func(derivation)) {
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

func (r *weighedGraph) best(g goal) derivation {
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
