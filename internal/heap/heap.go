// Package heap is a priority queue of values. Unlike container/heap it does not
// allocate for each value pushed.
package heap

// Ordered is a type whose values know which comes first.
type Ordered[T any] interface{ Before(other T) bool }

// A Heap keeps its first value at index 0.
type Heap[T Ordered[T]] []T

// Push adds a value.
func (h *Heap[T]) Push(value T) {
	*h = append(*h, value)
	values, at := *h, len(*h)-1
	for at > 0 && value.Before(values[(at-1)/2]) {
		values[at], at = values[(at-1)/2], (at-1)/2
	}
	values[at] = value
}

// Pop removes and returns the first value.
func (h *Heap[T]) Pop() T {
	values, size := *h, len(*h)-1
	first, last, at := values[0], values[size], 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && values[child+1].Before(values[child]) {
			child++
		}
		if !values[child].Before(last) {
			break
		}
		values[at], at = values[child], child
	}
	values[at] = last
	*h = values[:size]
	return first
}
