package weighted

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/valiant/valiant/internal/weightmat"
)

// terms holds the products of two bands that add to each symbol throughout a leaf.
// A link is a product with the unit band. A term is listed once both operands have
// items, so a large grammar costs only the rules that the input can use.
type terms struct {
	list   []weightmat.Convolution // with room for all that the grammar has
	runs   []run                   // by symbol
	summed []uint64                // the symbols that have terms or items, and can still grow
}

// A run is a symbol's part of the list.
type run struct {
	from, to int32
	// Up to the last diagonal the symbol needs nothing but its sum, in the band
	// whose first diagonal begins at row.
	first, last int32
	row         *float64
}

// placeTerms leaves room for a term for each link to a symbol, and two for a product.
func (f *Form) placeTerms() []int32 {
	from := make([]int32, len(f.Symbols)+1)
	for _, link := range f.Links.items {
		from[link.Head+1]++
	}
	for x := range f.Symbols {
		if from[x+1] += from[x]; f.Symbols[x].Left != None {
			from[x+1] += 2
		}
	}
	return from
}

var termPool = sync.Pool{New: func() any { return new(terms) }}

func newTerms(f *Form) *terms {
	t, symbols := termPool.Get().(*terms), len(f.Symbols)
	t.list, t.runs, t.summed = resized(t.list, int(f.termsFrom[symbols])), resized(t.runs, symbols), resized(t.summed, symbols/64+1)
	return t
}

func resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

// releaseTerms leaves the storage to later tables.
func (t *terms) releaseTerms() {
	t.dropAll()
	termPool.Put(t)
}

func (t *terms) eachSummed(visit func(x ID)) {
	for word, set := range t.summed {
		for ; set != 0; set &= set - 1 {
			visit(ID(word<<6 + bits.TrailingZeros64(set)))
		}
	}
}

func (t *terms) dropTerms(x ID) {
	t.runs[x] = run{}
	t.summed[x>>6] &^= 1 << (x & 63)
}

func (t *terms) dropAll() { t.eachSummed(t.dropTerms) }

// newTerm lists one more term for a symbol.
func (s *sweep) newTerm(x ID) *weightmat.Convolution {
	r := &s.runs[x]
	if r.to == 0 {
		r.from, r.to = s.termsFrom[x], s.termsFrom[x]
		s.summed[x>>6] |= 1 << (x & 63)
	}
	r.to++
	return &s.list[r.to-1]
}

// dropEnded drops the terms that end before a diagonal.
func (t *terms) dropEnded(diagonal int32) {
	t.eachSummed(func(x ID) {
		r := &t.runs[x]
		list, kept := t.list[r.from:r.to], 0
		for i := range list {
			if c := &list[i]; c.Start+c.LastA+c.LastB >= diagonal {
				if kept < i {
					list[kept] = *c
				}
				kept++
			}
		}
		r.to = r.from + int32(kept)
	})
}

// addTerms gives a symbol's band its diagonals, from the current one, and lists the
// terms in which it takes part.
func (s *sweep) addTerms(x ID) {
	b := &s.bands[x]
	b.first, b.last = int32(s.diagonal), max(int32(s.diagonal), s.lastDiagonal(x))
	s.summed[x>>6] |= 1 << (x & 63)
	if s.Symbols[x].Cycle == None {
		r := &s.runs[x]
		r.first, r.last, r.row = b.first, b.last, b.at(s.diagonal, 0, s.stride)
	}
	add := func(head ID, left, right *band, shift int, last int32, weight, log float64) {
		if start := left.first + right.first; start <= last {
			*s.newTerm(head) = weightmat.Convolution{
				A: left.at(int(left.first), 0, s.stride), B: right.at(int(right.first), int(left.first)+shift, s.stride),
				Factor: s.factor(weight, log, int(b.scale-s.bands[head].scale)),
				Start:  start, LastA: min(left.last-left.first, last-start), LastB: min(right.last-right.first, last-start),
			}
		}
	}
	links, unit := s.Links.Of(x), band{weights: s.ones}
	for i := range links {
		link := &links[i]
		add(link.Head, b, &unit, 0, s.lastDiagonal(link.Head), link.Factor, link.Weight)
	}
	product := func(head ID, left, right *band, shift int) {
		switch {
		case left.weights == nil || right.weights == nil || left.first > left.last || right.first > right.last:
		case s.square || !s.passesOn(head):
			add(head, left, right, shift, s.lastDiagonal(head), 1, 0)
		default:
			link := &s.Links.Of(head)[0]
			add(link.Head, left, right, shift, s.lastDiagonal(head), link.Factor, link.Weight)
		}
	}
	// In a square X, between the triangles L and R, these are X·R and L·X.
	lefts, rights, shift := s.bands, s.bands, 0
	if s.square {
		lefts, rights, shift = s.above, s.below, 1-side
	}
	for _, p := range s.ByLeft.Of(x) {
		product(p.Head, b, &rights[p.Other], shift)
	}
	for _, p := range s.ByRight.Of(x) {
		if s.square || p.Other != x {
			product(p.Head, &lefts[p.Other], b, 0)
		}
	}
}

// passesOn reports whether a triangle adds a product straight to the one symbol
// that it links to.
func (t *Table) passesOn(x ID) bool {
	return !t.keepAll && !t.Symbols[x].Stored && len(t.Links.Of(x)) == 1
}

// sumTerms adds a symbol's terms to its current diagonal, which it writes even if
// there are none.
func (s *sweep) sumTerms(x ID) {
	if s.diagonal > int(s.lastDiagonal(x)) {
		s.dropTerms(x)
		return
	}
	dst, src := s.target(x)
	s.keep(x, s.Sum(dst, src, s.list[s.runs[x].from:s.runs[x].to], s.diagonal, s.stride, s.lane, s.lanes))
}
