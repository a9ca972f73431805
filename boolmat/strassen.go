package boolmat

// The Strassen kernel needs subtraction, so it counts witnesses in the ring of
// integers modulo 2⁶⁴ and then asks which counts are not zero.
//
// Several columns of the right operand share a word, as the digits of one
// number in a base greater than the inner dimension. The product is linear in
// that operand, so the digits of each word of the result are the counts of
// those columns. Digits borrow from each other on the way, and words wrap
// around, but the final counts are smaller than the base and so read back
// exactly. The left operand is not packed: its entries grow at most fourfold
// with each level of the recursion, which 32 bits hold for 15 levels.

import (
	"context"
	"math/bits"

	"github.com/valiant/valiant/boolmat/internal/winograd"
)

// A strassen holds the thresholds of the kernel.
type strassen struct {
	cutoff int  // a product with a side of at most this many entries is done by definition
	panel  int  // the longest side lifted at once, which bounds memory and depth; at most 2¹⁵
	packed bool // whether columns share words
}

var (
	tunedStrassen = strassen{cutoff: 256, panel: 8192, packed: true}
	// A level of recursion saves operations only from a side of 30 up. The low
	// cutoff costs a few, and lets the exponent show at small sizes.
	countedStrassen = strassen{cutoff: 8, panel: 8192}
)

// A packing says how the columns of a row share words.
type packing struct{ digitBits, digits int }

func (p packing) words(cols int) int { return (cols + p.digits - 1) / p.digits }

// layout returns the largest subproduct, and how to lift and split it.
func (s strassen) layout(rows, inner, cols int) (subproduct, packing, winograd.Cutoff) {
	w := subproduct{rows: min(rows, s.panel), inner: min(inner, s.panel), cols: min(cols, s.panel)}
	p := packing{digitBits: 64, digits: 1}
	if s.packed {
		p.digitBits = bits.Len(uint(w.inner) | 1)
		p.digits = 64 / p.digitBits
	}
	return w, p, winograd.Cutoff{Side: s.cutoff, Cols: p.words(s.cutoff)}
}

// storage returns how many narrow and wide integers the largest subproduct needs.
func (s strassen) storage(rows, inner, cols int) (narrow, wide int) {
	w, p, cutoff := s.layout(rows, inner, cols)
	words := p.words(w.cols)
	narrow, wide = cutoff.Scratch(w.rows, w.inner, words)
	return narrow + w.rows*w.inner, wide + (w.inner+w.rows)*words
}

func (s strassen) bytes(rows, inner, cols int) int64 {
	narrow, wide := s.storage(rows, inner, cols)
	return 4*int64(narrow) + 8*int64(wide)
}

func (s strassen) mul(ctx context.Context, dst, a, b flat, ops *int64) error {
	_, p, cutoff := s.layout(a.rows, a.cols, b.cols)
	narrow, wide := s.storage(a.rows, a.cols, b.cols)
	storage := winograd.Arena{Narrow: make([]int32, narrow), Wide: make([]uint64, wide)}
	var w subproduct
	for w.j = 0; w.j < b.cols; w.j += s.panel {
		w.cols = min(s.panel, b.cols-w.j)
		for w.k = 0; w.k < a.cols; w.k += s.panel {
			w.inner = min(s.panel, a.cols-w.k)
			for w.i = 0; w.i < a.rows; w.i += s.panel {
				w.rows = min(s.panel, a.rows-w.i)
				free := storage
				left, right, counts := free.Operands(w.rows, w.inner, p.words(w.cols))
				if err := p.lift(ctx, left, right, a, b, w); err != nil {
					return err
				}
				done, err := winograd.Mul(ctx, counts, left, right, cutoff, free)
				if err != nil {
					return err
				}
				if ops != nil {
					*ops += done
				}
				p.threshold(dst, counts, w)
			}
		}
	}
	return nil
}

// lift writes a subproduct of a and b as integers.
func (p packing) lift(ctx context.Context, left winograd.Narrow, right winograd.Wide, a, b flat, w subproduct) error {
	for i := range w.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		row, out := a.row(w.i+i), left.Row(i)
		for k := range out {
			col := uint(w.k + k)
			out[k] = int32(row[col/64] >> (col % 64) & 1)
		}
	}
	for k := range w.inner {
		if err := ctx.Err(); err != nil {
			return err
		}
		row, out := b.row(w.k+k), right.Row(k)
		for word := range out {
			first := word * p.digits
			var number uint64
			for run := bitsAt(row, w.j+first, min(p.digits, w.cols-first)); run != 0; run &= run - 1 {
				number |= 1 << (bits.TrailingZeros64(run) * p.digitBits)
			}
			out[word] = number
		}
	}
	return nil
}

// threshold sets the entries of dst whose counts are not zero.
func (p packing) threshold(dst flat, counts winograd.Wide, w subproduct) {
	digit := uint64(1)<<p.digitBits - 1
	for i := range w.rows {
		out := dst.row(w.i + i)
		for word, number := range counts.Row(i) {
			for col := uint(w.j + word*p.digits); number != 0; col++ {
				out[col/64] |= min(number&digit, 1) << (col % 64)
				number >>= p.digitBits
			}
		}
	}
}
