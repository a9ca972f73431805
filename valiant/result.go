package valiant

import (
	"math/bits"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// indexBytes is about what the chart spends to index a block, slack included.
const indexBytes = 56

// A result hands the blocks of the grammar's own nonterminals over to a chart,
// without copying them.
type result struct {
	builder *chart.Builder
	own     grammar.ID
	meter   *meter.Meter
}

func newResult(g *grammar.Grammar, tokens []grammar.Token, opts chart.Options, m *meter.Meter) result {
	builder := chart.NewBuilder(g, tokens)
	builder.SetPruned(opts.Prune)
	return result{builder, grammar.ID(len(g.Nonterminals())), m}
}

func (r result) chart() (*chart.Chart, error) {
	if r.meter.Err != nil {
		return nil, r.meter.Err
	}
	return r.builder.Chart(), nil
}

// addTable goes through each band from left to right, which is the order that the
// builder sorts fastest.
func (r result) addTable(t *table, posts int) {
	var cells []*cell
	var cols []int
	for top := 0; top < posts && r.meter.Step(boolmat.TileSide); top += boolmat.TileSide {
		cells, cols = cells[:0], cols[:0]
		t.each(boolmat.Span{From: top, To: top + 1}, boolmat.Span{From: top, To: posts}, func(c *cell, _, col int) bool {
			cells, cols = append(cells, c), append(cols, col)
			return true
		})
		for from := top; from < top+boolmat.TileSide; from += boolmat.BlockSide {
			for i, c := range cells {
				r.addBand(c, from, cols[i]*boolmat.TileSide)
			}
		}
	}
}

// addBand adds one row of blocks from a cell whose columns begin at left.
func (r result) addBand(c *cell, from, left int) {
	first, count := placeOf(from, 0), 0
	for rest := uint8(c.occupied >> first); rest != 0; {
		// The columns before the next packed leaf are in tiles.
		packed := uint8(c.packed>>first) & rest
		tiled := rest & (packed&-packed - 1)
		for _, e := range c.live {
			for places := uint8(e.tile.Occupied()>>first) & tiled; places != 0 && e.symbol < r.own; places &= places - 1 {
				col := bits.TrailingZeros8(places)
				r.add(e.symbol, from, left+col*boolmat.BlockSide, ^uint64(0), e.tile.Patch(first + col).Bits[:])
				count++
			}
		}
		for rest &^= tiled; rest&-rest&packed != 0; rest &= rest - 1 {
			col := bits.TrailingZeros8(rest)
			r.addLeaf(c.leafAt(first+col), from, left+col*boolmat.BlockSide)
		}
	}
	r.meter.Reserve(int64(count) * indexBytes)
}

func (r result) addLeaf(leaf *packedLeaf, from, to int) {
	count := 0
	for i := range leaf.blocks {
		if b := &leaf.blocks[i]; b.symbol < r.own {
			r.add(b.symbol, from, to, b.present(), leaf.words(b, r.own))
			count++
		}
	}
	r.meter.Reserve(int64(count) * indexBytes)
}

// addTriangle copies the items of a triangle that is the whole input.
func (r result) addTriangle(t *triangle) {
	count, size := 0, 0
	slices.Sort(t.live) // cheaper here than among the chart's blocks
	for _, symbol := range t.live {
		if symbol < r.own {
			count, size = count+1, size+bits.Len64(t.state[symbol].starts)
		}
	}
	r.meter.Reserve(int64(count) * indexBytes)
	words := meter.Make[uint64](r.meter, size)
	for _, symbol := range t.live {
		if s := &t.state[symbol]; symbol < r.own && words != nil {
			rows := copy(words, s.rows[:bits.Len64(s.starts)])
			r.add(symbol, 0, 0, 1<<rows-1, words[:rows:rows])
			words = words[rows:]
		}
	}
}

func (r result) add(symbol grammar.ID, from, to int, present uint64, words []uint64) {
	if r.meter.Err == nil {
		r.builder.AddPacked(chart.PackedBlock{Symbol: grammar.Symbol(symbol), From: from, To: to, Present: present, Words: words})
	}
}
