package search

import (
	"math"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
)

// neighbours estimates an item's outside weight from the tags on either side of it,
// as the boundary statistics of Caraballo and Charniak (1998) do.
type neighbours struct {
	tags []grammar.Symbol // the coarse symbols of the kinds from firstTag on
	// By side, kind and symbol: the logarithm of how much likelier the symbol is beside
	// that kind than anywhere. Those before also hold its outside weight in any sentence.
	gains   [2][][]float64
	nothing []float64 // as long as those, and all 0
}

// The sides of a span.
const before, after = 0, 1

// The kinds of neighbour: an end of the input, a token under no listed tag, and the tags.
const (
	noToken = iota
	otherToken
	firstTag
	maxKinds = 64
)

const (
	neighbourRounds = 3    // of handing distributions up, and down
	leastRatio      = 3e-3 // for a neighbour that was never met
	likelyTag       = 0.03 // the least posterior of a tag that is taken for a neighbour
)

// A mix is a distribution over the kinds, or counts of them.
type mix []float64

func (m mix) add(other mix, factor float64) {
	for kind, weight := range other[:len(m)] {
		m[kind] += factor * weight
	}
}

// take sets a distribution from counts, if there are any, and clears them.
func (m mix) take(counts mix) {
	sum := 0.0
	for _, count := range counts {
		sum += count
	}
	if sum > 0 {
		clear(m)
		m.add(counts, 1/sum)
	}
	clear(counts)
}

func (m mix) copies(count int) []mix {
	return slices.Collect(slices.Chunk(slices.Repeat(m, count), len(m)))
}

func newNeighbours(u *usage, symbols []fineSymbol) *neighbours {
	n := &neighbours{nothing: make([]float64, (len(symbols)/weightmat.Lanes+1)*weightmat.Lanes)}
	kinds, counts := make([]int, len(symbols)), mix{noToken: 1, otherToken: rarest} // the kind is 0 unless it is a tag
	for x := range id(len(symbols)) {
		if u.isHelper(x) || !isTag(u.Form, x) {
			for _, e := range u.EdgesOf(x) {
				left, right := e.Margins()
				counts[otherToken] += u.outside[x] * u.edgeMass(&e) * float64(left+right)
			}
			continue
		}
		if len(counts) < maxKinds && !slices.Contains(n.tags, symbols[x].class) {
			n.tags, counts = append(n.tags, symbols[x].class), append(counts, 0)
		}
		kinds[x] = firstTag + slices.Index(n.tags, symbols[x].class) // otherToken if there was no room
		counts[kinds[x]] += u.outside[x]
	}
	prior := make(mix, len(counts))
	prior.take(counts)
	for side := range n.gains {
		s := sideOf{u, side, kinds, prior}
		beside := s.beside(s.facing())
		for kind := range prior {
			gains := slices.Clone(n.nothing)
			for x := range beside {
				ratio := beside[x][kind]/max(prior[kind], lightest) + leastRatio
				if side == before {
					ratio *= u.outside[x]
				}
				gains[x] = math.Log(ratio)
			}
			n.gains[side] = append(n.gains[side], gains)
		}
	}
	return n
}

// sideOf finds what stands on one side of each symbol. It takes no symbol to be empty.
type sideOf struct {
	*usage
	side  int
	kinds []int
	prior mix
}

// ordered returns the one of a left and a right thing that is on the side, and the other.
func ordered[T any](side int, left, right T) (near, far T) {
	if side == before {
		return left, right
	}
	return right, left
}

// facing returns the kind of each symbol's token at its far end, which is the neighbour
// of a symbol beyond.
func (s sideOf) facing() []mix {
	facing, counts := s.prior.copies(len(s.Symbols)), make(mix, len(s.prior))
	for range neighbourRounds {
		for _, x := range s.order {
			if _, far := ordered(s.side, s.Symbols[x].Left, s.Symbols[x].Right); far != none {
				facing[x] = facing[far]
				continue
			}
			if s.kinds[x] != 0 {
				counts[s.kinds[x]] = 1
			}
			for i := s.Symbols[x].From; i < s.Symbols[x].To && s.kinds[x] == 0; i++ {
				e := &s.Edges[i]
				if near, far := ordered(s.side, e.Left, e.Right); far != none || near != none && e.Body == s.Empty {
					counts[otherToken] += s.edgeMass(e)
				} else {
					counts.add(facing[e.Body], s.edgeMass(e))
				}
			}
			facing[x].take(counts)
		}
	}
	return facing
}

// beside returns the kind of each symbol's neighbour.
func (s sideOf) beside(facing []mix) []mix {
	beside, counts := s.prior.copies(len(s.Symbols)), make(mix, len(s.prior)).copies(len(s.Symbols))
	for range neighbourRounds {
		counts[s.Start][noToken]++
		for _, x := range slices.Backward(s.order) {
			if s.isHelper(x) {
				beside[x].take(counts[x])
			}
			if near, far := ordered(s.side, s.Symbols[x].Left, s.Symbols[x].Right); near != none {
				counts[near].add(beside[x], s.outside[x]*s.mass[x])
				counts[far].add(facing[near], s.outside[x]*s.mass[x])
			}
			for i := s.Symbols[x].From; i < s.Symbols[x].To && s.kinds[x] == 0; i++ {
				e := &s.Edges[i]
				if near, _ := ordered(s.side, e.Left, e.Right); near != none {
					counts[e.Body][otherToken] += s.outside[x] * s.edgeMass(e)
				} else {
					counts[e.Body].add(beside[x], s.outside[x]*s.edgeMass(e))
				}
			}
		}
		for x := range id(len(beside)) {
			if !s.isHelper(x) {
				beside[x].take(counts[x])
			}
		}
	}
	return beside
}

// estimate sets gains to those on one side of a post, by the likeliest of the tags that
// the coarse posteriors give the token there. The kernels are for max-plus.
func (n *neighbours) estimate(gains []float64, side, post int, coarse *weighted.Table, k *weightmat.Kernels) {
	token, _ := ordered(side, post-1, post)
	if token < 0 || token >= coarse.Posts()-1 {
		copy(gains, n.gains[side][noToken])
		return
	}
	weightmat.Fill(gains, -infinite)
	rest := 1.0
	add := func(kind int, p float64) {
		if rest -= p; p >= likelyTag {
			k.Convolve(&gains[0], &gains[0], &n.gains[side][kind][0], &n.nothing[0], 0, 0, 1, len(n.nothing), math.Log(p))
		}
	}
	for i, tag := range n.tags {
		add(firstTag+i, math.Exp(coarse.At(tag, token, token+1)))
	}
	add(otherToken, rest)
}
