package weighted

import (
	"math/bits"

	"github.com/valiant/valiant/internal/meter"
)

// Work counts the items of one token or more that have a score. That includes
// the products that are handed on and not stored.
func (t *Table) Work(m *meter.Meter) (count int64) {
	// Row i of a symbol has bit j for its item from i to j.
	words := t.Posts()/64 + 1
	rows, sum := make([][]uint64, len(t.Symbols)), make([]uint64, words)
	for x := range t.Symbols {
		if !t.Symbols[x].Stored && !t.keepAll || t.OneLeaf() && t.cells[0][0].bands[x].weights == nil {
			continue
		}
		if rows[x] = meter.Make[uint64](m, t.Posts()*words); m.Err != nil {
			return 0
		}
		for width := 1; width <= min(int(t.widths[x]), len(t.tokens)) && m.Step(len(t.tokens)); width++ {
			count += t.markItems(ID(x), width, rows[x], words)
		}
	}
	for x := range t.Symbols {
		s := &t.Symbols[x]
		if s.Stored || t.keepAll || rows[s.Left] == nil || rows[s.Right] == nil {
			continue
		}
		widest := min(len(t.tokens), int(t.needed[x]))
		for from := 0; from < len(t.tokens) && m.Step(len(t.tokens)); from++ {
			for w, splits := range rows[s.Left][from*words:][:words] {
				for ; splits != 0; splits &= splits - 1 {
					for i, ends := range rows[s.Right][(w*64+bits.TrailingZeros64(splits))*words:][:words] {
						sum[i] |= ends
					}
				}
			}
			for i, ends := range sum {
				within := uint64(1)<<max(from+widest+1-64*i, 0) - 1
				count, sum[i] = count+int64(bits.OnesCount64(ends&within)), 0
			}
		}
	}
	return count
}

// markItems sets the bits of a stored symbol's items of one width, and counts them.
func (t *Table) markItems(x ID, width int, rows []uint64, words int) (count int64) {
	zero := t.Zero()
	mark := func(from int, weight float64) {
		if to := from + width; weight != zero {
			rows[from*words+to>>6] |= 1 << (to & 63)
			count++
		}
	}
	if !t.OneLeaf() {
		for from := range t.Posts() - width {
			weight, _ := t.weight(x, from, from+width)
			mark(from, weight)
		}
	} else if b := &t.cells[0][0].bands[x]; b.holds(width) {
		for from, weight := range b.weights[b.index(width, 0, t.stride):][:t.Posts()-width] {
			mark(from, weight)
		}
	}
	return count
}
