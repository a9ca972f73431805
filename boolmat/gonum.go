package boolmat

import (
	"context"
	"math/bits"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// The gonum kernel lifts one panel of each operand at a time. A panel of the
// result is three of gonum's 64 × 64 blocks, because from four up Sgemm starts
// goroutines. Its sums are at most gonumInner, so float32 holds them exactly.
// All three sizes are multiples of 64.
const (
	gonumRows  = 64
	gonumInner = 512
	gonumCols  = 192
)

// gonumPanels returns the number of floats in the panels of a, b and a·b.
func gonumPanels(rows, inner, cols int) (a, b, c int) {
	rows, inner, cols = min(rows, gonumRows), min(inner, gonumInner), min(cols, gonumCols)
	return rows * inner, inner * cols, rows * cols
}

func mulGonum(ctx context.Context, dst, a, b flat, ops *int64) error {
	sizeA, sizeB, sizeC := gonumPanels(a.rows, a.cols, b.cols)
	floats := make([]float32, sizeA+sizeB+sizeC)
	left, right, sums := floats[:sizeA], floats[sizeA:sizeA+sizeB], floats[sizeA+sizeB:]
	var w subproduct
	for w.j = 0; w.j < b.cols; w.j += gonumCols {
		w.cols = min(gonumCols, b.cols-w.j)
		for w.k = 0; w.k < a.cols; w.k += gonumInner {
			w.inner = min(gonumInner, a.cols-w.k)
			liftFloats(right, b, w.k, w.j, w.inner, w.cols)
			for w.i = 0; w.i < a.rows; w.i += gonumRows {
				if err := ctx.Err(); err != nil {
					return err
				}
				w.rows = min(gonumRows, a.rows-w.i)
				liftFloats(left, a, w.i, w.k, w.rows, w.inner)
				mulFloats(sums, left, right, w, ops)
				thresholdFloats(dst, sums, w)
			}
		}
	}
	return nil
}

// liftFloats writes the rows × cols entries of f from (top, left) as 0 and 1.
// The part starts on a word, and ends on one or at the edge of f.
func liftFloats(panel []float32, f flat, top, left, rows, cols int) {
	clear(panel[:rows*cols])
	for i := range rows {
		out := panel[i*cols:]
		for w, word := range f.row(top + i)[left/64 : (left+cols+63)/64] {
			for ; word != 0; word &= word - 1 {
				out[w*64+bits.TrailingZeros64(word)] = 1
			}
		}
	}
}

// mulFloats sets c to a·b. Sgemm skips the zeros of a, which is a shortcut, so
// the counted form takes one dot product for each entry instead.
func mulFloats(c, a, b []float32, w subproduct, ops *int64) {
	var impl gonum.Implementation
	if ops == nil {
		impl.Sgemm(blas.NoTrans, blas.NoTrans, w.rows, w.cols, w.inner, 1, a, w.inner, b, w.cols, 0, c, w.cols)
		return
	}
	for i := range w.rows {
		for j := range w.cols {
			c[i*w.cols+j] = impl.Sdot(w.inner, a[i*w.inner:], 1, b[j:], w.cols)
			tally(ops, w.inner)
		}
	}
}

func thresholdFloats(dst flat, sums []float32, w subproduct) {
	for i := range w.rows {
		out := dst.row(w.i + i)[w.j/64:]
		for j, sum := range sums[i*w.cols : (i+1)*w.cols] {
			var bit uint64
			if sum > 0 {
				bit = 1
			}
			out[j/64] |= bit << (j % 64)
		}
	}
}
