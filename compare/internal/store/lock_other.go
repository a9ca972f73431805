//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package store

import "os"

// busy cannot tell whether another process is writing the file.
func busy(*os.File) bool { return false }
