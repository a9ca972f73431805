// Boolmat writes the assembly of boolmat/internal/simd.
package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

const (
	blockBytes  = 512
	slicedBytes = groups * 64
	tableBytes  = (groups + 1) / 2 * 8 * 64
	lineShift   = 6
	lineBytes   = 1 << lineShift
)

func main() { asmgen.Write("boolmat/internal/simd/kernels", emit) }

func emit() {
	selectors, nibbles := tableSelectors(), lowNibbles()
	for _, s := range []set{{asmgen.AVX2}, {asmgen.AVX512}} {
		s.slice()
		s.tabulate(selectors)
		s.lookup(s.lookupNibbles(nibbles))
		s.outer()
		s.outline()
		s.merge()
		s.widen()
		s.narrow()
		s.gather()
		s.subsets()
		s.lookupWide()
	}
	vbmi := set{asmgen.Set{Name: "VBMI", Bytes: 64}}
	vbmi.sliceGroups()
	vbmi.tabulateGroups()
	vbmi.lookup(vbmi.lookupGroups)
	set{asmgen.AVX512}.selectRows()
	prefetch()
}

// A set generates code for one vector width. Eight registers hold a whole
// block with AVX-512, and half of one with AVX2.
type set struct{ asmgen.Set }

func (s set) passes() int { return blockBytes / (8 * s.Bytes) }

func (s set) eight(first int) (registers [8]reg.VecPhysical) {
	for i := range registers {
		registers[i] = s.V(first + i)
	}
	return registers
}

// at addresses the given vector of a pass over a block.
func (s set) at(base reg.Register, pass, vector int) Mem {
	return s.At(base, pass*8+vector)
}
