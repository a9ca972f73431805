package graph

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

// A set holds columns in blocks of 64 words. It has, for each block that is not
// empty and in order,
//
//	the block's number
//	a mask of its words that are partly set
//	a mask of its words that are full
//	the words that are partly set
//
// so a lone column costs 32 bytes, and so do 4,096 in a row. Equal sets have
// equal words. A set never changes, which lets rows share it.
type set []uint64

const (
	blockHeader  = 3
	blockColumns = 64 * 64
	fullWord     = math.MaxUint64
)

// rest returns what follows the first block.
func (s set) rest() set { return s[blockHeader+bits.OnesCount64(s[1]):] }

// seek drops the blocks before the given one, and reports whether that is there.
func (s set) seek(block uint64) (set, bool) {
	for len(s) > 0 && s[0] < block {
		s = s.rest()
	}
	return s, len(s) > 0 && s[0] == block
}

// word returns word i of the first block.
func (s set) word(i int) uint64 {
	bit := uint64(1) << (i & 63)
	if s[1]&bit != 0 {
		return s[blockHeader+bits.OnesCount64(s[1]&(bit-1))]
	}
	return -(s[2] >> (i & 63) & 1)
}

func (s set) has(column int32) bool {
	s, found := s.seek(uint64(column / blockColumns))
	return found && s.word(int(column>>6&63))>>(column&63)&1 != 0
}

// words yields the words that are not zero, each after its number.
func (s set) words() iter.Seq2[int32, uint64] {
	return func(yield func(int32, uint64) bool) {
		for s := s; len(s) > 0; s = s.rest() {
			for used := s[1] | s[2]; used != 0; used &= used - 1 {
				if i := bits.TrailingZeros64(used); !yield(int32(s[0])<<6|int32(i), s.word(i)) {
					return
				}
			}
		}
	}
}

// columnsOf yields the columns that are set in word number w.
func columnsOf(w int32, word uint64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for word != 0 && yield(w<<6|int32(bits.TrailingZeros64(word))) {
			word &= word - 1
		}
	}
}

// An accumulator ORs sets together. It costs nothing for the blocks that they
// leave alone, nor for the full words.
type accumulator struct {
	blocks  []accumulatorBlock
	touched []int32 // the blocks that are not empty
	out     []uint64
}

type accumulatorBlock struct {
	used, full uint64     // masks of words
	words      [64]uint64 // zero outside used
}

func newAccumulator(columns int) accumulator {
	return accumulator{blocks: make([]accumulatorBlock, (columns+blockColumns-1)/blockColumns)}
}

func (a *accumulator) block(number int32) *accumulatorBlock {
	b := &a.blocks[number]
	if b.used|b.full == 0 {
		a.touched = append(a.touched, number)
	}
	return b
}

func (a *accumulator) addColumn(column int32) { a.addWord(column>>6, 1<<(column&63)) }

// addWord takes a word that is not zero.
func (a *accumulator) addWord(w int32, word uint64) {
	b := a.block(w >> 6)
	b.used |= 1 << (w & 63)
	b.words[w&63] |= word
}

func (a *accumulator) add(s set) {
	for len(s) > 0 {
		b, partial := a.block(int32(s[0])), s[1]
		b.used, b.full = b.used|partial, b.full|s[2]
		size := blockHeader + bits.OnesCount64(partial)
		for _, word := range s[blockHeader:size] {
			b.words[bits.TrailingZeros64(partial)&63] |= word
			partial &= partial - 1
		}
		s = s[size:]
	}
}

// addDifference adds the columns of s that are not in other.
func (a *accumulator) addDifference(s, other set) {
	for found := false; len(s) > 0; s = s.rest() {
		if other, found = other.seek(s[0]); !found {
			a.add(s[:len(s)-len(s.rest())])
			continue
		}
		for used := (s[1] | s[2]) &^ other[2]; used != 0; used &= used - 1 {
			i := bits.TrailingZeros64(used)
			if word := s.word(i) &^ other.word(i); word != 0 {
				a.addWord(int32(s[0])<<6|int32(i), word)
			}
		}
	}
}

// addIntersection adds the columns of s that are in other.
func (a *accumulator) addIntersection(s, other set) {
	for found := false; len(s) > 0 && len(other) > 0; s = s.rest() {
		if other, found = other.seek(s[0]); !found {
			continue
		}
		for used := (s[1] | s[2]) & (other[1] | other[2]); used != 0; used &= used - 1 {
			i := bits.TrailingZeros64(used)
			if word := s.word(i) & other.word(i); word != 0 {
				a.addWord(int32(s[0])<<6|int32(i), word)
			}
		}
	}
}

// A sum is a set with its size and its hash.
type sum struct {
	set
	count int32
	hash  uint32
}

// take empties the accumulator. The set is valid until the next reset.
func (a *accumulator) take() sum {
	const mixer = 0x9e3779b97f4a7c15
	if len(a.touched) > 1 {
		slices.Sort(a.touched)
	}
	out, start, count, hash := a.out, len(a.out), 0, uint64(0)
	for _, number := range a.touched {
		b, header := &a.blocks[number], len(out)
		out = append(slices.Grow(out, blockHeader+bits.OnesCount64(b.used)), uint64(number), 0, 0)
		full := b.full
		for used := b.used; used != 0; used &= used - 1 {
			i := bits.TrailingZeros64(used) & 63
			word := b.words[i]
			if b.words[i] = 0; word == fullWord || full>>i&1 != 0 {
				full |= 1 << i
				continue
			}
			out = append(out, word)
			count += bits.OnesCount64(word)
			hash = bits.RotateLeft64(hash+word, 29) * mixer
		}
		out[header+1], out[header+2] = b.used&^full, full
		count += 64 * bits.OnesCount64(full)
		hash = bits.RotateLeft64(hash+b.used&^full, 29) * mixer
		hash = (bits.RotateLeft64(hash+full, 29) + uint64(number)) * mixer
		b.used, b.full = 0, 0
	}
	a.out, a.touched = out, a.touched[:0]
	return sum{out[start:], int32(count), uint32(hash >> 32)}
}

func (a *accumulator) reset() { a.out = a.out[:0] }
