package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lineWords  = 8
	blockRows  = 64
	ruleWords  = 3 // left, right, heads
	sliceWords = 3 // base, length, capacity
)

// applyRules gives each split a lane, and tries the rules one after another.
func (s instructionSet) applyRules() {
	s.begin("applyRules", "func(left, right []uint64, rules [][3]uint64, always uint64) uint64")
	left, right, splits, always := base("left"), base("right"), length("left"), word("always")
	rules, ruleCount := base("rules"), length("rules")
	heads, x, y := s.zero(), s.vector(), s.vector()

	build.Label("splits")
	s.move(s.at(left, 0), x)
	s.move(s.at(right, 0), y)
	occupied := s.meeting(x, x)
	build.ANDQ(s.meeting(y, y), occupied)
	build.ORQ(always, occupied)
	build.JZ(label("next"))
	rule, remaining := build.GP64(), build.GP64()
	build.MOVQ(rules, rule)
	build.MOVQ(ruleCount, remaining)

	build.Label("rules")
	field := func(number int) operand.Mem { return operand.Mem{Base: rule, Disp: 8 * number} }
	if s == avx512 {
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
	build.JNZ(label("rules"))

	build.Label("next")
	build.ADDQ(operand.U8(8*s.lanes), left)
	build.ADDQ(operand.U8(8*s.lanes), right)
	build.SUBQ(operand.U8(s.lanes), splits)
	build.JG(label("splits"))
	build.Store(s.fold(heads), build.ReturnIndex(0))
	s.end()
}

// orRuns sums a stretch of all the runs in registers, so that it reads and
// writes the destination once, and moves on to the next stretch.
func (s instructionSet) orRuns() {
	const registers = 16
	s.begin("orRuns", "func(dst []uint64, runs *[64][]uint64, chosen uint64) int")
	dst, runs, chosen := base("dst"), word("runs"), word("chosen")
	start := cleared()

	build.Label("stretch")
	sums := s.zeros(registers)
	// upTo emits a step for each sum within so many words.
	upTo := func(words reg.Register, after string, step func(number int)) {
		for number := range sums {
			if number*s.lanes%lineWords == 0 {
				build.CMPQ(words, operand.U8(number*s.lanes))
				build.JLE(label(after))
			}
			step(number)
		}
		build.Label(after)
	}
	longest, rest := cleared(), build.GP64()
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
	upTo(words, "summed", func(number int) { s.or(s.at(source, number), sums[number]) })
	build.BLSRQ(rest, rest)
	build.JNZ(label("run"))

	upTo(longest, "stored", func(number int) {
		s.or(s.at(dst, number), sums[number])
		s.move(sums[number], s.at(dst, number))
	})
	build.ADDQ(start, longest)
	build.ADDQ(operand.U32(registers*s.lanes), start)
	build.ADDQ(operand.U32(8*registers*s.lanes), dst)
	build.CMPQ(longest, start)
	build.JG(label("stretch"))
	build.Store(longest, build.ReturnIndex(0))
	s.end()
}

// eachLine emits a loop over the parameter rows, a line to a turn.
func (s instructionSet) eachLine(step func(vector operand.Mem)) {
	rows, remaining := base("rows"), length("rows")
	build.Label("line")
	for number := range lineWords / s.lanes {
		step(s.at(rows, number))
	}
	build.ADDQ(operand.U8(8*lineWords), rows)
	build.SUBQ(operand.U8(lineWords), remaining)
	build.JG(label("line"))
}

func (s instructionSet) orWords() {
	s.begin("orWords", "func(rows []uint64, chosen uint64) uint64")
	sum, orChosen := s.zero(), s.chooser(word("chosen"))
	s.eachLine(func(vector operand.Mem) { orChosen(vector, sum) })
	build.Store(s.fold(sum), build.ReturnIndex(0))
	s.end()
}

func (s instructionSet) mark() {
	s.begin("mark", "func(rows []uint64, chosen, bit uint64)")
	bit, orChosen := s.broadcast(word("bit")), s.chooser(word("chosen"))
	s.eachLine(func(vector operand.Mem) {
		v := s.vector()
		s.move(vector, v)
		orChosen(bit, v)
		s.move(v, vector)
	})
	s.end()
}

func (s instructionSet) meetWord() {
	s.begin("meetWord", "func(rows []uint64, column uint64) uint64")
	column, met, shift := s.broadcast(word("column")), cleared(), cleared()
	s.eachLine(func(vector operand.Mem) {
		lanes := s.meeting(vector, column)
		build.SHLXQ(shift, lanes, lanes)
		build.ORQ(lanes, met)
		build.ADDQ(operand.U8(s.lanes), shift)
	})
	build.Store(met, build.ReturnIndex(0))
	s.end()
}

// meetBlocks gives each row a lane. AVX2 has too few registers for 64 rows, so
// it makes two passes.
func (s instructionSet) meetBlocks() {
	const registers = 8
	s.begin("meetBlocks", "func(blocks []*[64]uint64, column []uint64) uint64")
	blocks, count, column, met := base("blocks"), length("blocks"), base("column"), cleared()
	for first := 0; first*s.lanes < blockRows; first += registers {
		loop, next := fmt.Sprint("block", first), fmt.Sprint("next", first)
		sums, w, block := s.zeros(registers), cleared(), build.GP64()
		columnWord := operand.Mem{Base: column, Index: w, Scale: 8}

		build.Label(loop)
		build.MOVQ(operand.Mem{Base: blocks, Index: w, Scale: 8}, block)
		build.TESTQ(block, block)
		build.JZ(label(next))
		build.CMPQ(columnWord, operand.U8(0))
		build.JE(label(next))
		spread := s.broadcast(columnWord)
		for number, sum := range sums {
			s.orAnd(s.at(block, first+number), spread, sum)
		}
		build.Label(next)
		build.INCQ(w)
		build.CMPQ(w, count)
		build.JL(label(loop))

		for number, sum := range sums {
			lanes := s.meeting(sum, sum)
			build.SHLQ(operand.U8((first+number)*s.lanes), lanes)
			build.ORQ(lanes, met)
		}
	}
	build.Store(met, build.ReturnIndex(0))
	s.end()
}
