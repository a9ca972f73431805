package valiant

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// A packedLeaf holds the finished blocks of all symbols at one place, with no
// tiles and no empty rows. Leaves on the diagonal are all packed, since no large
// product reads them. Others are if they are sparse.
type packedLeaf struct {
	blocks     []packedBlock
	rows, cols uint64 // the outline of them all
	// The words of the grammar's own nonterminals are apart from the others,
	// because the chart takes them over.
	own, other []uint64

	// In a dense chart a leaf on the diagonal serves many squares. Once it has been
	// shown often, the blocks that are asked for stay spread out.
	shown  atomic.Int32
	spread atomic.Pointer[[]atomic.Pointer[boolmat.Block]]
}

// shownOften is more than any leaf of a chart with a narrow band is shown.
const shownOften = 6

type packedBlock struct {
	rows, cols uint64 // those that are not empty
	symbol     grammar.ID
	offset     uint32 // of its words
}

// maxPackedRows is the most rows of a block that is stored without its empty ones.
// A fuller one is stored whole, and multiplied where it lies.
const maxPackedRows = 24

// present returns the rows that are stored.
func (b *packedBlock) present() uint64 {
	if bits.OnesCount64(b.rows) > maxPackedRows {
		return ^uint64(0)
	}
	return b.rows
}

// words returns the stored rows of a block. Symbols below own are nonterminals.
func (l *packedLeaf) words(b *packedBlock, own grammar.ID) []uint64 {
	words := l.other
	if b.symbol < own {
		words = l.own
	}
	end := int(b.offset) + bits.OnesCount64(b.present())
	return words[b.offset:end:end]
}

// A blockList is the blocks of some symbols at one place.
type blockList struct {
	blocks []packedBlock
	bits   []*boolmat.Block // theirs
}

func (l *blockList) reset() {
	clear(l.bits)
	l.blocks, l.bits = l.blocks[:0], l.bits[:0]
}

func (l *blockList) add(symbol grammar.ID, p boolmat.Patch) {
	l.blocks, l.bits = append(l.blocks, packedBlock{rows: p.Rows, cols: p.Cols, symbol: symbol}), append(l.bits, p.Bits)
}

// gather lists the blocks that the tiles of a cell have at a place.
func (l *blockList) gather(c *cell, place int) {
	for _, e := range c.live {
		if e.tile.Occupied()>>(place&63)&1 != 0 {
			l.add(e.symbol, e.tile.Patch(place))
		}
	}
}

// pack copies the blocks into a leaf. It returns nil if there are none, or no room.
func (l *blockList) pack(own grammar.ID, m *meter.Meter) *packedLeaf {
	var ownWords, otherWords int
	for i := range l.blocks {
		b, size := &l.blocks[i], &otherWords
		if b.symbol < own {
			size = &ownWords
		}
		b.offset = uint32(*size)
		*size += bits.OnesCount64(b.present())
	}
	bytes := meter.Bytes[packedLeaf](1) + meter.Bytes[packedBlock](len(l.blocks)) + meter.Bytes[uint64](ownWords+otherWords)
	if len(l.blocks) == 0 || !m.Reserve(bytes+bytes/16) { // the allocator rounds up
		return nil
	}
	leaf := &packedLeaf{blocks: slices.Clone(l.blocks), own: make([]uint64, ownWords), other: make([]uint64, otherWords)}
	for i, block := range l.bits {
		b := &l.blocks[i]
		leaf.rows, leaf.cols = leaf.rows|b.rows, leaf.cols|b.cols
		words, rows := leaf.words(b, own), b.rows
		if len(words) == len(block) {
			copy(words, block[:])
			continue
		}
		for w := range words {
			words[w], rows = block[bits.TrailingZeros64(rows)&63], rows&(rows-1)
		}
	}
	return leaf
}

// Packed leaves are multiplied block by block, which is slower than tile by tile
// where many are side by side. So a square is packed if the outlines of its blocks
// cover at most scatteredArea spans on average; or at most sparseArea, and either
// its cell has at most fewPlaces occupied or the square has manySymbols. Tests
// change the first.
var scatteredArea = 4

const sparseArea, fewPlaces, manySymbols = 48, 24, 16

// packSquare moves a finished square out of the destination's tiles, if it is sparse.
func (w *worker) packSquare(place int) {
	c, blocks, area := w.dst.cell, 0, 0
	for _, e := range c.live {
		if e.tile.Occupied()>>(place&63)&1 != 0 {
			items := e.tile.Patch(place)
			blocks, area = blocks+1, area+bits.OnesCount64(items.Rows)*bits.OnesCount64(items.Cols)
		}
	}
	if area > scatteredArea*blocks && (area > sparseArea*blocks || blocks < manySymbols && bits.OnesCount64(c.occupied) > fewPlaces) {
		return
	}
	w.finished.gather(c, place)
	c.occupied &^= 1 << place
	w.keepFinished(place)
	c.live = slices.DeleteFunc(c.live, func(e entry) bool {
		if w.mul.Trim(e.tile, place, 0, 0); e.tile.Occupied() != 0 {
			return false
		}
		w.mul.Release(e.tile)
		c.removals++
		return true
	})
	if len(c.live) == 0 {
		c.live = nil
	}
	w.dst.show(c)
}

// keepFinished packs the finished blocks at a place of the destination.
func (w *worker) keepFinished(place int) {
	if leaf := w.finished.pack(w.own, &w.meter); leaf != nil {
		w.destination().addLeaf(place, leaf)
	}
	w.finished.reset()
}
