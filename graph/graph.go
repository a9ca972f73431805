// Package graph holds labelled graphs, reads them from files, and answers
// context-free path queries on them.
//
// A label matches the terminal with exactly that text. In a graph read from
// N-Triples it also matches the predicate's IRI and its local name.
//
// A symbol that ends in _i is indexed, if the graph has labels such as call_i_7
// or call_7 for a terminal call_i. A rule with indexed symbols stands for one
// rule for each index, the same in all of them.
package graph

import (
	"cmp"
	"slices"
	"strconv"
)

// A Graph is a directed graph with named vertices and labelled edges: a graph
// database, a program's data flow, a word lattice or a finite automaton. The zero
// value is empty and ready to use. Slices that its methods return must not be
// changed.
type Graph struct {
	vertices []string
	numbers  map[string]int // of the vertices that are not in integers
	integers []int32        // by the value of a name: the vertex's number plus 1, or 0

	edges        []Edge
	labels       []string
	labelNumbers map[string]int32
	labelCounts  []int32 // the edges with each label
	labelOf      []int32 // by edge
	iris         bool    // the labels are predicates of RDF
}

// An Edge joins two vertices, given by number.
type Edge struct {
	From  int
	Label string
	To    int
}

// The table of integer names may have this many entries, and so many more for
// each vertex.
const (
	integerSlack     = 1 << 18
	integersByVertex = 8
)

// plainInteger returns the value of a name such as 42, and -1 for any other.
func plainInteger(name string) int {
	if name == "" || len(name) > 9 || name[0] == '0' && len(name) > 1 {
		return -1
	}
	value := 0
	for i := range len(name) {
		if name[i]-'0' > 9 {
			return -1
		}
		value = 10*value + int(name[i]-'0')
	}
	return value
}

// AddVertex returns the number of the vertex with this name, new or known.
// Vertices count from 0 in the order added.
func (g *Graph) AddVertex(name string) int {
	if number, ok := g.Vertex(name); ok {
		return number
	}
	return g.newVertex(name)
}

func (g *Graph) newVertex(name string) int {
	number := len(g.vertices)
	if number == cap(g.vertices) {
		g.vertices = slices.Grow(g.vertices, number) // append would copy five times as much
	}
	g.vertices = append(g.vertices, name)
	if value := plainInteger(name); value >= 0 && value < integerSlack+integersByVertex*number {
		if value >= len(g.integers) {
			g.integers = append(g.integers, make([]int32, value+1-len(g.integers))...)
		}
		g.integers[value] = int32(number + 1)
		return number
	}
	if g.numbers == nil {
		g.numbers = map[string]int{}
	}
	g.numbers[name] = number
	return number
}

// AddEdge adds an edge, and its vertices if they are new. Repeating an edge
// changes no answer.
func (g *Graph) AddEdge(from, label, to string) {
	g.addEdge(g.AddVertex(from), g.addLabel(label), g.AddVertex(to))
}

func (g *Graph) addEdge(from int, label int32, to int) {
	g.edges, g.labelOf = append(g.edges, Edge{from, g.labels[label], to}), append(g.labelOf, label)
	g.labelCounts[label]++
}

func (g *Graph) addLabel(label string) int32 {
	number, ok := g.labelNumbers[label]
	if !ok {
		if g.labelNumbers == nil {
			g.labelNumbers = map[string]int32{}
		}
		number = int32(len(g.labels))
		g.labelNumbers[label], g.labels, g.labelCounts = number, append(g.labels, label), append(g.labelCounts, 0)
	}
	return number
}

// AddInverse adds the reverse of each edge. That of x is labelled x_r, and that
// of the indexed x_i is labelled x_r_i, with the same index.
func (g *Graph) AddInverse() {
	inverses := make([]int32, len(g.labels))
	for number := range inverses {
		inverses[number] = g.addLabel(inverseLabel(g.labels[number]))
	}
	g.edges, g.labelOf = slices.Grow(g.edges, len(g.edges)), slices.Grow(g.labelOf, len(g.edges))
	for i, e := range g.edges {
		g.addEdge(e.To, inverses[g.labelOf[i]], e.From)
	}
}

// Vertex looks a vertex up by name.
func (g *Graph) Vertex(name string) (int, bool) {
	if value := plainInteger(name); uint(value) < uint(len(g.integers)) && g.integers[value] != 0 {
		return int(g.integers[value] - 1), true
	}
	number, ok := g.numbers[name]
	return number, ok
}

// Vertices returns the names of the vertices, indexed by number.
func (g *Graph) Vertices() []string { return g.vertices }

// Edges returns the edges in the order added.
func (g *Graph) Edges() []Edge { return g.edges }

// sortIntegerVertices renumbers the vertices in numerical order, if all their
// names are integers. It returns their new numbers, or nil, and leaves the edges.
func (g *Graph) sortIntegerVertices() []int32 {
	type vertex struct {
		value int64
		old   int
	}
	var others []vertex
	for name, old := range g.numbers {
		value, err := strconv.ParseInt(name, 10, 64)
		if err != nil {
			return nil
		}
		others = append(others, vertex{value, old})
	}
	compare := func(a, b vertex) int { return cmp.Or(cmp.Compare(a.value, b.value), a.old-b.old) }
	slices.SortFunc(others, compare)
	names, renumbered := make([]string, 0, len(g.vertices)), make([]int32, len(g.vertices))
	place := func(old int) int {
		renumbered[old], names = int32(len(names)), append(names, g.vertices[old])
		return len(names) - 1
	}
	for value, entry := range g.integers {
		if v := (vertex{int64(value), int(entry - 1)}); entry != 0 {
			for ; len(others) > 0 && compare(others[0], v) < 0; others = others[1:] {
				g.numbers[g.vertices[others[0].old]] = place(others[0].old)
			}
			g.integers[value] = int32(place(v.old) + 1)
		}
	}
	for _, v := range others {
		g.numbers[g.vertices[v.old]] = place(v.old)
	}
	g.vertices = names
	return renumbered
}
