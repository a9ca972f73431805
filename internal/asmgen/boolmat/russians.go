package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

// interleave zips the bytes of registers i and i+4, several times over. Write
// the place of a byte as three bits of register and four bits of position in
// its lane: each round rotates those seven bits left by one. Four rounds turn
// rows into byte columns, and three more turn them back.
func interleave(v [8]reg.VecPhysical, spare reg.VecPhysical, rounds int) [8]reg.VecPhysical {
	for range rounds {
		var next [8]reg.VecPhysical
		for i := range 4 {
			VPUNPCKHBW(v[i+4], v[i], spare)
			VPUNPCKLBW(v[i+4], v[i], v[i])
			next[2*i], next[2*i+1], spare = v[i], spare, v[i+4]
		}
		v = next
	}
	return v
}

func (s set) slice() {
	s.Begin("slice", "func(dst *[104]uint64, src *[64]uint64)")
	dst, src := asmgen.Word("dst"), asmgen.Word("src")
	for pass := range s.passes() {
		rows := s.eight(0)
		for i, v := range rows {
			s.Move(s.at(src, pass, i), v)
		}
		for i, v := range interleave(rows, s.V(8), 4) {
			s.Move(v, s.at(dst, pass, i))
		}
	}
	asmgen.End()
}

// tableSelectors holds, for each of four rows and eight byte columns, a shuffle
// that puts the row's byte into the entries whose index has the row's bit.
func tableSelectors() Mem {
	return asmgen.Bytes("tableSelectors", 4*8*16, func(i int) int {
		if row, entry := i/128, i%16; entry>>row&1 == 0 {
			return 0x80
		}
		return i / 16 % 8
	})
}

func lowNibbles() Mem { return ConstData("lowNibbles", U64(0x0f0f0f0f0f0f0f0f)) }

// tabulate writes 16 groups × 8 byte columns × 16 entries.
func (s set) tabulate(selectors Mem) {
	s.Begin("tabulate", "func(dst *[448]uint64, src *[64]uint64)")
	dst, src := asmgen.Word("dst"), asmgen.Word("src")
	parts := 128 / s.Bytes
	selector := func(row, part int) Op { return selectors.Offset(row*128 + part*s.Bytes) }
	if s.Wide() {
		for i, v := range s.eight(8) {
			s.Move(selector(i/2, i%2), v)
		}
		selector = func(row, part int) Op { return s.V(8 + 2*row + part) }
	}
	left := GP64()
	MOVQ(U32(16), left)
	Label("group")
	for row := range 4 {
		VPBROADCASTQ(Mem{Base: src, Disp: 8 * row}, s.V(row))
	}
	for part := range parts {
		for row := range 4 {
			VPSHUFB(selector(row, part), s.V(row), s.V(4+row))
		}
		s.OrBoth(s.V(5), s.V(6), s.V(4))
		s.Or(s.V(7), s.V(4), s.V(4))
		s.Move(s.V(4), Mem{Base: dst, Disp: part * s.Bytes})
	}
	ADDQ(U32(32), src)
	ADDQ(U32(128), dst)
	DECQ(left)
	JNZ(LabelRef("group"))
	asmgen.End()
}

// lookup is the inner loop of the Four Russians. add adds one pair of blocks to
// the sums of a pass, which are in byte columns.
func (s set) lookup(add func(a, table reg.Register, sums [8]reg.VecPhysical)) {
	s.Begin("lookup", "func(dst, base *[64]uint64, left *[8][104]uint64, right *[8][448]uint64, pairs uint64)")
	dst, base, left, right := asmgen.Word("dst"), asmgen.Word("base"), asmgen.Word("left"), asmgen.Word("right")
	for line := 0; line < blockBytes; line += lineBytes {
		PREFETCHT0(Mem{Base: base, Disp: line})
	}
	for pass := range s.passes() {
		sums := s.eight(0)
		for _, sum := range sums {
			s.Zero(sum)
		}
		asmgen.EachBit(fmt.Sprint("pair", pass), asmgen.Word("pairs"), func(k reg.Register) {
			a, table := GP64(), GP64()
			IMUL3Q(U32(slicedBytes), k, a)
			IMUL3Q(U32(tableBytes), k, table)
			LEAQ(Mem{Base: left, Index: a, Scale: 1, Disp: pass * 8 * s.Bytes}, a)
			ADDQ(right, table)
			add(a, table, sums)
		})
		for i, v := range interleave(sums, s.V(8), 3) {
			s.Or(s.at(base, pass, i), v, v)
			s.Move(v, s.at(dst, pass, i))
		}
	}
	asmgen.End()
}

// lookupNibbles looks up a nibble of each row in a table of 16 bytes with each
// shuffle.
func (s set) lookupNibbles(nibbles Mem) func(a, table reg.Register, sums [8]reg.VecPhysical) {
	return func(a, table reg.Register, sums [8]reg.VecPhysical) {
		low, high, first, second, mask := s.V(8), s.V(9), s.V(10), s.V(11), s.V(12)
		VPBROADCASTQ(nibbles, mask)
		for inner := range 8 {
			s.Move(s.at(a, 0, inner), low)
			VPSRLW(Imm(4), low, high)
			s.And(mask, low, low)
			s.And(mask, high, high)
			for column, sum := range sums {
				s.broadcastLane(Mem{Base: table, Disp: inner*256 + column*16}, first)
				s.broadcastLane(Mem{Base: table, Disp: inner*256 + 128 + column*16}, second)
				VPSHUFB(low, first, first)
				VPSHUFB(high, second, second)
				s.OrBoth(first, second, sum)
			}
		}
	}
}

// broadcastLane loads 16 bytes into every lane.
func (s set) broadcastLane(from, to Op) {
	if s.Wide() {
		VBROADCASTI32X4(from, to)
	} else {
		VBROADCASTI128(from, to)
	}
}
