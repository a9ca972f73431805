//go:build unix

package external

import (
	"os/exec"
	"syscall"
)

// killWithChildren makes cancelling end the program's whole process group, as
// the program is often a script that starts the real one.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
