package sysmem

import "golang.org/x/sys/unix"

// available takes three quarters of the machine: macOS keeps little memory free,
// and compresses or swaps to make room.
func available() int64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumed
	}
	return int64(total / 4 * 3)
}
