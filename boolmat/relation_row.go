package boolmat

import (
	"math/bits"
	"slices"
	"sync"
)

// A relationRow is a sorted list until it has more entries than its bits would
// have words. From there on, ORing the words is the less work.
type relationRow struct {
	number, count int32
	list          []int32
	bits          []uint64
}

func (row *relationRow) isBits() bool { return len(row.bits) > 0 }

func (row *relationRow) has(j int32) bool {
	if row.isBits() {
		return row.bits[j>>6]>>(j&63)&1 != 0
	}
	_, found := slices.BinarySearch(row.list, j)
	return found
}

// each calls yield with the columns in order, and reports whether it got to the end.
func (row *relationRow) each(yield func(j int32) bool) bool {
	for _, j := range row.list {
		if !yield(j) {
			return false
		}
	}
	for w, word := range row.bits {
		for ; word != 0; word &= word - 1 {
			if !yield(int32(w<<6 + bits.TrailingZeros64(word))) {
				return false
			}
		}
	}
	return true
}

// eachWord calls visit with parts of words that together make up the row.
func (row *relationRow) eachWord(visit func(w int32, word uint64)) {
	for _, j := range row.list {
		visit(j>>6, 1<<(j&63))
	}
	for w, word := range row.bits {
		if word != 0 {
			visit(int32(w), word)
		}
	}
}

// mergesWith reports whether walking the row's list beats searching it for each
// of so many columns.
func (row *relationRow) mergesWith(columns int) bool {
	return !row.isBits() && len(row.list) < 16*columns
}

// strike removes from the sorted columns, in place, those that the row has. The
// row may be nil.
func (row *relationRow) strike(columns []int32) []int32 {
	if row == nil || row.count == 0 {
		return columns
	}
	kept, rest, merge := columns[:0], row.list, row.mergesWith(len(columns))
	for _, j := range columns {
		for merge && len(rest) > 0 && rest[0] < j {
			rest = rest[1:]
		}
		if merge && (len(rest) == 0 || rest[0] != j) || !merge && !row.has(j) {
			kept = append(kept, j)
		}
	}
	return kept
}

// insert merges sorted columns into the list, which has room and none of them.
func (row *relationRow) insert(columns []int32) {
	old, merge := len(row.list), row.mergesWith(len(columns))
	list := row.list[:old+len(columns)]
	for c := len(columns) - 1; c >= 0; c-- {
		if merge {
			for ; old > 0 && list[old-1] > columns[c]; old-- {
				list[old+c] = list[old-1]
			}
		} else {
			place, _ := slices.BinarySearch(list[:old], columns[c])
			copy(list[place+c+1:], list[place:old])
			old = place
		}
		list[old+c] = columns[c]
	}
	row.list = list
}

// A rowSum ORs rows together. While they are lists it notes the words that they
// touch, so that a short sum costs nothing for the rest of a long row.
type rowSum struct {
	words   []uint64 // zero between sums
	summary []uint64 // a bit for each word that a list touched
	touched []int32  // the words of summary that are not zero
	wide    bool     // any word may be set
	columns []int32
}

var rowSums sync.Pool

func borrowRowSum(side int) *rowSum {
	sum, ok := rowSums.Get().(*rowSum)
	if !ok {
		sum = new(rowSum)
	}
	words := (side + 63) / 64
	if cap(sum.words) < words {
		sum.words, sum.summary = make([]uint64, words), make([]uint64, (words+63)/64)
	}
	sum.words = sum.words[:words]
	return sum
}

func (s *rowSum) release() { rowSums.Put(s) }

func (s *rowSum) add(row *relationRow) {
	if row.isBits() {
		s.wide = true
		words := s.words[:len(row.bits)]
		for w, word := range row.bits {
			words[w] |= word
		}
		return
	}
	for _, j := range row.list {
		s.addWord(j>>6, 1<<(j&63))
	}
}

func (s *rowSum) addWord(w int32, word uint64) {
	if s.summary[w>>6] == 0 {
		s.touched = append(s.touched, w>>6)
	}
	s.summary[w>>6] |= 1 << (w & 63)
	s.words[w] |= word
}

// moveTo ORs the sum, less except, into row i of r and starts a new sum.
func (s *rowSum) moveTo(r *Relation, i int32, except *relationRow) {
	s.columns = s.columns[:0]
	if !s.wide {
		slices.Sort(s.touched)
		for _, t := range s.touched {
			for used := s.summary[t]; used != 0; used &= used - 1 {
				s.listWord(int(t)<<6 + bits.TrailingZeros64(used))
			}
		}
		s.columns = except.strike(s.columns)
	} else if s.countWithout(except) > len(s.words) {
		r.addBits(i, s.words)
		clear(s.words)
	} else {
		for w, word := range s.words {
			if word != 0 {
				s.listWord(w)
			}
		}
	}
	r.addList(i, s.columns)
	for _, t := range s.touched {
		s.summary[t] = 0
	}
	s.touched, s.wide = s.touched[:0], false
}

// listWord moves the bits of one word to the columns.
func (s *rowSum) listWord(w int) {
	for word := s.words[w]; word != 0; word &= word - 1 {
		s.columns = append(s.columns, int32(w<<6+bits.TrailingZeros64(word)))
	}
	s.words[w] = 0
}

// countWithout removes except, which may be nil, and counts what is left.
func (s *rowSum) countWithout(except *relationRow) int {
	if except != nil {
		for _, j := range except.list {
			s.words[j>>6] &^= 1 << (j & 63)
		}
		for w, word := range except.bits {
			s.words[w] &^= word
		}
	}
	count := 0
	for _, word := range s.words {
		count += bits.OnesCount64(word)
	}
	return count
}
