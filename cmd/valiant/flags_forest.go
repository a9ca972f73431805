package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// forestFlags are the flags of the commands that go from a chart to its forest.
type forestFlags struct {
	sentenceFlags
	costs bool
}

func (f *forestFlags) register(cmd *cobra.Command) {
	f.sentenceFlags.register(cmd)
	cmd.Flags().BoolVar(&f.costs, "costs", false, "the weights are costs, which add up; the lowest is best")
}

// probabilities reports whether g's weights are to be multiplied.
func (f *forestFlags) probabilities(g *grammar.Grammar) bool { return g.Weighted() && !f.costs }

// eachForest loads the grammar and shows the forest of each input, rejected ones too.
func (f *forestFlags) eachForest(cmd *cobra.Command, args []string, show func(*input.Input, *forest.Forest) error) error {
	source, err := f.load(cmd, args[0])
	if err != nil {
		return err
	}
	if f.costs && !source.Grammar.Weighted() {
		return fmt.Errorf("--costs: %s has no weights", place(args[0], 0))
	}
	return f.eachChart(cmd, source, args[1:], func(in *input.Input, filled *chart.Chart) error {
		bar := newProgress("working through the forest")
		options := forest.Options{Costs: f.costs, MaxMemory: f.options.MaxMemory, Threads: f.threads}
		options.Progress = func(done float64) {
			if done < 1 {
				bar.set(done)
			} else {
				bar.clear()
			}
		}
		err := show(in, forest.New(filled, options))
		bar.clear()
		if weight := (*forest.WeightError)(nil); errors.As(err, &weight) && !f.costs {
			return fmt.Errorf("%s: %w (if the weights are costs, say --costs)", place(args[0], 0), err)
		}
		return err
	})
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
