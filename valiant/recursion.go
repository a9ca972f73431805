// This file is Valiant's recursion in Okhotin's formulation ("Parsing by matrix
// multiplication generalized to Boolean grammars", 2014).
//
// Give each symbol A a Boolean matrix T[A] over the posts 0..n, with (i, j) set
// when A derives the tokens between them. For each rule A → B C,
//
//	T[A](i, j)  |=  OR over i < k < j of  T[B](i, k) AND T[C](k, j)
//
// which is the product T[B]·T[C]. CYK evaluates it a cell at a time. Valiant
// orders the cells so that nearly all of it happens in a few large products.
//
// compute fills the triangle over a range of posts: its two halves, then the
// square between them. complete fills a square, and has this invariant:
//
//	the triangles over its rows and over its columns are filled, and it holds
//	every item whose split point lies between its rows and its columns.
//
// What is missing splits within the rows or within the columns:
//
//	  ╲   ┌────┐     ┌────┬────┐
//	   ╲  │ L  │     │ 2  │ 4  │      complete 1
//	    ╲ └────┘     ├────┼────┤      2 |= L·1, complete 2  ┐ independent
//	         ╲       │ 1  │ 3  │      3 |= 1·R, complete 3  ┘
//	          ╲      └────┴────┘      4 |= L·3, 4 |= 2·R, complete 4
//	              ⋱       ┌────┐
//	                 ╲    │ R  │
//	                  ╲   └────┘
//
// So a square of side s costs four products and four squares of side s/2, and
// the whole costs as much as multiplying, for any exponent above 2. Products go
// straight into the heads' matrices. Ranges are powers of two clipped to n, and
// nothing is spent past n. At the leaf size a word-parallel closure takes over.

package valiant

import (
	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
)

// Both procedures are passed a nil worker while their range spans several
// tiles. There they may fork. Within a tile, or a leaf, one worker does all.

// compute fills the triangle over the posts from ≤ p < from+side.
func (r *run) compute(w *worker, from, side int) {
	if from >= r.posts-1 || r.stopped() {
		return
	}
	if w == nil && side <= max(r.leaf, boolmat.TileSide) {
		w = r.acquire()
		defer r.release(w, r.span(from, side), r.span(from, side))
	}
	if side <= r.leaf {
		w.closeLeaf(r.span(from, side), r.span(from, side))
		return
	}
	half := side / 2
	if w == nil && r.threads > 1 && from+half < r.posts {
		r.fork(func() { r.compute(nil, from, half) }, func() { r.compute(nil, from+half, half) })
	} else {
		r.compute(w, from, half)
		r.compute(w, from+half, half)
	}
	r.complete(w, from, from+half, half)
}

// complete fills the square of the given side whose corner is at (top, left).
func (r *run) complete(w *worker, top, left, side int) {
	if left >= r.posts {
		return
	}
	rows, cols := r.span(top, side), r.span(left, side)
	if r.staysEmpty(rows, cols) || r.stopped() {
		if w == nil {
			r.advance(squareWork(rows, cols))
		}
		return
	}
	if w == nil && side <= max(r.leaf, boolmat.TileSide) {
		w = r.acquire()
		defer r.release(w, rows, cols)
	}
	if side <= r.leaf {
		w.closeLeaf(rows, cols)
		return
	}
	half := side / 2
	bottom, right := top+half, left+half
	r.complete(w, bottom, left, half)
	if w == nil && r.threads > 1 && right < r.posts {
		r.fork(func() { r.extend(nil, top, bottom, left, half) }, func() { r.extend(nil, bottom, left, right, half) })
	} else {
		r.extend(w, top, bottom, left, half)
		r.extend(w, bottom, left, right, half)
	}
	r.multiply(w, top, bottom, right, half)
	r.extend(w, top, left, right, half)
}

// extend adds the last split points that a square lacks, and completes it.
func (r *run) extend(w *worker, top, splits, left, side int) {
	r.multiply(w, top, splits, left, side)
	r.complete(w, top, left, side)
}

// span clips a range to the input.
func (r *run) span(from, side int) boolmat.Span {
	return boolmat.Span{From: from, To: min(from+side, r.posts)}
}

// staysEmpty reports whether completing a square can be skipped. Each item that
// complete adds rests on an item already in the square, or on a token.
func (r *run) staysEmpty(rows, cols boolmat.Span) bool {
	return r.pastBand(rows, cols) || r.shortcuts && rows.To != cols.From && r.table.empty(rows, cols)
}

// pastBand reports whether every span of a square is longer than is asked for.
func (r *run) pastBand(rows, cols boolmat.Span) bool { return cols.From-(rows.To-1) > r.band }

func (r *run) trace(rows, splits, cols boolmat.Span, final bool) {
	if r.opts.Trace != nil {
		r.opts.Trace(chart.Step{Rows: chart.Range(rows), Splits: chart.Range(splits), Cols: chart.Range(cols), Final: final})
	}
}
