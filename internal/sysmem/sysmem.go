// Package sysmem tells how much memory the process may still take, and writes
// sizes as people do.
package sysmem

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// assumed is the answer where the system gives none.
const assumed = 4 << 30

// Available returns the bytes that the process can allocate without harm: the
// least of what the machine, its control groups and its resource limits leave.
func Available() int64 { return max(available(), 0) }

// Format writes a size such as "64 MiB" or "1.5 GiB".
func Format(bytes int64) string {
	size, units := float64(bytes), []string{"B", "KiB", "MiB", "GiB", "TiB"}
	for size >= 1024 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return strings.TrimSuffix(strconv.FormatFloat(size, 'f', 1, 64), ".0") + " " + units[0]
}

// Parse reads a size such as "64MiB", "1.5 G" or "1000000". K, M, G and T count
// in powers of 1024, with or without "iB"; KB, MB, GB and TB in powers of 1000.
func Parse(text string) (int64, error) {
	text = strings.TrimSpace(text)
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := strings.ToUpper(text[len(number):])
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if unit != "" && unit != "B" {
		power := float64(strings.IndexByte("KMGT", unit[0]) + 1)
		switch suffix := unit[1:]; {
		case power > 0 && (suffix == "" || suffix == "I" || suffix == "IB"):
			size *= math.Pow(1024, power)
		case power > 0 && suffix == "B":
			size *= math.Pow(1000, power)
		default:
			size = 0
		}
	}
	if err != nil || math.IsNaN(size) || size < 1 || size > 1<<62 {
		return 0, fmt.Errorf("%q is not a size such as 64MiB or 2GiB", text)
	}
	return int64(size), nil
}

// Overhead is about what the command takes before any work: its code, the
// runtime, and pages that are only partly used.
const Overhead = 20 << 20

// Budget returns what is left for the work if the whole process is to stay within
// a limit. A limit too small for that goes to the work alone.
func Budget(limit int64) int64 { return max(limit-Overhead, min(limit, Overhead)) }
