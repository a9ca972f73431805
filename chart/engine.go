package chart

import (
	"context"
	"fmt"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// An Engine fills charts. All engines give the same chart for the same input.
type Engine interface {
	// Name returns a short lower-case name, as in --algo.
	Name() string
	// Fill returns the chart of tokens. It stops promptly with the context's
	// error when that ends, and with a [*LimitError] past a limit. It may be
	// called from several goroutines at once.
	Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts Options) (*Chart, error)
}

// Options tune one call of an engine. Only Prune changes its chart. The zero value
// is the fastest way to a whole chart. An engine ignores the fields that mean
// nothing to its method.
type Options struct {
	Kernel    boolmat.Kernel // how to multiply
	ISA       boolmat.ISA    // the instruction set to use
	Leaf      int            // the side at which recursion stops; 0 for the tuned size
	Threads   int            // the most threads to use; 0 for GOMAXPROCS
	MaxMemory int64          // bytes for the chart and working storage; 0 for [DefaultMemory]

	// Prune lets the engine leave out items that the tokens on either side of
	// their span rule out. Every item of every parse of the whole input stays, so
	// verdicts, trees, counts and weights are the same. See [Chart.Pruned].
	Prune bool

	// NoShortcuts makes the valiant and tiled engines visit every square and every
	// pair of tiles, empty or not, and work on a block that is full or a solid
	// rectangle as on any other. Kernels, leaves and threads stay as they are, and
	// nothing is counted. An empty block has no storage, so it is still not
	// multiplied, nor are two blocks that have no split point in common.
	NoShortcuts bool

	// Progress is told now and then what share of a long run is done, from 0
	// to 1. Calls never overlap.
	Progress func(done float64)

	// Trace is told each step as it ends, in order, on one thread. The textbook,
	// tiled and valiant engines trace.
	Trace func(Step)

	// Ops, if set, turns the shortcuts off and is increased by the elementary
	// operations done: one for each entry that is ANDed into, ORed, added or
	// multiplied, however many share a machine word. The textbook, tiled and
	// valiant engines count.
	Ops *int64
}

// A Range is the posts From ≤ p < To.
type Range struct{ From, To int }

// A Step is one unit of an engine's work on the spans that start in Rows and
// end in Cols.
type Step struct {
	Rows, Cols Range
	// Splits holds the split points tried: the step combined Rows × Splits
	// with Splits × Cols. It is empty for a leaf of Valiant's recursion.
	Splits Range
	// Final says that the cells of Rows × Cols are now complete.
	Final bool
}

// MaxTokens is the longest input that an engine takes.
const MaxTokens = 1 << 20

// Check returns the error that an engine should give for these arguments before
// it starts, or nil.
func (o Options) Check(g *grammar.Grammar, tokens []grammar.Token) error {
	if len(tokens) > MaxTokens {
		return &LimitError{Resource: Tokens, Limit: MaxTokens}
	}
	if o.Leaf < 0 || o.Threads < 0 || o.MaxMemory < 0 {
		return fmt.Errorf("leaf size %d, threads %d and memory %d must not be negative", o.Leaf, o.Threads, o.MaxMemory)
	}
	if int(o.Kernel) >= len(boolmat.Kernels()) {
		return fmt.Errorf("there is no kernel number %d", o.Kernel)
	}
	if _, err := o.ISA.Resolve(); err != nil {
		return err
	}
	terminals := len(g.Terminals())
	for i, token := range tokens {
		if token < grammar.Unknown || int(token) >= terminals {
			return fmt.Errorf("token %d has the number %d, but the grammar has %d terminals", i+1, token, terminals)
		}
	}
	return nil
}
