package sysmem

import (
	"os"
	"syscall"
)

func available() int64 {
	root := procFS{os.DirFS("/")}
	room := min(root.machineRoom(), root.cgroupRoom())
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil {
		// Go reserves address space an arena at a time, and has the first already.
		const arena = 64 << 20
		room = min(room, max(root.rlimitRoom(limit.Cur, "VmSize:")-arena, arena/2))
	}
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &limit) == nil {
		room = min(room, root.rlimitRoom(limit.Cur, "VmData:"))
	}
	return room
}
