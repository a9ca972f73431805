//go:build !purego

package simd

import "math/bits"

// Slice lays src out as a left operand.
func (l Level) Slice(dst *Sliced, src *Block) {
	if l == NEON {
		columnsNEON(&dst[0], &src[0], len(src))
	} else {
		sliceGo(dst, src)
	}
}

// Tabulate is tabulateGo, and for NEON then cuts the 16 tables into byte columns.
func (l Level) Tabulate(dst *Table, src *Block) {
	if tabulateGo(dst, src); l == NEON {
		columnsNEON(&dst[0], &dst[0], 16*16)
	}
}

// Lookup means lookupGo.
func (l Level) Lookup(dst, base *Block, left *[8]Sliced, right *[8]Table, pairs uint64) {
	if l == NEON {
		lookupNEON(dst, base, left, right, pairs)
	} else {
		lookupGo(dst, base, left, right, pairs)
	}
}

// fewRows rows take fewer instructions bit by bit, even if they are full, than a
// sweep of the block with two words to a vector.
const fewRows = 16

// Outer means outerGo.
func (l Level) Outer(dst, base, a, b *Block, rows, inner uint64) {
	if l == NEON && bits.OnesCount64(rows) > fewRows {
		outerNEON(dst, base, a, b, inner)
	} else {
		outerGo(dst, base, a, b, rows, inner)
	}
}

// Select is selectGo.
func (Level) Select(b *Block, rows uint64) uint64 { return selectGo(b, rows) }

// Outline means outlineGo.
func (l Level) Outline(b *Block) (rows, cols, gaps uint64) {
	if l == NEON {
		return outlineNEON(b)
	}
	return outlineGo(b)
}

// Merge means mergeGo.
func (l Level) Merge(dst, fresh, src *Block) bool {
	if l == NEON {
		return mergeNEON(dst, fresh, src) != 0
	}
	return mergeGo(dst, fresh, src)
}

// Widen is widenGo.
func (Level) Widen(dst *Strip, src *[8]*Block) { widenGo(dst, src) }

// Narrow is narrowGo.
func (Level) Narrow(dst *[8]*Block, src *Strip) { narrowGo(dst, src) }

// Gather means gatherGo.
func (l Level) Gather(dst *Strip, src *[8]Strip, entries []uint32) {
	if l == NEON {
		gatherNEON(dst, src, entries)
	} else {
		gatherGo(dst, src, entries)
	}
}

func (l Level) subsets(dst, rows []Line) {
	if l == NEON {
		subsetsNEON(dst, rows)
	} else {
		subsetsGo(dst, rows)
	}
}

// LookupWide means lookupWideGo.
func (l Level) LookupWide(sums *Strip, table *WideTable, left, _ *Block, half int) {
	if l == NEON {
		lookupWideNEON(sums, table, left, half)
	} else {
		lookupWideGo(sums, table, left, half)
	}
}

// Prefetch hints that the blocks at the given places will be read soon.
func (l Level) Prefetch(blocks *[64]*Block, places uint64) {
	if l == NEON {
		prefetchNEON(blocks, places)
	}
}
