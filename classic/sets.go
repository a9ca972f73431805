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
	// ofToken returns the symbols that cover a known token.
	ofToken(token grammar.Token) uint64
	// combine returns the symbols that follow from the splits left[k],
	// right[k], k < splits. Any further left cells are empty.
	combine(left, right []uint64, splits int) uint64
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
	return s
}

func (s *narrowSets) ofToken(token grammar.Token) uint64 {
	rules := s.grammar.Binary()
	terminal := rules.Terminal(token)
	set := uint64(1) << terminal
	for _, parent := range rules.Parents(terminal) {
		set |= s.above[parent]
	}
	return set
}

func (s *narrowSets) combine(left, right []uint64, _ int) uint64 {
	return vector.ApplyRules(s.isa, left, right, s.pairs, s.exhaustive)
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
	agenda     agenda // the cell in progress, as bit 0
	width      int    // words in a set
	sets       []bitset.BitSet
	words      slab
}

func (s *wideSets) ofToken(token grammar.Token) uint64 {
	s.agenda.add(s.rules.Terminal(token), 1)
	return s.closeCell()
}

func (s *wideSets) combine(left, right []uint64, splits int) uint64 {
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
			s.agenda.add(pair.Head, 1)
		}
	}
}

func (s *wideSets) tryRulesOfLeft(left, right *bitset.BitSet) {
	for x := range left.EachSet() {
		for _, pair := range s.rules.WithLeft(grammar.ID(x)) {
			if right.Test(uint(pair.Right)) {
				s.agenda.add(pair.Head, 1)
			}
		}
	}
	s.work += s.width
}

// closeCell turns the agenda into a set.
func (s *wideSets) closeCell() uint64 {
	if !s.agenda.pending() {
		return 0
	}
	for s.agenda.pending() {
		s.agenda.next()
		s.work += stepCost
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
