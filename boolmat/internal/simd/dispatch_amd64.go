//go:build !purego

package simd

// Slice lays src out as a left operand.
func (l Level) Slice(dst *Sliced, src *Block) {
	switch l {
	case VBMI:
		sliceVBMI(dst, src)
	case AVX512:
		sliceAVX512(dst, src)
	case AVX2:
		sliceAVX2(dst, src)
	default:
		sliceGo(dst, src)
	}
}

// Tabulate lays src out as a right operand.
func (l Level) Tabulate(dst *Table, src *Block) {
	switch l {
	case VBMI:
		tabulateVBMI(dst, src)
	case AVX512:
		tabulateAVX512(dst, src)
	case AVX2:
		tabulateAVX2(dst, src)
	default:
		tabulateGo(dst, src)
	}
}

// Lookup sets dst to base ORed with left[k]·right[k] for each bit k of pairs,
// which must be below 256. dst may be base.
func (l Level) Lookup(dst, base *Block, left *[8]Sliced, right *[8]Table, pairs uint64) {
	switch l {
	case VBMI:
		lookupVBMI(dst, base, left, right, pairs)
	case AVX512:
		lookupAVX512(dst, base, left, right, pairs)
	case AVX2:
		lookupAVX2(dst, base, left, right, pairs)
	default:
		lookupGo(dst, base, left, right, pairs)
	}
}

// Outer sets dst to base ORed with a·b over the inner indices given as a mask.
// rows must hold every non-empty row of a. dst may be base.
func (l Level) Outer(dst, base, a, b *Block, rows, inner uint64) {
	switch l {
	case AVX512, VBMI:
		outerAVX512(dst, base, a, b, inner)
	case AVX2:
		outerAVX2(dst, base, a, b, inner)
	default:
		outerGo(dst, base, a, b, rows, inner)
	}
}

// Select returns the OR of the given rows of b.
func (l Level) Select(b *Block, rows uint64) uint64 {
	if l >= AVX512 {
		return selectAVX512(b, rows)
	}
	return selectGo(b, rows)
}

// Outline returns the non-empty rows and columns of b, and the columns that
// some non-empty row lacks.
func (l Level) Outline(b *Block) (rows, cols, gaps uint64) {
	switch l {
	case AVX512, VBMI:
		return outlineAVX512(b)
	case AVX2:
		return outlineAVX2(b)
	default:
		return outlineGo(b)
	}
}

// Merge ORs src into dst, ORs the entries that were new to dst into fresh, and
// reports whether there were any.
func (l Level) Merge(dst, fresh, src *Block) bool {
	switch l {
	case AVX512, VBMI:
		return mergeAVX512(dst, fresh, src)
	case AVX2:
		return mergeAVX2(dst, fresh, src)
	default:
		return mergeGo(dst, fresh, src)
	}
}

// Widen sets eight blocks side by side.
func (l Level) Widen(dst *Strip, src *[8]*Block) {
	switch l {
	case AVX512, VBMI:
		widenAVX512(dst, src)
	case AVX2:
		widenAVX2(dst, src)
	default:
		widenGo(dst, src)
	}
}

// Narrow ORs a strip into eight blocks.
func (l Level) Narrow(dst *[8]*Block, src *Strip) {
	switch l {
	case AVX512, VBMI:
		narrowAVX512(dst, src)
	case AVX2:
		narrowAVX2(dst, src)
	default:
		narrowGo(dst, src)
	}
}

// Gather ORs a row of src into a row of dst for each [Entry].
func (l Level) Gather(dst *Strip, src *[8]Strip, entries []uint32) {
	switch l {
	case AVX512, VBMI:
		gatherAVX512(dst, src, entries)
	case AVX2:
		gatherAVX2(dst, src, entries)
	default:
		gatherGo(dst, src, entries)
	}
}

func (l Level) subsets(dst, rows []Line) {
	switch l {
	case AVX512, VBMI:
		subsetsAVX512(dst, rows)
	case AVX2:
		subsetsAVX2(dst, rows)
	default:
		subsetsGo(dst, rows)
	}
}

// LookupWide ORs into sums the product of half the columns of left and the rows
// that [Level.TabulateWide] took for that half. It hints that next will be read soon.
func (l Level) LookupWide(sums *Strip, table *WideTable, left, next *Block, half int) {
	switch l {
	case AVX512, VBMI:
		lookupWideAVX512(sums, table, left, next, half)
	case AVX2:
		lookupWideAVX2(sums, table, left, next, half)
	default:
		lookupWideGo(sums, table, left, half)
	}
}

// Prefetch hints that the blocks at the given places will be read soon.
func (l Level) Prefetch(blocks *[64]*Block, places uint64) {
	if l != Go {
		prefetch(blocks, places)
	}
}
