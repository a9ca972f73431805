package weighted

import (
	"iter"
	"math"
	"slices"

	"github.com/valiant/valiant/internal/weightmat"
)

// The outside pass runs the inside pass backwards. An item's adjoint is its
// posterior over its inside weight, as that is stored; so it needs no scale of
// its own, and what underflows in it is a posterior too small to matter.
//
// The adjoints of products are kept transposed. For H = B·C, both
//
//	adjoint(B)ᵀ += C · adjoint(H)ᵀ     and     adjoint(C)ᵀ += adjoint(H)ᵀ · B
//
// are then plain products with the inside tiles.
type outside struct {
	total float64
	cells [][]outsideCell
	// By row of tiles, so that the sums do not depend on the threads.
	edges   [][]float64 // how often each edge is expected to be taken
	empties [][]float64 // how often each symbol is expected to be empty, under one that is not
}

type outsideCell struct {
	adjoints     map[ID]tile      // of products; the scale is that of the inside tile
	posteriors   map[ID][]float64 // of nonterminals, row by row
	nonterminals []ID             // that have posteriors, in the grammar's order
	pairs        []float64        // of a pair at the ends of each span, row by row
	outbox       []flow           // for the items of other tiles that this one wraps
}

// A flow is part of an item's posterior.
type flow struct {
	Item
	posterior float64
}

// outsideWork is about the time of the outside pass, in inside passes.
const outsideWork = 2

func (t *Table) outsideCell(row, col int) *outsideCell {
	if row < 0 || col >= t.tiles || !t.has(row, col) {
		return &outsideCell{}
	}
	return &t.outside.cells[row][t.place(row, col)]
}

// Wavefronts yields, widest first, each diagonal of tiles with the rows that are
// on it, if the outside pass is wanted. Tiles of one diagonal are independent.
func (t *Table) Wavefronts() iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		if !t.keepAll || t.Stopped() {
			return
		}
		o := &outside{total: t.Total()}
		for _, row := range t.cells {
			o.cells = append(o.cells, make([]outsideCell, len(row)))
			o.edges, o.empties = append(o.edges, make([]float64, len(t.Edges))), append(o.empties, make([]float64, len(t.Symbols)))
		}
		t.outside = o
		for diagonal := t.tiles - 1; diagonal >= 0 && o.total != nothing && !t.Stopped(); diagonal-- {
			var rows []int
			for row := t.nextOnDiagonal(-1, diagonal); row+diagonal < t.tiles; row = t.nextOnDiagonal(row, diagonal) {
				rows = append(rows, row)
			}
			if !yield(diagonal, rows) {
				return
			}
		}
	}
}

// Reverse finds the posteriors of one tile.
func (t *Table) Reverse(thread, row, col int) {
	s, c := t.sweep(thread), t.cell(row, col)
	defer t.advance(outsideWork * t.tileWork(row, col))
	if len(c.live) == 0 {
		return
	}
	if s.adjoints == nil {
		s.adjoints = make([]band, len(t.Symbols))
	}
	s.blocks.used = 0
	if row == col {
		s.enter(row, col)
		s.bands = c.bands
	} else {
		s.enterSquare(row, col)
		defer s.leaveSquare()
		for _, x := range c.live {
			s.open(x)
			b := &s.bands[x]
			b.first, b.last, b.scale = 0, 2*side-2, int32(c.tiles[x].scale)
			skew(b.weights, c.tiles[x].weights, 1, side)
		}
	}
	r := reverse{sweep: s, here: t.outsideCell(row, col), symbols: slices.Sorted(slices.Values(c.live)), edges: t.outside.edges[row], empties: t.outside.empties[row]}
	for _, x := range r.symbols {
		adjoint := s.bands[x]
		if t.OneLeaf() {
			adjoint.weights = t.arena.take(len(adjoint.weights))
		} else {
			adjoint.weights = s.blocks.take(t)[:len(adjoint.weights)]
		}
		weightmat.Fill(adjoint.weights, t.Zero())
		s.adjoints[x] = adjoint
	}
	r.multiplyWider(row, col)
	r.readOutboxes(row, col)
	first, last := s.diagonals()
	for diagonal := last; diagonal >= first && !t.Stopped(); diagonal-- {
		s.moveTo(diagonal)
		if s.square {
			r.pullFromProducts(t.cell(row, row).bands, t.cell(col, col).bands)
		} else {
			r.pullWithin()
		}
		r.followLinks()
		r.unwrap()
	}
	r.finish(c)
	for _, x := range r.symbols {
		s.adjoints[x] = band{}
	}
}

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
		if cycle := r.Symbols[x].Cycle; cycle != None && (at == 0 || r.Symbols[r.symbols[at-1]].Cycle != cycle) {
			for i := range slices.Backward(r.Cycles[cycle].Steps) {
				pull(&r.Cycles[cycle].Steps[i])
			}
		}
	}
}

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
		if cycle := r.Symbols[x].Cycle; cycle != None && (at == 0 || r.Symbols[r.symbols[at-1]].Cycle != cycle) {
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
