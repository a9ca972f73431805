// Package chart holds the table that every engine returns, and the one way to
// call an engine.
//
// Positions are fence posts 0..n. A chart holds the item (A, i, j), i < j,
// exactly when the nonterminal A derives the tokens between posts i and j. That
// covers every nonterminal as written, reachable or not, and no helper symbol.
// A chart filled with [Options.Prune] holds a subset of those items.
package chart

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// An Item says that Symbol derives the tokens between the posts From and To.
type Item struct {
	Symbol   grammar.Symbol
	From, To int
}

// A Block holds one symbol's items in a square of 64 × 64 spans. Bit c of
// Rows[r] is the item (Symbol, From+r, To+c). From and To are multiples of 64.
// Rows may be shorter than 64; the rest is empty.
type Block struct {
	Symbol   grammar.Symbol
	From, To int
	Rows     []uint64
}

// A PackedBlock is a [Block] with some of its empty rows left out. Bit r of
// Present says that row r is stored, and Words holds the stored rows in order.
type PackedBlock struct {
	Symbol   grammar.Symbol
	From, To int
	Present  uint64
	Words    []uint64
}

// A Chart is the set of items of one input. It is immutable and safe to share.
// Its memory follows the blocks that hold items.
type Chart struct {
	grammar *grammar.Grammar
	tokens  []grammar.Token
	bands   [][]stored // by From/64, each sorted by key
	pruned  bool
}

// stored is a PackedBlock in its band.
type stored struct {
	key     uint64 // symbol, then To/64
	present uint64
	words   []uint64
}

func keyOf(symbol grammar.Symbol, word int) uint64 { return uint64(symbol)<<32 | uint64(uint32(word)) }

func (s stored) symbol() grammar.Symbol { return grammar.Symbol(s.key >> 32) }
func (s stored) to() int                { return int(uint32(s.key)) * 64 }

func (s stored) row(r int) uint64 {
	if bit := uint64(1) << (r & 63); s.present&bit != 0 {
		return s.words[bits.OnesCount64(s.present&(bit-1))]
	}
	return 0
}

// rows returns the rows of a [Block], which are new if any were left out.
func (s stored) rows() []uint64 {
	if s.present&(s.present+1) == 0 {
		return s.words
	}
	rows, rest := make([]uint64, bits.Len64(s.present)), s.present
	for _, word := range s.words {
		rows[bits.TrailingZeros64(rest)] = word
		rest &= rest - 1
	}
	return rows
}

// Grammar returns the grammar that the chart was filled for.
func (c *Chart) Grammar() *grammar.Grammar { return c.grammar }

// Tokens returns the input. The caller must not change it.
func (c *Chart) Tokens() []grammar.Token { return c.tokens }

// Len returns the number of tokens.
func (c *Chart) Len() int { return len(c.tokens) }

// Pruned reports whether the chart was filled with [Options.Prune], and so may
// lack items that are in no parse of the whole input.
func (c *Chart) Pruned() bool { return c.pruned }

// Accepted reports whether the start symbol derives the whole input.
func (c *Chart) Accepted() bool {
	if c.Len() == 0 {
		return c.grammar.Nullable(c.grammar.Start())
	}
	return c.Has(c.grammar.Start(), 0, c.Len())
}

// seek returns the blocks in the band of from, starting at the given key.
func (c *Chart) seek(from int, key uint64) []stored {
	if from < 0 || from >= c.Len() {
		return nil
	}
	band := c.bands[from/64]
	low, high := 0, len(band)
	for low < high {
		if middle := (low + high) / 2; band[middle].key < key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return band[low:]
}

// Has reports whether the chart holds an item. Spans outside the input hold none.
func (c *Chart) Has(symbol grammar.Symbol, from, to int) bool {
	if to <= from || to > c.Len() {
		return false
	}
	key := keyOf(symbol, to/64)
	rest := c.seek(from, key)
	return len(rest) > 0 && rest[0].key == key && rest[0].row(from%64)>>(to%64)&1 != 0
}

// Cell returns the symbols that cover a span, in ascending order.
func (c *Chart) Cell(from, to int) []grammar.Symbol {
	var symbols []grammar.Symbol
	for rest := c.seek(from, 0); len(rest) > 0; {
		symbol := rest[0].symbol()
		if c.Has(symbol, from, to) {
			symbols = append(symbols, symbol)
		}
		rest = c.seek(from, keyOf(symbol+1, 0))
	}
	return symbols
}

// Ends yields, in ascending order, each post at which an item of symbol that
// starts at from ends.
func (c *Chart) Ends(symbol grammar.Symbol, from int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, block := range c.seek(from, keyOf(symbol, 0)) {
			if block.symbol() != symbol {
				return
			}
			for word := block.row(from % 64); word != 0; word &= word - 1 {
				if !yield(block.to() + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Items returns the number of items. It counts them on each call.
func (c *Chart) Items() int64 {
	var items int64
	for _, band := range c.bands {
		for _, block := range band {
			count := 0
			for _, word := range block.words {
				count += bits.OnesCount64(word)
			}
			items += int64(count)
		}
	}
	return items
}

// All yields the items ordered by From, then To, then Symbol.
func (c *Chart) All() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for number, band := range c.bands {
			band = slices.Clone(band)
			slices.SortStableFunc(band, func(a, b stored) int { return cmp.Compare(a.to(), b.to()) })
			for from := number * 64; from < min(number*64+64, c.Len()); from++ {
				if !yieldRow(band, from, yield) {
					return
				}
			}
		}
	}
}

// yieldRow yields the items that start at from, out of a band sorted by column.
func yieldRow(band []stored, from int, yield func(Item) bool) bool {
	for len(band) > 0 {
		to, count, ends := band[0].to(), 0, uint64(0)
		for ; count < len(band) && band[count].to() == to; count++ {
			ends |= band[count].row(from % 64)
		}
		for ; ends != 0; ends &= ends - 1 {
			bit := bits.TrailingZeros64(ends)
			for _, block := range band[:count] {
				if block.row(from%64)>>bit&1 != 0 && !yield(Item{block.symbol(), from, to + bit}) {
					return false
				}
			}
		}
		band = band[count:]
	}
	return true
}

// Blocks yields the stored blocks ordered by From, then Symbol, then To. It is
// the fast way through a large chart. The caller must not change their rows.
func (c *Chart) Blocks() iter.Seq[Block] {
	return func(yield func(Block) bool) {
		for number, band := range c.bands {
			for _, block := range band {
				if !yield(Block{block.symbol(), number * 64, block.to(), block.rows()}) {
					return
				}
			}
		}
	}
}

// PackedBlocks is [Chart.Blocks] with the blocks as they are stored. It allocates
// nothing, where that has to spread out the rows of a sparse block.
func (c *Chart) PackedBlocks() iter.Seq[PackedBlock] {
	return func(yield func(PackedBlock) bool) {
		for number, band := range c.bands {
			for _, block := range band {
				if !yield(PackedBlock{block.symbol(), number * 64, block.to(), block.present, block.words}) {
					return
				}
			}
		}
	}
}
