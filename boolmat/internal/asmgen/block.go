package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var masks = [...]reg.OpmaskPhysical{reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6, reg.K7}

// outer adds column k of a times row k of b, for each k in inner.
func (s isa) outer() {
	s.function("outer", "func(dst, base, a, b *[64]uint64, inner uint64)")
	dst, base, a, b := param("dst"), param("base"), param("a"), param("b")
	row, bit, hits := s.v(8), s.v(9), s.v(10)
	for pass := range s.passes() {
		sums := s.eight(0)
		for i, sum := range sums {
			s.move(s.at(base, pass, i), sum)
			if s.wide() {
				s.move(s.at(a, pass, i), s.v(16+i))
			}
		}
		inner := param("inner")
		eachBit(fmt.Sprint("column", pass), inner, func(k reg.Register) {
			lowest := GP64()
			BLSIQ(inner, lowest)
			VPBROADCASTQ(Mem{Base: b, Index: k, Scale: 8}, row)
			if s.wide() {
				VPBROADCASTQ(lowest, bit)
				for i, sum := range sums {
					VPTESTMQ(bit, s.v(16+i), masks[i%4])
					VPORQ(row, sum, masks[i%4], sum)
				}
				return
			}
			VMOVQ(lowest, bit.AsX())
			VPBROADCASTQ(bit.AsX(), bit)
			for i, sum := range sums {
				VPAND(s.at(a, pass, i), bit, hits)
				VPCMPEQQ(bit, hits, hits)
				VPAND(row, hits, hits)
				VPOR(hits, sum, sum)
			}
		})
		for i, sum := range sums {
			s.move(sum, s.at(dst, pass, i))
		}
	}
	finish()
}

// outline returns the non-empty rows, the OR of all rows, and the bits that
// some non-empty row lacks.
func (s isa) outline() {
	s.function("outline", "func(b *[64]uint64) (rows, cols, gaps uint64)")
	b, rows := param("b"), GP64()
	cols, gaps, words, empty, zero := s.v(0), s.v(1), s.v(2), s.v(3), s.v(4)
	s.zero(cols)
	s.zero(gaps)
	s.zero(zero)
	XORQ(rows, rows)
	for i := range blockBytes / s.bytes {
		found := GP64()
		s.move(s.at(b, 0, i), words)
		s.or(words, cols, cols)
		if s.wide() {
			VPTESTMQ(words, words, reg.K1)
			VPTERNLOGQ(Imm(0xf5), words, words, reg.K1, gaps) // gaps | ^words
			KMOVB(reg.K1, found.As32())
		} else {
			VPCMPEQQ(zero, words, empty)
			VMOVMSKPD(empty, found.As32())
			XORL(Imm(15), found.As32())
			VPCMPEQQ(zero, empty, empty)
			VPANDN(empty, words, empty)
			VPOR(empty, gaps, gaps)
		}
		SHLQ(Imm(uint64(i*s.bytes/8)), found)
		ORQ(found, rows)
	}
	Store(rows, Return("rows"))
	Store(s.orLanes(cols, words), Return("cols"))
	Store(s.orLanes(gaps, words), Return("gaps"))
	finish()
}

// selectRows returns the OR of the rows of b that a mask selects. It needs the
// mask registers of AVX-512.
func (s isa) selectRows() {
	s.function("select", "func(b *[64]uint64, rows uint64) (sum uint64)")
	b, v := param("b"), s.eight(0)
	KMOVQ(param("rows"), reg.K1)
	for i := range v {
		KSHIFTRQ(Imm(uint64(8*i)), reg.K1, reg.K2)
		VMOVDQU64_Z(s.at(b, 0, i), reg.K2, v[i])
	}
	s.orBoth(v[1], v[2], v[0])
	s.orBoth(v[4], v[5], v[3])
	s.or(v[7], v[6], v[6])
	s.orBoth(v[3], v[6], v[0])
	Store(s.orLanes(v[0], v[1]), Return("sum"))
	finish()
}

// orLanes returns the OR of the words of v. It overwrites v and spare.
func (s isa) orLanes(v, spare reg.VecPhysical) reg.Register {
	if s.wide() {
		VEXTRACTI64X4(Imm(1), v, spare.AsY())
		VPOR(spare.AsY(), v.AsY(), v.AsY())
	}
	VEXTRACTI128(Imm(1), v.AsY(), spare.AsX())
	VPOR(spare.AsX(), v.AsX(), v.AsX())
	VPUNPCKHQDQ(v.AsX(), v.AsX(), spare.AsX())
	VPOR(spare.AsX(), v.AsX(), v.AsX())
	result := GP64()
	VMOVQ(v.AsX(), result)
	return result
}

// merge ORs src into dst, and what was new to dst into fresh.
func (s isa) merge() {
	s.function("merge", "func(dst, fresh, src *[64]uint64) (grew bool)")
	dst, fresh, src := param("dst"), param("fresh"), param("src")
	all, old, added := s.v(0), s.v(1), s.v(2)
	s.zero(all)
	for i := range blockBytes / s.bytes {
		s.move(s.at(dst, 0, i), old)
		s.andNot(s.at(src, 0, i), old, added)
		s.or(added, old, old)
		s.move(old, s.at(dst, 0, i))
		s.or(added, all, all)
		s.or(s.at(fresh, 0, i), added, added)
		s.move(added, s.at(fresh, 0, i))
	}
	if s.wide() {
		VPTESTMQ(all, all, reg.K1)
		KORTESTB(reg.K1, reg.K1)
	} else {
		VPTEST(all, all)
	}
	grew := GP8()
	SETNE(grew)
	Store(grew, Return("grew"))
	finish()
}

// prefetch starts loading the blocks at the given places.
func prefetch() {
	isa{}.function("prefetch", "func(blocks *[64]*[64]uint64, places uint64)")
	blocks := param("blocks")
	eachBit("block", param("places"), func(place reg.Register) {
		MOVQ(Mem{Base: blocks, Index: place, Scale: 8}, place)
		for line := 0; line < blockBytes; line += lineBytes {
			PREFETCHT1(Mem{Base: place, Disp: line})
		}
	})
	RET()
}
