package classic

import (
	"math/bits"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/classic/internal/vector"
	"github.com/valiant/valiant/grammar"
)

// symbolSets gives a meaning to the word in a cell of [Textbook]'s table. Zero
// is the empty set, and every set is closed under the unit relation.
type symbolSets interface {
	// ofToken returns the symbols that cover the known token after a post.
	ofToken(from int) uint64
	// combine returns the symbols that follow from the splits left[k],
	// right[k] of a span. Any further left cells are empty.
	combine(left, right []uint64, from, to int) uint64
	// members appends a set's symbols in ascending order.
	members(symbols []grammar.ID, set uint64) []grammar.ID
}

// newSymbolSets keeps sets in the cells themselves if they fit. With exhaustive
// set, every rule is tried at every split.
func newSymbolSets(j *job, exhaustive bool) symbolSets {
	rules := j.grammar.Binary()
	needed := grammar.ID(len(j.grammar.Nonterminals()))
	for _, pair := range rules.Pairs() {
		needed = max(needed, pair.Left+1, pair.Right+1)
	}
	if needed <= 64 {
		return newNarrowSets(j, needed, exhaustive)
	}
	return &wideSets{job: j, rules: rules, exhaustive: exhaustive, agenda: newAgenda(j, rules),
		width: (rules.Symbols() + 63) / 64, sets: make([]bitset.BitSet, 1)}
}

// In narrowSets, bit x of a cell stands for the symbol x. Terminals that are in
// no binary rule need no bit. The cell is a bare word, to fit a vector lane.
type narrowSets struct {
	*job
	above      [64]uint64 // by symbol: itself and all that derive it
	pairs      []vector.Rule
	exhaustive bool
	allowed    []struct{ starts, ends uint64 } // by post, if there are masks
}

func newNarrowSets(j *job, symbols grammar.ID, exhaustive bool) *narrowSets {
	rules := j.grammar.Binary()
	s := &narrowSets{job: j, exhaustive: exhaustive, pairs: allocate[vector.Rule](j, len(rules.Pairs()))}
	for x := range symbols {
		for todo := uint64(1) << x; todo != 0; todo &^= s.above[x] {
			y := grammar.ID(bits.TrailingZeros64(todo))
			s.above[x] |= 1 << y
			for _, parent := range rules.Parents(y) {
				todo |= 1 << parent
			}
		}
	}
	for r, pair := range rules.Pairs()[:len(s.pairs)] {
		s.pairs[r] = vector.Rule{1 << pair.Left, 1 << pair.Right, s.above[pair.Head]}
	}
	if j.masks != nil {
		s.allowed = allocate[struct{ starts, ends uint64 }](j, len(j.tokens)+1)
	}
	for post := range s.allowed {
		for x := range symbols {
			s.allowed[post].starts |= j.masks.Starts(x, post/64, 1<<(post%64)) >> (post % 64) << x
			s.allowed[post].ends |= j.masks.Ends(x, post/64, 1<<(post%64)) >> (post % 64) << x
		}
	}
	return s
}

// prune may follow the unit relation, since the masks allow a symbol wherever
// they allow one that derives it.
func (s *narrowSets) prune(set uint64, from, to int) uint64 {
	if s.allowed != nil {
		set &= s.allowed[from].starts & s.allowed[to].ends
	}
	return set
}

func (s *narrowSets) ofToken(from int) uint64 {
	rules := s.grammar.Binary()
	terminal := rules.Terminal(s.tokens[from])
	set := uint64(1) << terminal
	for _, parent := range rules.Parents(terminal) {
		set |= s.above[parent]
	}
	return s.prune(set, from, from+1)
}

func (s *narrowSets) combine(left, right []uint64, from, to int) uint64 {
	return s.prune(vector.ApplyRules(s.isa, left, right, s.pairs, s.exhaustive), from, to)
}

func (s *narrowSets) members(symbols []grammar.ID, set uint64) []grammar.ID {
	for ; set != 0; set &= set - 1 {
		symbols = append(symbols, grammar.ID(bits.TrailingZeros64(set)))
	}
	return symbols
}

// In wideSets, a cell holds the number of a bit set, and an empty cell has no
// storage. A split tries only the rules whose left symbol is there.
type wideSets struct {
	*job
	rules      *grammar.Binary
	exhaustive bool
	agenda     agenda // the cell in progress
	cell       uint64 // its bit there
	width      int    // words in a set
	sets       []bitset.BitSet
	words      slab
}

func (s *wideSets) openCell(from, to int) {
	s.agenda.moveInRow(from, to)
	s.cell = 1 << (to & 63)
}

func (s *wideSets) ofToken(from int) uint64 {
	s.openCell(from, from+1)
	s.agenda.add(s.rules.Terminal(s.tokens[from]), s.cell)
	return s.closeCell()
}

func (s *wideSets) combine(left, right []uint64, from, to int) uint64 {
	s.openCell(from, to)
	splits := to - from - 1
	right = right[:splits]
	for k, x := range left[:splits] {
		switch y := right[k]; {
		case s.exhaustive:
			s.tryAllRules(&s.sets[x], &s.sets[y])
		case x != 0 && y != 0:
			s.tryRulesOfLeft(&s.sets[x], &s.sets[y])
		}
	}
	return s.closeCell()
}

func (s *wideSets) tryAllRules(left, right *bitset.BitSet) {
	for _, pair := range s.rules.Pairs() {
		if left.Test(uint(pair.Left)) && right.Test(uint(pair.Right)) {
			s.agenda.add(pair.Head, s.cell)
		}
	}
}

func (s *wideSets) tryRulesOfLeft(left, right *bitset.BitSet) {
	for x := range left.EachSet() {
		for _, pair := range s.rules.WithLeft(grammar.ID(x)) {
			if right.Test(uint(pair.Right)) {
				s.agenda.add(pair.Head, s.cell)
			}
		}
	}
	s.work += s.width
}

// closeCell turns the agenda into a set.
func (s *wideSets) closeCell() uint64 {
	for s.agenda.pending() {
		s.agenda.next()
		s.work += stepCost
	}
	if s.agenda.prune(); s.agenda.found == none {
		return 0
	}
	words, number := s.words.take(s.job, s.width), len(s.sets)
	if words == nil || !extend(s.job, &s.sets, number+1) {
		return 0
	}
	s.sets[number].SetBitsetFrom(words)
	for x := range s.agenda.drain {
		s.sets[number].Set(uint(x))
	}
	return uint64(number)
}

func (s *wideSets) members(symbols []grammar.ID, set uint64) []grammar.ID {
	for x := range s.sets[set].EachSet() {
		symbols = append(symbols, grammar.ID(x))
	}
	return symbols
}
