// Package equations finds the least non-negative solution of x = f(x), where f
// is a polynomial of degree at most two with non-negative coefficients. That
// solution is the sum over all derivations through a cycle of rules. It may be
// infinite.
package equations

import (
	"github.com/valiant/valiant/forest/internal/heap"
	"github.com/valiant/valiant/forest/internal/scaled"
)

// None is the Second of a linear [Term].
const None = -1

// A Term adds Factor × x[First] × x[Second] to f(x)[Head]. Lists of terms are
// ordered by Head.
type Term struct {
	Head, First, Second int32
	Factor              scaled.Number
}

// A Meter is told of the bytes and steps that solving takes, and reports
// whether to go on. After a refusal the results mean nothing.
type Meter func(bytes int64, steps int) bool

// A cycle whose weight is within this of 1 counts as diverging: rounding of the
// weights alone could put it on either side.
const margin = 1e-12

type entry struct {
	column int32
	value  scaled.Number
}

const entryBytes = 2 * 24 // with room to grow

// Linear is the matrix A of x = Ax + b after Gaussian elimination, ready for any
// b. It stays sparse if most terms refer to earlier unknowns.
type Linear struct {
	lower, upper [][]entry
	star         []scaled.Number // 1 + a + a² + … for each pivot a
	bytes        int64
}

type column int32

func (c column) Before(other column) bool { return c < other }

// Eliminate prepares a system of linear terms in size unknowns.
func Eliminate(size int, terms []Term, meter Meter) *Linear {
	l := &Linear{lower: make([][]entry, size), upper: make([][]entry, size), star: make([]scaled.Number, size)}
	row := make([]scaled.Number, size)
	var filled heap.Heap[column]
	add := func(c int32, value scaled.Number) {
		if row[c].IsZero() && !value.IsZero() {
			filled.Push(column(c))
		}
		row[c] = row[c].Plus(value)
	}
	for r := range int32(size) {
		for ; len(terms) > 0 && terms[0].Head == r; terms = terms[1:] {
			add(terms[0].First, terms[0].Factor)
		}
		l.star[r] = scaled.One()
		steps := 1
		for len(filled) > 0 {
			c := int32(filled.Pop())
			value := row[c]
			row[c] = scaled.Number{}
			switch {
			case c < r:
				value = value.Times(l.star[c])
				l.lower[r] = append(l.lower[r], entry{c, value})
				for _, e := range l.upper[c] {
					add(e.column, value.Times(e.value))
				}
				steps += len(l.upper[c])
			case c > r:
				l.upper[r] = append(l.upper[r], entry{c, value})
			case value.Float() < 1-margin:
				l.star[r] = scaled.Of(1 / (1 - value.Float()))
			default:
				l.star[r] = scaled.Infinity()
			}
		}
		bytes := entryBytes * int64(2+len(l.lower[r])+len(l.upper[r]))
		l.bytes += bytes
		if !meter(bytes, steps) {
			break
		}
	}
	return l
}

// Solve replaces b with the least solution.
func (l *Linear) Solve(b []scaled.Number) {
	for r, entries := range l.lower {
		b[r] = b[r].Plus(dot(entries, b))
	}
	for r := len(b) - 1; r >= 0; r-- {
		b[r] = b[r].Plus(dot(l.upper[r], b)).Times(l.star[r])
	}
}

func dot(entries []entry, x []scaled.Number) scaled.Number {
	var sum scaled.Sum
	for _, e := range entries {
		sum.AddProduct(e.value, x[e.column])
	}
	return sum.Number()
}
