package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/input"
)

type countFlags struct {
	forestFlags
	probabilityOnly bool
}

func newCountCommand() *cobra.Command {
	var flags countFlags
	cmd := &cobra.Command{
		Use:   "count GRAMMAR [SENTENCE...]",
		Short: "Count the trees of each input, and sum their probabilities",
		Long: `Print a line for each input with its exact number of parse trees, or "infinite".
If the grammar has probabilities, a tab and their sum over all trees follow.

` + inputHelp,
		Example: `  valiant count examples/telescope.pcfg "she saw the owl with a telescope"`,
		Args:    needsGrammar,
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.eachForest(cmd, args, func(in *input.Input, f *forest.Forest) error { return flags.show(cmd, in, f) })
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&flags.probabilityOnly, "probability-only", false, "leave out the exact count, which takes longer on long inputs")
	return cmd
}

type countJSON struct {
	Accepted bool `json:"accepted"`
	inputJSON
	Trees    string   `json:"trees,omitempty"`
	LogProb  *logProb `json:"logprob,omitempty"`
	Diverges bool     `json:"diverges,omitempty"`
}

func (c *countFlags) show(cmd *cobra.Command, in *input.Input, f *forest.Forest) error {
	answer, err := c.count(cmd, f)
	if err != nil {
		return err
	}
	if answer.Diverges {
		warn(cmd, "the total probability diverges, since a cycle of rules weighs 1 or more in all: %s", inputLabel(in))
	}
	if c.json {
		answer.inputJSON = describeInput(in)
		return writeJSON(cmd, answer)
	}
	var columns []string
	if !c.probabilityOnly {
		columns = append(columns, answer.Trees)
	}
	switch {
	case answer.Diverges:
		columns = append(columns, "diverges")
	case answer.LogProb != nil:
		columns = append(columns, answer.LogProb.String())
	case c.probabilityOnly:
		columns = append(columns, logProb(math.Inf(-1)).String())
	}
	fmt.Fprintln(stdout(cmd), strings.Join(columns, "\t"))
	if !answer.Accepted {
		return printVerdictAside(cmd, in, f.Chart())
	}
	return nil
}

func (c *countFlags) count(cmd *cobra.Command, f *forest.Forest) (countJSON, error) {
	answer := countJSON{Accepted: f.Chart().Accepted()}
	weighted := c.probabilities(f.Chart().Grammar())
	if c.probabilityOnly && !weighted {
		return answer, errors.New("--probability-only needs a grammar with probabilities")
	}
	if weighted && answer.Accepted {
		total, err := f.LogProb(cmd.Context())
		if err != nil {
			return answer, err
		}
		if answer.Diverges = math.IsInf(total, 1); !answer.Diverges {
			answer.LogProb = new(logProb(total))
		}
	}
	if c.probabilityOnly {
		return answer, nil
	}
	trees, err := f.Count(cmd.Context())
	answer.Trees = trees.String()
	return answer, err
}
