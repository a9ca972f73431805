package boolmat

import "math/bits"

// The thresholds of [Auto]. They are variables so that tests can lower them.
var (
	// Two blocks that meet in few indices are multiplied by outer products, and
	// otherwise by tables. Tables pay later when no other pair shares them.
	lookupShared = 8
	lookupAlone  = 20

	// The sparse kernel moves whole strips, so it needs a right operand of
	// this many blocks, and a left one with this many set bits to a block.
	sparseMinBlocks = 32
	sparseMinBits   = 4
	sparseMaxBits   = 64
)

// kernelFor chooses between the sparse kernel and working block by block.
func (m *Multiplier) kernelFor(p *tileProduct) Kernel {
	if m.opts.Kernel != Auto || bits.OnesCount64(p.right) < sparseMinBlocks {
		return m.opts.Kernel
	}
	blocks := bits.OnesCount64(p.left)
	count := p.packed.countUpTo(p.left, blocks*sparseMaxBits)
	if blocks*sparseMinBits <= count && count < blocks*sparseMaxBits {
		return Sparse
	}
	return Auto
}

// outerLimit returns in how many indices two blocks may meet and still be
// multiplied by outer products, which is the blocked kernel, and not by tables.
func (m *Multiplier) outerLimit(p *tileProduct) int {
	switch {
	case m.opts.Kernel == Blocked:
		return BlockSide
	case m.opts.Kernel == FourRussians:
		return 0
	case bits.OnesCount64(p.targets) > 4:
		return lookupShared
	}
	return lookupAlone
}

// countUpTo counts the set bits at the given places, and gives up at limit.
func (l *leftOperand) countUpTo(places uint64, limit int) int {
	if l.count < 0 {
		count := 0
		for ; places != 0 && count < limit; places &= places - 1 {
			count += countBits(l.tile.blocks[lowest(places)])
		}
		l.count = count
	}
	return l.count
}

func countBits(block *Block) int {
	count := 0
	for _, word := range block {
		count += bits.OnesCount64(word)
	}
	return count
}
