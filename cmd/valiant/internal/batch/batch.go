// Package batch works on several inputs at once, and prints what one at a time
// would have printed.
package batch

import (
	"bufio"
	"context"
	"errors"
	"io"
	"iter"
	"sync"

	"golang.org/x/sync/semaphore"
)

// A Slot is where one input is worked on.
type Slot struct {
	Number int // of the input, from 1
	// Share is the number of inputs that may be under way, and so must share the
	// memory and the threads. At 1 the input runs alone.
	Share int
	Out   *bufio.Writer
	Err   io.Writer
}

// A Batch says what to do with each input.
type Batch[T any] struct {
	Workers int
	Out     *bufio.Writer
	Err     io.Writer
	// Alone reports whether an input is large enough to use all workers itself.
	Alone func(T) bool
	// Do works on an input. If it fails in company, or prints much, its output is
	// dropped and it is called again alone. So a share of memory refuses nothing.
	Do func(context.Context, T, Slot) error
}

const (
	// readAhead inputs for each worker keep it busy while a slow one holds up the output.
	readAhead = 8
	// heldBytes is the most output that waits for its turn, for one input.
	heldBytes = 256 << 10
)

type task[T any] struct {
	input   T
	number  int
	readErr error
	done    chan struct{} // nil if it is to run alone
	held    heldOutput
	failed  bool
}

// Run works on the inputs, which it reads on another goroutine until ctx ends.
// It flushes the output whenever it waits for an input. The first input runs
// alone, since it may be the only one.
func (b Batch[T]) Run(ctx context.Context, inputs func(context.Context) iter.Seq2[T, error]) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	workers, tasks := semaphore.NewWeighted(int64(b.Workers)), make(chan *task[T], readAhead*b.Workers)
	finished := make(chan struct{}, 1) // a task that ran alone
	running.Go(func() {
		defer close(tasks)
		number := 0
		for input, err := range inputs(ctx) {
			number++
			t := &task[T]{input: input, number: number, readErr: err}
			if err == nil && number > 1 && b.Workers > 1 && !b.Alone(input) && workers.Acquire(ctx, 1) == nil {
				t.done = make(chan struct{})
				running.Go(func() {
					defer close(t.done)
					defer workers.Release(1)
					out := bufio.NewWriterSize(t.held.stream(false), 512)
					t.failed = b.Do(ctx, input, Slot{t.number, b.Workers, out, flushing{out, t.held.stream(true)}}) != nil || out.Flush() != nil || t.held.size > heldBytes
				})
			}
			select {
			case tasks <- t:
			case <-ctx.Done():
				return
			}
			if t.done == nil && err == nil && b.Alone(input) { // large inputs are not piled up
				select {
				case <-finished:
				case <-ctx.Done():
					return
				}
			}
		}
	})
	for {
		if len(tasks) == 0 {
			if err := b.Out.Flush(); err != nil {
				return err
			}
		}
		t, ok := <-tasks
		if !ok {
			return ctx.Err()
		}
		if err := b.finish(ctx, t, workers); err != nil {
			return err
		}
		if t.done == nil && b.Alone(t.input) {
			finished <- struct{}{}
		}
	}
}

// finish prints a task's output, or runs it alone.
func (b Batch[T]) finish(ctx context.Context, t *task[T], workers *semaphore.Weighted) error {
	if t.readErr != nil {
		return t.readErr
	}
	if t.done != nil {
		if <-t.done; !t.failed {
			return t.held.replay(b.Out, flushing{b.Out, b.Err})
		}
	}
	if err := workers.Acquire(ctx, int64(b.Workers)); err != nil {
		return err
	}
	defer workers.Release(int64(b.Workers))
	if err := b.Do(ctx, t.input, Slot{t.number, 1, b.Out, flushing{b.Out, b.Err}}); err != nil {
		return err
	}
	_, err := b.Out.Write(nil) // an earlier write may have failed
	return err
}

// flushing keeps the order of two streams that go to one place.
type flushing struct {
	first *bufio.Writer
	then  io.Writer
}

func (f flushing) Write(p []byte) (int, error) {
	if err := f.first.Flush(); err != nil {
		return 0, err
	}
	return f.then.Write(p)
}

// heldOutput records what is written to the two streams, in order.
type heldOutput struct {
	pieces []piece
	size   int
}

type piece struct {
	aside bool // on the stream for errors
	text  string
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func (h *heldOutput) stream(aside bool) io.Writer {
	return writerFunc(func(p []byte) (int, error) {
		if h.size += len(p); h.size > heldBytes {
			return 0, errors.New("too much output to hold")
		}
		h.pieces = append(h.pieces, piece{aside, string(p)})
		return len(p), nil
	})
}

func (h *heldOutput) replay(out, aside io.Writer) error {
	for _, p := range h.pieces {
		to := out
		if p.aside {
			to = aside
		}
		if _, err := io.WriteString(to, p.text); err != nil {
			return err
		}
	}
	return nil
}
