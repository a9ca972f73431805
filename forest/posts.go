package forest

import (
	"iter"
	"math/bits"
	"slices"
)

// A word holds the posts 64×index + b for each of its bits b.
type word struct {
	index int32
	base  int32 // in a line of a graph, the post of bit b has the slot base + b
	bits  uint64
}

// posts is a set of fence posts: words that are not zero, in ascending order.
type posts []word

func wordOf(post int32) word { return word{index: post >> 6, bits: 1 << (post & 63)} }

// from drops the words before the given index.
func (p posts) from(index int32) posts {
	if len(p) == 0 || p[0].index >= index {
		return p
	}
	// Indices rise by at least one a word, and in a dense set by just one.
	low, high := 1, min(len(p), int(index-p[0].index))
	if p[high-1].index < index {
		return p[high:]
	}
	for low < high {
		if middle := (low + high) / 2; p[middle].index < index {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return p[low:]
}

// mirror reverses the words and negates their indices, which keeps them ascending.
func (p posts) mirror() {
	slices.Reverse(p)
	for i := range p {
		p[i].index = -p[i].index
	}
}

// slot returns the slot of a post that is in the line.
func (p posts) slot(post int32) int32 { return p.from(post >> 6)[0].base + post&63 }

// below returns the highest post that is less than limit, or noChoice.
func (p posts) below(limit int32) int32 {
	for i := len(p) - 1; i >= 0; i-- {
		set := p[i].bits
		if room := limit - p[i].index<<6; room < 64 {
			set &= 1<<max(room, 0) - 1
		}
		if set != 0 {
			return p[i].index<<6 + int32(bits.Len64(set)) - 1
		}
	}
	return noChoice
}

func (w word) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for set := w.bits; set != 0; set &= set - 1 {
			if !yield(w.index<<6 + int32(bits.TrailingZeros64(set))) {
				return
			}
		}
	}
}
