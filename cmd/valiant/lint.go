package main

import (
	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/grammarview"
)

func newLintCommand() *cobra.Command {
	var flags commonFlags
	var rules bool
	cmd := &cobra.Command{
		Use:   "lint GRAMMAR",
		Short: "Show how a grammar is read, and its warnings",
		Long: `Show how a grammar is read: its notation, start symbol, symbols and sizes. Then
list every warning with its line. Warnings do not change the exit code.`,
		Example: "  valiant lint --rules examples/palindromes.txt",
		Args:    needsFiles("GRAMMAR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := flags.read(cmd, args[0])
			if err != nil {
				return err
			}
			report := grammarview.NewReport(source, rules)
			if flags.json {
				return writeJSON(cmd, report)
			}
			report.Print(stdout(cmd), func(line int) string { return place(args[0], line) })
			return nil
		},
	}
	flags.registerWithoutChart(cmd)
	cmd.Flags().Lookup("max-memory").Hidden = true
	cmd.Flags().BoolVar(&rules, "rules", false, "also print the rules as they were understood, with terminals in quotes")
	return cmd
}
