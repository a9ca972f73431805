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
				r.sum()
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
	r.scaleAndAdd(sum, src, sum, factor, least, spare)
	VMOVUPD(sum, dst)
}

// scaleAndAdd sets to = src + factor × sum, and spoils sum.
func (r ring) scaleAndAdd(sum, src, to, factor, least, spare Op) {
	if r.real() {
		VMINPD(least, sum, spare)
		VMULPD(factor, sum, sum)
		VMAXPD(sum, spare, sum) // in this order a NaN stays
		VADDPD(src, sum, to)
	} else {
		VADDPD(factor, sum, sum)
		VMAXPD(src, sum, to)
	}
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
			r.see(r.V(v), seen)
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
	r.returnSeen(seen, other)
}

// see adds a vector to seen, which only tells zero from other weights.
func (r ring) see(v, seen Op) {
	if r.real() {
		r.Or(v, seen, seen)
	} else {
		VMAXPD(v, seen, seen)
	}
}

// returnSeen ends a routine, which reports whether any weight is other than zero.
func (r ring) returnSeen(seen, other asmgen.Vec) {
	r.zero(other)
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

// sum keeps up to six vectors of the total in registers, and as many of the
// convolution under way.
func (r ring) sum() {
	const most, convolutionBytes = 6, 40
	r.Begin("sum"+r.name, "func(dst, src *float64, list []struct{ A, B *float64; Factor float64; Start, LastA, LastB int32 }, diagonal, stride, lane, lanes int) bool")
	x, factor, least, seen := r.V(2*most), r.V(2*most+1), r.V(2*most+2), r.V(2*most+3)
	dst, src, strideA, lanes := asmgen.Word("dst"), asmgen.Word("src"), asmgen.Word("stride"), asmgen.Word("lanes")
	strideB, lane := GP64(), asmgen.Word("lane")
	SHLQ(U8(3), strideA) // these three are in bytes
	SHLQ(U8(3), lane)
	MOVQ(U32(8), strideB)
	SUBQ(strideA, strideB)
	VBROADCASTSD(tiny, least)
	r.zero(seen)
	Label("choose")
	for size := 8; size < most*r.Lanes(); size += 8 {
		CMPQ(lanes, U8(uint8(size)))
		JEQ(LabelRef(fmt.Sprint("lanes", size)))
	}
	for size := most * r.Lanes(); size > 0; size -= 8 {
		vectors, name := size/r.Lanes(), fmt.Sprint("lanes", size)
		Label(name)
		for v := range vectors {
			VMOVUPD(r.At(src, v), r.V(most+v))
		}
		next, left := asmgen.Base("list"), asmgen.Length("list")
		TESTQ(left, left)
		JZ(LabelRef(name + "_store"))
		Label(name + "_convolution")
		a, b, count := operands(next, strideA, lane, name+"_next")
		VBROADCASTSD(Mem{Base: next, Disp: 16}, factor)
		for v := range vectors {
			VMOVUPD(r.At(a, v), x)
			r.times(r.At(b, v), x, r.V(v))
		}
		TESTQ(count, count)
		JZ(LabelRef(name + "_summed"))
		Label(name + "_term")
		ADDQ(strideA, a)
		ADDQ(strideB, b)
		for v := range vectors {
			VMOVUPD(r.At(a, v), x)
			r.accumulate(r.At(b, v), x, r.V(v), x)
		}
		DECQ(count)
		JNZ(LabelRef(name + "_term"))
		Label(name + "_summed")
		for v := range vectors {
			r.scaleAndAdd(r.V(v), r.V(most+v), r.V(most+v), factor, least, x)
		}
		Label(name + "_next")
		ADDQ(U8(convolutionBytes), next)
		DECQ(left)
		JNZ(LabelRef(name + "_convolution"))
		Label(name + "_store")
		for v := range vectors {
			VMOVUPD(r.V(most+v), r.At(dst, v))
			r.see(r.V(most+v), seen)
		}
		if vectors == most {
			for _, pointer := range []reg.Register{dst, src, lane} {
				ADDQ(U32(uint32(size*8)), pointer)
			}
			SUBQ(U8(uint8(size)), lanes)
			JNZ(LabelRef("choose"))
		}
		JMP(LabelRef("done"))
	}
	Label("done")
	r.returnSeen(seen, x)
}

// operands returns the first rows that a convolution has for the diagonal, and how
// many more there are, or jumps if it has none.
func operands(convolution, stride, lane reg.Register, none string) (a, b, more reg.Register) {
	field := func(offset int) Mem { return Mem{Base: convolution, Disp: offset} }
	e, rowA, rowB, lastA := asmgen.Word("diagonal").(reg.GPVirtual), GP64(), GP64(), GP64()
	SUBL(field(24), e.As32())
	MOVL(field(28), lastA.As32())
	MOVL(field(32), rowB.As32())
	for _, last := range []reg.GPVirtual{lastA, rowB} {
		CMPL(e.As32(), last.As32())
		CMOVLLT(e.As32(), last.As32())
	}
	MOVL(e.As32(), rowA.As32())
	SUBL(rowB.As32(), rowA.As32())
	SUBL(rowA.As32(), lastA.As32())
	JLT(LabelRef(none))
	IMULQ(stride, rowB)
	LEAQ(Mem{Base: rowB, Index: rowA, Scale: 8}, rowB)
	IMULQ(stride, rowA)
	for i, row := range []reg.Register{rowA, rowB} {
		ADDQ(field(8*i), row)
		ADDQ(lane, row)
	}
	return rowA, rowB, lastA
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
