package weighted

import (
	"cmp"
	"math"
	"slices"

	"github.com/valiant/valiant/internal/weightmat"
)

// A square's band has 127 diagonals, and a margin of one on either side. The
// entry (i, j) of a tile lies in lane i of diagonal 63 + j − i.
const (
	squareStride = side + weightmat.Lanes
	squareSize   = (2*side + 1) * squareStride
)

// squareState is what a sweep needs for squares alone.
type squareState struct {
	scratch      []band // by symbol
	above, below []band // the triangles over the square's rows and its columns
	blocks       blockStack
	seeds        []seed
	seeded       []ID
	reached      []ID // the symbols that have been given a scale
	scaled       []bool

	adjoints []band // by symbol, in the outside pass
}

// A blockStack holds storage for the bands of one square at a time.
type blockStack struct {
	blocks [][]float64
	used   int
}

func (b *blockStack) take(t *Table) []float64 {
	if b.used == len(b.blocks) {
		b.blocks = append(b.blocks, t.arena.take(squareSize))
	}
	b.used++
	return b.blocks[b.used-1]
}

// A seed is a wrap whose body lies outside the square: below it, or to its left.
type seed struct {
	wrap     *Wrap
	from, to int
	weight   float64 // of the wrap times its body
	scale    int
}

// findSeeds lists the seeds of the current square.
func (s *sweep) findSeeds(row, col int) {
	s.seeds = s.seeds[:0]
	left, bottom := col*side, s.top+side-1
	neighbours := [...]*cell{s.cell(row+1, col), s.cell(row, col-1), {}}
	if col > row+1 {
		neighbours[2] = s.cell(row+1, col-1)
	}
	for i := range s.Wraps {
		w := &s.Wraps[i]
		if col > row+1 && !slices.ContainsFunc(neighbours[:], func(c *cell) bool {
			return c.tile(w.Body).weights != nil || c.bands != nil && c.bands[w.Body].weights != nil
		}) {
			continue
		}
		try := func(from, to int) {
			weight := w.Weight(from, to, s.Zero())
			if weight == s.Zero() {
				return
			}
			body, scale := s.weight(w.Body, from+w.Left, to-w.Right)
			if to-from == w.Left+w.Right {
				body = s.FromLog(s.Symbols[w.Body].EmptyWeight)
			}
			if body != s.Zero() {
				if s.gain != nil {
					weight += s.gain(w, from, to)
				}
				s.seeds = append(s.seeds, seed{w, from, to, s.Times(weight, body), scale})
			}
		}
		for to := left; w.Left > 0 && to < left+s.width; to++ {
			try(bottom, to)
		}
		for from := s.top; w.Right > 0 && from <= bottom-w.Left; from++ {
			try(from, left)
		}
	}
}

// chooseScales gives each symbol the highest scale among all that can add to it,
// so that no factor in the square can magnify a rounding error.
func (s *sweep) chooseScales(c, above, below *cell) {
	type source struct {
		symbol ID
		scale  int
	}
	var sources []source
	for _, x := range c.live {
		sources = append(sources, source{x, c.tiles[x].scale})
	}
	for _, seed := range s.seeds {
		sources = append(sources, source{seed.wrap.Head, seed.scale})
	}
	sources = slices.Compact(sources)
	slices.SortFunc(sources, func(a, b source) int { return cmp.Compare(b.scale, a.scale) })
	for _, source := range sources {
		reach := func(x ID) {
			if !s.scaled[x] {
				s.scaled[x], s.bands[x].scale, s.reached = true, int32(source.scale), append(s.reached, x)
			}
		}
		next := len(s.reached)
		for reach(source.symbol); next < len(s.reached); next++ {
			x := s.reached[next]
			for _, link := range s.Links.Of(x) {
				reach(link.Head)
			}
			for _, w := range s.wrapsOf(x) {
				if s.offset <= w.MaxSpan {
					reach(w.Head)
				}
			}
			for _, p := range s.ByLeft.Of(x) {
				if below.bands[p.Other].weights != nil {
					reach(p.Head)
				}
			}
			for _, p := range s.ByRight.Of(x) {
				if above.bands[p.Other].weights != nil {
					reach(p.Head)
				}
			}
			if cycle := s.Symbols[x].Cycle; cycle != None { // each member reaches the next
				members := &s.Cycles[cycle]
				reach(members.From + (x+1-members.From)%(members.To-members.From))
			}
		}
	}
}

func (s *sweep) enterSquare(row, col int) {
	if s.scratch == nil {
		s.scratch, s.scaled = make([]band, len(s.Symbols)), make([]bool, len(s.Symbols))
	}
	s.enter(row, col)
	s.bands, s.blocks.used = s.scratch, 0
	s.findSeeds(row, col)
}

func (s *sweep) leaveSquare() {
	for _, x := range s.live {
		s.bands[x] = band{}
	}
	for _, x := range s.reached {
		s.bands[x], s.scaled[x] = band{}, false
	}
	s.live, s.reached, s.seeded = s.live[:0], s.reached[:0], s.seeded[:0]
}

// closeSquare finishes a tile X off the diagonal. With L and R the triangles over
// its rows and its columns, it lacks the products L·X and X·R.
func (s *sweep) closeSquare(row, col int) {
	c, above, below := s.cell(row, col), s.cell(row, row), s.cell(col, col)
	if s.Stopped() {
		return
	}
	s.enterSquare(row, col)
	defer s.leaveSquare()
	s.above, s.below = above.bands, below.bands
	if s.Ring == weightmat.Real {
		s.chooseScales(c, above, below)
	}
	for _, x := range c.live {
		s.open(x)
		sum := c.tiles[x]
		if shift := sum.scale - int(s.bands[x].scale); shift != 0 {
			s.Convolve(&sum.weights[0], &s.zeros[0], &sum.weights[0], &s.ones[0], 0, 0, 1, side*side, s.factor(1, 0, shift))
		}
		skew(s.bands[x].weights, sum.weights, 1, side)
		s.arena.recycle(sum.weights)
		c.tiles[x] = tile{}
	}
	for _, seed := range s.seeds {
		b := &s.bands[seed.wrap.Head]
		if b.weights == nil {
			s.open(seed.wrap.Head)
		}
		at := b.at(seed.to-seed.from-s.offset, seed.from-s.top, squareStride)
		*at = s.Plus(*at, s.Scale(seed.weight, s.factor(1, 0, seed.scale-int(b.scale))))
	}
	s.seeded, c.live = append(s.seeded, s.live...), c.live[:0]

	for diagonal, last := s.diagonals(); diagonal <= last && len(s.live) > 0; diagonal++ {
		if diagonal%16 == 15 && s.Stopped() {
			return
		}
		s.moveTo(diagonal)
		for _, x := range s.seeded {
			s.touched[x>>6] |= 1 << (x & 63)
		}
		s.wrap()
		s.closeDiagonal()
	}
	for _, x := range s.live {
		if s.keepAll || s.Symbols[x].Stored {
			s.store(c, x)
		}
	}
}

// store makes a symbol's band its tile, unless it is empty. In the real ring the
// tile's highest weight becomes about 1.
func (s *sweep) store(c *cell, x ID) {
	b := &s.bands[x]
	result := tile{s.arena.tile(), int(b.scale)}
	unskew(result.weights, b.weights, 1, side)
	weights, shift := &result.weights[0], 0
	if s.Ring == weightmat.Real {
		low, high := s.Range(weights, side*side)
		if _, shift = math.Frexp(high); !InRange(math.Ldexp(low, -shift), 1) {
			s.fail(errRange)
		}
	}
	if !s.Convolve(weights, &s.zeros[0], weights, &s.ones[0], 0, 0, 1, side*side, s.factor(1, 0, -shift)) {
		s.arena.recycle(result.weights)
		return
	}
	if c.tiles == nil {
		c.tiles = make([]tile, len(s.Symbols))
	}
	result.scale += shift
	c.tiles[x], c.live = result, append(c.live, x)
}

// skew copies a tile into a square's band. The tile's entries are across apart
// within a row, and down apart within a column.
func skew(weights []float64, t *weightmat.Tile, across, down int) {
	band := (*[squareSize]float64)(weights)
	for i := range side {
		from, to := i*down, (side-i)*squareStride+i
		for range side {
			band[to] = t[from&(side*side-1)]
			from, to = from+across, to+squareStride
		}
	}
}

// unskew is the inverse of skew.
func unskew(t *weightmat.Tile, weights []float64, across, down int) {
	band := (*[squareSize]float64)(weights)
	for i := range side {
		to, from := i*down, (side-i)*squareStride+i
		for range side {
			t[to&(side*side-1)] = band[from]
			to, from = to+across, from+squareStride
		}
	}
}
