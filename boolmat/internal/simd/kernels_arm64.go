//go:build !purego

package simd

// lookupWideNEON has five groups.
const _ uint = -bits5

// columnsNEON turns each 16 words into 8 vectors: their first bytes, their second,
// and so on. dst may be src.
//
//go:noescape
func columnsNEON(dst, src *uint64, words int)

//go:noescape
func lookupNEON(dst, base *Block, left *[8]Sliced, right *[8]Table, pairs uint64)

//go:noescape
func subsetsNEON(dst, rows []Line)

//go:noescape
func lookupWideNEON(sums *Strip, table *WideTable, left *Block, half int)

//go:noescape
func outerNEON(dst, base, a, b *Block, inner uint64)

//go:noescape
func outlineNEON(b *Block) (rows, cols, gaps uint64)

//go:noescape
func mergeNEON(dst, fresh, src *Block) (added uint64)

//go:noescape
func gatherNEON(dst *Strip, src *[8]Strip, entries []uint32)

//go:noescape
func prefetchNEON(blocks *[64]*Block, places uint64)
