package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

// With VBMI a shuffle reaches across a whole register. The 64 inner indices
// then fall into twelve groups of five and one of four, and a register holds
// the tables of two groups: bit 5 of an index says which. That takes 104
// shuffles to a pair of blocks where nibbles take 128, and no broadcasts, which
// compete with shuffles on some processors.

const (
	groupBits = 5
	groups    = 13
)

// sliceGroups writes a register for each group, with an index for each row.
func (s set) sliceGroups() {
	shifts := asmgen.Bytes("groupShifts", 16, func(g int) int { return g * groupBits % 64 })
	widths := asmgen.Bytes("groupMasks", 16, func(g int) int { return 1<<max(min(groupBits, 64-g*groupBits), 0) - 1 })
	halves := asmgen.Bytes("groupHalves", 8, func(g int) int { return g % 2 << groupBits })
	s.Begin("slice", "func(dst *[104]uint64, src *[64]uint64)")
	dst, src := asmgen.Word("dst"), asmgen.Word("src")
	shift, width, half := s.V(9), s.V(10), s.V(11)
	VPBROADCASTQ(halves, half)
	for first := 0; first < groups; first += 8 {
		VPBROADCASTQ(shifts.Offset(first), shift)
		VPBROADCASTQ(widths.Offset(first), width)
		rows := s.eight(0)
		for i, v := range rows {
			VPMULTISHIFTQB(s.at(src, 0, i), shift, v)
			VPTERNLOGQ(Imm(0xea), half, width, v) // v&width | half
		}
		for i, v := range interleave(rows, s.V(8), 4) {
			if first+i < groups {
				s.Move(v, s.at(dst, 0, first+i))
			}
		}
	}
	asmgen.End()
}

// tabulateGroups writes 7 pairs of groups × 8 byte columns × 64 entries. It
// first ORs whole rows into the 8 subsets of a group's first three rows and the
// 4 of its last two. An entry is then one byte of each.
func (s set) tabulateGroups() {
	lows := asmgen.Bytes("lowSubsets", 8*64, func(i int) int { return i/32%2*64 + i%8*8 + i/64 })
	highs := asmgen.Bytes("highSubsets", 8*64, func(i int) int { return i/8%8*8 + i/64 })
	s.Begin("tabulate", "func(dst *[448]uint64, src *[64]uint64)")
	dst, src := asmgen.Word("dst"), asmgen.Word("src")
	for column := range 8 {
		s.Move(lows.Offset(64*column), s.V(16+column))
		s.Move(highs.Offset(64*column), s.V(24+column))
	}
	// The words that take each of a group's rows, then the same for the last
	// two rows of the second group.
	for i, words := range []uint64{0xaa, 0xcc, 0xf0, 0x0a, 0x0c, 0xa0, 0xc0} {
		mask := GP32()
		MOVL(U32(words), mask)
		KMOVB(mask, masks[i])
	}
	high, entries, upper := s.V(2), s.V(3), s.V(4)
	for pair := 0; 2*pair < groups; pair++ {
		for v := range 3 {
			s.Zero(s.V(v))
		}
		for r := 0; r < 2*groupBits && 2*groupBits*pair+r < 64; r++ {
			subsets, mask := s.V(r/groupBits), masks[r%groupBits]
			if r%groupBits >= 3 {
				subsets, mask = high, masks[r%groupBits+r/groupBits*2]
			}
			VPORQ_BCST(Mem{Base: src, Disp: 8 * (2*groupBits*pair + r)}, subsets, mask, subsets)
		}
		for column := range 8 {
			VMOVDQA64(s.V(16+column), entries)
			VPERMI2B(s.V(1), s.V(0), entries)
			VPERMB(high, s.V(24+column), upper)
			s.Or(upper, entries, entries)
			s.Move(entries, s.at(dst, pair, column))
		}
	}
	asmgen.End()
}

// lookupGroups adds one pair of blocks to the sums.
func (s set) lookupGroups(a, table reg.Register, sums [8]reg.VecPhysical) {
	even, odd, first, second := s.V(8), s.V(9), s.V(10), s.V(11)
	for pair := 0; 2*pair < groups; pair++ {
		s.Move(s.at(a, 0, 2*pair), even)
		if 2*pair+1 == groups {
			for column, sum := range sums {
				VPERMB(s.at(table, pair, column), even, first)
				s.Or(first, sum, sum)
			}
			return
		}
		s.Move(s.at(a, 0, 2*pair+1), odd)
		for column, sum := range sums {
			s.Move(s.at(table, pair, column), second)
			VPERMB(second, even, first)
			VPERMB(second, odd, second)
			s.OrBoth(first, second, sum)
		}
	}
}
