package graph

// lists holds a list for each of the keys 0, 1, … in one array. It is filled by a
// stable counting sort: count each item, lay the lists out, and put each item.
// The caller books it.
type lists[T any] struct {
	starts []int32
	items  []T
}

func newLists[T any](keys int) lists[T] { return lists[T]{starts: make([]int32, keys+2)} }

func (l *lists[T]) count(key int32) { l.starts[key+2]++ }

func (l *lists[T]) layOut() {
	total := int32(0)
	for i, count := range l.starts {
		total += count
		l.starts[i] = total
	}
	l.starts, l.items = l.starts[:len(l.starts)-1], make([]T, total)
}

func (l *lists[T]) put(key int32, item T) {
	at := &l.starts[key+1]
	l.items[*at] = item
	*at++
}

func (l *lists[T]) of(key int32) []T { return l.items[l.starts[key]:l.starts[key+1]] }

func (l *lists[T]) keys() int { return len(l.starts) - 1 }

// group makes lists of what split returns.
func group[S, T any](keys int, all []S, split func(S) (int32, T)) lists[T] {
	l := newLists[T](keys)
	for _, s := range all {
		key, _ := split(s)
		l.count(key)
	}
	l.layOut()
	for _, s := range all {
		l.put(split(s))
	}
	return l
}
