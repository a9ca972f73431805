package weighted

import (
	"math"
	"slices"

	"github.com/valiant/valiant/internal/weightmat"
)

// A reverse is a sweep from the widest diagonal to the narrowest.
type reverse struct {
	*sweep
	here           *outsideCell
	symbols        []ID // that have items, in ascending order
	edges, empties []float64
}

// multiplyWider starts the adjoints with what wider tiles contribute by products.
func (r *reverse) multiplyWider(row, col int) {
	if r.OneLeaf() {
		return
	}
	for k := r.nextInRow(col, col); k < r.tiles; k = r.nextInRow(col, k) {
		heads, others := r.outsideCell(row, k).adjoints, r.cell(col, k)
		for _, x := range r.symbols {
			for _, p := range r.ByLeft.Of(x) {
				if head, other := heads[p.Head], others.tile(p.Other); head.weights != nil && other.weights != nil {
					r.products.add(x, other.weights, head.weights, other.scale-head.scale)
				}
			}
		}
	}
	for k := r.nextInColumn(-1, row); k < row; k = r.nextInColumn(k, row) {
		heads, others := r.outsideCell(k, col).adjoints, r.cell(k, row)
		for _, x := range r.symbols {
			for _, p := range r.ByRight.Of(x) {
				if head, other := heads[p.Head], others.tile(p.Other); head.weights != nil && other.weights != nil {
					r.products.add(x, head.weights, other.weights, other.scale-head.scale)
				}
			}
		}
	}
	sum := r.arena.tile()
	defer r.arena.recycle(sum)
	r.products.each(func(x ID, terms []weightmat.Term, scales []int) {
		adjoint := &r.adjoints[x]
		for i := range terms {
			terms[i].Factor = r.factor(1, 0, scales[i]+int(adjoint.scale))
		}
		weightmat.Fill(sum[:], r.Zero())
		if r.MulAdd(sum, terms); r.square {
			skew(adjoint.weights, sum, side, 1)
			return
		}
		for diagonal := int(adjoint.first); diagonal <= int(adjoint.last); diagonal++ {
			for i := range r.height - diagonal {
				*adjoint.at(diagonal, i, r.stride) = sum[(i+diagonal)*side+i]
			}
		}
	})
}

// readOutboxes adds what wider tiles contribute by wraps, and the root.
func (r *reverse) readOutboxes(row, col int) {
	flows := slices.Concat(r.outsideCell(row-1, col).outbox, r.outsideCell(row, col+1).outbox, r.outsideCell(row-1, col+1).outbox, []flow{{r.Root(), 1}})
	for _, f := range flows {
		if f.From == f.To || !r.OneLeaf() && (int(f.From)/side != row || int(f.To)/side != col) {
			continue
		}
		diagonal, lane := int(f.To-f.From)-r.offset, int(f.From)-r.top
		inside, adjoint := *r.bands[f.Symbol].at(diagonal, lane, r.stride), r.adjoints[f.Symbol].at(diagonal, lane, r.stride)
		if r.Ring == weightmat.Real {
			*adjoint += f.posterior / inside
		} else {
			*adjoint = r.Plus(*adjoint, math.Log(f.posterior)-inside)
		}
	}
}

// shift returns the difference in scale between two symbols.
func (r *reverse) shift(body, head ID) int { return int(r.bands[body].scale - r.bands[head].scale) }

// accumulate adds a convolution to some lanes.
func (r *reverse) accumulate(dst, a, b *float64, strideA, strideB, count int, factor float64) {
	r.Convolve(dst, dst, a, b, strideA, strideB, count, r.lanes, factor)
}

// pullFromProducts reverses the products of a square with its triangles.
func (r *reverse) pullFromProducts(above, below []band) {
	const stride = squareStride
	diagonal, lane := r.diagonal, r.lane
	for _, x := range r.symbols {
		dst := r.row(&r.adjoints[x])
		for _, p := range r.ByRight.Of(x) {
			head, left := &r.adjoints[p.Head], &above[p.Other]
			first := int(left.first)
			if count := min(int(left.last), r.to-1, 2*side-2-diagonal) - first + 1; head.weights != nil && left.weights != nil && count > 0 {
				r.accumulate(dst, left.at(first, lane-first, stride), head.at(diagonal+first, lane-first, stride), stride-1, stride-1, count, r.factor(1, 0, r.shift(x, p.Head)))
			}
		}
		for _, p := range r.ByLeft.Of(x) {
			head, right := &r.adjoints[p.Head], &below[p.Other]
			first := int(right.first)
			if count := min(int(right.last), 2*side-2-diagonal) - first + 1; head.weights != nil && right.weights != nil && count > 0 {
				r.accumulate(dst, head.at(diagonal+first, lane, stride), right.at(first, lane+diagonal-(side-1), stride), stride, stride, count, r.factor(1, 0, r.shift(x, p.Head)))
			}
		}
	}
}

// pullWithin reverses the products within a triangle. A right operand reads lanes
// before the first: those are the zeros at the end of the diagonal before.
func (r *reverse) pullWithin() {
	diagonal, stride := r.diagonal, r.stride
	for _, x := range r.symbols {
		if !r.adjoints[x].holds(diagonal) {
			continue
		}
		dst := r.row(&r.adjoints[x])
		for _, p := range r.ByLeft.Of(x) {
			head, right := &r.adjoints[p.Head], &r.bands[p.Other]
			if first, count := r.widthsBetween(head, right); count > 0 {
				r.accumulate(dst, head.at(diagonal+first, 0, stride), right.at(first, diagonal, stride), stride, stride, count, r.ones[0])
			}
		}
		for _, p := range r.ByRight.Of(x) {
			head, left := &r.adjoints[p.Head], &r.bands[p.Other]
			if first, count := r.widthsBetween(head, left); count > 0 {
				r.accumulate(dst, head.at(diagonal+first, -first, stride), left.at(first, -first, stride), stride-1, stride-1, count, r.ones[0])
			}
		}
	}
}

// widthsBetween returns the diagonals of an operand that lead from the current one to
// some of a head's.
func (r *reverse) widthsBetween(head, operand *band) (first, count int) {
	if head.weights == nil || operand.weights == nil {
		return 0, 0
	}
	first = max(int(operand.first), int(head.first)-r.diagonal)
	return first, min(int(operand.last), int(head.last)-r.diagonal) - first + 1
}

// followLinks finishes the adjoints of the current diagonal, parents first.
func (r *reverse) followLinks() {
	pull := func(link *Link) {
		head, body := &r.adjoints[link.Head], &r.adjoints[link.Body]
		if !head.holds(r.diagonal) || !body.holds(r.diagonal) {
			return
		}
		dst := r.row(body)
		src := dst
		if link.Head == link.Body {
			src = &r.zeros[0]
		}
		r.Convolve(dst, src, r.row(head), &r.ones[0], 0, 0, 1, r.lanes, r.factor(link.Factor, link.Weight, r.shift(link.Body, link.Head)))
	}
	for at, x := range slices.Backward(r.symbols) {
		links := r.Links.Of(x)
		for i := 0; i < len(links) && r.adjoints[x].holds(r.diagonal); i++ {
			pull(&links[i])
		}
		if cycle := r.cycleStartingAt(at); cycle != None {
			for i := range slices.Backward(r.Cycles[cycle].Steps) {
				pull(&r.Cycles[cycle].Steps[i])
			}
		}
	}
}

// cycleStartingAt returns the cycle whose first symbol with items is symbols[at], or None.
func (r *reverse) cycleStartingAt(at int) int32 {
	cycle := r.Symbols[r.symbols[at]].Cycle
	if at > 0 && r.Symbols[r.symbols[at-1]].Cycle == cycle {
		return None
	}
	return cycle
}

// unwrap reverses the wraps whose bodies lie in the leaf, and counts them.
func (r *reverse) unwrap() {
	for i := range r.Wraps {
		w := &r.Wraps[i]
		head, body, inner := &r.adjoints[w.Head], &r.bands[w.Body], r.diagonal-w.Left-w.Right
		empty := !r.square && inner == 0 && r.Symbols[w.Body].EmptyWeight != nothing
		if !head.holds(r.diagonal) || !empty && !body.holds(inner) || !r.gather(w) {
			continue
		}
		from, to, factors, flows := r.from, r.to, &r.factors[r.lane], &r.spare[r.lane]
		if empty {
			r.Convolve(flows, &r.zeros[0], factors, r.row(head), 0, 0, 1, r.lanes, r.FromLog(r.Symbols[w.Body].EmptyWeight))
		} else {
			// Leave out the lanes of seeds, whose bodies are in other tiles.
			first, last := r.spans(inner)
			for ; from < to && from+w.Left < first; from++ {
				r.factors[from] = r.Zero()
			}
			for ; to > from && to+w.Left > last; to-- {
				r.factors[to-1] = r.Zero()
			}
			r.Convolve(factors, &r.zeros[0], factors, r.row(head), 0, 0, 1, r.lanes, r.factor(1, 0, r.shift(w.Body, w.Head)))
			r.accumulate(r.adjoints[w.Body].at(inner, r.lane+w.Left, r.stride), factors, &r.ones[0], 0, 0, 1, r.ones[0])
			r.Convolve(flows, &r.zeros[0], factors, body.at(inner, r.lane+w.Left, r.stride), 0, 0, 1, r.lanes, r.ones[0])
		}
		if sum := r.count(w, from, r.spare[from:to]); empty {
			r.empties[w.Body] += sum
		}
	}
}
