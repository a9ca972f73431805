package weights

// Components returns the strongly connected components of the graph in which
// vertex v points to successors[v]. Each comes after all that it points to.
// This is Tarjan's algorithm on a stack of its own, so chains may be long.
func Components(successors [][]int32) [][]int32 {
	type frame struct{ vertex, edge, number int32 }
	n := len(successors)
	done := int32(n + 1)
	low := make([]int32, n) // 0 until seen, done once in a component
	members := make([]int32, 0, n)
	var components [][]int32
	var open []int32
	var frames []frame
	enter := func(v int32) {
		open = append(open, v)
		low[v] = int32(len(open))
		frames = append(frames, frame{vertex: v, number: low[v]})
	}
	for root := range int32(n) {
		if low[root] == 0 {
			enter(root)
		}
		for len(frames) > 0 {
			f := &frames[len(frames)-1]
			if next := successors[f.vertex]; int(f.edge) < len(next) {
				if w := next[f.edge]; low[w] == 0 {
					enter(w)
				} else {
					low[f.vertex] = min(low[f.vertex], low[w])
					f.edge++
				}
				continue
			}
			if low[f.vertex] == f.number {
				first := len(members)
				members = append(members, open[f.number-1:]...)
				open = open[:f.number-1]
				for _, v := range members[first:] {
					low[v] = done
				}
				components = append(components, members[first:len(members):len(members)])
			}
			frames = frames[:len(frames)-1]
		}
	}
	return components
}
