//go:build !(amd64 || arm64) || purego

package simd

// Slice is sliceGo.
func (Level) Slice(dst *Sliced, src *Block) { sliceGo(dst, src) }

// Tabulate is tabulateGo.
func (Level) Tabulate(dst *Table, src *Block) { tabulateGo(dst, src) }

// Lookup is lookupGo.
func (Level) Lookup(dst, base *Block, left *[8]Sliced, right *[8]Table, pairs uint64) {
	lookupGo(dst, base, left, right, pairs)
}

// Outer is outerGo.
func (Level) Outer(dst, base, a, b *Block, rows, inner uint64) { outerGo(dst, base, a, b, rows, inner) }

// Select is selectGo.
func (Level) Select(b *Block, rows uint64) uint64 { return selectGo(b, rows) }

// Outline is outlineGo.
func (Level) Outline(b *Block) (rows, cols, gaps uint64) { return outlineGo(b) }

// Merge is mergeGo.
func (Level) Merge(dst, fresh, src *Block) bool { return mergeGo(dst, fresh, src) }

// Widen is widenGo.
func (Level) Widen(dst *Strip, src *[8]*Block) { widenGo(dst, src) }

// Narrow is narrowGo.
func (Level) Narrow(dst *[8]*Block, src *Strip) { narrowGo(dst, src) }

// Gather is gatherGo.
func (Level) Gather(dst *Strip, src *[8]Strip, entries []uint32) { gatherGo(dst, src, entries) }

func (Level) subsets(dst, rows []Line) { subsetsGo(dst, rows) }

// LookupWide is lookupWideGo.
func (Level) LookupWide(sums *Strip, table *WideTable, left, _ *Block, half int) {
	lookupWideGo(sums, table, left, half)
}

// Prefetch does nothing.
func (Level) Prefetch(*[64]*Block, uint64) {}
