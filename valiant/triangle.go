package valiant

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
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
	masks      *grammar.Masks
	word       int // of the posts
	mul        *boolmat.Multiplier
	meter      *meter.Meter
	booked     int // blocks
	tokens     int
	extensions int // how often symbols have extended themselves in this row
}

type symbolState struct {
	rows       *boolmat.Block // nil unless the symbol is live
	starts     uint64         // the rows that are not empty
	ends       uint64         // the columns that are not
	pending    uint64         // the items of the current row that have not been used
	repetition uint8          // its number from 1, if the symbol has one
}

func newTriangle(symbols int) triangle {
	return triangle{state: make([]symbolState, symbols), waiting: newQueue(symbols)}
}

// fill finds the items over the tokens within one word of posts, and keeps them
// until the next call.
func (t *triangle) fill(rules *grammar.Binary, tokens []grammar.Token, masks *grammar.Masks, word int, mul *boolmat.Multiplier, m *meter.Meter) {
	for _, symbol := range t.live {
		s := &t.state[symbol]
		clearRows(s.rows, s.starts)
		*s = symbolState{}
	}
	t.live, t.repetitions = t.live[:0], t.repetitions[:0]
	t.rules, t.masks, t.word, t.mul, t.meter, t.tokens = rules, masks, word, mul, m, len(tokens)
	for i := len(tokens) - 1; i >= 0 && m.Err == nil; i-- {
		if tokens[i] != grammar.Unknown {
			t.add(rules.Terminal(tokens[i]), i, 2<<i)
			t.closeRow(i)
		}
	}
	m.Reserve(-meter.Bytes[boolmat.Block](t.booked))
	t.rules, t.masks, t.mul, t.meter, t.booked = nil, nil, nil, nil, 0
}

// closeRow uses the pending items of row i until there are none.
func (t *triangle) closeRow(i int) {
	t.extensions = 0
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
		if !t.meter.Step(1 + len(rules)) {
			continue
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

// orRows returns the OR of the rows of a block that splits selects.
func orRows(mul *boolmat.Multiplier, splits uint64, block *boolmat.Block) (sum uint64) {
	if bits.OnesCount64(splits) > fewSplits {
		return mul.MulRow(splits, block)
	}
	for ; splits != 0; splits &= splits - 1 {
		sum |= block[bits.TrailingZeros64(splits)&63]
	}
	return sum
}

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
		found |= orRows(t.mul, splits&(^uint64(0)>>1>>uint(bits.LeadingZeros64(missing))), right)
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
	if ends != 0 && t.masks != nil {
		ends = t.allowed(symbol, i, ends)
	}
	if ends != 0 && (s.rows != nil || t.admit(symbol)) {
		s.rows[i&63] |= ends
		s.starts, s.ends = s.starts|1<<(i&63), s.ends|ends
		t.await(symbol, ends)
	}
}

// allowed returns those of ends that the masks leave to a symbol in row i.
func (t *triangle) allowed(symbol grammar.ID, i int, ends uint64) uint64 {
	if row := uint64(1) << (i & 63); t.state[symbol].starts&row == 0 && t.masks.Starts(symbol, t.word, row) == 0 {
		return 0
	}
	return t.masks.Ends(symbol, t.word, ends)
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

// patch returns the block of a live symbol.
func (t *triangle) patch(symbol grammar.ID) boolmat.Patch {
	s := &t.state[symbol]
	return boolmat.Patch{Bits: s.rows, Rows: s.starts, Cols: s.ends}
}
