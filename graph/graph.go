// Package graph holds labelled graphs, reads them from files, and answers
// context-free path queries on them.
package graph

// A Graph is a directed graph with named vertices and labelled edges: a graph
// database, a word lattice or a finite automaton. The zero value is empty and
// ready to use. Slices that its methods return must not be changed.
type Graph struct {
	vertices []string
	numbers  map[string]int
	edges    []Edge
}

// An Edge joins two vertices, given by number. A label matches the terminal
// with exactly that text.
type Edge struct {
	From  int
	Label string
	To    int
}

// AddVertex returns the number of the vertex with this name, new or known.
// Vertices count from 0 in the order added.
func (g *Graph) AddVertex(name string) int {
	number, ok := g.numbers[name]
	if !ok {
		if g.numbers == nil {
			g.numbers = map[string]int{}
		}
		number = len(g.vertices)
		g.numbers[name] = number
		g.vertices = append(g.vertices, name)
	}
	return number
}

// AddEdge adds an edge, and its vertices if they are new. Repeating an edge
// changes no answer.
func (g *Graph) AddEdge(from, label, to string) {
	g.edges = append(g.edges, Edge{g.AddVertex(from), label, g.AddVertex(to)})
}

// Vertex looks a vertex up by name.
func (g *Graph) Vertex(name string) (int, bool) {
	number, ok := g.numbers[name]
	return number, ok
}

// Vertices returns the names of the vertices, indexed by number.
func (g *Graph) Vertices() []string { return g.vertices }

// Edges returns the edges in the order added.
func (g *Graph) Edges() []Edge { return g.edges }
