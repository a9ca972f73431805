package weights

import (
	"container/heap"
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
)

// An Edge adds Weight × x[To] to the equation of x[From].
type Edge struct {
	From, To int32
	Weight   float64
}

// maxFill bounds the entries that elimination may create, and with them its
// memory: about 2,000 unknowns that all depend on one another.
const maxFill = 1 << 22

// ErrTooLarge says that a system is too tangled to be solved exactly.
var ErrTooLarge = errors.New("too many symbols derive one another to sum their weights")

// A Linear is the system x = Mx + b with M factored, ready for any b. It is
// safe for concurrent use.
type Linear struct {
	ring   Semiring
	pivots []pivot
}

// A pivot records the elimination of one unknown.
type pivot struct {
	unknown     int32
	star        float64
	row, column []entry // over the unknowns eliminated later
}

type entry struct {
	index  int32
	weight float64
}

// Factor prepares the system of n unknowns whose matrix is the sum of the
// edges. It is Gaussian elimination without subtraction, sparsest unknown first,
// so chains, rings and stars take nearly linear time.
func Factor(ctx context.Context, ring Semiring, n int, edges []Edge) (*Linear, error) {
	m := sparse{ring: ring, rows: make([]map[int32]float64, n), columns: make([]map[int32]bool, n)}
	for _, e := range edges {
		m.add(e.From, e.To, e.Weight)
	}
	m.entries = 0
	waiting := make(candidates, n)
	for v := range int32(n) {
		waiting[v] = candidate{v, m.fill(v)}
	}
	heap.Init(&waiting)
	system := &Linear{ring: ring, pivots: make([]pivot, 0, n)}
	for len(waiting) > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		v := waiting[0].unknown
		if fill := m.fill(v); fill > waiting[0].fill {
			waiting[0].fill = fill
			heap.Fix(&waiting, 0)
			continue
		}
		heap.Pop(&waiting)
		if m.entries > maxFill || m.fill(v) > maxFill {
			return nil, ErrTooLarge
		}
		system.pivots = append(system.pivots, m.eliminate(v))
	}
	return system, nil
}

// Solve replaces b by the least solution of x = Mx + b: x[i] sums, over all
// paths from i to some j, the path's weight times b[j].
func (l *Linear) Solve(b []float64) {
	for step := range l.Steps() {
		if term := l.ring.Times(step.Weight, b[step.To]); step.From == step.To {
			b[step.From] = term
		} else {
			b[step.From] = l.ring.Plus(b[step.From], term)
		}
	}
}

// Steps yields what Solve does, in order. A step adds Weight × b[To] to b[From],
// or multiplies b[From] by Weight if From and To are the same.
func (l *Linear) Steps() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for _, p := range l.pivots {
			if p.star != l.ring.One() && !yield(Edge{p.unknown, p.unknown, p.star}) {
				return
			}
			for _, e := range p.column {
				if !yield(Edge{e.index, p.unknown, e.weight}) {
					return
				}
			}
		}
		for _, p := range slices.Backward(l.pivots) {
			for _, e := range p.row {
				if !yield(Edge{p.unknown, e.index, e.weight}) {
					return
				}
			}
		}
	}
}

// sparse is the part of a matrix that is not yet eliminated.
type sparse struct {
	ring    Semiring
	rows    []map[int32]float64
	columns []map[int32]bool
	entries int
}

func (m *sparse) add(i, j int32, weight float64) {
	if old, ok := m.rows[i][j]; ok {
		m.rows[i][j] = m.ring.Plus(old, weight)
		return
	}
	if m.rows[i] == nil {
		m.rows[i] = map[int32]float64{}
	}
	if m.columns[j] == nil {
		m.columns[j] = map[int32]bool{}
	}
	m.rows[i][j], m.columns[j][i] = weight, true
	m.entries++
}

// fill bounds the entries that eliminating v creates.
func (m *sparse) fill(v int32) int64 { return int64(len(m.rows[v])) * int64(len(m.columns[v])) }

func (m *sparse) eliminate(v int32) pivot {
	p := pivot{unknown: v, star: m.ring.One()}
	if loop, ok := m.rows[v][v]; ok {
		p.star = m.ring.Star(loop)
		delete(m.rows[v], v)
		delete(m.columns[v], v)
	}
	for _, j := range slices.Sorted(maps.Keys(m.rows[v])) {
		p.row = append(p.row, entry{j, m.ring.Times(p.star, m.rows[v][j])})
		delete(m.columns[j], v)
	}
	for _, i := range slices.Sorted(maps.Keys(m.columns[v])) {
		weight := m.rows[i][v]
		p.column = append(p.column, entry{i, weight})
		delete(m.rows[i], v)
		for _, e := range p.row {
			m.add(i, e.index, m.ring.Times(weight, e.weight))
		}
	}
	m.rows[v], m.columns[v] = nil, nil
	return p
}

type candidate struct {
	unknown int32
	fill    int64
}

// candidates is a heap with the least fill on top.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].fill < c[j].fill }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
