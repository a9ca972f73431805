package boolmat

import "math/bits"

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
	return m.OrWithin(dst, place, src, ones, ones, fresh)
}

// OrWithin is [Multiplier.Or] of the part of src in some rows and columns.
func (m *Multiplier) OrWithin(dst *Tile, place int, src Patch, rows, cols uint64, fresh *Block) bool {
	rows, cols = rows&src.Rows, cols&src.Cols
	if rows == 0 || cols == 0 || dst.covers(place, rows, cols) {
		return false
	}
	if rows != src.Rows || cols != src.Cols || bits.OnesCount64(rows) <= fewRows {
		return m.orRows(dst, place, src.Bits, rows, cols, fresh)
	}
	if fresh == nil && dst.blocks[place] == nil {
		copy(m.blockAt(dst, place)[:], src.Bits[:])
		dst.setOutline(place, src.Rows, src.Cols, src.solid)
		return true
	}
	return m.merge(dst, place, src.Bits, fresh)
}

// fewRows is the most rows that are quicker to take one by one than as a block.
const fewRows = 4

// orRows is OrWithin, a row at a time.
func (m *Multiplier) orRows(dst *Tile, place int, src *Block, rows, cols uint64, fresh *Block) bool {
	place &= 63
	block := dst.blocks[place]
	var grownRows, grownCols uint64
	for ; rows != 0; rows &= rows - 1 {
		r := lowest(rows)
		word := src[r] & cols
		if block != nil {
			word &^= block[r]
		} else if word != 0 {
			block = m.blockAt(dst, place)
		}
		if word == 0 {
			continue
		}
		block[r] |= word
		if fresh != nil {
			fresh[r] |= word
		}
		grownRows, grownCols = grownRows|1<<r, grownCols|word
	}
	if grownRows == 0 {
		return false
	}
	rows, cols = dst.rows[place]|grownRows, dst.cols[place]|grownCols
	if bits.OnesCount64(rows) > fewRows && block[lowest(rows)] == cols {
		dst.survey(m.level, place) // it may be solid
	} else {
		dst.setOutline(place, rows, cols, false)
	}
	return true
}

// Trim clears the block at a place outside some rows and columns. Patches of the
// block are no longer valid.
func (m *Multiplier) Trim(t *Tile, place int, rows, cols uint64) {
	old := t.Patch(place)
	if old.Rows&^rows|old.Cols&^cols == 0 {
		return
	}
	t.full &^= 1 << place
	t.setOutline(place, 0, 0, false)
	m.OrWithin(t, place, old, rows, cols, nil)
	if old.Bits != &fullBlock {
		m.free(t, old.Bits, old.Rows)
	}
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
	return m.OrProductWithin(dst, place, a, b, ones, ones, fresh)
}

// OrProductWithin is [Multiplier.OrProduct] of the part of the product in some
// rows and columns. Neither block may have grown since its patch was taken.
func (m *Multiplier) OrProductWithin(dst *Tile, place int, a, b Patch, rows, cols uint64, fresh *Block) bool {
	inner := a.Cols & b.Rows
	rows, cols = rows&a.Rows, cols&b.Cols
	if inner == 0 || rows == 0 || cols == 0 || dst.covers(place, rows, cols) {
		return false
	}
	if a.solid && b.solid {
		inner &= -inner
	}
	if bits.OnesCount64(rows) <= fewRows {
		for rest := rows; rest != 0; rest &= rest - 1 {
			if splits := a.Bits[lowest(rest)] & inner; bits.OnesCount64(splits) > fewRows {
				m.product[lowest(rest)] = m.level.Select(b.Bits, splits)
			} else {
				m.product[lowest(rest)] = orFew(b.Bits, splits)
			}
		}
		return m.orRows(dst, place, m.product, rows, cols, fresh)
	}
	tables := bits.OnesCount64(inner) > tuned[m.level].outerAlone
	if rows != a.Rows || cols != b.Cols {
		m.mulBlocks(m.product, a, b, inner, tables)
		return m.OrWithin(dst, place, m.Outline(m.product), rows, cols, fresh)
	}
	if fresh == nil && dst.blocks[place] == nil {
		m.mulBlocks(m.blockAt(dst, place), a, b, inner, tables)
		dst.survey(m.level, place)
		return true
	}
	m.mulBlocks(m.product, a, b, inner, tables)
	return m.merge(dst, place, m.product, fresh)
}

// orFew is [Multiplier.MulRow] without vectors.
func orFew(b *Block, rows uint64) (sum uint64) {
	for ; rows != 0; rows &= rows - 1 {
		sum |= b[lowest(rows)]
	}
	return sum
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
			sum = orFew(b.Bits, a.Bits[r]&inner)
		}
		m.OrWord(dst, i*BlockSide+r, j, sum&b.Cols)
	}
}
