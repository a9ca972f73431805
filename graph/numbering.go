package graph

import "iter"

// A numbering gives some of the vertices a column.
type numbering struct {
	vertices []int32 // by column
	columns  []int32 // by vertex: its column plus 1, or 0
}

func (n *numbering) add(vertex int32) (column int32) {
	if n.columns[vertex] == 0 {
		n.vertices = append(n.vertices, vertex)
		n.columns[vertex] = int32(len(n.vertices))
	}
	return n.columns[vertex] - 1
}

func (n *numbering) holds(row set, vertex int32) bool {
	return n.columns[vertex] != 0 && row.has(n.columns[vertex]-1)
}

// inOrder yields the vertices of a row in the order of their numbers. The sorter
// must be as wide as the graph.
func (n *numbering) inOrder(row set, sorter *accumulator) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for w, word := range row.words() {
			for column := range columnsOf(w, word) {
				sorter.addColumn(n.vertices[column])
			}
		}
		sorter.reset()
		for w, word := range sorter.take().words() {
			for vertex := range columnsOf(w, word) {
				if !yield(vertex) {
					return
				}
			}
		}
	}
}
