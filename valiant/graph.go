package valiant

// These names forward to package graph, which new code should use. They are types of
// their own because apidiff takes an alias of another package's type for a break.

import (
	"context"
	"io"
	"iter"
	"unsafe"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

// Graph converts to [graph.Graph].
type Graph graph.Graph

// Edge converts to [graph.Edge].
type Edge graph.Edge

// PathOptions converts to [graph.PathOptions].
type PathOptions graph.PathOptions

// PathSet converts to [graph.PathSet].
type PathSet graph.PathSet

// GraphOptions are as in [graph.ReadOptions].
type GraphOptions struct {
	Name      string
	LabelLast bool
	MaxMemory int64
}

// ReadGraph calls [graph.Read].
func ReadGraph(r io.Reader, opts GraphOptions) (*Graph, error) {
	read, err := graph.Read(r, graph.ReadOptions{Name: opts.Name, LabelLast: opts.LabelLast, MaxMemory: opts.MaxMemory})
	return (*Graph)(read), err
}

// Paths calls [graph.Paths].
func Paths(ctx context.Context, g *grammar.Grammar, in *Graph, opts PathOptions) (*PathSet, error) {
	set, err := graph.Paths(ctx, g, (*graph.Graph)(in), graph.PathOptions(opts))
	return (*PathSet)(set), err
}

// Intersect calls [graph.Intersect].
func Intersect(ctx context.Context, g *grammar.Grammar, in *Graph, opts PathOptions) (*grammar.Grammar, error) {
	return graph.Intersect(ctx, g, (*graph.Graph)(in), graph.PathOptions(opts))
}

// AddEdge calls [graph.Graph.AddEdge].
func (g *Graph) AddEdge(from, label, to string) { (*graph.Graph)(g).AddEdge(from, label, to) }

// AddVertex calls [graph.Graph.AddVertex].
func (g *Graph) AddVertex(name string) int { return (*graph.Graph)(g).AddVertex(name) }

// Edges calls [graph.Graph.Edges].
func (g *Graph) Edges() []Edge { return ownEdges((*graph.Graph)(g).Edges()) }

// Vertex calls [graph.Graph.Vertex].
func (g *Graph) Vertex(name string) (int, bool) { return (*graph.Graph)(g).Vertex(name) }

// Vertices calls [graph.Graph.Vertices].
func (g *Graph) Vertices() []string { return (*graph.Graph)(g).Vertices() }

// All calls [graph.PathSet.All].
func (s *PathSet) All() iter.Seq2[int, int] { return (*graph.PathSet)(s).All() }

// Count calls [graph.PathSet.Count].
func (s *PathSet) Count() int64 { return (*graph.PathSet)(s).Count() }

// Has calls [graph.PathSet.Has].
func (s *PathSet) Has(from, to int) bool { return (*graph.PathSet)(s).Has(from, to) }

// Witness calls [graph.PathSet.Witness].
func (s *PathSet) Witness(ctx context.Context, from, to int) ([]Edge, error) {
	path, err := (*graph.PathSet)(s).Witness(ctx, from, to)
	return ownEdges(path), err
}

func ownEdges(edges []graph.Edge) []Edge {
	return unsafe.Slice((*Edge)(unsafe.SliceData(edges)), len(edges))
}
