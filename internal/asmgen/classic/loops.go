package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/valiant/valiant/internal/asmgen"
)

const (
	lineWords  = 8
	blockRows  = 64
	ruleWords  = 3 // left, right, heads
	sliceWords = 3 // base, length, capacity
)

// applyRules gives each split a lane, and tries the rules one after another.
func (s set) applyRules() {
	s.Begin("applyRules", "func(left, right []uint64, rules [][3]uint64, always uint64) uint64")
	left, right, splits, always := asmgen.Base("left"), asmgen.Base("right"), asmgen.Length("left"), asmgen.Word("always")
	rules, ruleCount := asmgen.Base("rules"), asmgen.Length("rules")
	heads, x, y := s.zero(), s.Vector(), s.Vector()

	build.Label("splits")
	s.Move(s.At(left, 0), x)
	s.Move(s.At(right, 0), y)
	occupied := s.meeting(x, x)
	build.ANDQ(s.meeting(y, y), occupied)
	build.ORQ(always, occupied)
	build.JZ(operand.LabelRef("next"))
	rule, remaining := build.GP64(), build.GP64()
	build.MOVQ(rules, rule)
	build.MOVQ(ruleCount, remaining)

	build.Label("rules")
	field := func(number int) operand.Mem { return operand.Mem{Base: rule, Disp: 8 * number} }
	if s.Wide() {
		k := build.K()
		build.VPTESTMQ_BCST(field(0), x, k)
		build.VPTESTMQ_BCST(field(1), y, k, k)
		build.VPORQ_BCST(field(2), heads, k, heads)
	} else {
		fails := s.missing(s.broadcast(field(0)), x)
		s.or(s.missing(s.broadcast(field(1)), y), fails)
		build.VPANDN(s.broadcast(field(2)), fails, fails)
		s.or(fails, heads)
	}
	build.ADDQ(operand.U8(8*ruleWords), rule)
	build.DECQ(remaining)
	build.JNZ(operand.LabelRef("rules"))

	build.Label("next")
	build.ADDQ(operand.U8(8*s.Lanes()), left)
	build.ADDQ(operand.U8(8*s.Lanes()), right)
	build.SUBQ(operand.U8(s.Lanes()), splits)
	build.JG(operand.LabelRef("splits"))
	build.Store(s.OrLanes(heads, build.YMM()), build.ReturnIndex(0))
	asmgen.End()
}

// orRuns sums a stretch of all the runs in registers, so that it reads and
// writes the destination once, and moves on to the next stretch.
func (s set) orRuns() {
	const registers = 16
	s.Begin("orRuns", "func(dst []uint64, runs *[64][]uint64, chosen uint64) int")
	dst, runs, chosen := asmgen.Base("dst"), asmgen.Word("runs"), asmgen.Word("chosen")
	start := asmgen.Cleared()

	build.Label("stretch")
	sums := s.zeros(registers)
	// upTo emits a step for each sum within so many words.
	upTo := func(words reg.Register, after string, step func(number int)) {
		for number := range sums {
			if number*s.Lanes()%lineWords == 0 {
				build.CMPQ(words, operand.U8(number*s.Lanes()))
				build.JLE(operand.LabelRef(after))
			}
			step(number)
		}
		build.Label(after)
	}
	longest, rest := asmgen.Cleared(), build.GP64()
	build.MOVQ(chosen, rest)

	build.Label("run")
	index, source, words := build.GP64(), build.GP64(), build.GP64()
	build.TZCNTQ(rest, index)
	build.LEAQ(operand.Mem{Base: index, Index: index, Scale: sliceWords - 1}, index)
	build.MOVQ(operand.Mem{Base: runs, Index: index, Scale: 8}, source)
	build.MOVQ(operand.Mem{Base: runs, Index: index, Scale: 8, Disp: 8}, words)
	build.LEAQ(operand.Mem{Base: source, Index: start, Scale: 8}, source)
	build.SUBQ(start, words)
	build.CMPQ(words, longest)
	build.CMOVQGT(words, longest)
	upTo(words, "summed", func(number int) { s.or(s.At(source, number), sums[number]) })
	build.BLSRQ(rest, rest)
	build.JNZ(operand.LabelRef("run"))

	upTo(longest, "stored", func(number int) {
		s.or(s.At(dst, number), sums[number])
		s.Move(sums[number], s.At(dst, number))
	})
	build.ADDQ(start, longest)
	build.ADDQ(operand.U32(registers*s.Lanes()), start)
	build.ADDQ(operand.U32(8*registers*s.Lanes()), dst)
	build.CMPQ(longest, start)
	build.JG(operand.LabelRef("stretch"))
	build.Store(longest, build.ReturnIndex(0))
	asmgen.End()
}

// eachLine emits a loop over the parameter rows, a line to a turn.
func (s set) eachLine(step func(vector operand.Mem)) {
	rows, remaining := asmgen.Base("rows"), asmgen.Length("rows")
	build.Label("line")
	for number := range lineWords / s.Lanes() {
		step(s.At(rows, number))
	}
	build.ADDQ(operand.U8(8*lineWords), rows)
	build.SUBQ(operand.U8(lineWords), remaining)
	build.JG(operand.LabelRef("line"))
}

func (s set) orWords() {
	s.Begin("orWords", "func(rows []uint64, chosen uint64) uint64")
	sum, orChosen := s.zero(), s.chooser(asmgen.Word("chosen"))
	s.eachLine(func(vector operand.Mem) { orChosen(vector, sum) })
	build.Store(s.OrLanes(sum, build.YMM()), build.ReturnIndex(0))
	asmgen.End()
}

func (s set) mark() {
	s.Begin("mark", "func(rows []uint64, chosen, bit uint64)")
	bit, orChosen := s.broadcast(asmgen.Word("bit")), s.chooser(asmgen.Word("chosen"))
	s.eachLine(func(vector operand.Mem) {
		v := s.Vector()
		s.Move(vector, v)
		orChosen(bit, v)
		s.Move(v, vector)
	})
	asmgen.End()
}

func (s set) meetWord() {
	s.Begin("meetWord", "func(rows []uint64, column uint64) uint64")
	column, met, shift := s.broadcast(asmgen.Word("column")), asmgen.Cleared(), asmgen.Cleared()
	s.eachLine(func(vector operand.Mem) {
		lanes := s.meeting(vector, column)
		build.SHLXQ(shift, lanes, lanes)
		build.ORQ(lanes, met)
		build.ADDQ(operand.U8(s.Lanes()), shift)
	})
	build.Store(met, build.ReturnIndex(0))
	asmgen.End()
}

// meetBlocks gives each row a lane. AVX2 has too few registers for 64 rows, so
// it makes two passes.
func (s set) meetBlocks() {
	const registers = 8
	s.Begin("meetBlocks", "func(blocks []*[64]uint64, column []uint64) uint64")
	blocks, count, column, met := asmgen.Base("blocks"), asmgen.Length("blocks"), asmgen.Base("column"), asmgen.Cleared()
	for first := 0; first*s.Lanes() < blockRows; first += registers {
		loop, next := fmt.Sprint("block", first), fmt.Sprint("next", first)
		sums, w, block := s.zeros(registers), asmgen.Cleared(), build.GP64()
		columnWord := operand.Mem{Base: column, Index: w, Scale: 8}

		build.Label(loop)
		build.MOVQ(operand.Mem{Base: blocks, Index: w, Scale: 8}, block)
		build.TESTQ(block, block)
		build.JZ(operand.LabelRef(next))
		build.CMPQ(columnWord, operand.U8(0))
		build.JE(operand.LabelRef(next))
		spread := s.broadcast(columnWord)
		for number, sum := range sums {
			s.orAnd(s.At(block, first+number), spread, sum)
		}
		build.Label(next)
		build.INCQ(w)
		build.CMPQ(w, count)
		build.JL(operand.LabelRef(loop))

		for number, sum := range sums {
			lanes := s.meeting(sum, sum)
			build.SHLQ(operand.U8((first+number)*s.Lanes()), lanes)
			build.ORQ(lanes, met)
		}
	}
	build.Store(met, build.ReturnIndex(0))
	asmgen.End()
}
