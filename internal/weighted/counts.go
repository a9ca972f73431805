// This file turns the adjoints of a leaf into posteriors, pair probabilities and
// expected counts.

package weighted

import (
	"math"
	"slices"

	"github.com/valiant/valiant/internal/weightmat"
)

// pairsOf returns the tile's pair probabilities, made on first use.
func (r *reverse) pairsOf() []float64 {
	if r.here.pairs == nil {
		r.here.pairs = r.perSpan()
		clear(r.here.pairs)
	}
	return r.here.pairs
}

// perSpan returns storage for a number for each span of the leaf.
func (r *reverse) perSpan() []float64 {
	if r.OneLeaf() {
		return r.arena.take(roundUp(r.leaf * r.leaf))
	}
	return r.arena.tile()[:]
}

// place returns where the span in a lane of a diagonal stands, row by row.
func (r *reverse) place(diagonal, lane int) int {
	if r.square {
		diagonal -= side - 1
	}
	return lane*(r.leaf+1) + diagonal
}

// count adds the flows through a wrap, from a lane of the current diagonal on, to
// its edges and pairs. It returns their sum.
func (r *reverse) count(w *Wrap, lane int, flows []float64) (sum float64) {
	if r.Ring != weightmat.Real {
		for i, flow := range flows {
			flows[i] = math.Exp(flow)
		}
	}
	start, counts, edges := r.top+lane, r.edges, w.edges
	rows, cols := w.Rows[start:][:len(flows)], w.Cols[start+r.diagonal+r.offset:][:len(flows)]
	for i, flow := range flows {
		counts[edges[rows[i]+cols[i]]] += flow
		sum += flow
	}
	if w.Pair {
		pairs, at, step := r.pairsOf(), r.place(r.diagonal, lane), r.leaf+1
		for _, flow := range flows {
			pairs[at] += flow
			at += step
		}
	}
	return sum
}

// finish counts the seeds and the links, and stores the tile's results.
func (r *reverse) finish(c *cell) {
	for i := 0; r.square && i < len(r.seeds); i++ {
		seed := r.seeds[i]
		w, lane := seed.wrap, seed.from-r.top
		r.diagonal = seed.to - seed.from - r.offset
		head := &r.adjoints[w.Head]
		r.spare[0] = r.Times(*head.at(r.diagonal, lane, r.stride), r.Times(seed.weight, r.factor(1, 0, seed.scale-int(head.scale))))
		f := flow{Item{w.Body, int32(seed.from + w.Left), int32(seed.to - w.Right)}, r.count(w, lane, r.spare[:1])}
		if f.From == f.To {
			r.empties[w.Body] += f.posterior
		} else {
			r.here.outbox = append(r.here.outbox, f)
		}
	}
	r.here.adjoints, r.here.posteriors = map[ID]tile{}, map[ID][]float64{}
	for at, x := range r.symbols {
		r.countLinks(r.Links.Of(x))
		if cycle := r.cycleStartingAt(at); cycle != None {
			r.countLinks(r.Cycles[cycle].Links)
		}
	}
	for _, x := range r.symbols {
		s, adjoint := &r.Symbols[x], &r.adjoints[x]
		if r.Ring == weightmat.Real {
			if _, high := r.Range(&adjoint.weights[0], len(adjoint.weights)); !(high <= math.MaxFloat64) {
				r.fail(errRange)
			}
		}
		// Narrower tiles need only the inside weights of operands.
		if r.square && len(r.ByLeft.Of(x))+len(r.ByRight.Of(x)) == 0 {
			r.arena.recycle(c.tiles[x].weights)
		}
		if r.square && s.Left != None {
			r.here.adjoints[x] = tile{r.arena.tile(), int(adjoint.scale)}
			unskew(r.here.adjoints[x].weights, adjoint.weights, side, 1)
		}
		if s.Nonterminal != None {
			r.here.posteriors[x], r.here.nonterminals = r.posteriorsOf(x), append(r.here.nonterminals, x)
		}
	}
	slices.SortFunc(r.here.nonterminals, func(x, y ID) int { return int(r.Symbols[x].Nonterminal - r.Symbols[y].Nonterminal) })
}

func (r *reverse) countLinks(links []Link) {
	for _, link := range links {
		head, body := &r.adjoints[link.Head], &r.bands[link.Body]
		first, last := int(max(head.first, body.first)), int(min(head.last, body.last))
		if head.weights == nil || body.weights == nil || first > last {
			continue
		}
		factor := r.factor(link.Factor, link.Weight, r.shift(link.Body, link.Head))
		r.Convolve(&r.spare[0], &r.zeros[0], head.at(first, 0, r.stride), body.at(first, 0, r.stride), r.stride, r.stride, last-first+1, r.stride, factor)
		sum := 0.0
		for _, flow := range r.spare {
			sum += r.probability(flow)
		}
		if link.edge != None {
			r.edges[link.edge] += sum
		} else {
			r.empties[link.empty] += sum
		}
	}
}

func (r *reverse) probability(weight float64) float64 {
	if r.Ring == weightmat.Real {
		return weight
	}
	return math.Exp(weight)
}

// posteriorsOf overwrites the symbol's adjoints.
func (r *reverse) posteriorsOf(x ID) []float64 {
	b, result := &r.adjoints[x], r.perSpan()
	for at := 0; at < len(b.weights); at += len(r.zeros) {
		r.Convolve(&b.weights[at], &r.zeros[0], &b.weights[at], &r.bands[x].weights[at], 0, 0, 1, min(len(r.zeros), len(b.weights)-at), r.ones[0])
	}
	for i := 0; r.Ring != weightmat.Real && i < len(b.weights); i++ {
		b.weights[i] = math.Exp(b.weights[i])
	}
	if r.square {
		unskew((*weightmat.Tile)(result), b.weights, 1, side)
		return result
	}
	clear(result)
	for diagonal := int(b.first); diagonal <= int(b.last); diagonal++ {
		for lane := range r.height - diagonal {
			result[r.place(diagonal, lane)] = *b.at(diagonal, lane, r.stride)
		}
	}
	return result
}
