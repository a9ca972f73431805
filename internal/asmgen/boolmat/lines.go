package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

// transposeWords moves an 8 × 8 matrix of words from one set of rows to
// another, transposed. With or, the other keeps its bits.
func (s set) transposeWords(from, to func(row int) Mem, or bool) {
	side := s.Bytes / 8
	for rowBase := 0; rowBase < 8; rowBase += side {
		for colBase := 0; colBase < 8; colBase += side {
			v, w := s.eight(0), s.eight(8)
			for i := range side {
				s.Move(from(rowBase+i).Offset(8*colBase), v[i])
			}
			for i := 0; i < side; i += 2 {
				VPUNPCKLQDQ(v[i+1], v[i], w[i])
				VPUNPCKHQDQ(v[i+1], v[i], w[i+1])
			}
			// Each later round sends the even lanes of two registers to one
			// and the odd lanes to the other.
			for step := 2; step < side; step *= 2 {
				for i := range side {
					switch {
					case i&step != 0:
					case s.Wide():
						VSHUFI64X2(Imm(0x88), w[i+step], w[i], v[i])
						VSHUFI64X2(Imm(0xdd), w[i+step], w[i], v[i+step])
					default:
						VPERM2I128(Imm(0x20), w[i+step], w[i], v[i])
						VPERM2I128(Imm(0x31), w[i+step], w[i], v[i+step])
					}
				}
				v, w = w, v
			}
			for i := range side {
				target := to(colBase + i).Offset(8 * rowBase)
				if or {
					s.Or(target, w[i], w[i])
				}
				s.Move(w[i], target)
			}
		}
	}
}

// eachEightRows runs body with the byte offset of rows 0, 8, ... 56 in a block.
// The same rows of a strip lie at eight times that offset.
func eachEightRows(body func(offset reg.Register)) {
	offset := GP64()
	XORQ(offset, offset)
	Label("rows")
	body(offset)
	ADDQ(Imm(lineBytes), offset)
	CMPQ(offset, U32(blockBytes))
	JB(LabelRef("rows"))
}

// eightBlocks loads the pointers that a parameter points to.
func eightBlocks(name string) (blocks [8]reg.Register) {
	list := asmgen.Word(name)
	for i := range blocks {
		blocks[i] = GP64()
		MOVQ(Mem{Base: list, Disp: 8 * i}, blocks[i])
	}
	return blocks
}

func (s set) widen() {
	s.Begin("widen", "func(dst *[64][8]uint64, src *[8]*[64]uint64)")
	dst, blocks := asmgen.Word("dst"), eightBlocks("src")
	eachEightRows(func(offset reg.Register) {
		s.transposeWords(
			func(i int) Mem { return Mem{Base: blocks[i], Index: offset, Scale: 1} },
			func(i int) Mem { return Mem{Base: dst, Index: offset, Scale: 8, Disp: i * lineBytes} }, false)
	})
	asmgen.End()
}

func (s set) narrow() {
	s.Begin("narrow", "func(dst *[8]*[64]uint64, src *[64][8]uint64)")
	blocks, src := eightBlocks("dst"), asmgen.Word("src")
	eachEightRows(func(offset reg.Register) {
		s.transposeWords(
			func(i int) Mem { return Mem{Base: src, Index: offset, Scale: 8, Disp: i * lineBytes} },
			func(i int) Mem { return Mem{Base: blocks[i], Index: offset, Scale: 1} }, true)
	})
	asmgen.End()
}

// gather ORs a line of src into a line of dst for each entry, which holds the
// two byte offsets.
func (s set) gather() {
	s.Begin("gather", "func(dst *[64][8]uint64, src *[8][64][8]uint64, entries []uint32)")
	dst, src := asmgen.Word("dst"), asmgen.Word("src")
	entry, count := asmgen.Base("entries"), asmgen.Length("entries")
	TESTQ(count, count)
	JZ(LabelRef("done"))
	Label("entry")
	from, to := GP64(), GP64()
	MOVWQZX(Mem{Base: entry}, from)
	MOVWQZX(Mem{Base: entry, Disp: 2}, to)
	for part := 0; part < lineBytes; part += s.Bytes {
		target := Mem{Base: dst, Index: to, Scale: 1, Disp: part}
		s.Move(Mem{Base: src, Index: from, Scale: 1, Disp: part}, s.V(0))
		s.Or(target, s.V(0), s.V(0))
		s.Move(s.V(0), target)
	}
	ADDQ(Imm(4), entry)
	DECQ(count)
	JNZ(LabelRef("entry"))
	Label("done")
	asmgen.End()
}
