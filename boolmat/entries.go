package boolmat

// The sparse kernel for matrices with a few entries to a block. Any work for a pair
// of blocks would then outweigh the entries, so this lists the operands once and
// does Gustavson's product on the lists: for each entry (i, k) of A, OR the words of
// row k of B into row i. It reads only the rows that the outlines name, and
// costs by the entries and the words that they meet.
//
// The loops test blocks for nil where none can be: the compiler's own test would
// read the first row, which is one more cache miss.

import (
	"context"
	"math/bits"
	"slices"
	"unsafe"
)

// entryLists holds the operands of such a product.
type entryLists struct {
	inner []innerBlock

	left      []entry // tile row by tile row
	leftStart []int32 // of each tile row

	unsorted, right []rowWord // as found, and row by row
	rightStart      []int32   // of each row
}

// An innerBlock sums up a column of A's blocks and the row of B's that it meets.
type innerBlock struct {
	cols, rows              uint64 // that are not empty in A, and in B
	leftBlocks, rightBlocks int
	leftEntries             int // at least
	rightWords              int // that are not zero
}

type entry struct{ row, col int32 }

// A rowWord is word w of a row.
type rowWord struct {
	word   uint64
	row, w int32
}

// entriesPerCheck entries are multiplied between looks at the context.
const entriesPerCheck = 1 << 10

// resized returns a zeroed or used list of a length, and books it.
func resized[T any](m *Multiplier, list []T, length int) []T {
	if !m.reserve(int64(length) * int64(unsafe.Sizeof(list[0]))) {
		return nil
	}
	return slices.Grow(list[:0], length)[:length]
}

// outline fills inner from the outlines of the operands' blocks.
func (l *entryLists) outline(a, b *Matrix) {
	clear(l.inner)
	for index, t := range a.tiles {
		if t == nil {
			continue
		}
		inner := (*[8]innerBlock)(l.inner[index%a.tileCols*8:])
		for places := t.occupied; places != 0; places &= places - 1 {
			place := lowest(places)
			k := &inner[place&7]
			k.cols |= t.cols[place]
			k.leftBlocks++
			k.leftEntries += bits.OnesCount64(t.cols[place])
		}
	}
	for index, t := range b.tiles {
		if t == nil {
			continue
		}
		inner := (*[8]innerBlock)(l.inner[index/b.tileCols*8:])
		for places := t.occupied; places != 0; places &= places - 1 {
			place := lowest(places)
			k := &inner[place>>3]
			k.rows |= t.rows[place]
			k.rightBlocks++
			k.rightWords += bits.OnesCount64(t.rows[place])
		}
	}
}

// listLeft lists the entries of a that meet a row of the right operand. It gives
// up, and reports false, if they do not fit in left.
func (l *entryLists) listLeft(a *Matrix) bool {
	list, count := l.left, 0
	for row := range a.tileRows {
		l.leftStart[row] = int32(count)
		for col, t := range a.tiles[row*a.tileCols:][:a.tileCols] {
			inner := (*[8]innerBlock)(l.inner[8*col:])
			var meeting uint64
			for places := t.Occupied(); places != 0; places &= places - 1 {
				place := lowest(places)
				meeting |= places & -places & maskIfAny(t.cols[place]&inner[place&7].rows)
			}
			for ; meeting != 0; meeting &= meeting - 1 {
				place := lowest(meeting)
				block, wanted := t.blocks[place], inner[place&7].rows
				top, left := row*TileSide+place>>3*BlockSide, col*TileSide+place&7*BlockSide
				for rows := t.rows[place]; rows != 0 && block != nil; rows &= rows - 1 {
					i := lowest(rows)
					for word := block[i] & wanted; word != 0; word &= word - 1 {
						if count >= len(list) {
							return false
						}
						list[count] = entry{int32(top + i), int32(left + lowest(word))}
						count++
					}
				}
			}
		}
	}
	l.left, l.leftStart[a.tileRows] = list[:count], int32(count)
	return true
}

// listRight lists the words of b that meet a column of the left operand, and sorts
// them into rows by counting.
func (l *entryLists) listRight(b *Matrix) {
	list, start, count := l.unsorted, l.rightStart, 0
	clear(start)
	for row := range b.tileRows {
		inner := (*[8]innerBlock)(l.inner[8*row:])
		for col, t := range b.tiles[row*b.tileCols:][:b.tileCols] {
			var meeting uint64
			for places := t.Occupied(); places != 0; places &= places - 1 {
				place := lowest(places)
				meeting |= places & -places & maskIfAny(t.rows[place]&inner[place>>3].cols)
			}
			for ; meeting != 0; meeting &= meeting - 1 {
				place := lowest(meeting)
				block, top, w := t.blocks[place], row*TileSide+place>>3*BlockSide, int32(8*col+place&7)
				for rows := t.rows[place] & inner[place>>3].cols; rows != 0 && block != nil; rows &= rows - 1 {
					k := lowest(rows)
					list[count] = rowWord{block[k], int32(top + k), w}
					count++
					start[top+k]++
				}
			}
		}
	}
	var end int32
	for k, words := range start {
		end += words
		start[k] = end
	}
	for _, word := range list[:count] {
		start[word.row]--
		l.right[start[word.row]] = word
	}
}

// maskIfAny returns all ones unless word is zero, with no branch to mispredict.
func maskIfAny(word uint64) uint64 { return uint64(int64(word|-word) >> 63) }

// ors returns how many words the product of the lists ORs.
func (l *entryLists) ors() (count int64) {
	for _, e := range l.left {
		count += int64(l.rightStart[e.col+1] - l.rightStart[e.col])
	}
	return count
}

// mulEntries ORs one tile row of the product of the lists into m.
func (m *Matrix) mulEntries(ctx context.Context, mul *Multiplier, l *entryLists, row int) error {
	tiles := m.tiles[row*m.tileCols:][:m.tileCols]
	for entries := l.left[l.leftStart[row]:l.leftStart[row+1]]; ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		if len(entries) == 0 || mul.err != nil {
			return mul.err
		}
		batch := min(len(entries), entriesPerCheck)
		l.mulBatch(mul, tiles, entries[:batch])
		entries = entries[batch:]
	}
}

func (l *entryLists) mulBatch(mul *Multiplier, tiles []*Tile, entries []entry) {
	for _, e := range entries {
		words := l.right[l.rightStart[e.col]:l.rightStart[e.col+1]]
		for words = orIntoOpen(tiles, e.row, words); len(words) > 0 && mul.err == nil; words = orIntoOpen(tiles, e.row, words[1:]) {
			r := words[0]
			if tiles[r.w>>3] == nil {
				tiles[r.w>>3] = mul.NewTile()
			}
			mul.OrWord(tiles[r.w>>3], int(e.row%TileSide), int(r.w&7), r.word)
		}
	}
}

// orIntoOpen ORs words into a row of tiles until it meets a block that is absent or
// solid, and returns the words from there on. With no call in it, the loop keeps its
// variables in registers.
//
//go:noinline
func orIntoOpen(tiles []*Tile, row int32, words []rowWord) []rowWord {
	first, i := uint32(row)>>3&0x38, uint32(row)&63
	for n, r := range words {
		t, place := tiles[r.w>>3], first|uint32(r.w)&7
		if t == nil {
			return words[n:]
		}
		block := t.blocks[place&63]
		if block == nil || (t.solid|t.full)>>(place&63)&1 != 0 {
			return words[n:]
		}
		block[i] |= r.word
		t.rows[place&63] |= 1 << i
		t.cols[place&63] |= r.word
	}
	return nil
}
