package valiant

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// A leafView gives the blocks of a finished leaf, packed or not, as operands. It
// spreads out a packed block when that is first asked for.
type leafView struct {
	cell   *cell
	place  int
	leaf   *packedLeaf                      // nil if the blocks are in tiles
	blocks []packedBlock                    // the leaf's or the list's
	list   blockList                        // its bits serve either, unless blocks are kept
	number []int32                          // by symbol: where it is in blocks, from 1
	spread []int32                          // which blocks are spread out
	room   []*boolmat.Block                 // for those, then empty ones
	kept   *[]atomic.Pointer[boolmat.Block] // the leaf's, if it keeps blocks spread out
	booked int                              // blocks of room
}

func (v *leafView) show(c *cell, place int) {
	if v.cell == c && v.place == place {
		return
	}
	v.forget()
	if v.cell, v.place, v.leaf = c, place, c.leafAt(place); v.leaf != nil {
		v.blocks = v.leaf.blocks
		if v.kept = v.leaf.spread.Load(); v.kept == nil {
			v.list.bits = slices.Grow(v.list.bits, len(v.blocks))[:len(v.blocks)]
		}
	} else {
		v.list.gather(c, place)
		v.blocks, v.kept = v.list.blocks, nil
	}
	for i := range v.blocks {
		v.number[v.blocks[i].symbol] = int32(i + 1)
	}
}

// showTriangle shows the leaf on the diagonal that begins at a post.
func (w *worker) showTriangle(v *leafView, post int) {
	c, place := w.table.holding(post, post), placeOf(post, post)
	if v.cell == c && v.place == place {
		return
	}
	if v.show(c, place); v.leaf != nil && v.kept == nil && v.leaf.shown.Add(1) == shownOften {
		kept := meter.Make[atomic.Pointer[boolmat.Block]](&w.meter, len(v.blocks))
		if kept != nil {
			v.leaf.spread.Store(&kept)
		}
	}
}

// forget clears what the view knows by symbol and by block.
func (v *leafView) forget() {
	for i := range v.blocks {
		v.number[v.blocks[i].symbol] = 0
	}
	if v.kept == nil {
		for i, number := range v.spread {
			clearRows(v.room[i], v.blocks[number].rows)
		}
		v.list.reset()
		v.spread = v.spread[:0]
	}
}

func (v *leafView) hide() {
	v.forget()
	v.cell, v.leaf, v.blocks, v.kept = nil, nil, nil, nil
}

// clearRows empties a block that is empty outside some rows.
func clearRows(block *boolmat.Block, rows uint64) {
	if bits.OnesCount64(rows) > 4 {
		*block, rows = boolmat.Block{}, 0
	}
	for ; rows != 0; rows &= rows - 1 {
		block[bits.TrailingZeros64(rows)&63] = 0
	}
}

// startingAt returns where in blocks a symbol is, if it has an item that starts
// at one of the posts.
func (v *leafView) startingAt(symbol grammar.ID, posts uint64) (number int, ok bool) {
	number = int(v.number[symbol]) - 1
	return number, number >= 0 && v.blocks[number].rows&posts != 0
}

// endingAt is startingAt for the other end.
func (v *leafView) endingAt(symbol grammar.ID, posts uint64) (number int, ok bool) {
	number = int(v.number[symbol]) - 1
	return number, number >= 0 && v.blocks[number].cols&posts != 0
}

// operand returns one of a view's blocks.
func (w *worker) operand(v *leafView, number int) boolmat.Patch {
	var block *boolmat.Block
	if v.kept != nil {
		if block = (*v.kept)[number].Load(); block == nil {
			block = w.unpack(v, number)
			(*v.kept)[number].Store(block)
		}
	} else if block = v.list.bits[number]; block == nil {
		block = w.unpack(v, number)
		v.list.bits[number] = block
	}
	return boolmat.Patch{Bits: block, Rows: v.blocks[number].rows, Cols: v.blocks[number].cols}
}

func (w *worker) unpack(v *leafView, number int) *boolmat.Block {
	words, rows := v.leaf.words(&v.blocks[number], w.own), v.blocks[number].rows
	var block *boolmat.Block
	switch {
	case len(words) == boolmat.BlockSide:
		block, words = (*boolmat.Block)(words), nil
	case v.kept != nil:
		w.meter.Reserve(meter.Bytes[boolmat.Block](1))
		block = new(boolmat.Block)
	default:
		block = v.borrow(number, &w.meter)
	}
	for _, word := range words {
		block[bits.TrailingZeros64(rows)&63], rows = word, rows&(rows-1)
	}
	return block
}

// borrow returns an empty block to spread one out in, until the view moves.
func (v *leafView) borrow(number int, m *meter.Meter) *boolmat.Block {
	used := len(v.spread)
	if used == v.booked {
		v.booked++
		m.Reserve(meter.Bytes[boolmat.Block](1))
	}
	if used == len(v.room) {
		v.room = append(v.room, new(boolmat.Block))
	}
	v.spread = append(v.spread, int32(number))
	return v.room[used]
}
