package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An instructionSet hides how the vector extensions spell common steps.
type instructionSet struct {
	suffix string
	lanes  int // words in a vector
}

var (
	avx2   = instructionSet{"AVX2", 4}
	avx512 = instructionSet{"AVX512", 8}
)

func (s instructionSet) begin(name, signature string) {
	build.TEXT(name+s.suffix, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func (instructionSet) end() {
	build.VZEROUPPER()
	build.RET()
}

func (s instructionSet) vector() reg.VecVirtual {
	if s == avx512 {
		return build.ZMM()
	}
	return build.YMM()
}

func (s instructionSet) zeros(count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		v := s.vector()
		if s == avx512 {
			build.VPXORQ(v, v, v)
		} else {
			build.VPXOR(v, v, v)
		}
		vectors[i] = v
	}
	return vectors
}

func (s instructionSet) zero() reg.VecVirtual { return s.zeros(1)[0] }

// at addresses the vector with this number after a pointer.
func (s instructionSet) at(pointer reg.Register, number int) operand.Mem {
	return operand.Mem{Base: pointer, Disp: 8 * s.lanes * number}
}

func (s instructionSet) move(from, to operand.Op) {
	if s == avx512 {
		build.VMOVDQU64(from, to)
	} else {
		build.VMOVDQU(from, to)
	}
}

func (s instructionSet) or(from operand.Op, into reg.VecVirtual) {
	if s == avx512 {
		build.VPORQ(from, into, into)
	} else {
		build.VPOR(from, into, into)
	}
}

// orAnd does into |= a & b.
func (s instructionSet) orAnd(a operand.Op, b, into reg.VecVirtual) {
	if s == avx512 {
		build.VPTERNLOGQ(operand.U8(0xf8), a, b, into)
		return
	}
	both := s.vector()
	build.VPAND(a, b, both)
	s.or(both, into)
}

// broadcast fills a vector with a word from memory or a register.
func (s instructionSet) broadcast(word operand.Op) reg.VecVirtual {
	v := s.vector()
	if s == avx2 && !operand.IsMem(word) {
		build.VMOVQ(word, v.AsX())
		word = v.AsX()
	}
	build.VPBROADCASTQ(word, v)
	return v
}

// missing returns a vector with all ones in the lanes where a & b is zero. It
// is for AVX2, which has no mask registers.
func (s instructionSet) missing(a, b operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VPAND(a, b, v)
	build.VPCMPEQQ(s.zero(), v, v)
	return v
}

// meeting returns a register with a bit for each lane where a & b is not zero.
func (s instructionSet) meeting(a operand.Op, b reg.VecVirtual) reg.GPVirtual {
	lanes := build.GP64()
	if s == avx512 {
		k := build.K()
		build.VPTESTMQ(a, b, k)
		build.KMOVB(k, lanes.As32())
	} else {
		build.VMOVMSKPD(s.missing(a, b), lanes.As32())
		build.XORL(operand.U8(0xf), lanes.As32())
	}
	return lanes
}

// fold returns a register with the OR of all lanes.
func (s instructionSet) fold(v reg.VecVirtual) reg.GPVirtual {
	upper, word := build.YMM(), build.GP64()
	if s == avx512 {
		build.VEXTRACTI64X4(operand.U8(1), v, upper)
		build.VPOR(upper, v.AsY(), v.AsY())
	}
	build.VEXTRACTI128(operand.U8(1), v.AsY(), upper.AsX())
	build.VPOR(upper.AsX(), v.AsX(), v.AsX())
	build.VPSRLDQ(operand.U8(8), v.AsX(), upper.AsX())
	build.VPOR(upper.AsX(), v.AsX(), v.AsX())
	build.VMOVQ(v.AsX(), word)
	return word
}

// chooser returns a step that does into |= from in the lanes named by the low
// bits of chosen, and shifts those bits out.
func (s instructionSet) chooser(chosen reg.Register) func(from operand.Op, into reg.VecVirtual) {
	if s == avx512 {
		return func(from operand.Op, into reg.VecVirtual) {
			k := build.K()
			build.KMOVQ(chosen, k)
			build.VPORQ(from, into, k, into)
			build.SHRQ(operand.U8(s.lanes), chosen)
		}
	}
	packed, laneBits := build.GP64(), s.vector()
	build.MOVL(operand.U32(0x08040201), packed.As32())
	build.VMOVQ(packed, laneBits.AsX())
	build.VPMOVZXBQ(laneBits.AsX(), laneBits)
	rest := s.broadcast(chosen)
	return func(from operand.Op, into reg.VecVirtual) {
		v := s.missing(laneBits, rest)
		build.VPANDN(from, v, v)
		s.or(v, into)
		build.VPSRLQ(operand.U8(s.lanes), rest, rest)
	}
}

func word(parameter string) reg.Register { return build.Load(build.Param(parameter), build.GP64()) }
func base(slice string) reg.Register     { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register   { return build.Load(build.Param(slice).Len(), build.GP64()) }

func cleared() reg.GPVirtual {
	r := build.GP64()
	build.XORL(r.As32(), r.As32())
	return r
}

func label(name string) operand.LabelRef { return operand.LabelRef(name) }
