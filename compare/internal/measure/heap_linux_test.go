package measure

import (
	"runtime/debug"
	"syscall"
	"testing"
)

func TestASettledHeapSparesThePageFaults(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	const bytes = 16 << 20
	faults := func(settled uint64) int64 {
		debug.FreeOSMemory()
		settleHeap(settled)
		var before, after syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &before) // the arguments are valid
		for range bytes / heapPage {
			touched = new([heapPage]byte)
			touched[0], touched[systemPage] = 1, 1
		}
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &after)
		return int64(after.Minflt - before.Minflt) //nolint:unconvert // int32 on some processors
	}
	cold := faults(0)
	if cold < bytes/systemPage/2 {
		t.Skipf("only %d faults on released memory: the pages are large, or faults are not counted", cold)
	}
	if warm := faults(bytes); warm > cold/2 {
		t.Errorf("%d faults on a settled heap, against %d on a released one", warm, cold)
	}
}
