package valiant

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/maskcache"
	"github.com/valiant/valiant/internal/meter"
)

// A triangle is the leaf on the diagonal: CYK over at most 64 posts, with a
// word for each symbol and starting post. Rows are filled from the last to the
// first. Within a row, each new item (B, i, k) is used once, to OR row k of C
// into row i of A for each rule A → B C.
type triangle struct {
	state       []symbolState    // by symbol
	waiting     queue            // the symbols that have pending items
	live        []grammar.ID     // the symbols that have items
	blocks      []*boolmat.Block // theirs, then empty ones
	repetitions []repetition

	// Of the current call.
	rules      *grammar.Binary
	masks      *maskcache.Cache // nil unless pruning
	mul        *boolmat.Multiplier
	meter      *meter.Meter
	booked     int // blocks
	tokens     int
	extensions int // how often symbols have extended themselves in this row
}

type symbolState struct {
	rows       *boolmat.Block // nil unless the symbol is live
	starts     uint64         // the rows that are not empty
	pending    uint64         // the items of the current row that have not been used
	repetition uint8          // its number from 1, if the symbol has one
}

func newTriangle(symbols int) triangle {
	return triangle{state: make([]symbolState, symbols), waiting: newQueue(symbols)}
}

// fill finds the items over the tokens within one word of posts, and keeps them
// until the next call.
func (t *triangle) fill(rules *grammar.Binary, tokens []grammar.Token, cache *maskcache.Cache, mul *boolmat.Multiplier, m *meter.Meter) {
	for _, symbol := range t.live {
		s := &t.state[symbol]
		clearRows(s.rows, s.starts)
		*s = symbolState{}
	}
	t.live, t.repetitions = t.live[:0], t.repetitions[:0]
	t.rules, t.mul, t.meter, t.tokens = rules, mul, m, len(tokens)
	if cache.Masks != nil {
		t.masks = cache
	}
	for i := len(tokens) - 1; i >= 0 && m.Err == nil; i-- {
		if tokens[i] != grammar.Unknown {
			t.add(rules.Terminal(tokens[i]), i, 2<<i)
			t.closeRow(i)
		}
	}
	m.Reserve(-meter.Bytes[boolmat.Block](t.booked))
	t.rules, t.masks, t.mul, t.meter, t.booked = nil, nil, nil, nil, 0
}

// longRow is the rules tried in one row between two reports to the meter. A
// triangle of shorter rows takes well under a millisecond.
const longRow = 1 << 10

// closeRow uses the pending items of row i until there are none.
func (t *triangle) closeRow(i int) {
	t.extensions = 0
	work := 0
	for !t.waiting.empty() {
		symbol := t.waiting.pop()
		s := &t.state[symbol]
		if s.repetition != 0 {
			t.add(symbol, i, t.repeat(&t.repetitions[s.repetition-1], i, s.pending))
		}
		ends := s.pending
		s.pending = 0
		for _, parent := range t.rules.Parents(symbol) {
			t.add(parent, i, ends)
		}
		state, rules := t.state, t.rules.WithLeft(symbol)
		if work += 1 + len(rules); work > longRow {
			if !t.meter.Step(work) {
				continue
			}
			work = 0
		}
		for _, rule := range rules {
			if right := &state[rule.Right]; ends&right.starts != 0 {
				t.apply(rule, i, ends&right.starts, right.rows)
			}
		}
	}
}

// fewSplits is the most rows that are quicker to OR one by one than with vectors.
const fewSplits = 6

// apply adds what a rule derives from post i through some split points.
func (t *triangle) apply(rule grammar.Pair, i int, splits uint64, right *boolmat.Block) {
	var known uint64
	if rows := t.state[rule.Head].rows; rows != nil {
		known = rows[i&63]
	}
	found := known
	if splits&(splits-1) == 0 {
		found |= right[bits.TrailingZeros64(splits)&63]
	} else {
		// A split adds only ends past it, so stop at the last end missing.
		missing := (2<<(t.tokens&63) - 1) &^ (4<<(i&63) - 1) &^ known
		if splits &= ^uint64(0) >> 1 >> uint(bits.LeadingZeros64(missing)); bits.OnesCount64(splits) > fewSplits {
			found, splits = found|t.mul.MulRow(splits, right), 0
		}
		for ; splits != 0; splits &= splits - 1 {
			found |= right[bits.TrailingZeros64(splits)&63]
		}
	}
	if found == known {
		return
	}
	t.add(rule.Head, i, found)
	if rule.Head == rule.Left {
		if t.extensions++; t.extensions > maxSingleSteps {
			t.startRepeating(rule.Head)
		}
	}
}

// add records the items of a symbol from post i to each of ends.
func (t *triangle) add(symbol grammar.ID, i int, ends uint64) {
	s := &t.state[symbol]
	if s.rows != nil {
		ends &^= s.rows[i&63]
	}
	if ends == 0 {
		return
	}
	if t.masks != nil || s.rows == nil {
		t.addChecked(symbol, i, ends)
		return
	}
	t.record(s, symbol, i, ends)
}

// addChecked is add where the masks or the budget may refuse.
func (t *triangle) addChecked(symbol grammar.ID, i int, ends uint64) {
	if t.masks != nil {
		_, ends = t.masks.Keep(symbol, 1<<(i&63), ends)
	}
	if s := &t.state[symbol]; ends != 0 && (s.rows != nil || t.admit(symbol)) {
		t.record(s, symbol, i, ends)
	}
}

func (t *triangle) record(s *symbolState, symbol grammar.ID, i int, fresh uint64) {
	s.rows[i&63] |= fresh
	s.starts |= 1 << (i & 63)
	if s.pending == 0 {
		t.waiting.push(symbol)
	}
	s.pending |= fresh
}

// await marks items of the current row as pending.
func (t *triangle) await(symbol grammar.ID, ends uint64) {
	s := &t.state[symbol]
	if s.pending == 0 && ends != 0 {
		t.waiting.push(symbol)
	}
	s.pending |= ends
}

// admit gives a symbol its block, if the budget allows.
func (t *triangle) admit(symbol grammar.ID) bool {
	number := len(t.live)
	if number == t.booked {
		more := max(t.booked, 8)
		if !t.meter.Reserve(meter.Bytes[boolmat.Block](more)) {
			return false
		}
		t.booked += more
	}
	if number == len(t.blocks) {
		t.blocks = append(t.blocks, new(boolmat.Block))
	}
	t.state[symbol].rows = t.blocks[number]
	t.live = append(t.live, symbol)
	return true
}
