//go:build !purego

package hugeheap

// Importing no more than this lets init run before most other packages allocate.
import (
	"syscall"
	"unsafe"
)

const (
	hugePage  = 2 << 20
	stackSize = 32 << 20 // what growStack leaves
)

// growStack has a frame of three quarters of stackSize, and does not touch it.
func growStack()

// init makes the runtime map heap memory, so that there is a mapping to advise
// on, and hands it back untouched. It takes that memory as the stack of a
// goroutine, because a stack is freed at once and an object only by a collection.
func init() {
	if limited(syscall.RLIMIT_AS) || limited(syscall.RLIMIT_DATA) {
		return // these count mapped memory, touched or not
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		var local byte
		heap := uintptr(unsafe.Pointer(&local)) // a small stack lies among the first objects
		growStack()
		from, to := heap&^(hugePage-1), uintptr(unsafe.Pointer(&local))&^(hugePage-1)
		if from < to && to-from < 2*stackSize {
			// This is only advice, so a refusal does not matter.
			_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
		}
	}()
	<-done
}

func limited(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur < 128*stackSize
}
