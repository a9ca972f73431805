package weighted

import (
	"math/bits"
	"unsafe"

	"github.com/valiant/valiant/internal/weightmat"
)

// A band holds one symbol's weights in a leaf, diagonal by diagonal. The spans
// of one diagonal are equally wide, so none depends on another, and they go side
// by side in the lanes of a vector. Lanes that are no span of the leaf hold zero.
type band struct {
	weights     []float64 // nil if the symbol has no items
	origin      int32     // where diagonal 0 would begin
	first, last int32     // the diagonals outside these are empty
	scale       int32
}

func (b *band) holds(diagonal int) bool {
	return b.weights != nil && int(b.first) <= diagonal && diagonal <= int(b.last)
}

func (b *band) index(diagonal, lane, stride int) int { return int(b.origin) + diagonal*stride + lane }

func (b *band) at(diagonal, lane, stride int) *float64 {
	return &b.weights[b.index(diagonal, lane, stride)]
}

// A sweep is one thread's leaf: CYK over the diagonals of a triangle or a square.
// The span in lane i of diagonal d runs from top+i to top+i+d+offset.
type sweep struct {
	*Table
	bands []band // by symbol
	live  []ID

	top, offset   int
	height, width int // the leaf's rows and columns that lie within the input
	square        bool
	last          int32 // its last diagonal

	diagonal    int
	from, to    int      // the lanes that are spans
	lane, lanes int      // those, rounded outwards to whole vectors
	touched     []uint64 // the symbols that have gained something on this diagonal
	*terms

	spare, factors []float64 // a diagonal each
	products       termLists
	squareState
}

func (t *Table) sweep(thread int) *sweep {
	if t.sweeps[thread] == nil {
		t.sweeps[thread] = &sweep{
			Table: t, touched: make([]uint64, len(t.Symbols)/64+1),
			terms: newTerms(t.Form),
			spare: make([]float64, t.stride), factors: make([]float64, t.stride), products: termLists{place: map[ID]int{}},
		}
	}
	return t.sweeps[thread]
}

// enter sets the sweep on a tile.
func (s *sweep) enter(row, col int) {
	s.top, s.square, s.offset = row*side, row != col, 0
	s.height, s.width = min(s.leaf, s.Posts()-s.top), min(s.leaf, s.Posts()-col*side)
	if s.square {
		s.offset = (col-row)*side - (side - 1)
	}
	_, last := s.diagonals()
	s.last = int32(last)
	s.dropAll()
}

// diagonals returns the first and the last diagonal of the tile.
func (s *sweep) diagonals() (first, last int) {
	if s.square {
		return 0, side - 2 + s.width
	}
	return 1, s.height - 1
}

// lastDiagonal returns the last diagonal of the tile on which a symbol is needed.
func (s *sweep) lastDiagonal(x ID) int32 { return min(s.last, s.needed[x]-int32(s.offset)) }

// spans returns the lanes of a diagonal that are spans.
func (s *sweep) spans(diagonal int) (from, to int) {
	if s.square {
		return max(side-1-diagonal, 0), min(side, side-1+s.width-diagonal)
	}
	return 0, s.height - diagonal
}

func (s *sweep) moveTo(diagonal int) {
	s.diagonal = diagonal
	s.from, s.to = s.spans(diagonal)
	s.lane = s.from &^ (weightmat.Lanes - 1)
	s.lanes = roundUp(s.to) - s.lane
}

// row returns the lanes of the current diagonal in a band.
func (s *sweep) row(b *band) *float64 { return b.at(s.diagonal, s.lane, s.stride) }

func (s *sweep) closeTriangle(row int) {
	c := s.cell(row, row)
	s.enter(row, row)
	s.bands, s.live = c.bands, nil
	for diagonal := 1; diagonal < s.height && !s.Stopped(); diagonal++ {
		s.moveTo(diagonal)
		if diagonal <= 2 {
			s.wrapEmpty()
		}
		s.wrap()
		s.closeDiagonal()
	}
	c.live, s.bands, s.live = s.live, nil, nil
}

// target returns where to write more of a symbol's current diagonal, and what it
// holds so far. A call of keep must follow.
func (s *sweep) target(x ID) (dst, src *float64) {
	switch b := &s.bands[x]; {
	case b.weights == nil:
		return &s.spare[0], &s.zeros[0]
	case s.isTouched(x):
		return s.row(b), s.row(b)
	default:
		return s.row(b), &s.zeros[0]
	}
}

// keep takes what was written to the target, if it has some weight.
func (s *sweep) keep(x ID, some bool) {
	if !some {
		return
	}
	if b := &s.bands[x]; b.weights == nil {
		s.open(x)
		copy(b.weights[b.index(s.diagonal, s.lane, s.stride):], s.spare[:s.lanes])
	}
	s.touched[x>>6] |= 1 << (x & 63)
}

// add adds the product of two diagonals to the current one of a symbol.
func (s *sweep) add(x ID, a, b *float64, factor float64) {
	if s.diagonal <= int(s.lastDiagonal(x)) {
		dst, src := s.target(x)
		s.keep(x, s.Convolve(dst, src, a, b, 0, 0, 1, s.lanes, factor))
	}
}

// open gives a symbol a band of zeros, that is empty so far.
func (s *sweep) open(x ID) {
	b := &s.bands[x]
	if s.square {
		b.weights, b.origin = s.blocks.take(s.Table), int32(s.stride)
	} else {
		// A square, or the outside pass, reads up to one diagonal before a triangle's first.
		first, last := s.diagonal, int(s.lastDiagonal(x))
		if !s.OneLeaf() || s.keepAll {
			first--
		}
		b.weights, b.origin = s.arena.take((last-first+1)*s.stride), int32(-first*s.stride)
	}
	// Where a band is only read in its own lanes, each diagonal is written when it is met.
	if !s.OneLeaf() || s.keepAll || len(s.ByRight.Of(x)) > 0 || len(s.wrapsOf(x)) > 0 {
		weightmat.Fill(b.weights, s.Zero())
	}
	b.first, b.last, s.live = Unbounded, -Unbounded, append(s.live, x)
}

// gather sets the factors to a wrap's weights on the current diagonal, and
// reports whether there can be any.
func (s *sweep) gather(w *Wrap) bool {
	width := s.diagonal + s.offset
	if width > w.MaxSpan {
		return false
	}
	copy(s.factors[s.lane:], s.zeros[:weightmat.Lanes])
	copy(s.factors[s.lane+s.lanes-weightmat.Lanes:], s.zeros[:weightmat.Lanes])
	factors, start := s.factors[s.from:s.to], s.top+s.from
	rows, cols, weights := w.Rows[start:][:len(factors)], w.Cols[start+width:][:len(factors)], w.Weights
	for i := range factors {
		factors[i] = weights[rows[i]+cols[i]]
	}
	for i := 0; s.gain != nil && i < len(factors); i++ {
		if factors[i] != nothing {
			factors[i] += s.gain(w, start+i, start+i+width)
		}
	}
	return true
}

// wrapEmpty adds the wraps of empty bodies.
func (s *sweep) wrapEmpty() {
	for i := range s.Wraps {
		w := &s.Wraps[i]
		if empty := s.Symbols[w.Body].EmptyWeight; w.Left+w.Right == s.diagonal && empty != nothing && s.gather(w) {
			s.add(w.Head, &s.factors[0], &s.ones[0], s.FromLog(empty))
		}
	}
}

// wrap adds the wraps of the leaf's narrower items.
func (s *sweep) wrap() {
	for i := range s.Wraps {
		w := &s.Wraps[i]
		body, inner := &s.bands[w.Body], s.diagonal-w.Left-w.Right
		if body.holds(inner) && s.gather(w) {
			s.add(w.Head, &s.factors[s.lane], body.at(inner, s.lane+w.Left, s.stride), s.factor(1, 0, int(body.scale-s.bands[w.Head].scale)))
		}
	}
}

// closeDiagonal finishes the current diagonal, children first.
func (s *sweep) closeDiagonal() {
	if d := s.diagonal; d >= 4 && d&(d-1) == 0 { // most terms end early or last
		s.dropEnded(int32(d))
	}
	for x := s.sumPlain(0); x != None; {
		if s.Symbols[x].Cycle == None {
			s.sumTerms(x)
			s.finish(x)
			x = s.sumPlain(x + 1)
		} else {
			cycle := &s.Cycles[s.Symbols[x].Cycle]
			s.closeCycle(cycle)
			x = s.sumPlain(cycle.To)
		}
	}
}

// sumPlain finishes the symbols from x on that need nothing but their sums. It
// returns the first that needs more, or None.
func (s *sweep) sumPlain(x ID) ID {
	for word, ahead := int(x>>6), ^uint64(0)<<(x&63); word < len(s.summed); word, ahead = word+1, ^uint64(0) {
		touched := s.touched[word]
		for set := (s.summed[word] | touched) & ahead; set != 0; set &= set - 1 {
			x := ID(word<<6 + bits.TrailingZeros64(set))
			r := &s.runs[x]
			if r.row == nil || s.diagonal > int(r.last) || set&-set&touched != 0 {
				return x
			}
			row := (*float64)(unsafe.Add(unsafe.Pointer(r.row), 8*((s.diagonal-int(r.first))*s.stride+s.lane)))
			if s.Sum(row, &s.zeros[0], s.list[r.from:r.to], s.diagonal, s.stride, s.lane, s.lanes) && s.Ring == weightmat.Real {
				s.checkRange(x)
			}
		}
	}
	return None
}

func (s *sweep) closeCycle(cycle *Cycle) {
	entered := false
	for x := cycle.From; x < cycle.To; x++ {
		s.sumTerms(x)
		entered = entered || s.isTouched(x)
	}
	if !entered {
		return
	}
	s.fail(cycle.Err)
	for i := range cycle.Steps {
		step := &cycle.Steps[i]
		switch factor := s.factor(step.Factor, step.Weight, 0); {
		case !s.isTouched(step.Body):
		case step.Head == step.Body:
			row := s.row(&s.bands[step.Body])
			s.Convolve(row, &s.zeros[0], row, &s.ones[0], 0, 0, 1, s.lanes, factor)
		default:
			s.add(step.Head, s.row(&s.bands[step.Body]), &s.ones[0], factor)
		}
	}
	for x := cycle.From; x < cycle.To; x++ {
		s.finish(x)
	}
}

func (s *sweep) isTouched(x ID) bool { return s.touched[x>>6]>>(x&63)&1 != 0 }

// finish takes a symbol's current diagonal as final.
func (s *sweep) finish(x ID) {
	if !s.isTouched(x) {
		return
	}
	s.touched[x>>6] &^= 1 << (x & 63)
	if b := &s.bands[x]; b.first > b.last {
		s.addTerms(x)
	}
	s.checkRange(x)
}

// checkRange passes over a triangle's products that are not stored: they are of
// two weights in range, and are no operands.
func (s *sweep) checkRange(x ID) {
	if s.Ring == weightmat.Real && (s.square || s.keepAll || s.Symbols[x].Stored) && !InRange(s.Range(s.row(&s.bands[x]), s.lanes)) {
		s.fail(errRange)
	}
}
