// Package boolmat multiplies Boolean matrices: entry (i, j) of a product is set
// when, for some k, both (i, k) and (k, j) are.
//
// Most programs need only [Matrix] and [Options]. The destination of an
// operation is its receiver. It must not be an operand of a product, which is
// checked. A matrix may be read from many goroutines if none changes it.
//
// # Layout
//
// A matrix is a grid of tiles, a [Tile] is 8 × 8 blocks, and a [Block] is
// 64 × 64 entries with a word to a row:
//
//	Matrix             Tile, 512 × 512       Block, 64 × 64
//	┌────┬────┬──┐     ┌─┬─┬─┬─ ─┐           word 0    bit 0 … bit 63
//	│tile│ -  │  │     ├─┼─┼─┼─ ─┤           word 1
//	├────┼────┼──┤     │ │-│ │   │           …
//	│ -  │tile│  │     ├─┼─┼─┼─ ─┤           word 63
//	└────┴────┴──┘     └─┴─┴─┴─ ─┘
//
// An empty tile or block has no storage, and full blocks share one copy.
// Entries past a matrix's edge are zero. Each block keeps its outline, the rows
// and columns that are not empty, so a product skips the pairs of blocks that
// cannot meet and the destinations that cannot grow.
//
// Programs that interleave many small products with other work, as a parser
// does, can keep their own tiles and use a [Multiplier].
package boolmat
