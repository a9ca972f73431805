package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
)

// grammarFlags say how to read a grammar.
type grammarFlags struct {
	start  string
	syntax grammar.Syntax
}

func (f *grammarFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.start, "start", "", "the start `symbol` (default as in the grammar)")
	cmd.Flags().Var(named[grammar.Syntax]{&f.syntax, grammar.ParseSyntax}, "syntax", "the grammar's notation: auto, nltk, spaced, unspaced, bnf or ebnf")
}

// load reads the grammar at path, or on standard input for "-", and sums up its
// warnings on standard error.
func (f *grammarFlags) load(cmd *cobra.Command, path string) (*grammar.Source, error) {
	source, err := f.read(cmd, path)
	if err != nil {
		return nil, err
	}
	warnings := slices.Concat(source.Warnings, source.Grammar.Warnings())
	if len(warnings) > 0 {
		warn(cmd, "%s: %s", place(path, warnings[0].Line), warnings[0].Message)
	}
	if len(warnings) == 2 {
		warn(cmd, "%s: %s", place(path, warnings[1].Line), warnings[1].Message)
	} else if len(warnings) > 2 {
		warn(cmd, "%d more: see 'valiant lint %s'", len(warnings)-1, path)
	}
	return source, nil
}

// read is load without the warnings.
func (f *grammarFlags) read(cmd *cobra.Command, path string) (*grammar.Source, error) {
	file, err := openInput(cmd, path)
	if err != nil {
		return nil, err
	}
	defer file.close()
	source, err := grammar.Read(file, grammar.ReadOptions{Name: place(path, 0), Syntax: f.syntax})
	if err != nil || f.start == "" {
		return source, err
	}
	g, ok := source.Grammar.WithStart(f.start)
	if n := len(f.start); !ok && n > 2 && f.start[0] == '<' && f.start[n-1] == '>' {
		g, ok = source.Grammar.WithStart(f.start[1 : n-1])
	}
	if !ok {
		return nil, fmt.Errorf("--start: %s has no nonterminal %q", place(path, 0), f.start)
	}
	source.Grammar = g
	return source, nil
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
