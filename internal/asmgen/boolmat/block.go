package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

var masks = [...]reg.OpmaskPhysical{reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6, reg.K7}

// outer adds column k of a times row k of b, for each k in inner.
func (s set) outer() {
	s.Begin("outer", "func(dst, base, a, b *[64]uint64, inner uint64)")
	dst, base, a, b := asmgen.Word("dst"), asmgen.Word("base"), asmgen.Word("a"), asmgen.Word("b")
	row, bit, hits := s.V(8), s.V(9), s.V(10)
	for pass := range s.passes() {
		sums := s.eight(0)
		for i, sum := range sums {
			s.Move(s.at(base, pass, i), sum)
			if s.Wide() {
				s.Move(s.at(a, pass, i), s.V(16+i))
			}
		}
		inner := asmgen.Word("inner")
		asmgen.EachBit(fmt.Sprint("column", pass), inner, func(k reg.Register) {
			lowest := GP64()
			BLSIQ(inner, lowest)
			VPBROADCASTQ(Mem{Base: b, Index: k, Scale: 8}, row)
			s.Broadcast(lowest, bit)
			if s.Wide() {
				for i, sum := range sums {
					VPTESTMQ(bit, s.V(16+i), masks[i%4])
					VPORQ(row, sum, masks[i%4], sum)
				}
				return
			}
			for i, sum := range sums {
				VPAND(s.at(a, pass, i), bit, hits)
				VPCMPEQQ(bit, hits, hits)
				VPAND(row, hits, hits)
				VPOR(hits, sum, sum)
			}
		})
		for i, sum := range sums {
			s.Move(sum, s.at(dst, pass, i))
		}
	}
	asmgen.End()
}

// outline returns the non-empty rows, the OR of all rows, and the bits that
// some non-empty row lacks.
func (s set) outline() {
	s.Begin("outline", "func(b *[64]uint64) (rows, cols, gaps uint64)")
	b, rows := asmgen.Word("b"), GP64()
	cols, gaps, words, empty, zero := s.V(0), s.V(1), s.V(2), s.V(3), s.V(4)
	s.Zero(cols)
	s.Zero(gaps)
	s.Zero(zero)
	XORQ(rows, rows)
	for i := range blockBytes / s.Bytes {
		found := GP64()
		s.Move(s.at(b, 0, i), words)
		s.Or(words, cols, cols)
		if s.Wide() {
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
		SHLQ(Imm(uint64(i*s.Bytes/8)), found)
		ORQ(found, rows)
	}
	Store(rows, Return("rows"))
	Store(s.OrLanes(cols, words), Return("cols"))
	Store(s.OrLanes(gaps, words), Return("gaps"))
	asmgen.End()
}

// selectRows returns the OR of the rows of b that a mask selects. It needs the
// mask registers of AVX-512.
func (s set) selectRows() {
	s.Begin("select", "func(b *[64]uint64, rows uint64) (sum uint64)")
	b, v := asmgen.Word("b"), s.eight(0)
	KMOVQ(asmgen.Word("rows"), reg.K1)
	for i := range v {
		KSHIFTRQ(Imm(uint64(8*i)), reg.K1, reg.K2)
		VMOVDQU64_Z(s.at(b, 0, i), reg.K2, v[i])
	}
	s.OrBoth(v[1], v[2], v[0])
	s.OrBoth(v[4], v[5], v[3])
	s.Or(v[7], v[6], v[6])
	s.OrBoth(v[3], v[6], v[0])
	Store(s.OrLanes(v[0], v[1]), Return("sum"))
	asmgen.End()
}

// merge ORs src into dst, and what was new to dst into fresh.
func (s set) merge() {
	s.Begin("merge", "func(dst, fresh, src *[64]uint64) (grew bool)")
	dst, fresh, src := asmgen.Word("dst"), asmgen.Word("fresh"), asmgen.Word("src")
	all, old, added := s.V(0), s.V(1), s.V(2)
	s.Zero(all)
	for i := range blockBytes / s.Bytes {
		s.Move(s.at(dst, 0, i), old)
		s.AndNot(s.at(src, 0, i), old, added)
		s.Or(added, old, old)
		s.Move(old, s.at(dst, 0, i))
		s.Or(added, all, all)
		s.Or(s.at(fresh, 0, i), added, added)
		s.Move(added, s.at(fresh, 0, i))
	}
	if s.Wide() {
		VPTESTMQ(all, all, reg.K1)
		KORTESTB(reg.K1, reg.K1)
	} else {
		VPTEST(all, all)
	}
	grew := GP8()
	SETNE(grew)
	Store(grew, Return("grew"))
	asmgen.End()
}

// prefetch starts loading the blocks at the given places.
func prefetch() {
	set{}.Begin("prefetch", "func(blocks *[64]*[64]uint64, places uint64)")
	blocks := asmgen.Word("blocks")
	asmgen.EachBit("block", asmgen.Word("places"), func(place reg.Register) {
		MOVQ(Mem{Base: blocks, Index: place, Scale: 8}, place)
		for line := 0; line < blockBytes; line += lineBytes {
			PREFETCHT1(Mem{Base: place, Disp: line})
		}
	})
	RET()
}
