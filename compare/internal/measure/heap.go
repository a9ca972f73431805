package measure

import "runtime"

const (
	heapPage   = 8 << 10 // the unit in which the runtime hands out memory
	systemPage = 4 << 10
	// mostTouched bounds the cost of settling. A sample that allocates more is
	// long, or reuses its memory after a collection.
	mostTouched = 64 << 20
)

// touched keeps the compiler from putting the pages on the stack.
var touched *[heapPage]byte

// settleHeap collects the heap, and leaves so many free bytes of it backed by
// memory. Otherwise page faults fall on whichever sample first grows the heap, or
// follows a release by the runtime, and can cost several times the work itself.
// The runtime allocates from the lowest free page, so a sample gets these ones.
func settleHeap(bytes uint64) {
	for range min(bytes, mostTouched) / heapPage {
		touched = new([heapPage]byte)
		touched[0], touched[systemPage] = 1, 1
	}
	touched = nil
	runtime.GC()
}
