package vector

import "math/bits"

// applyRules collects a batch of splits, and tries each rule on all of them.
func applyRules(left, right []uint64, rules []Rule, always bool) (heads uint64) {
	var batch [32]split
	for k := 0; k < len(left); {
		count := 0
		for ; k < len(left) && count < len(batch); k++ {
			batch[count] = split{left[k], right[k]}
			count += int(nonzero(left[k])&nonzero(right[k]) | one(always))
		}
		if count > 0 {
			heads |= applyToBatch(batch[:count], rules)
		}
	}
	return heads
}

type split struct{ left, right uint64 }

func applyToBatch(batch []split, rules []Rule) (heads uint64) {
	for r := range rules {
		rule := &rules[r]
		turn := bits.TrailingZeros64(rule[1]) - bits.TrailingZeros64(rule[0]) // brings the left bit to the right one
		var both uint64
		for _, s := range batch {
			both |= bits.RotateLeft64(s.left, turn) & s.right
		}
		heads |= rule[2] & -nonzero(both&rule[1])
	}
	return heads
}

// one compiles to an instruction that needs no branch.
func one(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

func nonzero(word uint64) uint64 { return one(word != 0) }

// orRuns takes four runs at a time where it can, to store less often.
func orRuns(dst []uint64, runs *[64][]uint64, chosen uint64) (longest int) {
	next := func() []uint64 {
		run := runs[bits.TrailingZeros64(chosen)%64]
		chosen &= chosen - 1
		longest = max(longest, len(run))
		return run
	}
	for range bits.OnesCount64(chosen) / 4 {
		a, b, c, d := next(), next(), next(), next()
		shared := min(len(a), len(b), len(c), len(d))
		orFour(dst[:shared], a, b, c, d)
		for _, run := range [...][]uint64{a, b, c, d} {
			orOne(dst[shared:], run[shared:])
		}
	}
	for chosen != 0 {
		orOne(dst, next())
	}
	return longest
}

func orFour(dst, a, b, c, d []uint64) {
	a, b, c, d = a[:len(dst)], b[:len(dst)], c[:len(dst)], d[:len(dst)]
	for w := range dst {
		dst[w] |= a[w] | b[w] | c[w] | d[w]
	}
}

func orOne(dst, run []uint64) {
	dst = dst[:len(run)]
	for w, word := range run {
		dst[w] |= word
	}
}

func orWords(rows []uint64, chosen uint64) (sum uint64) {
	for ; chosen != 0; chosen &= chosen - 1 {
		sum |= rows[bits.TrailingZeros64(chosen)]
	}
	return sum
}

func mark(rows []uint64, chosen, bit uint64) {
	for ; chosen != 0; chosen &= chosen - 1 {
		rows[bits.TrailingZeros64(chosen)] |= bit
	}
}

func meetWord(rows []uint64, column, wanted uint64) (met uint64) {
	for ; wanted != 0; wanted &= wanted - 1 {
		met |= wanted & -wanted & -nonzero(rows[bits.TrailingZeros64(wanted)]&column)
	}
	return met
}

// meetBlocks keeps a line of rows in registers.
func meetBlocks(blocks []*Block, column []uint64, wanted uint64) (met uint64) {
	column = column[:len(blocks)]
	for first := 0; first <= len(Block{})-Line; first += Line {
		if uint8(wanted>>first) == 0 {
			continue
		}
		var a, b, c, d, e, f, g, h uint64
		for w, block := range blocks {
			if word := column[w]; word != 0 && block != nil {
				rows := (*[Line]uint64)(block[first:])
				a, b, c, d = a|rows[0]&word, b|rows[1]&word, c|rows[2]&word, d|rows[3]&word
				e, f, g, h = e|rows[4]&word, f|rows[5]&word, g|rows[6]&word, h|rows[7]&word
			}
		}
		met |= (nonzero(a) | nonzero(b)<<1 | nonzero(c)<<2 | nonzero(d)<<3 |
			nonzero(e)<<4 | nonzero(f)<<5 | nonzero(g)<<6 | nonzero(h)<<7) << first
	}
	return met & wanted
}
