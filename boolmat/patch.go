package boolmat

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat/internal/simd"
)

// Outline returns a view of a block that belongs to no tile.
func (m *Multiplier) Outline(block *Block) Patch {
	rows, cols, gaps := m.level.Outline(block)
	return Patch{block, rows, cols, gaps&cols == 0}
}

// MulRow returns the product of one row and a block: the OR of the rows of b
// that the bits of row select.
func (m *Multiplier) MulRow(row uint64, b *Block) uint64 { return m.level.Select(b, row) }

// Or ORs src into the block at a place of dst, and reports whether that grew.
// The entries that were new are ORed into fresh, unless it is nil.
func (m *Multiplier) Or(dst *Tile, place int, src Patch, fresh *Block) bool {
	if src.Rows == 0 || dst.covers(place, src.Rows, src.Cols) {
		return false
	}
	if fresh == nil && dst.blocks[place] == nil {
		copy(m.blockAt(dst, place)[:], src.Bits[:])
		dst.setOutline(place, src.Rows, src.Cols, src.solid)
		return true
	}
	return m.merge(dst, place, src.Bits, fresh)
}

// merge is Or for a source that is not empty and a block that is not full.
func (m *Multiplier) merge(dst *Tile, place int, src, fresh *Block) bool {
	if fresh == nil {
		fresh = m.unread
	}
	grew := m.level.Merge(m.blockAt(dst, place), fresh, src)
	if grew {
		dst.survey(m.level, place)
	}
	return grew
}

// OrProduct is [Multiplier.Or] of the product a·b, by whichever word-parallel
// method suits the two blocks. Either may be the destination block itself.
func (m *Multiplier) OrProduct(dst *Tile, place int, a, b Patch, fresh *Block) bool {
	inner := a.Cols & b.Rows
	if inner == 0 || dst.covers(place, a.Rows, b.Cols) {
		return false
	}
	if a.solid && b.solid {
		inner &= -inner
	}
	tables := bits.OnesCount64(inner) > tuned[m.level].outerAlone
	if fresh == nil && dst.blocks[place] == nil {
		m.mulBlocks(m.blockAt(dst, place), a, b, inner, tables)
		dst.survey(m.level, place)
		return true
	}
	m.mulBlocks(m.product, a, b, inner, tables)
	return m.merge(dst, place, m.product, fresh)
}

// mulBlocks sets product to a·b, by tables or by outer products.
func (m *Multiplier) mulBlocks(product *Block, a, b Patch, inner uint64, tables bool) {
	if !tables {
		m.level.Outer(product, &emptyBlock, a.Bits, b.Bits, a.Rows, inner)
		return
	}
	m.level.Slice(&m.sliced[0], a.Bits)
	m.level.Tabulate(&m.tables[0], b.Bits)
	m.level.Lookup(product, &emptyBlock, m.sliced, m.tables, 1)
}

// mulRagged multiplies through a window that cuts blocks, one pair at a time.
func (m *Multiplier) mulRagged(t Term, w Window) {
	for places := t.A.occupied & Places(w.Rows, w.Inner); places != 0; places &= places - 1 {
		i, k := lowest(places)/8, lowest(places)%8
		for cols := t.B.occupied >> (8 * k) & w.Cols.blocks(); cols != 0; cols &= cols - 1 {
			j := lowest(cols)
			a, b := t.A.Patch(8*i+k), t.B.Patch(8*k+j)
			a.Rows, b.Cols = a.Rows&w.Rows.bits(i), b.Cols&w.Cols.bits(j)
			inner := a.Cols & b.Rows & w.Inner.bits(k)
			if inner != 0 && a.Rows != 0 && b.Cols != 0 && !t.Dst.covers(8*i+j, a.Rows, b.Cols) {
				m.mulCut(t.Dst, i, j, a, b, inner)
			}
		}
	}
}

// mulCut ORs a.Rows × b.Cols of a product into block (i, j) of dst.
func (m *Multiplier) mulCut(dst *Tile, i, j int, a, b Patch, inner uint64) {
	var product *Block
	if kernel := m.opts.Kernel; kernel == Blocked || kernel == FourRussians {
		cut := m.cut
		for r, word := range a.Bits {
			cut[r] = word & inner
		}
		product = m.product
		m.mulBlocks(product, Patch{Bits: cut, Rows: a.Rows}, b, inner, kernel == FourRussians)
	}
	for rows := a.Rows; rows != 0; rows &= rows - 1 {
		r := lowest(rows)
		var sum uint64
		if product != nil {
			sum = product[r]
		} else {
			sum = simd.Go.Select(b.Bits, a.Bits[r]&inner) // too few rows for vectors
		}
		m.OrWord(dst, i*BlockSide+r, j, sum&b.Cols)
	}
}
