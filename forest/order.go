package forest

// An order ranks ids so that, within one span, children come before parents.
// Ids that derive each other form a cycle and have adjacent ranks. If one of them
// covers a span then all do, so a cycle is in a cell whole or not at all.
type order struct {
	rank     []int32 // by id
	cycle    []cycle // by id; the zero value for an id on no cycle
	hasCycle bool
}

// A cycle is a strongly connected component: the ranks from first on.
type cycle struct{ first, size int32 }

// newOrder is Tarjan's algorithm without recursion. Within a cycle it ranks ids
// as their visits end, which leaves few children ranked after their parents.
func newOrder(ids int, children func([]id, id) []id) order {
	type visit struct {
		id                   id
		number, low          int32
		pendingAt, waitingAt int32
		ownChild             bool
	}
	const ranked = 1<<31 - 1
	var (
		o                = order{rank: make([]int32, ids), cycle: make([]cycle, ids)}
		numbers          = make([]int32, ids) // 0 before the visit
		path             []visit
		pending, waiting []id // children to look at; visited ids without a rank
		visits, ranks    int32
	)
	enter := func(x id) {
		visits++
		numbers[x] = visits
		path = append(path, visit{x, visits, visits, int32(len(pending)), int32(len(waiting)), false})
		pending = children(pending, x)
	}
	for root := range id(ids) {
		if numbers[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := &path[len(path)-1]
			if last := len(pending) - 1; last >= int(v.pendingAt) {
				child := pending[last]
				if numbers[child] == 0 {
					pending = pending[:last]
					enter(child)
					continue
				}
				pending, v.low, v.ownChild = pending[:last], min(v.low, numbers[child]), v.ownChild || child == v.id
				continue
			}
			path, waiting = path[:len(path)-1], append(waiting, v.id)
			if v.low < v.number {
				parent := &path[len(path)-1]
				parent.low = min(parent.low, v.low)
				continue
			}
			var c cycle
			if size := int32(len(waiting)) - v.waitingAt; size > 1 || v.ownChild {
				c, o.hasCycle = cycle{ranks, size}, true
			}
			for _, x := range waiting[v.waitingAt:] {
				o.rank[x], o.cycle[x], numbers[x] = ranks, c, ranked
				ranks++
			}
			waiting = waiting[:v.waitingAt]
		}
	}
	return o
}
