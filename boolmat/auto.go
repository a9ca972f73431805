package boolmat

import (
	"math"
	"math/bits"

	"github.com/valiant/valiant/boolmat/internal/simd"
)

// limits are the thresholds of [Auto], for each instruction set.
type limits struct {
	// Two blocks that meet in at most this many indices are multiplied by outer
	// products, and otherwise by tables. Tables pay later if no other pair
	// shares them.
	outerShared, outerAlone int
	// Outer products in Go visit only the set bits, so there they also win on
	// any left blocks with fewer than this many.
	outerBits int
	// The sparse kernel moves whole strips, so it needs this many blocks on
	// the right, and a number of set bits in this range for each on the left.
	sparseBlocks int
	sparseBits   Span
	// The costs of wide tables, in products of two blocks by shuffle tables: of
	// running one left block past them, and of building them for a row of blocks.
	// From a wideBlock of 8 up they are never chosen.
	wideBlock, wideBuild int
	// The cost in cycles of a pair of nearly empty blocks, to set against lists.
	thinPair float64
}

// tuned is a variable so that tests can lower it.
var tuned = [...]limits{
	simd.Go:     {outerShared: 12, outerAlone: 20, outerBits: 300, sparseBlocks: 32, sparseBits: Span{6, 320}, wideBlock: 3, wideBuild: 4, thinPair: 100},
	simd.AVX2:   {outerShared: 9, outerAlone: 20, sparseBlocks: 16, sparseBits: Span{3, 120}, wideBlock: 4, wideBuild: 4, thinPair: 55},
	simd.AVX512: {outerShared: 14, outerAlone: 28, sparseBlocks: 32, sparseBits: Span{3, 100}, wideBlock: 4, wideBuild: 8, thinPair: 50},
	simd.VBMI:   {outerShared: 7, outerAlone: 26, sparseBlocks: 32, sparseBits: Span{3, 72}, wideBlock: 8, thinPair: 50},
	simd.NEON:   {outerShared: 9, outerAlone: 15, sparseBlocks: 32, sparseBits: Span{6, 200}, wideBlock: 4, wideBuild: 4, thinPair: 80},
}

// choose picks the method for a product of tiles: the sparse kernel, or else in
// how many indices two blocks may meet and still go to the blocked kernel's
// outer products and not to the tables of the Four Russians.
func (m *Multiplier) choose(p *tileProduct) (sparse bool, outerUpTo int) {
	limits := &tuned[m.level]
	switch kernel := m.opts.Kernel; {
	case kernel == Sparse:
		return true, 0
	case kernel == FourRussians:
		return false, 0
	case kernel == Blocked:
		return false, BlockSide
	case bits.OnesCount64(p.targets) <= 4:
		return false, limits.outerAlone
	}
	switch density := p.prepared.bitsPerBlock(p.left); {
	case limits.sparseBits.From <= density && density < limits.sparseBits.To && bits.OnesCount64(p.right) >= limits.sparseBlocks:
		return true, 0
	case density < limits.outerBits:
		return false, BlockSide
	}
	return false, limits.outerShared
}

// chooseWide picks, for terms with one right operand, the inner blocks at which
// wide tables beat shuffle tables. Those cost the same however few of the eight
// columns are wanted, and their building must be shared by enough rows. It sets each
// term's wide, and returns the OR of them.
func (m *Multiplier) chooseWide(group []tileProduct) (ks uint64) {
	limits, forced := &tuned[m.level], m.opts.Tables == WideTables
	if m.opts.Tables == ShuffleTables || !forced && limits.wideBlock >= 8 {
		return 0
	}
	var gains [8]int
	for term := range group {
		p := &group[term]
		candidates := p.tabled
		if forced && m.opts.Kernel == FourRussians {
			candidates = 0xff
		}
		for rows := rowsOf(p.targets); candidates != 0; candidates &= candidates - 1 {
			k := lowest(candidates) & 7
			left := p.left >> k & rows
			pairs := bits.OnesCount64(left * (p.right >> (8 * k) & 0xff) & p.targets)
			if gain := pairs - limits.wideBlock*bits.OnesCount64(left); gain > 0 || forced && pairs > 0 {
				gains[k] += gain
				p.wide |= 1 << k
				ks |= 1 << k
			}
		}
	}
	if ks == 0 || forced {
		return ks
	}
	for k, gain := range gains {
		if gain <= limits.wideBuild {
			ks &^= 1 << k
		}
	}
	for term := range group {
		group[term].wide &= ks
	}
	return ks
}

// The costs of a product by lists, in cycles, and the most entries or words that
// the blocks of its operands may have on average.
const (
	listCost       = 30 // for an entry of A or a word of B
	orCost         = 12
	listedPerBlock = 16
	// A further thread must have this much to do.
	threadCost = 200_000
)

// chooseLists reports whether a product of matrices is better done on lists of their
// entries than on tiles. If so, it has made the lists, and returns the cycles that are left.
func (m *Multiplier) chooseLists(a, b *Matrix) (cost float64, chosen bool) {
	l := &m.lists
	if kernel := m.opts.Kernel; kernel != Auto && kernel != Sparse || max(a.rows, a.cols, b.cols) >= math.MaxInt32 {
		return 0, false
	}
	if l.inner = resized(m, l.inner, 8*a.tileCols); m.err != nil {
		return 0, false
	}
	l.outline(a, b)
	var byTiles, ors float64
	var blocks, entries, words int
	for i := range l.inner {
		k := &l.inner[i]
		byTiles += tuned[m.level].thinPair * float64(k.leftBlocks) * float64(k.rightBlocks)
		ors += float64(k.leftEntries) * float64(k.rightWords) / BlockSide
		blocks, entries, words = blocks+k.leftBlocks+k.rightBlocks, entries+k.leftEntries, words+k.rightWords
	}
	if listed := entries + words; listed > min(listedPerBlock*blocks, math.MaxInt32/4) || listCost*float64(listed)+orCost*ors >= byTiles {
		return 0, false
	}
	// The outlines hide entries that share a column, and rows of B that are met
	// more often than others. So the lists have the last word.
	l.left, l.leftStart = resized(m, l.left, 2*entries), resized(m, l.leftStart, a.tileRows+1)
	if m.err != nil || !l.listLeft(a) {
		return 0, false
	}
	l.unsorted, l.right, l.rightStart = resized(m, l.unsorted, words), resized(m, l.right, words), resized(m, l.rightStart, b.rows+1)
	if m.err != nil {
		return 0, false
	}
	l.listRight(b)
	cost = orCost * float64(l.ors())
	return cost, cost < byTiles
}

// bitsPerBlock estimates the set bits in a block at the given places. It reads
// the first and the last non-empty row of about every fourth block.
func (l *leftOperand) bitsPerBlock(places uint64) int {
	if l.density < 0 {
		const scattered = 0x8844221188442211
		if bits.OnesCount64(places&scattered) >= 8 {
			places &= scattered
		}
		sum, halves := 0, 2*bits.OnesCount64(places)
		for ; places != 0; places &= places - 1 {
			block, rows := l.tile.blocks[lowest(places)], l.tile.rows[lowest(places)]
			sum += bits.OnesCount64(rows) * (bits.OnesCount64(block[lowest(rows)]) + bits.OnesCount64(block[(bits.Len64(rows)-1)&63]))
		}
		l.density = sum / halves
	}
	return l.density
}
