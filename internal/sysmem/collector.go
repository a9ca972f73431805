package sysmem

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// Usable returns the most that the heap should hold: [Available] when first
// asked, less a tenth for the rest of the process.
func Usable() int64 { return usable() }

var usable = sync.OnceValue(func() int64 { return max(Available()/10*9, 1<<20) })

const (
	// headroom is how far a small heap grows between collections, so that a
	// short run has none.
	headroom = 32 << 20
	// leastPercent is how far a large heap grows. Charts hold few pointers, so
	// collecting them often costs little.
	leastPercent = 50
	// mostPercent gives the runtime's smallest heap, 4 MiB at 100%, the headroom.
	mostPercent = 100 * headroom / (4 << 20)
)

// PaceCollector tunes the garbage collector for a command: rare collections while
// the heap is small, little waste once it is large, and from the first
// collection on a soft limit just below what there is. GOGC and GOMEMLIMIT take precedence.
func PaceCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(mostPercent)
		afterCollection(repace)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		afterCollection(func() { lowerLimit(liveHeap() + Available()/10*9) })
	}
}

// LimitGrowth has the collector keep the heap within so many bytes of its present
// size, as far as garbage is the cause. GOMEMLIMIT takes precedence.
func LimitGrowth(bytes int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		lowerLimit(heapBytes("/memory/classes/heap/objects:bytes") + bytes)
	}
}

var limiting sync.Mutex

func lowerLimit(bytes int64) {
	limiting.Lock()
	defer limiting.Unlock()
	debug.SetMemoryLimit(min(bytes, debug.SetMemoryLimit(-1)))
}

func repace() {
	debug.SetGCPercent(percentFor(liveHeap()))
	afterCollection(repace)
}

func percentFor(live int64) int {
	return int(min(max(100*headroom/max(live, 1), leastPercent), mostPercent))
}

func liveHeap() int64 { return heapBytes("/gc/heap/live:bytes") }

func heapBytes(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// afterCollection calls do once, after the next garbage collection.
func afterCollection(do func()) {
	runtime.AddCleanup(new(*byte), func(do func()) { do() }, do)
}
