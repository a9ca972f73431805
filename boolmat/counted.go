package boolmat

// The plain forms of the bit kernels, which count their work. One operation is
// one entry of a row that is ORed, or ANDed and ORed, into another.

import (
	"context"
	"math/bits"
)

// countCubic is the product by definition. It does the same work whatever the
// operands hold.
func countCubic(ctx context.Context, dst, a, b flat, ops *int64) error {
	for i := range a.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		out, left := dst.row(i), a.row(i)
		for k := range a.cols {
			mask := -(left[k/64] >> (k % 64) & 1)
			for w, word := range b.row(k) {
				out[w] |= mask & word
			}
			tally(ops, b.cols)
		}
	}
	return nil
}

// countSparse ORs one row of b for each set bit of a.
func countSparse(ctx context.Context, dst, a, b flat, ops *int64) error {
	for i := range a.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		out := dst.row(i)
		for w, word := range a.row(i) {
			for ; word != 0; word &= word - 1 {
				unionOfRows(out, out, b.row(w*64+bits.TrailingZeros64(word)))
				tally(ops, b.cols)
			}
		}
	}
	return nil
}

// tableWidth returns how many rows of the right operand share a table: about
// log₂ rows, so that building a table costs no more than using it.
func tableWidth(rows, inner int) int { return max(1, min(bits.Len(uint(rows))-1, inner)) }

// countFourRussians tabulates the ORs of all subsets of a few rows of b, and
// then needs one look-up for each row of a.
func countFourRussians(ctx context.Context, dst, a, b flat, ops *int64) error {
	width := tableWidth(a.rows, a.cols)
	table := newFlat(1<<width, b.cols)
	for k := 0; k < a.cols; k += width {
		if err := ctx.Err(); err != nil {
			return err
		}
		group := min(width, a.cols-k)
		for subset := 1; subset < 1<<group; subset++ {
			unionOfRows(table.row(subset), table.row(subset&(subset-1)), b.row(k+bits.TrailingZeros(uint(subset))))
			tally(ops, b.cols)
		}
		for i := range a.rows {
			unionOfRows(dst.row(i), dst.row(i), table.row(int(bitsAt(a.row(i), k, group))))
			tally(ops, b.cols)
		}
	}
	return nil
}

func unionOfRows(dst, x, y []uint64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for w := range dst {
		dst[w] = x[w] | y[w]
	}
}
