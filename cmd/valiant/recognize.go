package main

import "github.com/spf13/cobra"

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
	return flags.eachJob(cmd, source, args[1:], false, func(j *job) error {
		if err := j.fill(); err != nil {
			return err
		}
		if flags.json {
			return writeJSON(j.cmd, recognizeJSON{!j.rejected, j.describe(), j.filled.Items()})
		}
		return j.writeVerdict(stdout(j.cmd))
	})
}

type recognizeJSON struct {
	Accepted bool `json:"accepted"`
	inputJSON
	Items int64 `json:"items"`
}
