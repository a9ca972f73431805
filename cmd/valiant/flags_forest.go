package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
)

// forestFlags are the flags of the commands that answer from trees.
type forestFlags struct {
	sentenceFlags
	costs   bool
	maxSpan int

	pairs bool // whether the grammar has any
}

func (f *forestFlags) register(cmd *cobra.Command) {
	f.sentenceFlags.register(cmd)
	cmd.Flags().BoolVar(&f.costs, "costs", false, "the weights are costs, which add up; the lowest is best")
	cmd.Flags().IntVar(&f.maxSpan, "max-span", 0, "with weights, allow no pair that spans more than `L` tokens (default any)")
}

// eachForestJob loads the grammar and works on each input. If what is not empty,
// it names a use of the grammar that needs probabilities.
func (f *forestFlags) eachForestJob(cmd *cobra.Command, args []string, what string, inOrder bool, do func(*job, forest.Weighted) error) error {
	if f.maxSpan < 2 && cmd.Flags().Changed("max-span") {
		return fmt.Errorf("--max-span %d: a pair spans at least 2 tokens", f.maxSpan)
	}
	source, err := f.load(cmd, args[0])
	switch {
	case err != nil:
		return err
	case f.costs && !source.Grammar.Weighted():
		return fmt.Errorf("--costs: %s has no weights", place(args[0], 0))
	case f.maxSpan > 0 && !source.Grammar.Weighted():
		return fmt.Errorf("--max-span: %s has no weights", place(args[0], 0))
	case what != "" && (f.costs || !source.Grammar.Weighted()):
		return fmt.Errorf("%s needs a grammar with probabilities", what)
	case f.maxSpan > 0 && !hasPairs(source.Grammar):
		warn(cmd, "--max-span limits nothing: no rule has a terminal at both ends")
	}
	f.pairs = hasPairs(source.Grammar)
	err = f.eachJob(cmd, source, args[1:], inOrder, func(j *job) error {
		options := forest.Options{Costs: f.costs, MaxMemory: j.options.MaxMemory, Threads: j.options.Threads, ISA: j.options.ISA}
		var done func()
		options.Progress, done = j.progress("working through the trees")
		defer done()
		return do(j, forest.Weighted{Grammar: j.Grammar, Tokens: j.Tokens, Options: options, MaxSpan: f.maxSpan})
	})
	if weight := (*forest.WeightError)(nil); errors.As(err, &weight) && !f.costs {
		return fmt.Errorf("%s: %w (if the weights are costs, say --costs)", place(args[0], 0), err)
	}
	return err
}

func hasPairs(g *grammar.Grammar) bool { return slices.ContainsFunc(g.Rules(), weighted.IsPair) }

// needsNoChart reports whether products are sure to be the fastest way to a score.
func (f *forestFlags) needsNoChart(j *job) bool {
	return j.Grammar.Weighted() && len(j.Tokens) <= weighted.Short && f.algo == "valiant"
}

// reject finds out why products found no tree.
func (f *forestFlags) reject(j *job) error {
	// Under a limit on pairs, a long input's chart is far more work than the answer was.
	if f.maxSpan == 0 || len(j.Tokens) < largeInput {
		if err := j.fill(); err != nil || j.rejected {
			return err
		}
	}
	j.rejected, j.reason = true, "every tree has the probability 0"
	if unknown := j.Unknown(); len(unknown) > 0 {
		j.reason = fmt.Sprintf("unknown token %q at position %d", j.Word(unknown[0]), unknown[0]+1)
	} else if f.maxSpan > 0 {
		j.reason = fmt.Sprintf("no possible tree keeps its pairs within %d tokens", f.maxSpan)
	}
	return nil
}

// A logProb is the natural logarithm of a probability.
type logProb float64

// MarshalJSON gives null for a probability of 0, as JSON has no infinity.
func (p logProb) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(p), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(p))
}

// String gives the probability and its logarithm. The former is spelled from the
// latter, since it may be out of a float's range.
func (p logProb) String() string {
	log := float64(p)
	if math.Abs(log) < 700 || math.IsInf(log, 0) {
		return fmt.Sprintf("p=%.6g logprob=%.6f", math.Exp(log), log)
	}
	exponent := math.Floor(log/math.Ln10 + 1e-6)
	return fmt.Sprintf("p=%.6ge%+.0f logprob=%.6f", math.Pow(10, log/math.Ln10-exponent), exponent, log)
}
