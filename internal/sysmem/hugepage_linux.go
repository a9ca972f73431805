package sysmem

import "syscall"

// adviseHuge is only advice, so a refusal does not matter.
func adviseHuge(address, length uintptr) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, length, syscall.MADV_HUGEPAGE)
}
