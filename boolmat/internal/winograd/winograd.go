// Package winograd multiplies integer matrices modulo 2⁶⁴ by Winograd's form of
// Strassen's algorithm: seven half-size products and fifteen additions. An odd
// last row or column is peeled off and done by definition, so nothing is padded.
package winograd

import "context"

// A Cutoff ends the recursion at products with at most Side rows or inner
// indices, or at most Cols columns. Both must be positive.
type Cutoff struct{ Side, Cols int }

func (c Cutoff) splits(rows, inner, cols int) bool {
	return rows > c.Side && inner > c.Side && cols > c.Cols
}

// Scratch returns the lengths of the [Arena] that [Mul] needs.
func (c Cutoff) Scratch(rows, inner, cols int) (narrow, wide int) {
	for c.splits(rows, inner, cols) {
		rows, inner, cols = rows/2, inner/2, cols/2
		narrow += rows * inner
		wide += (inner + rows) * cols
	}
	return narrow, wide
}

// Mul sets c to a·b and returns the number of additions, subtractions and
// multiply-adds that it did. The entries of a must have room to grow fourfold
// with each level of the recursion.
func Mul(ctx context.Context, c Wide, a Narrow, b Wide, cutoff Cutoff, scratch Arena) (ops int64, err error) {
	m := multiplier{ctx: ctx, cutoff: cutoff}
	m.mul(c, a, b, scratch)
	return m.ops, ctx.Err()
}

// A multiplier is the state of one call of Mul. Once its context has ended, its
// methods return early and leave nonsense.
type multiplier struct {
	ctx    context.Context
	cutoff Cutoff
	ops    int64
}

func (m *multiplier) mul(c Wide, a Narrow, b Wide, scratch Arena) {
	rows, inner, cols := a.rows, a.cols, b.cols
	if m.ctx.Err() != nil {
		return
	}
	if !m.cutoff.splits(rows, inner, cols) {
		c.clear()
		m.mulAdd(c, a, b)
		return
	}
	evenRows, evenInner, evenCols := rows&^1, inner&^1, cols&^1
	core := c.part(0, 0, evenRows, evenCols)
	m.mulEven(core, a.part(0, 0, evenRows, evenInner), b.part(0, 0, evenInner, evenCols), scratch)
	if evenInner < inner {
		m.mulAdd(core, a.part(0, evenInner, evenRows, 1), b.part(evenInner, 0, 1, evenCols))
	}
	if evenCols < cols {
		m.mul(c.part(0, evenCols, evenRows, 1), a.part(0, 0, evenRows, inner), b.part(0, evenCols, inner, 1), scratch)
	}
	if evenRows < rows {
		m.mul(c.part(evenRows, 0, 1, cols), a.part(evenRows, 0, 1, inner), b, scratch)
	}
}

// mulEven is one level of the recursion. The quarters of c hold most of the
// seven products, so three temporaries are enough.
func (m *multiplier) mulEven(c Wide, a Narrow, b Wide, scratch Arena) {
	a11, a12, a21, a22 := a.quarters()
	b11, b12, b21, b22 := b.quarters()
	c11, c12, c21, c22 := c.quarters()
	s, t, p1 := scratch.Operands(a11.rows, a11.cols, b11.cols)

	s.sub(m, a11, a21)
	t.sub(m, b22, b12)
	m.mul(c21, s, t, scratch) // p7
	s.add(m, a21, a22)
	t.sub(m, b12, b11)
	m.mul(c22, s, t, scratch) // p5
	s.sub(m, s, a11)
	t.sub(m, b22, t)
	m.mul(c12, s, t, scratch) // p6
	s.sub(m, a12, s)
	m.mul(c11, s, b22, scratch) // p3
	m.mul(p1, a11, b11, scratch)

	c12.add(m, c12, p1)  // p1 + p6
	c21.add(m, c21, c12) // p1 + p6 + p7
	c12.add(m, c12, c22) // p1 + p5 + p6
	c22.add(m, c22, c21) // done: p1 + p5 + p6 + p7
	c12.add(m, c12, c11) // done: p1 + p3 + p5 + p6

	t.sub(m, t, b21)
	m.mul(c11, a22, t, scratch)   // p4
	c21.sub(m, c21, c11)          // done: p1 − p4 + p6 + p7
	m.mul(c11, a12, b21, scratch) // p2
	c11.add(m, c11, p1)           // done: p1 + p2
}

// stripRows is how many rows of b are copied side by side at a time.
const stripRows = 256

// mulAdd adds a·b to c by definition, four columns at a time where it can.
func (m *multiplier) mulAdd(c Wide, a Narrow, b Wide) {
	stripped := 0
	if a.rows >= 4 && b.cols >= 4 { // with fewer rows, copying a strip does not pay
		stripped = b.cols &^ 3
		m.mulAddStrips(c, a, b)
	}
	for j := stripped; j < b.cols && m.ctx.Err() == nil; j++ {
		for i := range a.rows {
			var sum uint64
			for k, x := range a.Row(i) {
				sum += uint64(x) * b.entries[k*b.stride+j]
			}
			c.Row(i)[j] += sum
			m.ops += int64(a.cols)
		}
	}
}

func (m *multiplier) mulAddStrips(c Wide, a Narrow, b Wide) {
	var buffer [stripRows][4]uint64
	for top := 0; top < b.rows; top += stripRows {
		strip := buffer[:min(stripRows, b.rows-top)]
		for j := 0; j+4 <= b.cols && m.ctx.Err() == nil; j += 4 {
			for k := range strip {
				strip[k] = [4]uint64(b.Row(top + k)[j:])
			}
			for i := range a.rows {
				addDots((*[4]uint64)(c.Row(i)[j:]), a.Row(i)[top:], strip)
				m.ops += int64(4 * len(strip))
			}
		}
	}
}

// addDots adds row·strip to sums. It is the inner loop, and stays a function of
// its own so that the four sums get registers.
//
//go:noinline
func addDots(sums *[4]uint64, row []int32, strip [][4]uint64) {
	s0, s1, s2, s3 := sums[0], sums[1], sums[2], sums[3]
	for k, entry := range row[:len(strip)] {
		x, y := uint64(entry), &strip[k]
		s0 += x * y[0]
		s1 += x * y[1]
		s2 += x * y[2]
		s3 += x * y[3]
	}
	sums[0], sums[1], sums[2], sums[3] = s0, s1, s2, s3
}
