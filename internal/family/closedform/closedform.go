// Package closedform verifies charts of the families whose items follow from
// arithmetic on the input. It does no parsing, and compares 64 items at a time.
package closedform

import (
	"fmt"
	"math/bits"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A form sets, in a cleared row, the bit of each post at which an item of the
// named symbol ends if it starts at from. It may also set bits up to from.
type form func(symbol string, from int, row posts)

// formOf returns what makes the family's form for an input, or nil.
func formOf(family string) func(words []string) form {
	switch family {
	case "full", "chain":
		return full
	case "mod3":
		return mod3
	case "expr":
		return expr
	case "equal":
		return equal
	case "dyck":
		return dyck
	}
	return nil
}

// Known reports whether the family of this name has a closed form.
func Known(family string) bool { return formOf(family) != nil }

// Verify returns nil if c is the right chart of its tokens under the named
// family's grammar, and otherwise an error that names a wrong item. Any input
// without unknown tokens will do.
func Verify(family string, c *chart.Chart) error {
	if !Known(family) {
		return fmt.Errorf("the family %q has no closed form", family)
	}
	words := make([]string, c.Len())
	for i, token := range c.Tokens() {
		if token == grammar.Unknown {
			return fmt.Errorf("token %d is unknown, which no closed form covers", i+1)
		}
		words[i] = c.Grammar().Name(token.Symbol())
	}
	bands := make([][]chart.Block, (c.Len()+63)/64)
	for block := range c.Blocks() {
		bands[block.From/64] = append(bands[block.From/64], block)
	}
	expect, row := formOf(family)(words), newPosts(c.Len())
	for band, blocks := range bands {
		for symbol, name := range c.Grammar().Nonterminals() {
			own := 0
			for own < len(blocks) && blocks[own].Symbol == grammar.Symbol(symbol) {
				own++
			}
			for from := band * 64; from < min(band*64+64, c.Len()); from++ {
				clear(row)
				expect(name, from, row)
				if to, differ := firstDifference(row, from, blocks[:own]); differ {
					return wrongItem(c, grammar.Symbol(symbol), from, to)
				}
			}
			blocks = blocks[own:]
		}
	}
	return nil
}

// firstDifference compares the part of row after from with the blocks' row of
// from. It overwrites row.
func firstDifference(row posts, from int, blocks []chart.Block) (to int, differ bool) {
	row[from/64] &= ^uint64(1) << (from % 64)
	for _, block := range blocks {
		if from%64 < len(block.Rows) {
			row[block.To/64] ^= block.Rows[from%64]
		}
	}
	for w := from / 64; w < len(row); w++ {
		if row[w] != 0 {
			return w*64 + bits.TrailingZeros64(row[w]), true
		}
	}
	return 0, false
}

func wrongItem(c *chart.Chart, symbol grammar.Symbol, from, to int) error {
	fault := "lacks"
	if c.Has(symbol, from, to) || to <= from || to > c.Len() {
		fault = "wrongly holds"
	}
	return fmt.Errorf("by the closed form, the chart of %d tokens %s %s:%d-%d", c.Len(), fault, c.Grammar().Name(symbol), from, to)
}

// posts is a set of the fence posts 0..n.
type posts []uint64

func newPosts(n int) posts { return make(posts, n/64+1) }

func (p posts) add(post int) { p[post/64] |= 1 << (post % 64) }
