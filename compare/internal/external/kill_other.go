//go:build !unix

package external

import "os/exec"

// killWithChildren keeps the default, which ends only the program itself.
func killWithChildren(*exec.Cmd) {}
