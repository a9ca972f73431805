package winograd

// A Matrix is a row-major view of integers.
type Matrix[T int32 | uint64] struct {
	rows, cols, stride int
	entries            []T
}

type (
	// Narrow is the type of left operands. Its entries are signed and must not overflow.
	Narrow = Matrix[int32]
	// Wide is the type of right operands and products. Its entries wrap around.
	Wide = Matrix[uint64]
)

// Row returns the entries of one row, to read or to write.
func (x Matrix[T]) Row(i int) []T { return x.entries[i*x.stride:][:x.cols] }

func (x Matrix[T]) part(top, left, rows, cols int) Matrix[T] {
	return Matrix[T]{rows, cols, x.stride, x.entries[top*x.stride+left:]}
}

func (x Matrix[T]) quarters() (x11, x12, x21, x22 Matrix[T]) {
	rows, cols := x.rows/2, x.cols/2
	return x.part(0, 0, rows, cols), x.part(0, cols, rows, cols), x.part(rows, 0, rows, cols), x.part(rows, cols, rows, cols)
}

func (x Matrix[T]) clear() {
	for i := range x.rows {
		clear(x.Row(i))
	}
}

// add sets x to y + z, either of which may be x.
func (x Matrix[T]) add(m *multiplier, y, z Matrix[T]) {
	if m.ctx.Err() != nil {
		return
	}
	for i := range x.rows {
		out := x.Row(i)
		first, second := y.Row(i)[:len(out)], z.Row(i)[:len(out)]
		for j := range out {
			out[j] = first[j] + second[j]
		}
		m.ops += int64(len(out))
	}
}

// sub sets x to y − z, either of which may be x.
func (x Matrix[T]) sub(m *multiplier, y, z Matrix[T]) {
	if m.ctx.Err() != nil {
		return
	}
	for i := range x.rows {
		out := x.Row(i)
		first, second := y.Row(i)[:len(out)], z.Row(i)[:len(out)]
		for j := range out {
			out[j] = first[j] - second[j]
		}
		m.ops += int64(len(out))
	}
}

// An Arena is storage from which matrices are cut. A copy of it taken earlier
// frees what was cut since.
type Arena struct {
	Narrow []int32
	Wide   []uint64
}

// Operands cuts the three matrices of a product c = a·b. They are not cleared.
func (r *Arena) Operands(rows, inner, cols int) (a Narrow, b, c Wide) {
	return cut(&r.Narrow, rows, inner), cut(&r.Wide, inner, cols), cut(&r.Wide, rows, cols)
}

func cut[T int32 | uint64](free *[]T, rows, cols int) Matrix[T] {
	entries := (*free)[:rows*cols]
	*free = (*free)[rows*cols:]
	return Matrix[T]{rows, cols, cols, entries}
}
