//go:build !linux

package sysmem

func adviseHuge(_, _ uintptr) {}
