package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

// readGrammar is load with one more notation, and reports whether it found that.
func (f *pathsFlags) readGrammar(cmd *cobra.Command, path string) (*grammar.Source, bool, error) {
	file, err := openInput(cmd, path)
	if err != nil {
		return nil, false, err
	}
	defer file.close()
	f.reading.Name = place(path, 0)
	source, arrowless, err := graph.ReadGrammar(file, f.reading)
	if err != nil {
		return nil, false, err
	}
	warnings := source.Warnings
	if !arrowless { // lint, which would tell more, does not read that notation
		warnings = slices.DeleteFunc(slices.Concat(warnings, source.Grammar.Warnings()), func(w grammar.Warning) bool {
			return f.costs && w.Kind == grammar.ImproperWeights
		})
	}
	if more := len(warnings) - warningsShown; more > 0 {
		warnings = warnings[:warningsShown]
		warnings[warningsShown-1].Message += fmt.Sprintf(" (and %d more: see valiant lint)", more)
	}
	for _, warning := range warnings {
		warn(cmd, "%s: %s", place(path, warning.Line), warning.Message)
	}
	return source, arrowless, nil
}

// readGraph reads a file or a folder. The graphs that go with a grammar without
// arrows have the label last, so with one the order is taken from the file.
func (f *pathsFlags) readGraph(cmd *cobra.Command, path string, arrowless bool) (*graph.Graph, error) {
	opts := graph.ReadOptions{Name: place(path, 0), LabelLast: f.labelLast, GuessOrder: arrowless, MaxMemory: int64(f.maxMemory)}
	if info, err := os.Stat(path); path != "-" && err == nil && info.IsDir() {
		return graph.ReadFolder(os.DirFS(path), opts)
	}
	file, err := openInput(cmd, path)
	if err != nil {
		return nil, err
	}
	defer file.close()
	return graph.Read(file, opts)
}
