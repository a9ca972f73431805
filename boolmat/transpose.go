package boolmat

// Transpose returns a new matrix with entry (j, i) set for each entry (i, j) of m.
func (m *Matrix) Transpose() *Matrix {
	result := New(m.cols, m.rows)
	for index, place := range m.blocks() {
		src := m.tiles[index].Patch(place)
		t := result.ownTile(index%m.tileCols*m.tileRows + index/m.tileCols)
		place = place%8*8 + place/8
		if src.Bits == &fullBlock {
			t.fill(place)
			continue
		}
		block := t.own(place)
		*block = *src.Bits
		transposeBlock(block)
		t.setOutline(place, src.Cols, src.Rows, src.solid)
	}
	return result
}

// transposeBlock swaps the two off-diagonal quarters of the block, then those of
// each quarter, and so on down to single entries.
func transposeBlock(b *Block) {
	for side, low := 32, uint64(1<<32-1); side > 0; side, low = side/2, low^low<<(side/2) {
		for i := 0; i < BlockSide; i = (i + side + 1) &^ side {
			differ := (b[i]>>side ^ b[i+side]) & low
			b[i] ^= differ << side
			b[i+side] ^= differ
		}
	}
}
