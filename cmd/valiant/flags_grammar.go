package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
)

// warningsShown is the most warnings that a command other than lint prints.
const warningsShown = 2

// grammarFlags say how to read a grammar.
type grammarFlags struct{ reading grammar.ReadOptions }

func (f *grammarFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.reading.Start, "start", "", "the start `symbol` (default as in the grammar)")
	cmd.Flags().Var(named[grammar.Syntax]{&f.reading.Syntax, grammar.ParseSyntax}, "syntax", "the grammar's notation: auto, nltk, spaced, unspaced, bnf, ebnf, w3c, gbnf, abnf, yacc, jflap or columns")
	cmd.Flags().StringVar(&f.reading.Empty, "empty", "", "a `mark` such as # that is the empty string where it stands alone in a rule")
}

// load reads the grammar at path, or on standard input for "-", and sums up its
// warnings on standard error.
func (f *grammarFlags) load(cmd *cobra.Command, path string) (*grammar.Source, error) {
	source, err := f.read(cmd, path)
	if err != nil {
		return nil, err
	}
	warnings := slices.Concat(source.Warnings, source.Grammar.Warnings())
	if hasCosts(cmd) {
		warnings = slices.DeleteFunc(warnings, func(w grammar.Warning) bool { return w.Kind == grammar.ImproperWeights })
	}
	for i, warning := range warnings[:min(len(warnings), warningsShown)] {
		more := ""
		if i == warningsShown-1 && len(warnings) > warningsShown {
			more = fmt.Sprintf(" (and %d more: see valiant lint)", len(warnings)-warningsShown)
		}
		warn(cmd, "%s: %s%s", place(path, warning.Line), warning.Message, more)
	}
	return source, nil
}

func hasCosts(cmd *cobra.Command) bool {
	costs, err := cmd.Flags().GetBool("costs")
	return err == nil && costs
}

// read is load without the warnings.
func (f *grammarFlags) read(cmd *cobra.Command, path string) (*grammar.Source, error) {
	file, err := openInput(cmd, path)
	if err != nil {
		return nil, err
	}
	defer file.close()
	f.reading.Name = place(path, 0)
	return grammar.Read(file, f.reading)
}

// place names a line of a file, or for line 0 the file.
func place(path string, line int) string {
	if path == "-" {
		path = "standard input"
	}
	if line == 0 {
		return path
	}
	return fmt.Sprintf("%s:%d", path, line)
}
