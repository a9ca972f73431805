// Command asmgen writes the assembly of package simd. Run it in its folder.
package main

import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	blockBytes  = 512
	slicedBytes = groups * 64
	tableBytes  = (groups + 1) / 2 * 8 * 64
	lineBytes   = 64
)

func main() {
	for name, value := range map[string]string{
		"out": "../simd/kernels_amd64.s", "stubs": "../simd/kernels_amd64.go", "pkg": "simd",
	} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	ConstraintExpr("!purego")
	selectors, nibbles := tableSelectors(), lowNibbles()
	for _, s := range []isa{{"AVX2", 32}, {"AVX512", 64}} {
		s.slice()
		s.tabulate(selectors)
		s.lookup(s.lookupNibbles(nibbles))
		s.outer()
		s.outline()
		s.merge()
		s.widen()
		s.narrow()
		s.gather()
	}
	vbmi := isa{"VBMI", 64}
	vbmi.sliceGroups()
	vbmi.tabulateGroups()
	vbmi.lookup(vbmi.lookupGroups)
	isa{"AVX512", 64}.selectRows()
	prefetch()
	Generate()
}

// An isa generates code for one vector width. Eight registers hold a whole
// block with AVX-512, and half of one with AVX2.
type isa struct {
	name  string
	bytes int
}

func (s isa) wide() bool  { return s.bytes == 64 }
func (s isa) passes() int { return blockBytes / (8 * s.bytes) }

// v returns a vector register. They are assigned by hand because AVX2 can
// encode only the first sixteen.
func (s isa) v(number int) reg.VecPhysical {
	width := reg.S256
	if s.wide() {
		width = reg.S512
	}
	return reg.Vector.Lookup(reg.Index(number), width).(reg.VecPhysical)
}

func (s isa) eight(first int) (registers [8]reg.VecPhysical) {
	for i := range registers {
		registers[i] = s.v(first + i)
	}
	return registers
}

// at addresses the given vector of a pass over a block.
func (s isa) at(base reg.Register, pass, vector int) Mem {
	return Mem{Base: base, Disp: (pass*8 + vector) * s.bytes}
}

func (s isa) function(name, signature string) {
	TEXT(name+s.name, NOSPLIT, signature)
	Pragma("noescape")
}

func param(name string) reg.Register { return Load(Param(name), GP64()) }

func finish() {
	VZEROUPPER()
	RET()
}

func (s isa) pick(avx2, avx512 func(...Op)) func(...Op) {
	if s.wide() {
		return avx512
	}
	return avx2
}

func (s isa) move(from, to Op) { s.pick(two(VMOVDQU), VMOVDQU64)(from, to) }
func (s isa) or(a, b, to Op)   { s.pick(three(VPOR), VPORQ)(a, b, to) }
func (s isa) and(a, b, to Op)  { s.pick(three(VPAND), VPANDQ)(a, b, to) }
func (s isa) zero(v Op)        { s.pick(three(VPXOR), VPXORQ)(v, v, v) }

// andNot sets to = a &^ b.
func (s isa) andNot(a, b, to Op) { s.pick(three(VPANDN), VPANDNQ)(a, b, to) }

// broadcastLane loads 16 bytes into every lane.
func (s isa) broadcastLane(from, to Op) { s.pick(two(VBROADCASTI128), VBROADCASTI32X4)(from, to) }

// orBoth sets to |= a | b and may overwrite b.
func (s isa) orBoth(a, b, to Op) {
	if s.wide() {
		VPTERNLOGQ(Imm(0xfe), a, b, to)
		return
	}
	VPOR(a, b, b)
	VPOR(b, to, to)
}

func two(f func(a, b Op)) func(...Op)      { return func(o ...Op) { f(o[0], o[1]) } }
func three(f func(a, b, c Op)) func(...Op) { return func(o ...Op) { f(o[0], o[1], o[2]) } }

// eachBit runs body with the position of each set bit of mask, and clears mask.
func eachBit(label string, mask reg.Register, body func(position reg.Register)) {
	TESTQ(mask, mask)
	JZ(LabelRef(label + "_done"))
	Label(label)
	position := GP64()
	TZCNTQ(mask, position)
	body(position)
	BLSRQ(mask, mask)
	JNZ(LabelRef(label))
	Label(label + "_done")
}
