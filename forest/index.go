package forest

import (
	"math/bits"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// An index finds a chart's blocks by row and by column. Its keys pair a symbol
// with the index of a word of posts.
type index struct {
	byRow     map[uint64][]*block // ordered by column
	byColumn  map[uint64][]*block // ordered by row
	terminals map[uint64]uint64   // the posts at which a terminal starts
}

// A block is a [chart.Block], with its transpose once that was needed.
type block struct {
	row, column int32
	rows        []uint64
	columns     *[64]uint64
}

// newIndex books the chart as well as the index.
func newIndex(c *chart.Chart, m *meter.Meter) *index {
	count, words := 0, 0
	for b := range c.Blocks() {
		count, words = count+1, words+len(b.Rows)
	}
	if !m.Reserve(meter.Bytes[uint64](words) + meter.Bytes[block](count) + 2*meter.Bytes[*block](2*count)) {
		return nil
	}
	keys := min(count, 1024)
	x := &index{make(map[uint64][]*block, keys), make(map[uint64][]*block, keys), map[uint64]uint64{}}
	blocks := make([]block, 0, count)
	first := make([]*block, 2*count) // spares a list of one block its own allocation
	add := func(lists map[uint64][]*block, key uint64, b *block) {
		list, ok := lists[key]
		if !ok {
			list, first = first[:0:1], first[1:]
			m.Reserve(meter.MapEntryBytes)
		}
		lists[key] = append(list, b)
	}
	for b := range c.Blocks() {
		blocks = append(blocks, block{row: int32(b.From / 64), column: int32(b.To / 64), rows: b.Rows})
		added := &blocks[len(blocks)-1]
		add(x.byRow, pairKey(int32(b.Symbol), added.row), added)
		add(x.byColumn, pairKey(int32(b.Symbol), added.column), added)
		if !m.Step(1) {
			return nil
		}
	}
	for post, token := range c.Tokens() {
		if token != grammar.Unknown {
			x.terminals[pairKey(int32(token.Symbol()), int32(post/64))] |= 1 << (post % 64)
		}
	}
	m.Reserve(int64(len(x.terminals)) * meter.MapEntryBytes)
	return x
}

// rowsIn drops the bits of set that lie past the block's last row.
func (b *block) rowsIn(set uint64) uint64 { return set & (1<<len(b.rows) - 1) }

// ends returns the union of a set of rows.
func (b *block) ends(set uint64) (union uint64) {
	for set = b.rowsIn(set); set != 0; set &= set - 1 {
		union |= b.rows[bits.TrailingZeros64(set)]
	}
	return union
}

// Up to this many rows are looked at one by one, which saves transposing.
const fewRows = 8

// starts returns those of a set of rows that hold the given column. A transpose
// stays with the forest, so it is booked on the budget itself, and done without
// if there is no room.
func (b *block) starts(set uint64, column int32, budget meter.Budget) (found uint64) {
	if b.columns == nil && bits.OnesCount64(set) > fewRows && budget.Reserve(meter.Bytes[uint64](64)) == nil {
		b.columns = new([64]uint64)
		for r, row := range b.rows {
			for ; row != 0; row &= row - 1 {
				b.columns[bits.TrailingZeros64(row)] |= 1 << r
			}
		}
	}
	if b.columns != nil {
		return set & b.columns[column]
	}
	for set = b.rowsIn(set); set != 0; set &= set - 1 {
		r := bits.TrailingZeros64(set)
		found |= b.rows[r] >> column & 1 << r
	}
	return found
}
