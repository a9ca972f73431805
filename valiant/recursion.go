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
	"math/bits"

	"github.com/valiant/valiant/boolmat"
)

// recurse fills the table in Valiant's order.
func (s *schedule) recurse() {
	s.start()
	if s.milestone == nil {
		s.compute(noThread, 0, 1<<bits.Len(uint(s.posts-1)))
		return
	}
	// The same calls, with the upper levels of compute taken breadth first.
	side := max(firstLevel, s.leaf, s.tile)
	s.share((s.posts+side-1)/side, func(job int) { s.compute(noThread, job*side, side) })
	for ; side < s.posts && !s.stopped(); side *= 2 {
		posts, rest := float64(s.posts), float64(s.posts%side)
		s.milestone(((posts-rest)*float64(side) + rest*rest) / (posts * posts))
		s.share((s.posts+side-1)/(2*side), func(job int) { s.complete(noThread, 2*job*side, (2*job+1)*side, side) })
	}
}

// compute fills the triangle over the posts from ≤ p < from+side.
func (s *schedule) compute(thread, from, side int) {
	if from >= s.posts || s.stopped() {
		return
	}
	posts := s.span(from, side)
	if thread == noThread && side <= max(s.leaf, s.tile) {
		thread = s.acquire()
		defer s.release(thread, s.work(posts, posts))
	}
	if from == s.posts-1 { // no span starts at the last post
		return
	}
	if side <= s.leaf {
		s.finishLeaf(thread, posts, posts)
		return
	}
	half := side / 2
	if thread == noThread && s.threads > 1 && from+half < s.posts {
		fork(func() { s.compute(noThread, from, half) }, func() { s.compute(noThread, from+half, half) })
	} else {
		s.compute(thread, from, half)
		s.compute(thread, from+half, half)
	}
	s.complete(thread, from, from+half, half)
}

// complete fills the square of the given side whose corner is at (top, left).
func (s *schedule) complete(thread, top, left, side int) {
	if left >= s.posts {
		return
	}
	rows, cols := s.span(top, side), s.span(left, side)
	if s.staysEmpty(rows, cols) || s.stopped() {
		if thread == noThread {
			s.advance(s.work(rows, cols))
		}
		return
	}
	if thread == noThread && side <= max(s.leaf, s.tile) {
		thread = s.acquire()
		defer s.release(thread, s.work(rows, cols))
	}
	if side <= s.leaf {
		s.finishLeaf(thread, rows, cols)
		return
	}
	half := side / 2
	bottom, right := top+half, left+half
	s.complete(thread, bottom, left, half)
	if thread == noThread && s.threads > 1 && right < s.posts {
		fork(func() { s.extend(noThread, top, bottom, left, half) }, func() { s.extend(noThread, bottom, left, right, half) })
	} else {
		s.extend(thread, top, bottom, left, half)
		s.extend(thread, bottom, left, right, half)
	}
	s.addSplits(thread, top, bottom, right, half)
	s.extend(thread, top, left, right, half)
}

// extend adds the last split points that a square lacks, and completes it.
func (s *schedule) extend(thread, top, splits, left, side int) {
	s.addSplits(thread, top, splits, left, side)
	s.complete(thread, top, left, side)
}

// addSplits adds to the square at (top, left) what each rule derives through the
// split points from splits on.
func (s *schedule) addSplits(thread, top, splits, left, side int) {
	window := boolmat.Window{Rows: s.span(top, side), Inner: s.span(splits, side), Cols: s.span(left, side)}
	if left >= s.posts || s.pastBand(window.Rows, window.Cols) {
		return
	}
	if thread == noThread {
		s.multiplyTiles(window)
	} else {
		s.multiply(thread, window)
	}
	report(s.trace, window)
}
