package graph

// components finds the strongly connected components of a graph by Tarjan's
// algorithm, on a stack of its own. It returns the vertices with each component
// in one piece and after all that it points to, and for each vertex the first
// of its component.
func components(successors lists[int32]) (order, first []int32) {
	type frame struct{ vertex, edge, number int32 }
	n := successors.keys()
	done := int32(n + 1)
	low := make([]int32, n) // 0 until seen, done once in a component
	order, first = make([]int32, 0, n), make([]int32, n)
	var open []int32
	var frames []frame
	for root := range int32(n) {
		if low[root] == 0 && successors.starts[root] == successors.starts[root+1] {
			low[root], first[root], order = done, root, append(order, root)
		}
		for next := root; low[next] == 0 || len(frames) > 0; {
			if low[next] == 0 {
				open = append(open, next)
				low[next] = int32(len(open))
				frames = append(frames, frame{next, successors.starts[next], low[next]})
			}
			f := &frames[len(frames)-1]
			least, end := low[f.vertex], successors.starts[f.vertex+1]
			for ; f.edge < end; f.edge++ {
				if next = successors.items[f.edge]; low[next] == 0 {
					break
				}
				least = min(least, low[next])
			}
			if low[f.vertex] = least; f.edge < end {
				continue
			}
			if least == f.number {
				for _, v := range open[least-1:] {
					low[v], first[v], order = done, f.vertex, append(order, v)
				}
				open = open[:least-1]
			}
			frames = frames[:len(frames)-1]
		}
	}
	return order, first
}

// componentBytes is the most that components takes for a vertex.
const componentBytes = 32
