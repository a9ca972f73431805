package valiant

import (
	"math/bits"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A triangle is the leaf on the diagonal: CYK over at most 64 posts, with a
// word for each symbol and starting post. Rows are filled from the last to the
// first. Within a row, each new item (B, i, k) is used once, to OR row k of C
// into row i of A for each rule A → B C.
type triangle struct {
	state   []symbolState // by symbol
	waiting queue         // the symbols that have pending items
	live    []grammar.ID  // the symbols that have items
	words   []uint64      // their rows, stride to a symbol
	stride  int
	booked  int // the words that the budget of this run has granted
	err     error
}

type symbolState struct {
	starts  uint64 // the rows that are not empty
	pending uint64 // the items of the current row that have not been used
	offset  int    // of the rows in words
}

func newTriangle(symbols int) triangle {
	return triangle{state: make([]symbolState, symbols), waiting: newQueue(symbols)}
}

// fill finds the items over at most 63 tokens, and keeps stride rows for each
// live symbol until the next call.
func (t *triangle) fill(rules *grammar.Binary, tokens []grammar.Token, stride int, budget *chart.Budget) error {
	for _, symbol := range t.live {
		t.state[symbol] = symbolState{}
	}
	t.live, t.words, t.stride, t.booked, t.err = t.live[:0], t.words[:0], stride, 0, nil
	state, posts := t.state, uint64(2)<<len(tokens)-1
	for i := len(tokens) - 1; i >= 0; i-- {
		if tokens[i] == grammar.Unknown {
			continue
		}
		t.add(rules.Terminal(tokens[i]), i, 2<<i, budget)
		reach := posts &^ (4<<i - 1) // where an item of two parts can end
		for !t.waiting.empty() {
			left := t.waiting.pop()
			ends := state[left].pending
			state[left].pending = 0
			for _, parent := range rules.Parents(left) {
				t.add(parent, i, ends, budget)
			}
			for _, rule := range rules.WithLeft(left) {
				right := &state[rule.Right]
				splits := ends & right.starts
				if splits == 0 {
					continue
				}
				var known uint64
				if head := &state[rule.Head]; head.starts != 0 {
					known = t.words[head.offset+i]
				}
				// A split adds only ends past it, so stop at the last end missing.
				splits &= ^uint64(0) >> 1 >> bits.LeadingZeros64(reach&^known)
				rows, found := t.words[right.offset:], known
				for ; splits != 0; splits &= splits - 1 {
					found |= rows[bits.TrailingZeros64(splits)]
				}
				if found != known {
					t.add(rule.Head, i, found, budget)
				}
			}
		}
	}
	budget.Release(8 * int64(t.booked))
	return t.err
}

// add records the items of a symbol from post i to each of ends.
func (t *triangle) add(symbol grammar.ID, i int, ends uint64, budget *chart.Budget) {
	s := &t.state[symbol]
	if s.starts == 0 && !t.admit(symbol, budget) {
		return
	}
	row := &t.words[s.offset+i]
	if fresh := ends &^ *row; fresh != 0 {
		*row |= fresh
		s.starts |= 1 << (i & 63)
		t.await(symbol, fresh)
	}
}

// await marks items of the current row as pending.
func (t *triangle) await(symbol grammar.ID, ends uint64) {
	s := &t.state[symbol]
	if s.pending == 0 && ends != 0 {
		t.waiting.push(symbol)
	}
	s.pending |= ends
}

// admit gives a symbol its rows.
func (t *triangle) admit(symbol grammar.ID, budget *chart.Budget) bool {
	offset := len(t.words)
	if offset+t.stride > t.booked {
		more := max(t.booked, 16*t.stride)
		if t.err == nil {
			t.err = budget.Reserve(8 * int64(more))
		}
		if t.err != nil {
			return false
		}
		t.booked += more
	}
	t.words = append(t.words, make([]uint64, t.stride)...)
	t.state[symbol].offset = offset
	t.live = append(t.live, symbol)
	return true
}

func (t *triangle) rows(symbol grammar.ID) []uint64 {
	return t.words[t.state[symbol].offset:][:t.stride]
}

// chart copies the items out, for a triangle that is the whole input.
func (t *triangle) chart(g *grammar.Grammar, tokens []grammar.Token, budget *chart.Budget) (*chart.Chart, error) {
	own, count, size := grammar.ID(len(g.Nonterminals())), 0, 0
	for _, symbol := range t.live {
		if symbol < own {
			count++
			size += bits.Len64(t.state[symbol].starts)
		}
	}
	if err := budget.Reserve(8*int64(size) + indexBytes*int64(count)); err != nil {
		return nil, err
	}
	builder, words := chart.NewBuilder(g, tokens), make([]uint64, 0, size)
	for _, symbol := range t.live {
		if symbol < own {
			first := len(words)
			words = append(words, t.rows(symbol)[:bits.Len64(t.state[symbol].starts)]...)
			builder.AddBlock(chart.Block{Symbol: grammar.Symbol(symbol), Rows: words[first:]})
		}
	}
	return builder.Chart(), nil
}
