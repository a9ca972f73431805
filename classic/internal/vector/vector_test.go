package vector

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/valiant/valiant/internal/isa"
)

// A draw makes random operands of one density.
type draw struct {
	*rand.Rand
	thinning int
}

func (d draw) word() uint64 {
	word := d.Uint64()
	for range d.thinning {
		word &= d.Uint64()
	}
	return word
}

// A guard word shows in the result if a loop reads it.
const guard = ^uint64(0)

// words returns a misaligned operand between guards.
func (d draw) words(count int) []uint64 {
	before := 1 + d.IntN(Line)
	guarded := slices.Repeat([]uint64{guard}, before+count+Line)
	inner := guarded[before : before+count]
	for i := range inner {
		inner[i] = d.word()
	}
	return inner
}

// rowsOf chooses among so many rows, from none to all.
func (d draw) rowsOf(count int) uint64 {
	return []uint64{0, guard, d.Uint64(), d.word(), d.word()}[d.IntN(5)] >> (64 - count)
}

func everywhere(t *testing.T, passes func(isa.Set, draw) bool) {
	for _, set := range isa.Available() {
		for seed := range 500 {
			if !passes(set, draw{rand.New(rand.NewPCG(uint64(seed), 0)), seed % 8}) {
				t.Fatalf("%v differs from the plain loop with seed %d", set, seed)
			}
		}
	}
}

func TestApplyRules(t *testing.T) {
	everywhere(t, func(set isa.Set, d draw) bool {
		left := d.words(Line * d.IntN(12))
		right := d.words(len(left))
		rules := make([]Rule, d.IntN(20))
		var want uint64
		for r := range rules {
			rules[r] = Rule{1 << d.IntN(64), 1 << d.IntN(64), 1 << d.IntN(64)}
			for k := range left {
				if left[k]&rules[r][0] != 0 && right[k]&rules[r][1] != 0 {
					want |= rules[r][2]
				}
			}
		}
		return ApplyRules(set, left, right, rules, false) == want && ApplyRules(set, left, right, rules, true) == want
	})
}

func TestOrRuns(t *testing.T) {
	everywhere(t, func(set isa.Set, d draw) bool {
		lines, chosen := 1+d.IntN(40), d.rowsOf(64)
		dst := d.words(Line * (lines + 1))
		want, longest := slices.Clone(dst), 0
		var runs [64][]uint64
		for k := range runs {
			if runs[k] = d.words(Line * (1 + d.IntN(lines))); chosen>>k&1 != 0 {
				longest = max(longest, len(runs[k]))
				for w, word := range runs[k] {
					want[w] |= word
				}
			}
		}
		return OrRuns(set, dst, &runs, chosen) == longest && slices.Equal(dst, want)
	})
}

func TestLoopsOverOneBlock(t *testing.T) {
	everywhere(t, func(set isa.Set, d draw) bool {
		rows := d.words(Line * (1 + d.IntN(8)))
		chosen, word := d.rowsOf(len(rows)), d.word()
		rows = append(rows, make([]uint64, Line)...) // Mark must leave these zero
		marked := slices.Clone(rows)
		var sum, met uint64
		for k, row := range rows {
			if chosen>>k&1 != 0 {
				sum, met, marked[k] = sum|row, met|nonzero(row&word)<<k, row|word
			}
		}
		inner := rows[:len(rows)-Line]
		right := OrWords(set, inner, chosen) == sum && MeetWord(set, inner, word, chosen) == met
		Mark(set, inner, chosen, word)
		return right && slices.Equal(rows, marked)
	})
}

func TestMeetBlocks(t *testing.T) {
	everywhere(t, func(set isa.Set, d draw) bool {
		column := d.words(d.IntN(10))
		blocks, wanted := make([]*Block, len(column)), d.rowsOf(64)
		var want uint64
		for w := range blocks {
			if d.IntN(4) > 0 {
				rows := d.words(64)
				blocks[w] = (*Block)(rows)
				for k, row := range rows {
					want |= nonzero(row&column[w]) << k
				}
			}
		}
		return MeetBlocks(set, blocks, column, wanted) == want&wanted
	})
}
