package boolmat

// A flat is a plain row-major bit matrix, the operand of the kernels that see
// a product whole: the lifted ones and the counted ones. Column j is bit j%64
// of word j/64 of its row, and the bits past the last column are zero.
type flat struct {
	rows, cols, stride int
	words              []uint64
}

func newFlat(rows, cols int) flat {
	stride := (cols + 63) / 64
	return flat{rows, cols, stride, make([]uint64, rows*stride)}
}

func (f flat) row(i int) []uint64 { return f.words[i*f.stride : (i+1)*f.stride] }
