package boolmat

import "context"

// mulFlat ORs a·b into dst, on one thread. It serves the lifted kernels, and
// every kernel when ops is set: the kernel then runs in its plain form and adds
// the operations that it did to *ops. If ctx ends, dst holds part of the product.
func mulFlat(ctx context.Context, kernel Kernel, dst, a, b flat, ops *int64) error {
	if a.rows == 0 || a.cols == 0 || b.cols == 0 {
		return ctx.Err()
	}
	switch kernel {
	case Gonum:
		return mulGonum(ctx, dst, a, b, ops)
	case Strassen:
		if ops != nil {
			return countedStrassen.mul(ctx, dst, a, b, ops)
		}
		return tunedStrassen.mul(ctx, dst, a, b, nil)
	case FourRussians:
		return countFourRussians(ctx, dst, a, b, ops)
	case Sparse:
		return countSparse(ctx, dst, a, b, ops)
	}
	return countCubic(ctx, dst, a, b, ops)
}

// flatBytes returns the working storage that mulFlat allocates for these
// dimensions, at most, whether it counts or not.
func flatBytes(kernel Kernel, rows, inner, cols int) int64 {
	switch kernel {
	case Gonum:
		a, b, c := gonumPanels(rows, inner, cols)
		return 4 * int64(a+b+c)
	case Strassen:
		return max(tunedStrassen.bytes(rows, inner, cols), countedStrassen.bytes(rows, inner, cols))
	case FourRussians:
		return 8 * int64((cols+63)/64) << tableWidth(rows, inner)
	}
	return 0
}

// A subproduct is the part of a product that a lifted kernel works on at one time:
// the rows from i, the inner indices from k and the columns from j.
type subproduct struct{ i, k, j, rows, inner, cols int }

// bitsAt returns count ≤ 64 bits of a row, starting at column from.
func bitsAt(row []uint64, from, count int) uint64 {
	word, shift := from/64, from%64
	run := row[word] >> shift
	if shift+count > 64 {
		run |= row[word+1] << (64 - shift)
	}
	return run & (1<<count - 1)
}

// tally adds to a count of operations, if one is kept.
func tally(ops *int64, done int) {
	if ops != nil {
		*ops += int64(done)
	}
}
