package graph

import "github.com/valiant/valiant/internal/meter"

// An itemTable finds the rows of one state's items. It is a hash table until an
// array by vertex is not much larger, so an index with a few edges costs little.
type itemTable struct {
	slots []int32 // rows, or 0
	count int
}

// slot returns the place of a vertex's row, or the place where it belongs.
func (s *solver) slot(t *itemTable, vertex int32) *int32 {
	if len(t.slots) == s.vertices {
		return &t.slots[vertex]
	}
	mask := uint32(len(t.slots) - 1)
	at := uint32(uint64(vertex) * 0x9e3779b97f4a7c15 >> 32)
	for t.slots[at&mask] != 0 && s.vertexOf[t.slots[at&mask]] != vertex {
		at++
	}
	return &t.slots[at&mask]
}

// find returns the row of an item, or 0 if it has none.
func (s *solver) find(it item) int32 {
	if t := &s.items[it.state]; t.count > 0 {
		return *s.slot(t, it.vertex)
	}
	return 0
}

// rowOf returns the row of an item, new or known.
func (s *solver) rowOf(it item) int32 {
	t := &s.items[it.state]
	if len(t.slots) != s.vertices && 2*t.count >= len(t.slots) {
		s.grow(t)
	}
	slot := s.slot(t, it.vertex)
	if *slot == 0 {
		*slot = s.newRowAt(it.vertex)
		t.count++
		push(s.meter, &s.todo, newItem{it, *slot})
	}
	return *slot
}

func (s *solver) newRowAt(vertex int32) int32 {
	push(s.meter, &s.vertexOf, vertex)
	return s.newRow()
}

func (s *solver) grow(t *itemTable) {
	old, size := t.slots, max(4*len(t.slots), 4)
	if 8*size >= s.vertices {
		size = s.vertices
	}
	s.meter.Reserve(meter.Bytes[int32](size - len(old)))
	t.slots = make([]int32, size)
	for _, r := range old {
		if r != 0 {
			*s.slot(t, s.vertexOf[r]) = r
		}
	}
}
