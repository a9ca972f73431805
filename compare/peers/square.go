package main

import (
	"iter"
	"math/bits"
	"math/rand/v2"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/peers/internal/graphblas"
)

// A square is a bit matrix in no library's layout, whose side is a multiple of
// 64. Its plain loops give the right answers.
type square [][]uint64

func newSquare(n int) square {
	s := make(square, n)
	for i := range s {
		s[i] = make([]uint64, n/64)
	}
	return s
}

// plainProductUpTo is the largest side at which classes works its product out.
const plainProductUpTo = 1024

// classes gives each index one of two classes, and sets half of the entries
// where they agree. A large product is then set wherever they agree: the chance
// that an entry is not is about (3/4)^(n/2).
func classes(n int) (a, b, product square) {
	random := rand.New(rand.NewPCG(seed, 0))
	class := make([]uint64, n/64)
	for w := range class {
		class[w] = random.Uint64()
	}
	a, b, product = newSquare(n), newSquare(n), newSquare(n)
	for i := range n {
		for w, agree := range class {
			if class[i/64]>>(i%64)&1 == 0 {
				agree = ^agree
			}
			a[i][w], b[i][w], product[i][w] = agree&random.Uint64(), agree&random.Uint64(), agree
		}
	}
	if n <= plainProductUpTo {
		product = a.times(b)
	}
	return a, b, product
}

func uniform(n int, density float64) (a, b square) {
	random := rand.New(rand.NewPCG(seed, 0))
	a, b = newSquare(n), newSquare(n)
	for _, s := range []square{a, b} {
		for _, row := range s {
			for j := range n {
				if random.Float64() < density {
					row[j/64] |= 1 << (j % 64)
				}
			}
		}
	}
	return a, b
}

func (s square) columnsIn(i int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s[i] {
			for ; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (s square) times(right square) square {
	product := newSquare(len(s))
	for i, row := range product {
		for k := range s.columnsIn(i) {
			for w, word := range right[k] {
				row[w] |= word
			}
		}
	}
	return product
}

func (s square) rowTimesMod2(i int, right square) []uint64 {
	row := make([]uint64, len(s[i]))
	for k := range s.columnsIn(i) {
		for w, word := range right[k] {
			row[w] ^= word
		}
	}
	return row
}

func (s square) boolmat() *boolmat.Matrix {
	m := boolmat.New(len(s), len(s))
	for i, row := range s {
		for w, word := range row {
			m.OrWord(i, w, word)
		}
	}
	return m.Clone() // as compact as a product's result
}

func (s square) entries() (e graphblas.Entries) {
	for i := range s {
		for j := range s.columnsIn(i) {
			e.Add(i, j)
		}
	}
	return e
}

func (s square) holds(e graphblas.Entries) bool {
	for k, j := range e.Cols {
		if s[e.Rows[k]][j/64]>>(j%64)&1 == 0 {
			return false
		}
	}
	return true
}
