//go:build !purego

package hugeheap

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

// The trick rests on how the runtime places stacks, so a new Go may undo it.
func TestPartOfTheHeapIsAdvised(t *testing.T) {
	_, unsupported := os.Stat("/sys/kernel/mm/transparent_hugepage")
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil || unsupported != nil || limited(syscall.RLIMIT_AS) || limited(syscall.RLIMIT_DATA) {
		t.Skip("huge pages cannot be asked for here")
	}
	for line := range strings.Lines(string(maps)) {
		if strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			return
		}
	}
	t.Error("no mapping asks for huge pages")
}
