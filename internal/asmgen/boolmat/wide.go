package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"github.com/valiant/valiant/internal/asmgen"
)

// wideBits are the inner indices in each group of a wide table, as in
// boolmat/internal/simd/wide.go.
var wideBits = slices.DeleteFunc([]int{6, 6, 6, 7, 7, 0}, func(bits int) bool { return bits == 0 })

// wideUnroll is the rows in one turn of lookupWide: those in a line of a block.
const wideUnroll = 8

// subsets doubles a table with each row: the new lines are the old ones and the row.
func (s set) subsets() {
	s.Begin("subsets", "func(dst, rows [][8]uint64)")
	dst, row, remaining := asmgen.Base("dst"), asmgen.Base("rows"), asmgen.Length("rows")
	parts, line, from, to, end := lineBytes/s.Bytes, s.V(2), GP64(), GP64(), GP64()
	s.Zero(line)
	for part := range parts {
		s.Move(line, s.At(dst, part))
	}
	LEAQ(Mem{Base: dst, Disp: lineBytes}, to)
	Label("row")
	for part := range parts {
		s.Move(s.At(row, part), s.V(part))
	}
	MOVQ(dst, from)
	MOVQ(to, end)
	Label("line")
	for part := range parts {
		s.Or(s.At(from, part), s.V(part), line)
		s.Move(line, s.At(to, part))
	}
	ADDQ(Imm(lineBytes), from)
	ADDQ(Imm(lineBytes), to)
	CMPQ(from, end)
	JB(LabelRef("line"))
	ADDQ(Imm(lineBytes), row)
	DECQ(remaining)
	JNZ(LabelRef("row"))
	asmgen.End()
}

// lookupWide ORs a line of each group into each row of sums. A rotation and a mask
// turn the group's bits into the offset of that line.
func (s set) lookupWide() {
	lines := 0
	for _, bits := range wideBits {
		lines += 1 << bits
	}
	s.Begin("lookupWide", fmt.Sprintf("func(sums *[64][8]uint64, table *[%d][8]uint64, left, next *[64]uint64, half int)", lines))
	sums, table, left, next := asmgen.Word("sums"), asmgen.Word("table"), asmgen.Word("left"), asmgen.Word("next")
	LEAQ(Mem{Base: left, Index: asmgen.Word("half"), Scale: 4}, left)
	offset := asmgen.Cleared()
	Label("rows")
	PREFETCHT0(Mem{Base: next, Index: offset, Scale: 1})
	for row := range wideUnroll {
		indices, shift, start := GP32(), 0, 0
		MOVL(Mem{Base: left, Index: offset, Scale: 1, Disp: 8 * row}, indices)
		var entries []Mem
		for _, bits := range wideBits {
			line := GP64()
			RORXL(Imm(uint64((shift-lineShift)&31)), indices, line.As32())
			ANDL(U32((1<<bits-1)*lineBytes), line.As32())
			entries = append(entries, Mem{Base: table, Index: line, Scale: 1, Disp: start * lineBytes})
			shift, start = shift+bits, start+1<<bits
		}
		for part := 0; part < lineBytes; part += s.Bytes {
			sum, spare, target := s.V(0), s.V(1), Mem{Base: sums, Disp: row*lineBytes + part}
			s.Move(target, sum)
			for g := 0; g < len(entries); g++ {
				if s.Wide() && g+1 < len(entries) {
					s.Move(entries[g].Offset(part), spare)
					g++
					s.OrBoth(entries[g].Offset(part), spare, sum)
				} else {
					s.Or(entries[g].Offset(part), sum, sum)
				}
			}
			s.Move(sum, target)
		}
	}
	ADDQ(U32(wideUnroll*lineBytes), sums)
	ADDQ(Imm(8*wideUnroll), offset)
	CMPQ(offset, U32(blockBytes))
	JB(LabelRef("rows"))
	asmgen.End()
}
