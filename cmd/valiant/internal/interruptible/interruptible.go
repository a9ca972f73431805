// Package interruptible reads files, pipes and terminals until a context ends.
package interruptible

import (
	"bufio"
	"context"
	"errors"
	"os"
)

// A File is open for reading.
type File struct {
	ctx      context.Context
	file     *os.File
	mayBlock bool
	out      *bufio.Writer
	buffer   []byte // for reads that may be abandoned
}

// New returns a reader of file that keeps out flushed while it waits.
func New(ctx context.Context, file *os.File, out *bufio.Writer) *File {
	info, err := file.Stat()
	return &File{ctx: ctx, file: file, mayBlock: err != nil || !info.Mode().IsRegular(), out: out}
}

// Read flushes the output before it waits, because whoever writes the next
// input may want the answer to the last one first.
func (f *File) Read(p []byte) (int, error) {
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

// ReadAt reads a regular file without moving in it.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	if f.mayBlock {
		return 0, errors.ErrUnsupported
	}
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	return f.file.ReadAt(p, offset)
}
