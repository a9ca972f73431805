package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/input"
)

func newRecognizeCommand() *cobra.Command {
	var flags sentenceFlags
	cmd := &cobra.Command{
		Use:     "recognize GRAMMAR [SENTENCE...]",
		Aliases: []string{"recognise"},
		Short:   "Accept or reject each input",
		Long:    "Say for each input whether the grammar derives it.\n\n" + inputHelp,
		Example: `  valiant recognize examples/fish.cfg "she eats a fish with a fork"`,
		Args:    needsGrammar,
		RunE:    func(cmd *cobra.Command, args []string) error { return runRecognize(cmd, &flags, args) },
	}
	flags.register(cmd)
	return cmd
}

func runRecognize(cmd *cobra.Command, flags *sentenceFlags, args []string) error {
	source, err := flags.load(cmd, args[0])
	if err != nil {
		return err
	}
	var verdict error
	for in, err := range flags.inputs(cmd, source, args[1:]) {
		if err != nil {
			return err
		}
		filled, err := flags.fill(cmd, source.Grammar, in.Tokens)
		if err != nil {
			return err
		}
		if !filled.Accepted() {
			verdict = errRejected
		}
		if !flags.json {
			printVerdict(cmd, in, filled)
		} else if err := writeJSON(cmd, recognizeJSON{filled.Accepted(), describeInput(in), filled.Items()}); err != nil {
			return err
		}
	}
	return verdict
}

type recognizeJSON struct {
	Accepted bool `json:"accepted"`
	inputJSON
	Items int64 `json:"items"`
}

func printVerdict(cmd *cobra.Command, in *input.Input, filled *chart.Chart) {
	out := stdout(cmd)
	if filled.Accepted() {
		fmt.Fprintln(out, "accepted:", inputLabel(in))
		return
	}
	fmt.Fprintln(out, "rejected:", inputLabel(in))
	for _, line := range rejectionLines(in, filled) {
		fmt.Fprintln(out, " ", line)
	}
}
