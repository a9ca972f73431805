// Package atomicfile replaces files in one step.
package atomicfile

import (
	"os"
	"strconv"
)

// Write writes a file so that a reader, or a kill, finds the old content or the
// new and never half of it. Several processes may write into one folder.
func Write(path string, content []byte) error {
	draft := path + ".part" + strconv.Itoa(os.Getpid())
	err := os.WriteFile(draft, content, 0o666)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // it may not exist
	}
	return err
}
