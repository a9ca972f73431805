package chart

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/valiant/valiant/internal/sysmem"
)

// A Resource is something of which a call may use only so much.
type Resource string

// The resources that a [LimitError] names.
const (
	Memory Resource = "memory" // in bytes
	Tokens Resource = "tokens" // in one input
)

// A LimitError says that a call was refused because it would pass a limit.
type LimitError struct {
	Resource Resource
	Limit    int64
	// Forecast, if above 0, is what the work was on course to need when it was
	// refused, short of the limit.
	Forecast int64
}

func (e *LimitError) Error() string {
	if e.Forecast > 0 {
		return fmt.Sprintf("at its rate so far the work needs %s or more, past the memory limit of %s", sysmem.Format(e.Forecast), sysmem.Format(e.Limit))
	}
	if e.Resource == Memory {
		return "the work needs more than the memory limit of " + sysmem.Format(e.Limit)
	}
	return fmt.Sprintf("the input is longer than the limit of %d %s", e.Limit, e.Resource)
}

// DefaultMemory returns the budget that applies when none is given: half of
// what the machine, the control group and the resource limits left to the
// process when first asked. The other half is room for the garbage collector.
func DefaultMemory() int64 { return defaultMemory() }

var defaultMemory = sync.OnceValue(func() int64 { return max(sysmem.Available()/2, alwaysAvailable) })

// alwaysAvailable bytes are granted without asking the operating system.
const alwaysAvailable = 16 << 20

// A Budget counts the bytes that one call holds. It is safe for concurrent use.
type Budget struct {
	Limit int64 // 0 for [DefaultMemory]
	used  atomic.Int64
}

// Reserve books bytes that the caller is about to allocate. Past the limit it
// books nothing and returns a [*LimitError].
func (b *Budget) Reserve(bytes int64) error {
	for {
		used, limit := b.used.Load(), b.Limit
		if limit == 0 {
			if limit = alwaysAvailable; bytes > limit-used {
				limit = DefaultMemory()
			}
		}
		if bytes > limit-used { // a sum could overflow
			return &LimitError{Resource: Memory, Limit: limit}
		}
		if b.used.CompareAndSwap(used, used+bytes) {
			return nil
		}
	}
}

// Release returns bytes that the caller no longer holds.
func (b *Budget) Release(bytes int64) { b.used.Add(-bytes) }

// Used returns the bytes that are booked.
func (b *Budget) Used() int64 { return b.used.Load() }
