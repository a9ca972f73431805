// Package vector holds the inner loops of the classic engines, for AVX-512, AVX2
// and NEON, and in portable Go. The portable loops define their meaning.
//
// Each takes an instruction set that [isa.Set.Resolve] has returned. The
// assembly works a line at a time, so rows, runs and lists of splits are whole
// lines long.
package vector

//go:generate go -C ../../../internal/asmgen run ./classic

import (
	"math/bits"

	"github.com/valiant/valiant/internal/isa"
)

// Line is the number of words in a cache line, and in the widest vector.
const Line = 8

// WholeLines rounds a number of words up to a multiple of [Line].
func WholeLines(words int) int { return (words + Line - 1) &^ (Line - 1) }

// few is the most rows for which visiting each beats sweeping the block.
var few = [...]int{isa.PureGo: 64, isa.AVX2: 6, isa.AVX512: 6, isa.NEON: 16}

func isFew(set isa.Set, rows uint64) bool { return bits.OnesCount64(rows) <= few[set] }

// A Rule holds three sets of symbols: a binary rule's left symbol alone, its
// right symbol alone, and what follows when both are found.
type Rule = [3]uint64

// A Block is the words of 64 rows in one range of 64 columns.
type Block = [64]uint64

// ApplyRules returns what follows from the rules at the splits left[k],
// right[k]. It passes over splits with an empty side unless always is set.
func ApplyRules(set isa.Set, left, right []uint64, rules []Rule, always bool) uint64 {
	if len(left) == 0 || len(rules) == 0 {
		return 0
	}
	right = right[:len(left)]
	switch set {
	case isa.AVX512:
		return applyRulesAVX512(left, right, rules, one(always))
	case isa.NEON:
		return applyRulesNEON(left, right, rules, one(always))
	case isa.AVX2:
		return applyRulesAVX2(left, right, rules, one(always))
	}
	return applyRules(left, right, rules, always)
}

// OrRuns ORs runs[k] into dst for each bit k of chosen, and returns the length
// of the longest. The caller makes sure that dst is as long.
func OrRuns(set isa.Set, dst []uint64, runs *[64][]uint64, chosen uint64) int {
	switch {
	case chosen == 0:
		return 0
	case set == isa.AVX512:
		return orRunsAVX512(dst, runs, chosen)
	case set == isa.NEON:
		return orRunsNEON(dst, runs, chosen)
	case set == isa.AVX2:
		return orRunsAVX2(dst, runs, chosen)
	}
	return orRuns(dst, runs, chosen)
}

// OrWords returns the OR of rows[k] for each bit k of chosen.
func OrWords(set isa.Set, rows []uint64, chosen uint64) uint64 {
	switch {
	case isFew(set, chosen):
		return orWords(rows, chosen)
	case set == isa.AVX512:
		return orWordsAVX512(rows, chosen)
	case set == isa.NEON:
		return orWordsNEON(rows, chosen)
	}
	return orWordsAVX2(rows, chosen)
}

// Mark ORs bit into rows[k] for each bit k of chosen.
func Mark(set isa.Set, rows []uint64, chosen, bit uint64) {
	switch {
	case isFew(set, chosen):
		mark(rows, chosen, bit)
	case set == isa.AVX512:
		markAVX512(rows, chosen, bit)
	case set == isa.NEON:
		markNEON(rows, chosen, bit)
	default:
		markAVX2(rows, chosen, bit)
	}
}

// MeetWord returns the bits k of wanted for which rows[k] & column is not zero.
func MeetWord(set isa.Set, rows []uint64, column, wanted uint64) uint64 {
	switch {
	case isFew(set, wanted):
		return meetWord(rows, column, wanted)
	case set == isa.AVX512:
		return meetWordAVX512(rows, column) & wanted
	case set == isa.NEON:
		return meetWordNEON(rows, column) & wanted
	}
	return meetWordAVX2(rows, column) & wanted
}

// MeetBlocks returns the bits k of wanted for which some blocks[w][k] &
// column[w] is not zero. A nil block is empty.
func MeetBlocks(set isa.Set, blocks []*Block, column []uint64, wanted uint64) uint64 {
	column = column[:len(blocks)]
	switch {
	case len(blocks) == 0:
		return 0
	case set == isa.AVX512:
		return meetBlocksAVX512(blocks, column) & wanted
	case set == isa.NEON:
		return meetBlocksNEON(blocks, column) & wanted
	case set == isa.AVX2:
		return meetBlocksAVX2(blocks, column) & wanted
	}
	return meetBlocks(blocks, column, wanted)
}
