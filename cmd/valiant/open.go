package main

import (
	"bufio"
	"context"
	"os"

	"github.com/spf13/cobra"
)

// An inputFile is a file, pipe or terminal whose reads end with the command's context.
type inputFile struct {
	ctx      context.Context
	file     *os.File
	mayBlock bool
	out      *bufio.Writer
	buffer   []byte // for reads that may be abandoned
}

// openInput opens path, or standard input for "-".
func openInput(cmd *cobra.Command, path string) (*inputFile, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	return &inputFile{ctx: cmd.Context(), file: file, mayBlock: !isRegular(file), out: stdout(cmd)}, nil
}

func isRegular(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

func (f *inputFile) close() {
	if f.file != os.Stdin {
		_ = f.file.Close() // nothing was written
	}
}

// Read flushes the output before it waits, because whoever writes the next
// input may want the answer to the last one first.
func (f *inputFile) Read(p []byte) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	if !f.mayBlock {
		return f.file.Read(p)
	}
	if err := f.out.Flush(); err != nil {
		return 0, err
	}
	if len(f.buffer) < len(p) {
		f.buffer = make([]byte, len(p))
	}
	var n int
	buffer, done := f.buffer[:len(p)], make(chan error, 1)
	go func() {
		var err error
		n, err = f.file.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, buffer[:n]), err
	case <-f.ctx.Done():
		return 0, f.ctx.Err()
	}
}
