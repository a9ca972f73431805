package batch

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

func upTo(n int, last error) func(context.Context) iter.Seq2[int, error] {
	return func(context.Context) iter.Seq2[int, error] {
		return func(yield func(int, error) bool) {
			for i := 1; i <= n; i++ {
				if !yield(i, nil) {
					return
				}
			}
			if last != nil {
				yield(0, last)
			}
		}
	}
}

func TestWorkersChangeNoByte(t *testing.T) {
	errRead, errWork := errors.New("read"), errors.New("work")
	for _, want := range []error{nil, errRead, errWork} {
		var first string
		for _, workers := range []int{1, 2, 7} {
			var text strings.Builder
			var busy, shared atomic.Int32
			out := bufio.NewWriter(&text)
			b := Batch[int]{Workers: workers, Out: out, Err: &text, Alone: func(i int) bool { return i%17 == 0 }}
			b.Do = func(_ context.Context, i int, slot Slot) error {
				defer busy.Add(-1)
				if now := busy.Add(1); int(now) > slot.Share || slot.Number != i || i%17 == 0 && slot.Share > 1 {
					t.Errorf("input %d has the slot %+v among %d", i, slot, now)
				}
				fmt.Fprintln(slot.Out, "begin", i)
				if runtime.Gosched(); slot.Share > 1 {
					shared.Add(1)
				}
				switch {
				case i%11 == 0 && slot.Share > 1, i == 150 && errors.Is(want, errWork):
					return errWork
				case i%40 == 0:
					slot.Out.WriteString(strings.Repeat("x", 2*heldBytes))
				}
				fmt.Fprintln(slot.Err, "warning", i)
				fmt.Fprintln(slot.Out, "end", i)
				return nil
			}
			last := want
			if errors.Is(want, errWork) {
				last = nil
			}
			if err := b.Run(t.Context(), upTo(200, last)); !errors.Is(err, want) || out.Flush() != nil {
				t.Errorf("got %v, want %v", err, want)
			}
			if workers == 1 {
				first = text.String()
			} else if text.String() != first || shared.Load() < 100 {
				t.Errorf("%d workers shared %d inputs; their output is the same: %v", workers, shared.Load(), text.String() == first)
			}
		}
		if !strings.HasPrefix(first, "begin 1\nwarning 1\nend 1\nbegin 2\n") {
			t.Errorf("the output begins %.40q", first)
		}
	}
}

// Whoever writes the next input may wait for the answer to the last.
func TestAnswersComeBeforeTheNextInput(t *testing.T) {
	answers, sink := io.Pipe()
	lines := bufio.NewScanner(answers)
	b := Batch[int]{Workers: 3, Out: bufio.NewWriter(sink), Err: io.Discard, Alone: func(int) bool { return false }}
	b.Do = func(_ context.Context, i int, slot Slot) error { _, err := fmt.Fprintln(slot.Out, i); return err }
	err := b.Run(t.Context(), func(context.Context) iter.Seq2[int, error] {
		return func(yield func(int, error) bool) {
			for i := 0; i < 20 && yield(i, nil); i++ {
				if lines.Scan(); lines.Text() != fmt.Sprint(i) {
					t.Errorf("the answer to %d is %q", i, lines.Text())
				}
			}
		}
	})
	if err != nil {
		t.Error(err)
	}
}
