package valiant

import (
	"context"
	"io"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

// Path queries live in package graph. These are their names in this package.
type (
	Graph        = graph.Graph       // Graph is [graph.Graph].
	Edge         = graph.Edge        // Edge is [graph.Edge].
	PathOptions  = graph.PathOptions // PathOptions is [graph.PathOptions].
	PathSet      = graph.PathSet     // PathSet is [graph.PathSet].
	GraphOptions graph.ReadOptions   // GraphOptions has the fields of [graph.ReadOptions].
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
