package chart

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// A Builder collects the items that an engine finds, in any order and with
// repeats. It is not safe for concurrent use.
type Builder struct {
	chart    *Chart
	single   map[[2]uint64][]uint64 // the blocks that Add fills, by band and key
	lastBand int                    // the one begun last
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
	b.AddPacked(PackedBlock{block.Symbol, block.From, block.To, 1<<len(block.Rows) - 1, block.Rows})
}

// AddPacked is [Builder.AddBlock] for a packed block.
func (b *Builder) AddPacked(block PackedBlock) {
	c := b.chart
	if block.Symbol < 0 || int(block.Symbol) >= len(c.grammar.Nonterminals()) {
		panic(fmt.Sprintf("chart: symbol %d is not a nonterminal of the grammar", block.Symbol))
	}
	if (block.From|block.To)%64 != 0 || block.From < 0 || block.From >= c.Len() ||
		block.To < block.From || block.To > c.Len() || len(block.Words) != bits.OnesCount64(block.Present) {
		panic(fmt.Sprintf("chart: no block of %d rows at %d-%d in an input of %d tokens", len(block.Words), block.From, block.To, c.Len()))
	}
	band := &c.bands[block.From/64]
	if *band == nil {
		// A band is about as long as the one filled before it, and most short
		// inputs need no second allocation.
		first := min(len(c.grammar.Nonterminals())*(c.Len()/64+1-block.From/64), 32)
		*band = make([]stored, 0, cmp.Or(len(c.bands[b.lastBand]), first))
		b.lastBand = block.From / 64
	}
	*band = append(*band, stored{keyOf(block.Symbol, block.To/64), block.Present, block.Words})
}

// SetPruned says whether the chart is [Chart.Pruned].
func (b *Builder) SetPruned(pruned bool) { b.chart.pruned = pruned }

// Chart returns the finished chart. The builder must not be used again.
func (b *Builder) Chart() *Chart {
	c := b.chart
	order := bandSorter{symbols: len(c.grammar.Nonterminals())}
	for number, band := range c.bands {
		order.sort(band)
		c.bands[number] = mergeRepeats(band)
	}
	*b = Builder{}
	return c
}

// A bandSorter sorts in linear time the blocks of a band that came from left to
// right, as the engines' do.
type bandSorter struct {
	symbols int
	starts  []int32
	copied  []stored
}

func (s *bandSorter) sort(band []stored) {
	if len(band) > max(12, s.symbols/16) {
		s.starts = append(s.starts[:0], make([]int32, s.symbols+1)...)
		s.copied = append(s.copied[:0], band...)
		for i := range band {
			s.starts[band[i].symbol()+1]++
		}
		for symbol := range s.symbols {
			s.starts[symbol+1] += s.starts[symbol]
		}
		for _, block := range s.copied {
			band[s.starts[block.symbol()]] = block
			s.starts[block.symbol()]++
		}
	}
	for i := 1; i < len(band); i++ {
		if band[i].key < band[i-1].key {
			slices.SortFunc(band, func(x, y stored) int { return cmp.Compare(x.key, y.key) })
			return
		}
	}
}

func mergeRepeats(band []stored) []stored {
	kept := band[:0]
	for _, block := range band {
		if len(kept) == 0 || kept[len(kept)-1].key != block.key {
			kept = append(kept, block)
			continue
		}
		last := &kept[len(kept)-1]
		union := make([]uint64, bits.Len64(last.present|block.present))
		for r := range union {
			union[r] = last.row(r) | block.row(r)
		}
		last.present, last.words = 1<<len(union)-1, union
	}
	return kept
}
