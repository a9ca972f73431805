package forest

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/meter"
)

// An index finds a symbol's blocks in a row or a column of the chart's blocks.
type index struct{ byRow, byColumn axis }

// An axis lists all blocks by row or by column, then by symbol, then along the
// other axis.
type axis struct {
	blocks []*block
	starts []int32 // by row or column

	// The latest searches, by their keys modulo its length, a power of two.
	recent  []search
	symbols int
}

type search struct {
	key        int64 // 1 + symbol + place × symbols
	first, end int32
}

const mostRecent = 1 << 11

// A block is a [chart.PackedBlock], with its transpose once that was needed.
type block struct {
	symbol      id
	row, column int32
	present     uint64   // the rows that are stored; the others are empty
	rows        []uint64 // one for each bit of present
	columns     *[64]uint64
}

// Up to this many rows are looked at one by one, which saves transposing.
const fewRows = 8

// newIndex books the chart as well as the index.
func newIndex(c *chart.Chart, m *meter.Meter) *index {
	var blocks paged[block]
	for b := range c.PackedBlocks() {
		blocks.add(m, block{id(b.Symbol), int32(b.From / 64), int32(b.To / 64), b.Present, b.Words, nil})
		if !m.Reserve(meter.Bytes[chart.PackedBlock](1)+meter.Bytes[uint64](len(b.Words))) || !m.Step(1) {
			return nil
		}
	}
	return &index{
		newAxis(m, &blocks, c, func(b *block) int32 { return b.row }),
		newAxis(m, &blocks, c, func(b *block) int32 { return b.column }),
	}
}

// newAxis takes blocks in the order of [chart.Chart.PackedBlocks].
func newAxis(m *meter.Meter, blocks *paged[block], c *chart.Chart, place func(*block) int32) axis {
	length, symbols := c.Len()/64+1, len(c.Grammar().Nonterminals())
	a := axis{
		blocks: meter.Make[*block](m, blocks.size), starts: meter.Make[int32](m, length+2),
		recent: meter.Make[search](m, min(1<<bits.Len(uint(length*min(symbols, mostRecent))), mostRecent)), symbols: symbols,
	}
	if m.Err != nil {
		return a
	}
	for i := range blocks.size {
		a.starts[place(blocks.at(i))+2]++
	}
	for i := 1; i < len(a.starts); i++ {
		a.starts[i] += a.starts[i-1]
	}
	for i := range blocks.size {
		next := &a.starts[place(blocks.at(i))+1]
		a.blocks[*next] = blocks.at(i)
		*next++
	}
	for i := 0; i < length && m.Step(int(a.starts[i+1]-a.starts[i])); i++ {
		slices.SortFunc(a.blocks[a.starts[i]:a.starts[i+1]], func(x, y *block) int {
			return cmp.Or(cmp.Compare(x.symbol, y.symbol), cmp.Compare(x.row+x.column, y.row+y.column))
		})
	}
	return a
}

// of returns a symbol's blocks in one row or column.
func (a *axis) of(symbol id, place int32) []*block {
	key := 1 + int64(symbol) + int64(place)*int64(a.symbols)
	s := &a.recent[int(key)&(len(a.recent)-1)]
	if s.key != key {
		*s = search{key, a.seek(symbol, place), a.seek(symbol+1, place)}
	}
	return a.blocks[s.first:s.end]
}

// seek returns where the blocks of a symbol and those after it start.
func (a *axis) seek(symbol id, place int32) int32 {
	blocks := a.blocks[a.starts[place]:a.starts[place+1]]
	return a.starts[place] + int32(sort.Search(len(blocks), func(i int) bool { return blocks[i].symbol >= symbol }))
}

// lowestRow returns the first of a set of rows that are present.
func (b *block) lowestRow(set uint64) uint64 {
	return b.rows[bits.OnesCount64(b.present&(set&-set-1))]
}

// ends returns the union of a set of rows.
func (b *block) ends(set uint64) (union uint64) {
	for set &= b.present; set != 0; set &= set - 1 {
		union |= b.lowestRow(set)
	}
	return union
}

// starts returns those of a set of rows that hold the given column. A transpose
// stays with the forest, so it is booked on the budget itself, and done without
// if there is no room.
func (b *block) starts(set uint64, column int32, budget meter.Budget) (found uint64) {
	set &= b.present
	if b.columns == nil && bits.OnesCount64(set) > fewRows && budget.Reserve(meter.Bytes[uint64](64)) == nil {
		b.columns = new([64]uint64)
		for rest := b.present; rest != 0; rest &= rest - 1 {
			for row := b.lowestRow(rest); row != 0; row &= row - 1 {
				b.columns[bits.TrailingZeros64(row)] |= rest & -rest
			}
		}
	}
	if b.columns != nil {
		return set & b.columns[column]
	}
	for ; set != 0; set &= set - 1 {
		found |= b.lowestRow(set) >> column & 1 * (set & -set)
	}
	return found
}
