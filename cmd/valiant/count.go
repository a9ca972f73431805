package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/forest"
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
			if flags.probabilityOnly {
				return flags.eachForestJob(cmd, args, "--probability-only", false, flags.show)
			} else if flags.maxSpan > 0 {
				return errors.New("--max-span needs --probability-only")
			}
			return flags.eachForestJob(cmd, args, "", false, flags.show)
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

func (c *countFlags) show(j *job, w forest.Weighted) error {
	cmd := j.cmd
	answer, err := c.count(j, w)
	if err != nil {
		return err
	}
	if answer.Diverges {
		warn(cmd, "the total probability diverges, since a cycle of rules weighs 1 or more in all: %s", inputLabel(j.Input))
	}
	if c.json {
		answer.inputJSON = j.describe()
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
	if j.rejected {
		return j.writeVerdict(cmd.ErrOrStderr())
	}
	return nil
}

func (c *countFlags) count(j *job, w forest.Weighted) (answer countJSON, err error) {
	ctx := j.cmd.Context()
	if c.maxSpan > 0 || c.probabilityOnly && c.needsNoChart(j) {
		total, err := w.LogProb(ctx)
		switch {
		case err == nil && !math.IsInf(total, -1):
			return countJSON{Accepted: true, LogProb: new(logProb(total))}, nil
		case c.maxSpan > 0 && err == nil:
			return answer, c.reject(j)
		case c.maxSpan > 0:
			return answer, err
		}
	}
	if err := j.fill(); err != nil {
		return answer, err
	}
	f := forest.New(j.filled, w.Options)
	if answer.Accepted = !j.rejected; answer.Accepted && j.Grammar.Weighted() && !c.costs {
		total, err := f.LogProb(ctx)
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
	trees, err := f.Count(ctx)
	answer.Trees = trees.String()
	return answer, err
}
