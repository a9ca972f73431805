package boolmat

import (
	"fmt"

	"github.com/bits-and-blooms/bitset"
	"gonum.org/v1/gonum/mat"
)

// FromBitSets returns a matrix with a copy of each set as a row. A nil set is an
// empty row. It fails if a set has a member that is no column.
func FromBitSets(rows []*bitset.BitSet, cols int) (*Matrix, error) {
	if cols < 0 {
		return nil, fmt.Errorf("a matrix cannot have %d columns", cols)
	}
	m := New(len(rows), cols)
	for i, row := range rows {
		if row == nil {
			continue
		}
		// A set that shares its words may have bits past its length.
		members := Span{0, int(row.Len())}
		for w, word := range row.Words() {
			word &= members.bits(w)
			if beyond := word &^ (Span{0, cols}).bits(w); beyond != 0 {
				return nil, fmt.Errorf("row %d has the member %d, but the matrix has %d columns", i, 64*w+lowest(beyond), cols)
			}
			if word != 0 {
				m.OrWord(i, w, word)
			}
		}
	}
	return m, nil
}

// BitSets returns a copy of each row, as a set whose length is the number of columns.
func (m *Matrix) BitSets() []*bitset.BitSet {
	rows := make([]*bitset.BitSet, m.rows)
	for i := range rows {
		rows[i] = bitset.New(uint(m.cols))
		words := rows[i].Words()
		for w := range words {
			words[w] = m.Word(i, w)
		}
	}
	return rows
}

// FromMat returns a matrix that is set where src is not zero. NaN is not zero.
func FromMat(src mat.Matrix) *Matrix {
	m := New(src.Dims())
	for i := range m.rows {
		for j := range m.cols {
			if src.At(i, j) != 0 {
				m.OrWord(i, j/64, 1<<(j%64))
			}
		}
	}
	return m
}

// Dense returns the entries as 0 and 1. Gonum has no matrix with a side of zero,
// so such a shape gives its empty one.
func (m *Matrix) Dense() *mat.Dense {
	if m.rows == 0 || m.cols == 0 {
		return new(mat.Dense)
	}
	dense := mat.NewDense(m.rows, m.cols, nil)
	for i, j := range m.All() {
		dense.Set(i, j, 1)
	}
	return dense
}
