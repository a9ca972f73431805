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
	list, spare []weightmat.Convolution
	runs        []run    // by symbol
	summed      []uint64 // the symbols that have terms or items, and can still grow
}

// A run is a symbol's part of the list.
type run struct {
	from, to, limit int32
	// Up to this diagonal the symbol has a band, and needs nothing but its sum.
	plain int32
}

var termPool = sync.Pool{New: func() any { return new(terms) }}

func newTerms(symbols int) *terms {
	t := termPool.Get().(*terms)
	t.runs, t.summed = slices.Grow(t.runs[:0], symbols)[:symbols], slices.Grow(t.summed[:0], symbols/64+1)[:symbols/64+1]
	return t
}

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

func (t *terms) dropAll() {
	t.eachSummed(t.dropTerms)
	t.list = t.list[:0]
}

// addTerm moves a full run to the end of the list, with room to double.
func (t *terms) addTerm(x ID, c weightmat.Convolution) {
	r := &t.runs[x]
	if r.to == r.limit {
		from, size := int32(len(t.list)), r.to-r.from
		t.list = slices.Grow(t.list, int(2*size+1))[:from+2*size+1]
		copy(t.list[from:], t.list[r.from:r.to])
		r.from, r.to, r.limit = from, from+size, from+2*size+1
		t.summed[x>>6] |= 1 << (x & 63)
	}
	t.list[r.to] = c
	r.to++
}

// compact puts the runs in the order in which a diagonal reads them, and drops the
// terms that end before this one.
func (t *terms) compact(diagonal int32) {
	packed := t.spare[:0]
	t.eachSummed(func(x ID) {
		r, from := &t.runs[x], int32(len(packed))
		for _, c := range t.list[r.from:r.to] {
			if c.Start+c.LastA+c.LastB >= diagonal {
				packed = append(packed, c)
			}
		}
		r.from, r.to, r.limit = from, int32(len(packed)), int32(len(packed))
	})
	t.list, t.spare = packed, t.list
}

// addTerms gives a symbol's band its diagonals, from the current one, and lists the
// terms in which it takes part.
func (s *sweep) addTerms(x ID) {
	b := &s.bands[x]
	b.first, b.last = int32(s.diagonal), max(int32(s.diagonal), s.lastDiagonal(x))
	s.summed[x>>6] |= 1 << (x & 63)
	if s.Symbols[x].Cycle == None {
		s.runs[x].plain = b.last
	}
	add := func(head ID, left, right *band, shift int, last int32, weight, log float64) {
		if start := left.first + right.first; start <= last {
			s.addTerm(head, weightmat.Convolution{
				A: left.at(int(left.first), 0, s.stride), B: right.at(int(right.first), int(left.first)+shift, s.stride),
				Factor: s.factor(weight, log, int(b.scale-s.bands[head].scale)),
				Start:  start, LastA: min(left.last-left.first, last-start), LastB: min(right.last-right.first, last-start),
			})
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
