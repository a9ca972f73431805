package sysmem

import (
	"math"
	"testing"
	"testing/fstest"
)

func fakeRoot(files map[string]string) procFS {
	root := fstest.MapFS{}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return procFS{root}
}

func TestCgroupRoom(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none": {nil, math.MaxInt64},
		"version 2, limited by an ancestor": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"proc/self/mountinfo":               "30 1 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "1000\n",
			"sys/fs/cgroup/job/memory.current":  "700\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 400\ninactive_file 200\nactive_file 100\n",
		}, 600},
		"version 1, in a container that sees only its own group": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/other\n4:memory:/docker/abc\n0::/\n",
			"proc/self/mountinfo":                        "35 31 0:32 /docker/abc /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
		}, 4000},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":         "4:memory:/\n",
			"proc/self/mountinfo":      "35 31 0:32 / /cg rw - cgroup cgroup rw,memory\n",
			"cg/memory.limit_in_bytes": "9223372036854771712\n",
		}, math.MaxInt64},
	} {
		if got := fakeRoot(c.files).cgroupRoom(); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestMachineAndResourceLimits(t *testing.T) {
	root := fakeRoot(map[string]string{
		"proc/meminfo":     "MemTotal:  900 kB\nMemAvailable:   300 kB\n",
		"proc/self/status": "VmSize:\t  2 kB\nVmData:\t 1 kB\n",
	})
	if got := root.machineRoom(); got != 300<<10 {
		t.Errorf("the machine leaves %d", got)
	}
	if got := root.rlimitRoom(5000, "VmData:"); got != 5000-1024 {
		t.Errorf("the data limit leaves %d", got)
	}
	if got := root.rlimitRoom(math.MaxUint64, "VmSize:"); got != math.MaxInt64 {
		t.Errorf("no limit leaves %d", got)
	}
}
