// Package sysmem tells how much memory the process may still take, and writes
// sizes as people do.
package sysmem

import (
	"os"
	"strconv"
	"strings"
)

// assumed is the answer where the system gives none.
const assumed = 4 << 30

// Available returns the bytes that the process can allocate without harm.
func Available() int64 {
	text, _ := os.ReadFile("/proc/meminfo")
	_, rest, _ := strings.Cut(string(text), "MemAvailable:")
	if fields := strings.Fields(rest); len(fields) > 0 {
		if kib, err := strconv.ParseInt(fields[0], 10, 64); err == nil {
			return kib << 10
		}
	}
	return assumed
}

// Format writes a size such as "64 MiB" or "1.5 GiB".
func Format(bytes int64) string {
	size, units := float64(bytes), []string{"B", "KiB", "MiB", "GiB", "TiB"}
	for size >= 1024 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return strings.TrimSuffix(strconv.FormatFloat(size, 'f', 1, 64), ".0") + " " + units[0]
}
