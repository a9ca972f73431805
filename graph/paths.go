package graph

import (
	"context"
	"fmt"
	"iter"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// PathOptions say which paths [Paths] looks for, and how. The zero value asks
// for all pairs of vertices, as fast as possible.
type PathOptions struct {
	// From and To list the vertices at which a path may start and end, such as
	// an automaton's initial and final states. An empty list allows any.
	From, To []int
	// Witnesses keeps what [PathSet.Witness] needs: 12 bytes for each pair that
	// any symbol joins.
	Witnesses bool
	// Costs tells [Intersect] that the weights are costs, so that the rules that
	// it adds weigh 0 and not 1.
	Costs bool

	Kernel    boolmat.Kernel // as in [boolmat.Relation.MulAdd]
	ISA       boolmat.ISA    // the instruction set for dense products
	Threads   int            // the most threads for dense products; 0 for GOMAXPROCS
	MaxMemory int64          // in bytes; 0 for the default of package chart

	// Progress is told now and then how many pairs all symbols join so far.
	Progress func(found int64)
}

// A PathSet holds the pairs of vertices that are joined by a path whose labels
// spell a sentence. It is safe for concurrent use.
type PathSet struct {
	closure *pathClosure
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
	closure := newPathClosure(g, graph, opts)
	if err := closure.run(ctx); err != nil {
		return nil, err
	}
	return &PathSet{closure}, nil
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
	if o.Kernel > boolmat.Strassen {
		return fmt.Errorf("there is no kernel number %d", o.Kernel)
	}
	_, err := o.ISA.Resolve()
	return err
}

// Has reports whether the pair is in the set.
func (s *PathSet) Has(from, to int) bool {
	c := s.closure
	return from >= 0 && from < c.side && to >= 0 && to < c.side &&
		c.sources[from] && c.targets[to] && c.joins(c.start, from, to)
}

// All yields the pairs, ordered by the first vertex's number and then the second's.
func (s *PathSet) All() iter.Seq2[int, int] {
	c := s.closure
	return func(yield func(from, to int) bool) {
		for from, allowed := range c.sources {
			if !allowed {
				continue
			}
			for to := range c.ends(c.start, from) {
				if c.targets[to] && !yield(from, to) {
					return
				}
			}
		}
	}
}

// Count returns the number of pairs.
func (s *PathSet) Count() int64 {
	c := s.closure
	var count int64
	if len(c.opts.From) > 0 || len(c.opts.To) > 0 {
		for range s.All() {
			count++
		}
		return count
	}
	known := c.known[c.start]
	if known != nil {
		count = known.Count()
	}
	if c.nullable(c.start) {
		for v := range c.side {
			if known == nil || !known.At(v, v) {
				count++
			}
		}
	}
	return count
}
