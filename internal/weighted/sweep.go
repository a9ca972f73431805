package weighted

import (
	"math/bits"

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

	diagonal    int
	from, to    int      // the lanes that are spans
	lane, lanes int      // those, rounded outwards to whole vectors
	touched     []uint64 // the symbols that have gained something on this diagonal

	spare, factors []float64 // a diagonal each
	terms          termLists
	squareState
}

func (t *Table) sweep(thread int) *sweep {
	if t.sweeps[thread] == nil {
		t.sweeps[thread] = &sweep{
			Table: t, touched: make([]uint64, len(t.Symbols)/64+1), terms: termLists{place: map[ID]int{}},
			spare: make([]float64, t.stride), factors: make([]float64, t.stride),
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
}

// diagonals returns the first and the last diagonal of the tile.
func (s *sweep) diagonals() (first, last int) {
	if s.square {
		return 0, side - 2 + s.width
	}
	return 1, s.height - 1
}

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
		s.multiplyWithin()
		if diagonal <= 2 {
			s.wrapEmpty()
		}
		s.wrap()
		s.followLinks()
	}
	c.live, s.bands, s.live = s.live, nil, nil
}

// multiplyWithin adds the products of narrower items of a triangle.
func (s *sweep) multiplyWithin() {
	bands, diagonal, stride := s.bands, int32(s.diagonal), s.stride
	for _, x := range s.live {
		left := &bands[x]
		for _, p := range s.ByLeft.Of(x) {
			right := &bands[p.Other]
			if right.weights == nil {
				continue
			}
			first, last := int(max(left.first, diagonal-right.last)), int(min(left.last, diagonal-right.first))
			if first > last {
				continue
			}
			a, b, count := left.at(first, 0, stride), right.at(int(diagonal)-first, first, stride), last-first+1
			if s.keepAll || s.Symbols[p.Head].Stored {
				s.add(p.Head, a, b, stride, 1-stride, count, s.ones[0])
				continue
			}
			// A product that is not stored goes straight to those that it links to.
			links := s.Links.Of(p.Head)
			if len(links) == 1 {
				s.add(links[0].Head, a, b, stride, 1-stride, count, s.factor(links[0].Factor, links[0].Weight, 0))
			} else if s.Convolve(&s.factors[0], &s.zeros[0], a, b, stride, 1-stride, count, s.lanes, s.ones[0]) {
				for i := range links {
					s.add(links[i].Head, &s.factors[0], &s.ones[0], 0, 0, 1, s.factor(links[i].Factor, links[i].Weight, 0))
				}
			}
		}
	}
}

// add adds a convolution to the current diagonal of a symbol.
func (s *sweep) add(x ID, a, b *float64, strideA, strideB, count int, factor float64) {
	if dst := &s.bands[x]; dst.weights != nil {
		if row := s.row(dst); !s.Convolve(row, row, a, b, strideA, strideB, count, s.lanes, factor) {
			return
		}
	} else if s.Convolve(&s.spare[0], &s.zeros[0], a, b, strideA, strideB, count, s.lanes, factor) {
		s.open(x)
		copy(dst.weights[dst.index(s.diagonal, s.lane, s.stride):], s.spare[:s.lanes])
	} else {
		return
	}
	s.touched[x>>6] |= 1 << (x & 63)
}

// open gives a symbol a band of zeros, that is empty so far.
func (s *sweep) open(x ID) {
	b := &s.bands[x]
	if s.square {
		b.weights, b.origin = s.blocks.take(s.Table), int32(s.stride)
	} else {
		// A square reads up to one diagonal before a triangle's first.
		first, last := s.diagonal, min(int(s.widths[x]), s.height-1)
		if !s.OneLeaf() {
			first--
		}
		b.weights, b.origin = s.arena.take((last-first+1)*s.stride), int32(-first*s.stride)
	}
	weightmat.Fill(b.weights, s.Zero())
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
			s.add(w.Head, &s.factors[0], &s.ones[0], 0, 0, 1, s.FromLog(empty))
		}
	}
}

// wrap adds the wraps of the leaf's narrower items.
func (s *sweep) wrap() {
	for i := range s.Wraps {
		w := &s.Wraps[i]
		body, inner := &s.bands[w.Body], s.diagonal-w.Left-w.Right
		if body.holds(inner) && s.gather(w) {
			s.add(w.Head, &s.factors[s.lane], body.at(inner, s.lane+w.Left, s.stride), 0, 0, 1, s.factor(1, 0, int(body.scale-s.bands[w.Head].scale)))
		}
	}
}

// followLinks finishes the current diagonal, children first.
func (s *sweep) followLinks() {
	for word := range s.touched {
		for s.touched[word] != 0 {
			x := ID(word<<6 + bits.TrailingZeros64(s.touched[word]))
			if s.Symbols[x].Cycle == None {
				s.finish(x)
				continue
			}
			cycle := &s.Cycles[s.Symbols[x].Cycle]
			s.fail(cycle.Err)
			for i := range cycle.Steps {
				step := &cycle.Steps[i]
				switch factor := s.factor(step.Factor, step.Weight, 0); {
				case !s.isTouched(step.Body):
				case step.Head == step.Body:
					row := s.row(&s.bands[step.Body])
					s.Convolve(row, &s.zeros[0], row, &s.ones[0], 0, 0, 1, s.lanes, factor)
				default:
					s.add(step.Head, s.row(&s.bands[step.Body]), &s.ones[0], 0, 0, 1, factor)
				}
			}
			for x := cycle.From; x < cycle.To; x++ {
				if s.isTouched(x) {
					s.finish(x)
				}
			}
		}
	}
}

func (s *sweep) isTouched(x ID) bool { return s.touched[x>>6]>>(x&63)&1 != 0 }

// finish takes a symbol's current diagonal as final, and hands it on.
func (s *sweep) finish(x ID) {
	s.touched[x>>6] &^= 1 << (x & 63)
	b := &s.bands[x]
	row := s.row(b)
	b.first, b.last = min(b.first, int32(s.diagonal)), int32(s.diagonal)
	if s.Ring == weightmat.Real && !InRange(s.Range(row, s.lanes)) {
		s.fail(errRange)
	}
	links := s.Links.Of(x)
	for i := range links {
		link := &links[i]
		s.add(link.Head, row, &s.ones[0], 0, 0, 1, s.factor(link.Factor, link.Weight, int(b.scale-s.bands[link.Head].scale)))
	}
}
