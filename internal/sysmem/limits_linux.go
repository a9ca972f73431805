package sysmem

import (
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"
)

// A procFS is the root of a Linux file system, with /proc and the control groups.
type procFS struct{ fs.FS }

func (p procFS) text(name string) string {
	data, _ := fs.ReadFile(p, strings.TrimPrefix(name, "/")) // a missing file sets no limit
	return string(data)
}

// field returns the number after a key that starts a line of text, in bytes.
func field(text, key string) (int64, bool) {
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			digits, kib := strings.CutSuffix(strings.TrimSpace(rest), " kB")
			value, err := strconv.ParseInt(digits, 10, 64)
			if kib {
				value <<= 10
			}
			return value, err == nil
		}
	}
	return 0, false
}

func (p procFS) machineRoom() int64 {
	if room, ok := field(p.text("/proc/meminfo"), "MemAvailable:"); ok {
		return room
	}
	return assumed
}

// cgroupFiles names what one version of control groups calls things.
type cgroupFiles struct{ limit, usage, activeCache, inactiveCache string }

// cgroupRoom returns the least that the process's control groups and their
// ancestors leave. Cached files count as free, since the kernel drops them first.
func (p procFS) cgroupRoom() int64 {
	room := int64(math.MaxInt64)
	groups := p.text("/proc/self/cgroup")
	for mount := range strings.Lines(p.text("/proc/self/mountinfo")) {
		// ID PARENT DEVICE ROOT POINT OPTIONS... - TYPE SOURCE OPTIONS
		before, after, _ := strings.Cut(mount, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		var controller string
		var files cgroupFiles
		switch {
		case len(place) < 5 || len(kind) < 3:
			continue
		case kind[0] == "cgroup2":
			files = cgroupFiles{"memory.max", "memory.current", "active_file ", "inactive_file "}
		case kind[0] == "cgroup" && listed(kind[2], "memory"):
			controller, files = "memory", cgroupFiles{"memory.limit_in_bytes", "memory.usage_in_bytes", "total_active_file ", "total_inactive_file "}
		default:
			continue
		}
		for dir := path.Clean("/" + strings.TrimPrefix(groupOf(groups, controller), place[3])); ; dir = path.Dir(dir) {
			if room = min(room, p.roomIn(path.Join(place[4], dir), files)); dir == "/" {
				break
			}
		}
	}
	return room
}

func listed(list, item string) bool { return strings.Contains(","+list+",", ","+item+",") }

// groupOf finds a controller's group in the lines ID:CONTROLLERS:PATH.
func groupOf(groups, controller string) string {
	for line := range strings.Lines(groups) {
		if parts := strings.SplitN(strings.TrimSpace(line), ":", 3); len(parts) == 3 && listed(parts[1], controller) {
			return parts[2]
		}
	}
	return "/"
}

func (p procFS) roomIn(dir string, files cgroupFiles) int64 {
	const unlimited = 1 << 60 // version 1 says so with a huge number, version 2 with "max"
	limit, ok := field(p.text(path.Join(dir, files.limit)), "")
	if !ok || limit >= unlimited {
		return math.MaxInt64
	}
	usage, _ := field(p.text(path.Join(dir, files.usage)), "")
	stat := p.text(path.Join(dir, "memory.stat"))
	active, _ := field(stat, files.activeCache)
	inactive, _ := field(stat, files.inactiveCache)
	return limit - max(usage-active-inactive, 0)
}

// rlimitRoom returns what a resource limit leaves, given the key of its use in
// /proc/self/status.
func (p procFS) rlimitRoom(limit uint64, usageKey string) int64 {
	if limit >= math.MaxInt64 {
		return math.MaxInt64
	}
	usage, _ := field(p.text("/proc/self/status"), usageKey)
	return int64(limit) - usage
}
