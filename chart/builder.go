package chart

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// A Builder collects the items that an engine finds, in any order and with
// repeats. It is not safe for concurrent use.
type Builder struct {
	chart  *Chart
	single map[[2]uint64][]uint64 // the blocks that Add fills, by band and key
}

// NewBuilder starts an empty chart. It copies tokens.
func NewBuilder(g *grammar.Grammar, tokens []grammar.Token) *Builder {
	return &Builder{chart: &Chart{grammar: g, tokens: slices.Clone(tokens), bands: make([][]stored, (len(tokens)+63)/64)}}
}

// Add adds one item. It panics unless symbol is a nonterminal of the grammar
// and 0 ≤ from < to ≤ n.
func (b *Builder) Add(symbol grammar.Symbol, from, to int) {
	if from < 0 || to <= from || to > b.chart.Len() {
		panic(fmt.Sprintf("chart: span %d-%d is not within an input of %d tokens", from, to, b.chart.Len()))
	}
	place := [2]uint64{uint64(from / 64), keyOf(symbol, to/64)}
	rows := b.single[place]
	if rows == nil {
		if b.single == nil {
			b.single = map[[2]uint64][]uint64{}
		}
		rows = make([]uint64, min(64, b.chart.Len()-from&^63))
		b.single[place] = rows
		b.AddBlock(Block{symbol, from &^ 63, to &^ 63, rows})
	}
	rows[from%64] |= 1 << (to % 64)
}

// AddBlock adds a block of items without copying it; the caller must not change
// its rows afterwards. It panics if the block is misplaced, and trusts that each
// bit is a span within the input.
func (b *Builder) AddBlock(block Block) {
	c := b.chart
	if block.Symbol < 0 || int(block.Symbol) >= len(c.grammar.Nonterminals()) {
		panic(fmt.Sprintf("chart: symbol %d is not a nonterminal of the grammar", block.Symbol))
	}
	if (block.From|block.To)%64 != 0 || block.From < 0 || block.From >= c.Len() ||
		block.To < block.From || block.To > c.Len() || len(block.Rows) > 64 {
		panic(fmt.Sprintf("chart: no block of %d rows at %d-%d in an input of %d tokens", len(block.Rows), block.From, block.To, c.Len()))
	}
	band := &c.bands[block.From/64]
	if *band == nil {
		// Most short inputs then need no second allocation.
		*band = make([]stored, 0, min(len(c.grammar.Nonterminals())*(c.Len()/64+1-block.From/64), 32))
	}
	*band = append(*band, stored{keyOf(block.Symbol, block.To/64), block.Rows})
}

// Chart returns the finished chart. The builder must not be used again.
func (b *Builder) Chart() *Chart {
	c := b.chart
	for number, band := range c.bands {
		slices.SortFunc(band, func(x, y stored) int { return cmp.Compare(x.key, y.key) })
		c.bands[number] = mergeRepeats(band)
	}
	*b = Builder{}
	return c
}

func mergeRepeats(band []stored) []stored {
	kept := band[:0]
	for _, block := range band {
		if len(kept) == 0 || kept[len(kept)-1].key != block.key {
			kept = append(kept, block)
			continue
		}
		last := &kept[len(kept)-1]
		union := make([]uint64, max(len(last.rows), len(block.rows)))
		for r := range union {
			union[r] = last.row(r) | block.row(r)
		}
		last.rows = union
	}
	return kept
}
