package main

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"iter"
	"runtime"
	"sync"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/batch"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// An input of this many tokens keeps all threads busy by itself.
const largeInput = 1024

// A job is the work on one input. Several run at once, so it prints through its
// own cmd and changes nothing else.
type job struct {
	*input.Input
	cmd      *cobra.Command
	number   int // from 1
	engine   chart.Engine
	options  chart.Options // its share of the threads and the memory
	alone    bool
	rejected bool
}

// redirect returns cmd with other streams and another context.
func redirect(ctx context.Context, cmd *cobra.Command, out *bufio.Writer, aside io.Writer) *cobra.Command {
	copied := *cmd
	copied.SetContext(ctx)
	copied.SetOut(out)
	copied.SetErr(aside)
	return &copied
}

// eachJob works on each input, on several at once unless inOrder. It returns
// errRejected if any is rejected.
func (f *sentenceFlags) eachJob(cmd *cobra.Command, source *grammar.Source, sentences []string, inOrder bool, do func(*job) error) error {
	var lock sync.Mutex
	var verdict error
	strayWords := map[int]bool{}
	b := batch.Batch[*input.Input]{Workers: cmp.Or(f.threads, runtime.GOMAXPROCS(0)), Out: stdout(cmd), Err: cmd.ErrOrStderr()}
	b.Workers = min(b.Workers, 4*runtime.GOMAXPROCS(0))
	b.Alone = func(in *input.Input) bool { return inOrder || len(in.Tokens) >= largeInput }
	b.Do = func(ctx context.Context, in *input.Input, slot batch.Slot) error {
		j := &job{Input: in, cmd: redirect(ctx, cmd, slot.Out, slot.Err), number: slot.Number, engine: f.engine, options: f.options, alone: slot.Share == 1}
		if !j.alone {
			j.options.Threads, j.options.MaxMemory = 1, max(cmp.Or(f.options.MaxMemory, chart.DefaultMemory())/int64(slot.Share), 1)
		}
		err := do(j)
		if err == nil && j.rejected {
			lock.Lock()
			defer lock.Unlock()
			if verdict = errRejected; len(sentences) > 0 && in.Mode == input.Words && len(in.Tokens) == 1 && in.Tokens[0] != grammar.Unknown {
				strayWords[j.number] = true
			}
		}
		return err
	}
	if err := b.Run(cmd.Context(), func(ctx context.Context) iter.Seq2[*input.Input, error] {
		return f.inputs(redirect(ctx, cmd, bufio.NewWriter(io.Discard), cmd.ErrOrStderr()), source, sentences)
	}); err != nil {
		return err
	}
	if len(strayWords) > 1 && len(strayWords) == len(sentences) {
		warn(cmd, "each argument is an input of its own; put quotes around a sentence")
	}
	return verdict
}

// progress returns what to tell of long work, which is nil if nobody would see it,
// and what clears the bar.
func (j *job) progress(label string) (set func(done float64), finish func()) {
	bar := newProgress(label)
	if !j.alone || !bar.visible {
		return nil, bar.clear
	}
	return func(done float64) {
		if done < 1 {
			bar.set(done)
		} else {
			bar.clear()
		}
	}, bar.clear
}

// chart fills the input's chart, and notes its verdict.
func (j *job) chart() (*chart.Chart, error) {
	options := j.options
	var done func()
	options.Progress, done = j.progress("filling the chart")
	defer done()
	filled, err := j.engine.Fill(j.cmd.Context(), j.Grammar, j.Tokens, options)
	j.rejected = err == nil && !filled.Accepted()
	return filled, err
}
