// Package crosscheck holds engines to the referee on random grammars and
// inputs, and shrinks what they get wrong.
package crosscheck

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

// A Tuning is the part of [chart.Options] that a check varies.
type Tuning struct {
	Kernel        boolmat.Kernel
	ISA           boolmat.ISA
	Leaf, Threads int
	Counted       bool // with Options.Ops set
	Traced        bool // with Options.Trace set
}

// String lists what differs from the defaults, such as "kernel sparse, leaf 1".
func (t Tuning) String() string {
	var parts []string
	note := func(set bool, format string, args ...any) {
		if set {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	note(t.Kernel != boolmat.Auto, "kernel %v", t.Kernel)
	note(t.ISA != boolmat.Native, "isa %v", t.ISA)
	note(t.Leaf != 0, "leaf %d", t.Leaf)
	note(t.Threads != 0, "threads %d", t.Threads)
	note(t.Counted, "counting operations")
	note(t.Traced, "tracing")
	return strings.Join(parts, ", ")
}

// A Trial is one call of an engine.
type Trial struct {
	Engine  chart.Engine
	Tuning  Tuning
	Grammar *grammar.Grammar
	Tokens  []grammar.Token
}

// A FaultKind is a way for an engine to go wrong.
type FaultKind string

// The kinds of fault.
const (
	Difference FaultKind = "difference" // a chart that is not the referee's
	Failure    FaultKind = "error"
	Panic      FaultKind = "panic"
	Timeout    FaultKind = "timeout"
)

// A Fault is what went wrong in a trial.
type Fault struct {
	Kind    FaultKind
	Message string // for all kinds but a difference
	Stack   string // of a panic

	// The first cell that differs, and the names of its symbols.
	From, To  int
	Want, Got []string
}

// Limits bound each call of an engine.
type Limits struct {
	Timeout   time.Duration
	MaxMemory int64
}

// referee has the last word on every disagreement.
var referee chart.Engine = classic.General{}

// Judge runs a trial and returns its fault, or nil if it has none. An error
// means that there is no verdict: the context ended, or a limit was in the way.
func (l Limits) Judge(ctx context.Context, t Trial) (*Fault, error) {
	want, fault, err := l.fill(ctx, Trial{Engine: referee, Grammar: t.Grammar, Tokens: t.Tokens})
	switch {
	case err != nil:
		return nil, err
	case fault != nil && t.Engine.Name() == referee.Name() && fault.Kind != Timeout:
		return fault, nil
	case fault != nil:
		return nil, refereeError(t, fault)
	}
	return l.compare(ctx, t, want)
}

func refereeError(t Trial, fault *Fault) error {
	return fmt.Errorf("the referee failed on %d tokens: %s", len(t.Tokens), fault.Message)
}

func (l Limits) compare(ctx context.Context, t Trial, want *chart.Chart) (*Fault, error) {
	got, fault, err := l.fill(ctx, t)
	if fault != nil || err != nil {
		return fault, err
	}
	return difference(want, got), nil
}

func difference(want, got *chart.Chart) *Fault {
	first, differ := want.FirstDifference(got)
	if !differ {
		return nil
	}
	if first.From >= first.To || first.To > want.Len() {
		return &Fault{Kind: Failure, Message: fmt.Sprintf("its chart has an item over %d-%d, which is no span of the input", first.From, first.To)}
	}
	names := func(c *chart.Chart) []string {
		list := []string{}
		for _, symbol := range c.Cell(first.From, first.To) {
			list = append(list, c.Grammar().Name(symbol))
		}
		return list
	}
	return &Fault{Kind: Difference, From: first.From, To: first.To, Want: names(want), Got: names(got)}
}

// gracePeriod is how long an engine has to return once its context has ended.
const gracePeriod = 2 * time.Second

// A result is how a call of an engine ended.
type result struct {
	chart    *chart.Chart
	err      error
	panicked *Fault
}

// fill returns a chart, a fault or an error. The engine runs on a goroutine of
// its own, which is left behind if it ignores its context.
func (l Limits) fill(ctx context.Context, t Trial) (*chart.Chart, *Fault, error) {
	limited, cancel := context.WithTimeout(ctx, l.Timeout)
	defer cancel()
	done := make(chan result, 1)
	go func() { done <- l.call(limited, t) }()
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
		return nil, nil, ctx.Err()
	case r.panicked != nil:
		return nil, r.panicked, nil
	case r.err != nil && limited.Err() != nil:
		return nil, &Fault{Kind: Timeout, Message: fmt.Sprintf("it gave no answer within %v", l.Timeout)}, nil
	case errors.As(r.err, &limit):
		return nil, nil, fmt.Errorf("%s on %d tokens: %w", t.Engine.Name(), len(t.Tokens), r.err)
	case r.err != nil:
		return nil, &Fault{Kind: Failure, Message: r.err.Error()}, nil
	case r.chart == nil:
		return nil, &Fault{Kind: Failure, Message: "it returned neither a chart nor an error"}, nil
	case !slices.Equal(r.chart.Tokens(), t.Tokens):
		return nil, &Fault{Kind: Failure, Message: "its chart is of another input"}, nil
	}
	return r.chart, nil, nil
}

func (l Limits) call(ctx context.Context, t Trial) (r result) {
	defer func() {
		if value := recover(); value != nil {
			r.panicked = &Fault{Kind: Panic, Message: fmt.Sprint("it panicked: ", value), Stack: string(debug.Stack())}
		}
	}()
	opts := chart.Options{Kernel: t.Tuning.Kernel, ISA: t.Tuning.ISA, Leaf: t.Tuning.Leaf, Threads: t.Tuning.Threads, MaxMemory: l.MaxMemory}
	if t.Tuning.Counted {
		opts.Ops = new(int64)
	}
	if t.Tuning.Traced {
		opts.Trace = func(chart.Step) {}
	}
	r.chart, r.err = t.Engine.Fill(ctx, t.Grammar, slices.Clone(t.Tokens), opts)
	return r
}
