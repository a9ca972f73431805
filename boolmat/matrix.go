package boolmat

import (
	"fmt"
	"iter"
	"math/bits"
)

// A Matrix is a Boolean matrix of any shape. Its methods panic on an index out
// of range, as slices do, and where they need two matrices of one shape.
type Matrix struct {
	rows, cols         int
	tileRows, tileCols int
	tiles              []*Tile // row by row; nil if empty
}

// New returns an empty matrix. It panics if a dimension is negative.
func New(rows, cols int) *Matrix {
	if rows < 0 || cols < 0 {
		panic(fmt.Sprintf("boolmat: negative dimensions %d×%d", rows, cols))
	}
	m := &Matrix{rows: rows, cols: cols, tileRows: (rows + TileSide - 1) / TileSide, tileCols: (cols + TileSide - 1) / TileSide}
	m.tiles = make([]*Tile, m.tileRows*m.tileCols)
	return m
}

// Dims returns the number of rows and of columns.
func (m *Matrix) Dims() (rows, cols int) { return m.rows, m.cols }

func (m *Matrix) tile(row, col int) *Tile { return m.tiles[row*m.tileCols+col] }

func (m *Matrix) ownTile(index int) *Tile {
	if m.tiles[index] == nil {
		m.tiles[index] = new(Tile)
	}
	return m.tiles[index]
}

// locate returns the tile index and the place of entry (i, j).
func (m *Matrix) locate(i, j int) (index, place int) {
	if uint(i) >= uint(m.rows) || uint(j) >= uint(m.cols) {
		panic(fmt.Sprintf("boolmat: entry (%d, %d) is outside a %d×%d matrix", i, j, m.rows, m.cols))
	}
	return i/TileSide*m.tileCols + j/TileSide, i/BlockSide%8*8 + j/BlockSide%8
}

// At reports whether entry (i, j) is set.
func (m *Matrix) At(i, j int) bool { return m.wordAt(i, j)>>(j%64)&1 != 0 }

// Word returns the entries of row i in columns 64w to 64w+63, lowest bit first.
func (m *Matrix) Word(i, w int) uint64 { return m.wordAt(i, 64*w) }

func (m *Matrix) wordAt(i, j int) uint64 {
	index, place := m.locate(i, j)
	if t := m.tiles[index]; t.Occupied()>>place&1 != 0 {
		return t.blocks[place][i%BlockSide]
	}
	return 0
}

// Set sets or clears entry (i, j).
func (m *Matrix) Set(i, j int, value bool) {
	switch {
	case m.At(i, j) == value:
	case value:
		m.OrWord(i, j/64, 1<<(j%64))
	default:
		index, place := m.locate(i, j)
		m.tiles[index].own(place)[i%BlockSide] &^= 1 << (j % 64)
		m.tiles[index].survey(nativeLevel(), place)
	}
}

// OrWord ORs word into what [Matrix.Word] returns. It ignores the bits that
// fall past the last column.
func (m *Matrix) OrWord(i, w int, word uint64) {
	index, place := m.locate(i, 64*w)
	if word &= (Span{0, m.cols}).bits(w); word != 0 {
		t := m.ownTile(index)
		if t.blocks[place] == nil {
			t.own(place)
		}
		t.orWord(place, i%BlockSide, word)
	}
}

// Row yields the columns of the set entries of row i, in ascending order.
func (m *Matrix) Row(i int) iter.Seq[int] {
	if uint(i) >= uint(m.rows) {
		panic(fmt.Sprintf("boolmat: row %d is outside a %d×%d matrix", i, m.rows, m.cols))
	}
	return func(yield func(int) bool) {
		first := i / BlockSide % 8 * 8
		for col := range m.tileCols {
			t := m.tile(i/TileSide, col)
			for ws := t.Occupied() >> first & 0xff; ws != 0; ws &= ws - 1 {
				w := lowest(ws)
				for word := t.blocks[first+w][i%BlockSide]; word != 0; word &= word - 1 {
					if !yield(col*TileSide + w*64 + lowest(word)) {
						return
					}
				}
			}
		}
	}
}

// All yields the row and the column of each set entry, row by row.
func (m *Matrix) All() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i := range m.rows {
			for j := range m.Row(i) {
				if !yield(i, j) {
					return
				}
			}
		}
	}
}

// blocks yields the tile index and the place of each block that is not empty.
func (m *Matrix) blocks() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for index, t := range m.tiles {
			for places := t.Occupied(); places != 0; places &= places - 1 {
				if !yield(index, lowest(places)) {
					return
				}
			}
		}
	}
}

// Count returns the number of set entries.
func (m *Matrix) Count() int64 {
	var count int64
	for index, place := range m.blocks() {
		count += int64(countBits(m.tiles[index].blocks[place]))
	}
	return count
}

// Bytes returns the storage that the matrix's tiles and blocks take.
func (m *Matrix) Bytes() int64 {
	bytes := 8 * int64(len(m.tiles))
	for _, t := range m.tiles {
		if t != nil {
			bytes += tileBytes + blockBytes*int64(bits.OnesCount64(t.occupied&^t.full))
		}
	}
	return bytes
}

// Equal reports whether two matrices have the same shape and entries.
func (m *Matrix) Equal(other *Matrix) bool {
	if m.rows != other.rows || m.cols != other.cols {
		return false
	}
	for index, t := range m.tiles {
		if t.Occupied() != other.tiles[index].Occupied() {
			return false
		}
	}
	for index, place := range m.blocks() {
		if *m.tiles[index].blocks[place] != *other.tiles[index].blocks[place] {
			return false
		}
	}
	return true
}

// Clone returns a copy that can change on its own.
func (m *Matrix) Clone() *Matrix {
	clone := New(m.rows, m.cols)
	clone.Or(m)
	return clone
}

// Clear clears every entry.
func (m *Matrix) Clear() { clear(m.tiles) }

// Or sets the entries that are set in other.
func (m *Matrix) Or(other *Matrix) {
	m.mustMatch(other)
	level := nativeLevel()
	var fresh Block
	for index, place := range other.blocks() {
		t, src := m.ownTile(index), other.tiles[index]
		switch {
		case t.covers(place, src.rows[place], src.cols[place]):
		case src.full>>place&1 != 0:
			t.fill(place)
		case level.Merge(t.own(place), &fresh, src.blocks[place]):
			t.survey(level, place)
		}
	}
}

// AndNot clears the entries that are set in other.
func (m *Matrix) AndNot(other *Matrix) {
	m.mustMatch(other)
	level := nativeLevel()
	for index, place := range m.blocks() {
		if t, src := m.tiles[index], other.tiles[index]; src.Occupied()>>place&1 != 0 {
			block := t.own(place)
			for i, word := range src.blocks[place] {
				block[i] &^= word
			}
			t.survey(level, place)
		}
	}
}

func (m *Matrix) mustMatch(other *Matrix) {
	if m.rows != other.rows || m.cols != other.cols {
		panic(fmt.Sprintf("boolmat: shapes %d×%d and %d×%d differ", m.rows, m.cols, other.rows, other.cols))
	}
}

func countBits(block *Block) int {
	count := 0
	for _, word := range block {
		count += bits.OnesCount64(word)
	}
	return count
}
