package valiant

import (
	"context"
	"io"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

type (
	// Graph is [graph.Graph].
	Graph = graph.Graph
	// Edge is [graph.Edge].
	Edge = graph.Edge
	// PathOptions is [graph.PathOptions].
	PathOptions = graph.PathOptions
	// PathSet is [graph.PathSet].
	PathSet = graph.PathSet
	// GraphOptions has the fields of [graph.ReadOptions].
	GraphOptions graph.ReadOptions
)

// ReadGraph calls [graph.Read].
func ReadGraph(r io.Reader, opts GraphOptions) (*Graph, error) {
	return graph.Read(r, graph.ReadOptions(opts))
}

// Paths calls [graph.Paths].
func Paths(ctx context.Context, g *grammar.Grammar, in *Graph, opts PathOptions) (*PathSet, error) {
	return graph.Paths(ctx, g, in, opts)
}

// Intersect calls [graph.Intersect].
func Intersect(ctx context.Context, g *grammar.Grammar, in *Graph, opts PathOptions) (*grammar.Grammar, error) {
	return graph.Intersect(ctx, g, in, opts)
}
