package asmgen

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A Set hides how an instruction set spells common steps.
type Set struct {
	Name  string // ends the name of each routine
	Bytes int    // in a vector
}

// The instruction sets.
var (
	AVX2   = Set{"AVX2", 32}
	AVX512 = Set{"AVX512", 64}
)

// A Vec is a vector register, assigned by hand or by avo.
type Vec interface {
	reg.Vec
	Op
}

// Wide reports whether the set has 512-bit vectors and mask registers.
func (s Set) Wide() bool { return s.Bytes == 64 }

// Lanes returns the number of 64-bit words in a vector.
func (s Set) Lanes() int { return s.Bytes / 8 }

// Begin starts a routine, whose pointer arguments do not escape.
func (s Set) Begin(name, signature string) {
	TEXT(name+s.Name, NOSPLIT, signature)
	Pragma("noescape")
}

// V returns a vector register by number. AVX2 can encode only the first sixteen,
// which avo does not know: a routine that needs many assigns them by hand.
func (s Set) V(number int) reg.VecPhysical {
	width := reg.S256
	if s.Wide() {
		width = reg.S512
	}
	return reg.Vector.Lookup(reg.Index(number), width).(reg.VecPhysical)
}

// Vector returns a vector register for avo to assign.
func (s Set) Vector() reg.VecVirtual {
	if s.Wide() {
		return ZMM()
	}
	return YMM()
}

// At addresses the vector with this number after a pointer.
func (s Set) At(pointer reg.Register, number int) Mem {
	return Mem{Base: pointer, Disp: number * s.Bytes}
}

func (s Set) pick(avx2 func(a, b, to Op), avx512 func(...Op), a, b, to Op) {
	if s.Wide() {
		avx512(a, b, to)
	} else {
		avx2(a, b, to)
	}
}

// Move loads, stores or copies a vector, aligned or not.
func (s Set) Move(from, to Op) {
	if s.Wide() {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

// Or sets to = a | b. Here and below, a may be in memory.
func (s Set) Or(a, b, to Op) { s.pick(VPOR, VPORQ, a, b, to) }

// And sets to = a & b.
func (s Set) And(a, b, to Op) { s.pick(VPAND, VPANDQ, a, b, to) }

// AndNot sets to = a &^ b.
func (s Set) AndNot(a, b, to Op) { s.pick(VPANDN, VPANDNQ, a, b, to) }

// Zero clears a vector.
func (s Set) Zero(v Op) { s.pick(VPXOR, VPXORQ, v, v, v) }

// OrBoth sets to |= a | b, and may overwrite b.
func (s Set) OrBoth(a, b, to Op) {
	if s.Wide() {
		VPTERNLOGQ(Imm(0xfe), a, b, to)
		return
	}
	VPOR(a, b, b)
	VPOR(b, to, to)
}

// Broadcast fills a vector with a word from memory or a register.
func (s Set) Broadcast(word Op, to Vec) {
	if !s.Wide() && !IsMem(word) {
		VMOVQ(word, to.AsX())
		word = to.AsX()
	}
	VPBROADCASTQ(word, to)
}

// OrLanes returns the OR of the words of v. It overwrites v and spare.
func (s Set) OrLanes(v, spare Vec) reg.Register {
	if s.Wide() {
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
