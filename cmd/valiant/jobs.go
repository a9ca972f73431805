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
	"github.com/valiant/valiant/internal/sysmem"
)

// An input of this many tokens keeps all threads busy by itself.
const largeInput = 1024

// A slot is where one input is worked on. Several are at once, so the work prints
// through the slot's own cmd and changes nothing else.
type slot struct {
	cmd     *cobra.Command
	number  int // from 1
	engine  chart.Engine
	options chart.Options // with its share of the threads and the memory
	alone   bool
}

// A job is the work on one whole input.
type job struct {
	slot
	*input.Input

	filled   *chart.Chart // if that was needed
	rejected bool
	reason   string // for a rejection that the chart does not show
}

// redirect returns cmd with other streams and another context.
func redirect(ctx context.Context, cmd *cobra.Command, out *bufio.Writer, aside io.Writer) *cobra.Command {
	copied := *cmd
	copied.SetContext(ctx)
	copied.SetOut(out)
	copied.SetErr(aside)
	return &copied
}

// runBatch works on each input, on several at once unless they must be alone.
func runBatch[T any](cmd *cobra.Command, f *engineFlags, inputs func(*cobra.Command) iter.Seq2[T, error], alone func(T) bool, do func(T, slot) error) error {
	if f.options.MaxMemory > sysmem.Overhead {
		// By now the grammar has been read, which the limit does not cover.
		sysmem.LimitGrowth(f.options.MaxMemory + sysmem.Overhead/2)
	}
	cores := runtime.GOMAXPROCS(0)
	b := batch.Batch[T]{Workers: min(cmp.Or(f.threads, cores), 4*cores), Out: stdout(cmd), Err: cmd.ErrOrStderr(), Alone: alone}
	b.Do = func(ctx context.Context, in T, at batch.Slot) error {
		s := slot{redirect(ctx, cmd, at.Out, at.Err), at.Number, f.engine, f.options, at.Share == 1}
		if !s.alone {
			s.options.Threads, s.options.MaxMemory = 1, max(cmp.Or(f.options.MaxMemory, chart.DefaultMemory())/int64(at.Share), 1)
		}
		return do(in, s)
	}
	return b.Run(cmd.Context(), func(ctx context.Context) iter.Seq2[T, error] {
		return inputs(redirect(ctx, cmd, bufio.NewWriter(io.Discard), cmd.ErrOrStderr()))
	})
}

// eachJob works on each whole input, on several at once unless inOrder. It returns
// errRejected if any is rejected.
func (f *sentenceFlags) eachJob(cmd *cobra.Command, source *grammar.Source, sentences []string, inOrder bool, do func(*job) error) error {
	var lock sync.Mutex
	var verdict error
	strayWords := map[int]bool{}
	inputs := func(cmd *cobra.Command) iter.Seq2[*input.Input, error] { return f.inputs(cmd, source, sentences) }
	alone := func(in *input.Input) bool { return inOrder || len(in.Tokens) >= largeInput }
	err := runBatch(cmd, &f.engineFlags, inputs, alone, func(in *input.Input, s slot) error {
		j := &job{slot: s, Input: in}
		j.options.Prune = !f.noPrune && len(in.Tokens) >= minPruned
		err := do(j)
		if err == nil && j.rejected {
			lock.Lock()
			defer lock.Unlock()
			if verdict = errRejected; len(sentences) > 0 && in.Mode == input.Words && len(in.Tokens) == 1 && in.Tokens[0] != grammar.Unknown {
				strayWords[j.number] = true
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	if len(strayWords) > 1 && len(strayWords) == len(sentences) {
		warn(cmd, "each argument is an input of its own; put quotes around a sentence")
	}
	return verdict
}

// progress returns what to tell of long work, which is nil if nobody would see it,
// and what clears the bar.
func (s *slot) progress(label string) (set func(done float64), finish func()) {
	bar := newProgress(label)
	if !s.alone || !bar.visible {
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

// minPruned is the shortest input that is pruned. A shorter one is a single leaf,
// which costs less than analysing the grammar.
const minPruned = 64

// fill fills the input's chart, and notes its verdict.
func (j *job) fill() (err error) {
	options := j.options
	var done func()
	options.Progress, done = j.progress("filling the chart")
	defer done()
	j.filled, err = j.engine.Fill(j.cmd.Context(), j.Grammar, j.Tokens, options)
	j.rejected = err == nil && !j.filled.Accepted()
	return err
}
