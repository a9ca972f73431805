package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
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

func (s isa) slice() {
	s.function("slice", "func(dst *[104]uint64, src *[64]uint64)")
	dst, src := param("dst"), param("src")
	for pass := range s.passes() {
		rows := s.eight(0)
		for i, v := range rows {
			s.move(s.at(src, pass, i), v)
		}
		for i, v := range interleave(rows, s.v(8), 4) {
			s.move(v, s.at(dst, pass, i))
		}
	}
	finish()
}

// tableSelectors holds, for each of four rows and eight byte columns, a shuffle
// that puts the row's byte into the entries whose index has the row's bit.
func tableSelectors() Mem {
	return bytesData("tableSelectors", 4*8*16, func(i int) int {
		if row, entry := i/128, i%16; entry>>row&1 == 0 {
			return 0x80
		}
		return i / 16 % 8
	})
}

func lowNibbles() Mem { return ConstData("lowNibbles", U64(0x0f0f0f0f0f0f0f0f)) }

// tabulate writes 16 groups × 8 byte columns × 16 entries.
func (s isa) tabulate(selectors Mem) {
	s.function("tabulate", "func(dst *[448]uint64, src *[64]uint64)")
	dst, src := param("dst"), param("src")
	parts := 128 / s.bytes
	selector := func(row, part int) Op { return selectors.Offset(row*128 + part*s.bytes) }
	if s.wide() {
		for i, v := range s.eight(8) {
			s.move(selector(i/2, i%2), v)
		}
		selector = func(row, part int) Op { return s.v(8 + 2*row + part) }
	}
	left := GP64()
	MOVQ(U32(16), left)
	Label("group")
	for row := range 4 {
		VPBROADCASTQ(Mem{Base: src, Disp: 8 * row}, s.v(row))
	}
	for part := range parts {
		for row := range 4 {
			VPSHUFB(selector(row, part), s.v(row), s.v(4+row))
		}
		s.orBoth(s.v(5), s.v(6), s.v(4))
		s.or(s.v(7), s.v(4), s.v(4))
		s.move(s.v(4), Mem{Base: dst, Disp: part * s.bytes})
	}
	ADDQ(U32(32), src)
	ADDQ(U32(128), dst)
	DECQ(left)
	JNZ(LabelRef("group"))
	finish()
}

// lookup is the inner loop of the Four Russians. add adds one pair of blocks to
// the sums of a pass, which are in byte columns.
func (s isa) lookup(add func(a, table reg.Register, sums [8]reg.VecPhysical)) {
	s.function("lookup", "func(dst, base *[64]uint64, left *[8][104]uint64, right *[8][448]uint64, pairs uint64)")
	dst, base, left, right := param("dst"), param("base"), param("left"), param("right")
	for line := 0; line < blockBytes; line += lineBytes {
		PREFETCHT0(Mem{Base: base, Disp: line})
	}
	for pass := range s.passes() {
		sums := s.eight(0)
		for _, sum := range sums {
			s.zero(sum)
		}
		eachBit(fmt.Sprint("pair", pass), param("pairs"), func(k reg.Register) {
			a, table := GP64(), GP64()
			IMUL3Q(U32(slicedBytes), k, a)
			IMUL3Q(U32(tableBytes), k, table)
			LEAQ(Mem{Base: left, Index: a, Scale: 1, Disp: pass * 8 * s.bytes}, a)
			ADDQ(right, table)
			add(a, table, sums)
		})
		for i, v := range interleave(sums, s.v(8), 3) {
			s.or(s.at(base, pass, i), v, v)
			s.move(v, s.at(dst, pass, i))
		}
	}
	finish()
}

// lookupNibbles looks up a nibble of each row in a table of 16 bytes with each
// shuffle.
func (s isa) lookupNibbles(nibbles Mem) func(a, table reg.Register, sums [8]reg.VecPhysical) {
	return func(a, table reg.Register, sums [8]reg.VecPhysical) {
		low, high, first, second, mask := s.v(8), s.v(9), s.v(10), s.v(11), s.v(12)
		VPBROADCASTQ(nibbles, mask)
		for inner := range 8 {
			s.move(s.at(a, 0, inner), low)
			VPSRLW(Imm(4), low, high)
			s.and(mask, low, low)
			s.and(mask, high, high)
			for column, sum := range sums {
				s.broadcastLane(Mem{Base: table, Disp: inner*256 + column*16}, first)
				s.broadcastLane(Mem{Base: table, Disp: inner*256 + 128 + column*16}, second)
				VPSHUFB(low, first, first)
				VPSHUFB(high, second, second)
				s.orBoth(first, second, sum)
			}
		}
	}
}
