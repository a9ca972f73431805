// Package simd holds the operations on 64 × 64 bit blocks that all products are
// made of, for each instruction set. The functions whose names end in Go say
// what each means. The amd64 assembly comes from internal/asmgen; that for arm64
// is written by hand.
package simd

//go:generate go -C ../../../internal/asmgen run ./boolmat

import "github.com/valiant/valiant/internal/isa"

// A Block is a 64 × 64 bit matrix: bit j of word i is entry (i, j).
type Block = [64]uint64

const slicedWords, tableWords = 104, 448

// A Sliced is a block laid out as the left operand of [Level.Lookup]. With
// vectors, one register holds the same few bits of many rows.
type Sliced = [slicedWords]uint64

// A Table holds, for each four or five rows of a block, the ORs of all their
// subsets. Like Sliced, its layout belongs to the level that made it, and only
// [VBMI] uses all of it.
type Table = [tableWords]uint64

// A Line is a row of eight blocks, and fills a cache line.
type Line = [8]uint64

// A Strip is eight blocks side by side.
type Strip = [64]Line

// Entry encodes "OR row k of eight stacked strips into row i" for [Level.Gather].
func Entry(i, k int) uint32 { return uint32(i)<<22 | uint32(k)<<6 }

// A Level is an instruction set. Its methods must only be called if the
// processor has it.
type Level uint8

// The levels.
const (
	Go Level = iota
	AVX2
	AVX512
	VBMI // AVX512 with byte shuffles across a whole register
	NEON
)

// For returns the level of a resolved instruction set.
func For(set isa.Set) Level {
	switch {
	case set == isa.AVX512 && isa.HasVBMI:
		return VBMI
	case set == isa.AVX512:
		return AVX512
	case set == isa.AVX2:
		return AVX2
	case set == isa.NEON:
		return NEON
	}
	return Go
}
