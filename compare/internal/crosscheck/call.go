package crosscheck

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/valiant/valiant/chart"
)

// gracePeriod is how long a call has to return once its context has ended.
const gracePeriod = 2 * time.Second

// guard returns the value of a call for a trial, a fault or an error. The call runs
// on a goroutine of its own, which is left behind if it ignores its context.
func guard[T any](ctx context.Context, l Limits, t Trial, call func(context.Context) (T, error)) (value T, _ *Fault, _ error) {
	type result struct {
		value    T
		err      error
		panicked *Fault
	}
	limited, cancel := context.WithTimeout(ctx, l.Timeout)
	defer cancel()
	done := make(chan result, 1)
	go func() {
		var r result
		defer func() {
			if value := recover(); value != nil {
				r.panicked = &Fault{Kind: Panic, Message: fmt.Sprint("it panicked: ", value), Stack: string(debug.Stack())}
			}
			done <- r
		}()
		r.value, r.err = call(limited)
	}()
	var r result
	select {
	case r = <-done:
	case <-limited.Done():
		select {
		case r = <-done:
		case <-time.After(min(gracePeriod, l.Timeout)):
			r.err = limited.Err()
		}
	}

	var limit *chart.LimitError
	switch {
	case ctx.Err() != nil:
		return value, nil, ctx.Err()
	case r.panicked != nil:
		return value, r.panicked, nil
	case r.err != nil && limited.Err() != nil:
		return value, &Fault{Kind: Timeout, Message: fmt.Sprintf("it gave no answer within %v", l.Timeout)}, nil
	case errors.As(r.err, &limit):
		return value, nil, fmt.Errorf("%s on %d tokens: %w", t.Name(), len(t.Tokens), r.err)
	case r.err != nil:
		return value, &Fault{Kind: Failure, Message: r.err.Error()}, nil
	}
	return r.value, nil, nil
}

// fill returns the chart of a trial's engine, a fault or an error.
func (l Limits) fill(ctx context.Context, t Trial) (*chart.Chart, *Fault, error) {
	return guard(ctx, l, t, func(ctx context.Context) (*chart.Chart, error) {
		c, err := t.Engine.Fill(ctx, t.Grammar, slices.Clone(t.Tokens), l.options(t.Tuning))
		switch {
		case err != nil:
			return nil, err
		case c == nil:
			return nil, errors.New("it returned neither a chart nor an error")
		case !slices.Equal(c.Tokens(), t.Tokens):
			return nil, errors.New("its chart is of another input")
		}
		return c, nil
	})
}

func (l Limits) options(t Tuning) chart.Options {
	opts := chart.Options{Kernel: t.Kernel, ISA: t.ISA, Leaf: t.Leaf, Threads: t.Threads, MaxMemory: l.MaxMemory, NoShortcuts: t.NoShortcuts, Prune: t.Pruned}
	if t.Counted {
		opts.Ops = new(int64)
	}
	if t.Traced {
		opts.Trace = func(chart.Step) {}
	}
	return opts
}
