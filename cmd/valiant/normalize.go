package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/valiant/valiant/cmd/valiant/internal/grammarview"
	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// bytesPerNormalRule turns a memory budget into a number of rules. It covers the
// working copies and the printed text.
const bytesPerNormalRule = 512

type normalizeFlags struct {
	commonFlags
	form   string
	steps  bool
	normal grammar.NormalOptions
}

func newNormalizeCommand() *cobra.Command {
	var flags normalizeFlags
	cmd := &cobra.Command{
		Use:     "normalize GRAMMAR",
		Aliases: []string{"normalise"},
		Short:   "Print the grammar in Chomsky form or binary form",
		Long: `Print an equivalent grammar in Chomsky normal form, or in binary form (rules of
at most two symbols). The empty string stays, and so does the total probability
of every string. The output is text that valiant and NLTK read.

No other command needs this: they all take the grammar as written.`,
		Example: `  valiant normalize examples/fish.cfg
  echo "S -> 'a' S 'b' |" | valiant normalize - --steps`,
		Args: needsFiles("GRAMMAR"),
		RunE: func(cmd *cobra.Command, args []string) error { return runNormalize(cmd, &flags, args[0]) },
	}
	flags.registerWithoutChart(cmd)
	cmd.Flags().StringVar(&flags.form, "form", "cnf", "the normal form's `name`: cnf or binary")
	cmd.Flags().BoolVar(&flags.steps, "steps", false, "show the grammar after each step, and the sizes")
	cmd.Flags().BoolVar(&flags.normal.Costs, "costs", false, "the weights are costs: keep each string's lowest")
	cmd.Flags().IntVar(&flags.normal.MaxRules, "max-rules", grammar.DefaultMaxNormalRules, "refuse a result of more than `N` rules")
	return cmd
}

// needsFiles checks that a command has exactly the named arguments.
func needsFiles(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return fmt.Errorf("expected %s, but got %q\nUsage: %s", strings.Join(names, " and "), args, cmd.UseLine())
		}
		return nil
	}
}

func runNormalize(cmd *cobra.Command, flags *normalizeFlags, path string) error {
	switch strings.ToLower(flags.form) {
	case "cnf", "chomsky":
		flags.form, flags.normal.Form = "cnf", grammar.ChomskyForm
	case "binary":
		flags.form, flags.normal.Form = "binary", grammar.BinaryForm
	default:
		return fmt.Errorf("--form %q: choose cnf or binary", flags.form)
	}
	if flags.normal.MaxRules < 1 {
		return fmt.Errorf("--max-rules %d: there must be at least 1", flags.normal.MaxRules)
	}
	source, err := flags.load(cmd, path)
	if err != nil {
		return err
	}
	g := source.Grammar
	if !flags.normal.Costs && slices.ContainsFunc(g.Rules(), func(r grammar.Rule) bool { return r.Weight > 1 }) {
		warn(cmd, "weights above 1 are multiplied like probabilities; if they are costs, say --costs")
	}
	limitFlag := "--max-rules"
	if rules := cmp.Or(flags.options.MaxMemory, chart.DefaultMemory()) / bytesPerNormalRule; rules < int64(flags.normal.MaxRules) {
		flags.normal.MaxRules, limitFlag = int(max(rules, 1)), "--max-memory"
	}
	steps, err := flags.normalSteps(cmd, g)
	if size := (*grammar.NormalSizeError)(nil); errors.As(err, &size) {
		return fmt.Errorf("%w (%s sets that limit; --form binary stays linear in size)", err, limitFlag)
	} else if err != nil {
		return explainNormalError(err)
	}
	if !flags.steps && !flags.json {
		fmt.Fprint(stdout(cmd), steps[0].Grammar)
		return nil
	}
	binary, err := g.Normalize(cmd.Context(), grammar.NormalOptions{
		Form: grammar.BinaryForm, Costs: flags.normal.Costs, MaxRules: 2 * (g.Size() + 1),
	})
	if err != nil {
		return err
	}
	if !flags.json {
		grammarview.PrintSteps(stdout(cmd), append([]grammar.NormalStep{{Title: "As written", Grammar: g}}, steps...), binary)
		return nil
	}
	return writeJSON(cmd, grammarview.NewNormalReport(flags.form, g, binary, steps, flags.steps))
}

// normalSteps returns every step if they are to be shown, and otherwise the last.
func (f *normalizeFlags) normalSteps(cmd *cobra.Command, g *grammar.Grammar) ([]grammar.NormalStep, error) {
	if f.steps {
		return g.NormalSteps(cmd.Context(), f.normal)
	}
	result, err := g.Normalize(cmd.Context(), f.normal)
	return []grammar.NormalStep{{Grammar: result}}, err
}

func explainNormalError(err error) error {
	if errors.Is(err, grammar.ErrNegativeWeight) {
		return fmt.Errorf("%w (if the weights are costs, say --costs)", err)
	}
	return err
}

type sizeJSON = grammarview.Sizes

var sizeOf = grammarview.SizeOf
