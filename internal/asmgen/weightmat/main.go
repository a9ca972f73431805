// Weightmat writes the assembly of internal/weightmat.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

const (
	side     = 64
	rowBytes = side * 8
)

var tiny, minusInfinity, infinity Mem

func main() {
	asmgen.Write("internal/weightmat/kernels", func() {
		constant := func(name string, value float64) Mem { return ConstData(name, U64(math.Float64bits(value))) }
		tiny, minusInfinity, infinity = constant("tiny", 0x1p-1000), constant("minusInfinity", math.Inf(-1)), constant("infinity", math.Inf(1))
		for _, s := range []asmgen.Set{asmgen.AVX2, asmgen.AVX512} {
			for _, r := range []ring{{s, "Max"}, {s, "Real"}} {
				r.product()
				r.convolve()
				r.peak()
			}
			weightRange(s)
		}
	})
}

// A ring spells the arithmetic of one ring in one instruction set.
type ring struct {
	asmgen.Set
	name string
}

func (r ring) real() bool { return r.name == "Real" }

// constants loads the factor, and the ring's zero or else Tiny, which it needs more.
func (r ring) constants(factor, other asmgen.Vec) {
	address, err := Param("factor").Resolve()
	if err != nil {
		panic(err)
	}
	VBROADCASTSD(address.Addr, factor)
	if r.real() {
		VBROADCASTSD(tiny, other)
	} else {
		VBROADCASTSD(minusInfinity, other)
	}
}

func (r ring) zero(v asmgen.Vec) {
	if r.real() {
		r.Zero(v)
	} else {
		VBROADCASTSD(minusInfinity, v)
	}
}

// times sets to = a × b. Here and below, a may be in memory.
func (r ring) times(a, b, to Op) {
	if r.real() {
		VMULPD(a, b, to)
	} else {
		VADDPD(a, b, to)
	}
}

// accumulate sets sum += a × b.
func (r ring) accumulate(a, b, sum, spare Op) {
	if r.real() {
		VFMADD231PD(a, b, sum)
		return
	}
	VADDPD(a, b, spare)
	VMAXPD(spare, sum, sum)
}

// finish sets sum = src + factor × sum, and stores it.
func (r ring) finish(sum, src, dst, factor, least, spare Op) {
	if r.real() {
		VMINPD(least, sum, spare)
		VMULPD(factor, sum, sum)
		VMAXPD(sum, spare, sum) // in this order a NaN stays
		VADDPD(src, sum, sum)
	} else {
		VADDPD(factor, sum, sum)
		VMAXPD(src, sum, sum)
	}
	VMOVUPD(sum, dst)
}

// repeat runs body a number of times.
func repeat(label string, times int, body func()) {
	counter := GP64()
	MOVQ(U32(times), counter)
	Label(label)
	body()
	DECQ(counter)
	JNZ(LabelRef(label))
}

func copyOf(from Op) reg.Register {
	to := GP64()
	MOVQ(from, to)
	return to
}

// product keeps four rows of the destination in registers, by four vectors with
// AVX-512 and by two with AVX2. A panel of b that wide stays in the first-level
// cache while a passes by.
func (r ring) product() {
	const rows, unroll = 4, 2
	width := r.Bytes / 16
	panels := rowBytes / (width * r.Bytes)
	r.Begin("product"+r.name, "func(dst, a, b *[4096]float64, factor float64, nextA, nextB *[4096]float64)")
	sum := func(i, j int) asmgen.Vec { return r.V(i*width + j) }
	ofB := func(j int) asmgen.Vec { return r.V(rows*width + j) }
	free := (rows + 1) * width
	ofA, spare, factor, least := r.V(free), r.V(free+1), r.V(free+2), r.V(free+3)
	dst, b, nextA, nextB := asmgen.Word("dst"), asmgen.Word("b"), asmgen.Word("nextA"), asmgen.Word("nextB")
	r.constants(factor, least)
	repeat("panel", panels, func() {
		a, to := asmgen.Word("a"), copyOf(dst)
		repeat("rows", side/rows, func() {
			for i := range rows * width {
				r.zero(r.V(i))
			}
			from := copyOf(b)
			repeat("inner", side/unroll, func() {
				for k := range unroll {
					for j := range width {
						VMOVUPD(r.At(from, j).Offset(k*rowBytes), ofB(j))
					}
					for i := range rows {
						VBROADCASTSD(Mem{Base: a, Disp: i*rowBytes + k*8}, ofA)
						for j := range width {
							r.accumulate(ofB(j), ofA, sum(i, j), spare)
						}
					}
				}
				// By the end of the last panel these have passed over the whole tile.
				for _, next := range []reg.Register{nextA, nextB} {
					PREFETCHT1(Mem{Base: next})
					ADDQ(U8(side*rowBytes/(panels*side/rows*side/unroll)), next)
				}
				ADDQ(U8(unroll*8), a)
				ADDQ(U32(unroll*rowBytes), from)
			})
			for i := range rows {
				for j := range width {
					at := r.At(to, j).Offset(i * rowBytes)
					r.finish(sum(i, j), at, at, factor, least, spare)
				}
			}
			ADDQ(U32((rows-1)*rowBytes), a)
			ADDQ(U32(rows*rowBytes), to)
		})
		ADDQ(U32(width*r.Bytes), dst)
		ADDQ(U32(width*r.Bytes), b)
	})
	asmgen.End()
}

// convolve takes 32 lanes at a time, and then the 24, 16 or 8 that are left.
func (r ring) convolve() {
	r.Begin("convolve"+r.name, "func(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) bool")
	x, spare, factor, other, seen := r.V(8), r.V(9), r.V(10), r.V(11), r.V(12)
	dst, src, a, b := asmgen.Word("dst"), asmgen.Word("src"), asmgen.Word("a"), asmgen.Word("b")
	strideA, strideB, lanes := asmgen.Word("strideA"), asmgen.Word("strideB"), asmgen.Word("lanes")
	r.constants(factor, other)
	r.zero(seen)
	part := func(size int) {
		vectors, name := size/r.Lanes(), fmt.Sprint("lanes", size)
		Label(name)
		fromA, fromB, count := copyOf(a), copyOf(b), asmgen.Word("count")
		for v := range vectors {
			VMOVUPD(r.At(fromA, v), x)
			r.times(r.At(fromB, v), x, r.V(v))
		}
		DECQ(count)
		JZ(LabelRef(name + "_summed"))
		Label(name + "_term")
		LEAQ(Mem{Base: fromA, Index: strideA, Scale: 8}, fromA)
		LEAQ(Mem{Base: fromB, Index: strideB, Scale: 8}, fromB)
		for v := range vectors {
			VMOVUPD(r.At(fromA, v), x)
			r.accumulate(r.At(fromB, v), x, r.V(v), spare)
		}
		DECQ(count)
		JNZ(LabelRef(name + "_term"))
		Label(name + "_summed")
		for v := range vectors {
			r.finish(r.V(v), r.At(src, v), r.At(dst, v), factor, other, spare)
			if r.real() {
				r.Or(r.V(v), seen, seen)
			} else {
				VMAXPD(r.V(v), seen, seen)
			}
		}
	}
	Label("choose")
	CMPQ(lanes, U8(16))
	JLT(LabelRef("lanes8"))
	JEQ(LabelRef("lanes16"))
	CMPQ(lanes, U8(32))
	JLT(LabelRef("lanes24"))
	part(32)
	for _, pointer := range []reg.Register{dst, src, a, b} {
		ADDQ(U32(32*8), pointer)
	}
	SUBQ(U8(32), lanes)
	JNZ(LabelRef("choose"))
	for _, size := range []int{24, 16, 8} {
		JMP(LabelRef("done"))
		part(size)
	}
	Label("done")
	if r.real() {
		r.Zero(other)
	}
	const notEqual = 4
	if r.Wide() {
		VCMPPD(U8(notEqual), other, seen, reg.K1)
		KORTESTB(reg.K1, reg.K1)
	} else {
		VCMPPD(U8(notEqual), other, seen, seen)
		VTESTPD(seen, seen)
	}
	result := GP8()
	SETNE(result)
	Store(result, ReturnIndex(0))
	asmgen.End()
}

// peak is the product's arithmetic on twelve registers, with nothing else to do.
func (r ring) peak() {
	TEXT("peak"+r.name+r.Name, NOSPLIT, "func(rounds int)")
	rounds := asmgen.Word("rounds")
	for i := range 14 {
		r.Zero(r.V(i))
	}
	Label("round")
	for i := range 12 {
		r.accumulate(r.V(12), r.V(13), r.V(i), r.V(14))
	}
	DECQ(rounds)
	JNZ(LabelRef("round"))
	asmgen.End()
}

// weightRange takes the minimum with zero replaced by infinity, and the maximum
// with NaN so replaced: VMINPD gives its first operand, as Go writes them, if
// either is NaN.
func weightRange(s asmgen.Set) {
	s.Begin("range", "func(weights *float64, lanes int) (low, high float64)")
	low, high, x, zero, huge, spare := s.V(0), s.V(1), s.V(2), s.V(3), s.V(4), s.V(5)
	weights, lanes := asmgen.Word("weights"), asmgen.Word("lanes")
	VBROADCASTSD(infinity, huge)
	VMOVAPD(huge, low)
	s.Zero(high)
	s.Zero(zero)
	Label("next")
	VMOVUPD(s.At(weights, 0), x)
	VMINPD(huge, x, x)
	VMAXPD(x, high, high)
	const equal, notEqual = 0, 4
	if s.Wide() {
		VCMPPD(U8(notEqual), zero, x, reg.K1)
		VMINPD(x, low, reg.K1, low)
	} else {
		VCMPPD(U8(equal), zero, x, spare)
		VBLENDVPD(spare, huge, x, x)
		VMINPD(x, low, low)
	}
	ADDQ(U8(s.Bytes), weights)
	SUBQ(U8(s.Lanes()), lanes)
	JNZ(LabelRef("next"))
	for i, combine := range []func(...Op){VMINPD, VMAXPD} {
		v := s.V(i)
		if s.Wide() {
			VEXTRACTF64X4(U8(1), v, spare.AsY())
			combine(spare.AsY(), v.AsY(), v.AsY())
		}
		VEXTRACTF128(U8(1), v.AsY(), spare.AsX())
		combine(spare.AsX(), v.AsX(), v.AsX())
		VUNPCKHPD(v.AsX(), v.AsX(), spare.AsX())
		combine(spare.AsX(), v.AsX(), v.AsX())
	}
	VZEROUPPER()
	Store(low.AsX(), Return("low"))
	Store(high.AsX(), Return("high"))
	RET()
}
