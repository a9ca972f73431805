package graph

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// PathOptions say which paths [Paths] looks for, and how. The zero value asks
// for all pairs of vertices, as fast as possible.
type PathOptions struct {
	// From and To list the vertices at which a path may start and end, such as
	// an automaton's initial and final states. An empty list allows any. Only
	// what the listed vertices need is computed.
	From, To []int
	// Witnesses keeps what [PathSet.Witness] needs: the round in which each
	// nested pair was found.
	Witnesses bool
	// Costs tells [Intersect] that the weights are costs, so that the rules that
	// it adds weigh 0 and not 1.
	Costs bool

	Kernel    boolmat.Kernel // checked, and otherwise without effect
	ISA       boolmat.ISA    // likewise
	Threads   int            // the most threads; 0 for GOMAXPROCS
	MaxMemory int64          // in bytes; 0 for the default of package chart

	// Progress is told now and then how many pairs all symbols join so far.
	Progress func(found int64)
}

// A PathSet holds the pairs of vertices that are joined by a path whose labels
// spell a sentence. It is safe for concurrent use.
type PathSet struct {
	answer *answer
}

type answer struct {
	rows    []set // by vertex
	numbers numbering
	count   int64
	tracer  *tracer // nil without witnesses
}

// Paths answers a context-free path query: it finds the pairs of vertices of
// graph that are joined by a path whose labels spell a sentence of g. Paths may
// repeat vertices and edges. If g derives the empty string, each vertex is
// joined to itself.
//
// It stops promptly with the context's error when that ends, and with a
// LimitError of package chart past the memory limit.
func Paths(ctx context.Context, g *grammar.Grammar, graph *Graph, opts PathOptions) (*PathSet, error) {
	if err := opts.check(graph); err != nil {
		return nil, err
	}
	m := meter.New(ctx, &chart.Budget{Limit: opts.MaxMemory})
	g, matches := bind(m, g, graph, opts.Costs)
	if m.Err != nil {
		return nil, m.Err
	}
	s, err := newSolver(m, g, graph, matches, opts, false)
	if err != nil {
		return nil, err
	}
	s.summarise()
	s.close(vertexSet(s.vertices, opts.To), func(yield func(int32) bool) {
		for v := range s.sources.EachSet() {
			yield(s.find(item{s.start, int32(v)}))
		}
	})
	a := &answer{rows: meter.Make[set](s.meter, s.vertices), numbers: s.numbers}
	if err := cmp.Or(s.meter.Err, ctx.Err()); err != nil {
		return nil, err
	}
	for v := range s.sources.EachSet() {
		row := s.answerOf(item{s.start, int32(v)})
		a.rows[v] = row.set
		a.count += int64(row.count)
	}
	if opts.Witnesses {
		a.tracer = &tracer{
			automaton: s.automaton, history: s.history, g: g, edges: s.edges,
			budget: m.Budget, meter: meter.New(ctx, m.Budget), searches: map[item]*search{},
		}
	}
	return &PathSet{a}, nil
}

func (o PathOptions) check(graph *Graph) error {
	for _, ends := range [][]int{o.From, o.To} {
		for _, v := range ends {
			if v < 0 || v >= len(graph.vertices) {
				return fmt.Errorf("there is no vertex number %d in a graph of %d vertices", v, len(graph.vertices))
			}
		}
	}
	if o.Threads < 0 || o.MaxMemory < 0 {
		return fmt.Errorf("threads %d and memory %d must not be negative", o.Threads, o.MaxMemory)
	}
	if int(o.Kernel) >= len(boolmat.Kernels()) {
		return fmt.Errorf("there is no kernel number %d", o.Kernel)
	}
	_, err := o.ISA.Resolve()
	return err
}

// Has reports whether the pair is in the set.
func (s *PathSet) Has(from, to int) bool {
	a := s.answer
	return from >= 0 && from < len(a.rows) && to >= 0 && to < len(a.rows) && a.numbers.holds(a.rows[from], int32(to))
}

// All yields the pairs, ordered by the first vertex's number and then the second's.
func (s *PathSet) All() iter.Seq2[int, int] {
	a := s.answer
	return func(yield func(from, to int) bool) {
		sorter := newAccumulator(len(a.rows))
		for from, row := range a.rows {
			for to := range a.numbers.inOrder(row, &sorter) {
				if !yield(from, int(to)) {
					return
				}
			}
		}
	}
}

// Count returns the number of pairs.
func (s *PathSet) Count() int64 { return s.answer.count }
