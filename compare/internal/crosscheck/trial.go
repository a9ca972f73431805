// Package crosscheck holds engines to the referee on random grammars and
// inputs, and shrinks what they get wrong.
package crosscheck

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

// A Tuning is the part of [chart.Options] that a check varies, and the score to ask for.
type Tuning struct {
	Kernel              boolmat.Kernel
	ISA                 boolmat.ISA
	Leaf, Threads       int
	Counted             bool // with Options.Ops set
	Traced              bool // with Options.Trace set
	NoShortcuts, Pruned bool
	Measure             Measure // of a search, or of a pruned chart's forest; or ""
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
	note(t.NoShortcuts, "no shortcuts")
	note(t.Pruned, "pruned")
	note(t.Measure != "", "measure %s", t.Measure)
	return strings.Join(parts, ", ")
}

// A Trial is one call of an engine, or else of a search.
type Trial struct {
	Engine  chart.Engine
	Search  *Search
	Tuning  Tuning
	Grammar *grammar.Grammar
	Tokens  []grammar.Token
}

// Name returns that of the engine or the search.
func (t Trial) Name() string {
	if t.Search != nil {
		return t.Search.Name
	}
	return t.Engine.Name()
}

// A FaultKind is a way for an engine to go wrong.
type FaultKind string

// The kinds of fault.
const (
	Difference  FaultKind = "difference" // a chart that is not the referee's
	WrongAnswer FaultKind = "answer"     // a wrong score or count, or a pruned chart that lacks part of a parse
	Failure     FaultKind = "error"
	Panic       FaultKind = "panic"
	Timeout     FaultKind = "timeout"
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
	case fault != nil && t.Name() == referee.Name() && fault.Kind != Timeout:
		return fault, nil
	case fault != nil:
		return nil, refereeError(t, fault)
	}
	if fault, err = l.compare(ctx, t, &expected{chart: want}); errors.Is(err, errUndefined) {
		return nil, nil
	}
	return fault, err
}

func refereeError(t Trial, fault *Fault) error {
	return fmt.Errorf("the referee failed on %d tokens: %s", len(t.Tokens), fault.Message)
}

// expected is the whole chart of an input, and what has been worked out from it for
// trials of one measure.
type expected struct {
	chart   *chart.Chart
	used    *chart.Chart   // its items that are in a parse
	passed  []*chart.Chart // pruned ones that were found right
	answers *answers
}

func (l Limits) compare(ctx context.Context, t Trial, want *expected) (*Fault, error) {
	if t.Search != nil {
		return l.compareScore(ctx, t, want)
	}
	got, fault, err := l.fill(ctx, t)
	switch {
	case fault != nil || err != nil:
		return fault, err
	case t.Tuning.Pruned:
		return l.comparePruned(ctx, t, got, want)
	}
	if first, differ := want.chart.FirstDifference(got); differ {
		return cellFault(want.chart, got, first), nil
	}
	return nil, nil
}

// cellFault shows the cell of an item that only one of the charts holds.
func cellFault(want, got *chart.Chart, first chart.Item) *Fault {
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
