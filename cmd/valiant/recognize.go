package main

import (
	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/input"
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
	flags.noPrune = flags.noPrune || flags.json // which counts the items
	return flags.eachChart(cmd, source, args[1:], func(in *input.Input, filled *chart.Chart) error {
		if flags.json {
			return writeJSON(cmd, recognizeJSON{filled.Accepted(), describeVerdict(cmd, in, filled), filled.Items()})
		}
		return writeVerdict(cmd, stdout(cmd), in, filled)
	})
}

type recognizeJSON struct {
	Accepted bool `json:"accepted"`
	inputJSON
	Items int64 `json:"items"`
}
