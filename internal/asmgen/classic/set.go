package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

// A set adds the steps that only these loops take.
type set struct{ asmgen.Set }

func (s set) or(from operand.Op, into reg.VecVirtual) { s.Or(from, into, into) }

func (s set) zeros(count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = s.Vector()
		s.Zero(vectors[i])
	}
	return vectors
}

func (s set) zero() reg.VecVirtual { return s.zeros(1)[0] }

// orAnd does into |= a & b.
func (s set) orAnd(a operand.Op, b, into reg.VecVirtual) {
	if s.Wide() {
		build.VPTERNLOGQ(operand.U8(0xf8), a, b, into)
		return
	}
	both := s.Vector()
	build.VPAND(a, b, both)
	s.or(both, into)
}

// broadcast fills a vector with a word from memory or a register.
func (s set) broadcast(word operand.Op) reg.VecVirtual {
	v := s.Vector()
	s.Broadcast(word, v)
	return v
}

// missing returns a vector with all ones in the lanes where a & b is zero. It
// is for AVX2, which has no mask registers.
func (s set) missing(a, b operand.Op) reg.VecVirtual {
	v := s.Vector()
	build.VPAND(a, b, v)
	build.VPCMPEQQ(s.zero(), v, v)
	return v
}

// meeting returns a register with a bit for each lane where a & b is not zero.
func (s set) meeting(a operand.Op, b reg.VecVirtual) reg.GPVirtual {
	lanes := build.GP64()
	if s.Wide() {
		k := build.K()
		build.VPTESTMQ(a, b, k)
		build.KMOVB(k, lanes.As32())
	} else {
		build.VMOVMSKPD(s.missing(a, b), lanes.As32())
		build.XORL(operand.U8(0xf), lanes.As32())
	}
	return lanes
}

// chooser returns a step that does into |= from in the lanes named by the low
// bits of chosen, and shifts those bits out.
func (s set) chooser(chosen reg.Register) func(from operand.Op, into reg.VecVirtual) {
	if s.Wide() {
		return func(from operand.Op, into reg.VecVirtual) {
			k := build.K()
			build.KMOVQ(chosen, k)
			build.VPORQ(from, into, k, into)
			build.SHRQ(operand.U8(s.Lanes()), chosen)
		}
	}
	packed, laneBits := build.GP64(), s.Vector()
	build.MOVL(operand.U32(0x08040201), packed.As32())
	build.VMOVQ(packed, laneBits.AsX())
	build.VPMOVZXBQ(laneBits.AsX(), laneBits)
	rest := s.broadcast(chosen)
	return func(from operand.Op, into reg.VecVirtual) {
		v := s.missing(laneBits, rest)
		build.VPANDN(from, v, v)
		s.or(v, into)
		build.VPSRLQ(operand.U8(s.Lanes()), rest, rest)
	}
}
