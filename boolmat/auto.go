package boolmat

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat/internal/simd"
)

// limits are the thresholds of [Auto], measured for each instruction set.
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
}

// tuned is a variable so that tests can lower it.
var tuned = [...]limits{
	simd.Go:     {outerShared: 12, outerAlone: 20, outerBits: 300, sparseBlocks: 32, sparseBits: Span{6, 480}},
	simd.AVX2:   {outerShared: 9, outerAlone: 20, sparseBlocks: 16, sparseBits: Span{3, 200}},
	simd.AVX512: {outerShared: 14, outerAlone: 28, sparseBlocks: 32, sparseBits: Span{3, 160}},
	simd.VBMI:   {outerShared: 7, outerAlone: 26, sparseBlocks: 32, sparseBits: Span{3, 72}},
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
