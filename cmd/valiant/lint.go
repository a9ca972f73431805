package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// symbolsShown is the most symbols that a line of lint's text lists.
const symbolsShown = 40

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
			report := newLintReport(source, rules)
			if flags.json {
				return writeJSON(cmd, report)
			}
			report.print(cmd, args[0])
			return nil
		},
	}
	flags.registerWithoutChart(cmd)
	cmd.Flags().Lookup("max-memory").Hidden = true
	cmd.Flags().BoolVar(&rules, "rules", false, "also print the rules as they were understood, with terminals in quotes")
	return cmd
}

type lintReport struct {
	Syntax       string        `json:"syntax"`
	Encoding     string        `json:"encoding"`
	Start        string        `json:"start"`
	Nonterminals []string      `json:"nonterminals"`
	Terminals    []string      `json:"terminals"`
	Rules        int           `json:"rules"`
	Size         int           `json:"size"`
	BinarySize   int           `json:"binary_size"`
	Weighted     bool          `json:"weighted"`
	Nullable     bool          `json:"accepts_empty"`
	Tokens       string        `json:"tokens"`
	Sentences    int           `json:"sentences"`
	Text         string        `json:"text,omitempty"`
	Warnings     []lintWarning `json:"warnings"`
}

type lintWarning struct {
	Kind    grammar.WarningKind `json:"kind"`
	Line    int                 `json:"line"`
	Message string              `json:"message"`
}

func newLintReport(source *grammar.Source, withRules bool) lintReport {
	g := source.Grammar
	report := lintReport{
		Syntax:       source.Syntax.String(),
		Encoding:     source.Encoding,
		Start:        g.Name(g.Start()),
		Nonterminals: g.Nonterminals(),
		Terminals:    append([]string{}, g.Terminals()...), // never null
		Rules:        len(g.Rules()),
		Size:         g.Size(),
		BinarySize:   g.Binary().Size(),
		Weighted:     g.Weighted(),
		Nullable:     g.Nullable(g.Start()),
		Tokens:       input.NewTokenizer(g, input.Options{}).Mode().String(),
		Sentences:    len(source.Sentences),
		Warnings:     []lintWarning{},
	}
	if withRules {
		report.Text = g.String()
	}
	for _, warning := range allWarnings(source) {
		report.Warnings = append(report.Warnings, lintWarning(warning))
	}
	slices.SortStableFunc(report.Warnings, func(a, b lintWarning) int { return a.Line - b.Line })
	return report
}

func (r lintReport) print(cmd *cobra.Command, path string) {
	out := stdout(cmd)
	row := func(name, format string, args ...any) {
		fmt.Fprintf(out, "%-14s%s\n", name, fmt.Sprintf(format, args...))
	}
	yesOrNo := map[bool]string{true: "yes", false: "no"}
	row("notation", "%s", r.Syntax)
	row("encoding", "%s", r.Encoding)
	row("start symbol", "%s", showName(r.Start))
	row("nonterminals", "%s", listSymbols(r.Nonterminals, showName))
	row("terminals", "%s", listSymbols(r.Terminals, strconv.Quote))
	row("rules", "%d", r.Rules)
	row("size", "%d symbols, %d in binary form", r.Size, r.BinarySize)
	row("weighted", "%s", yesOrNo[r.Weighted])
	row("accepts \"\"", "%s", yesOrNo[r.Nullable])
	row("tokens", "%s", r.Tokens)
	if r.Sentences > 0 {
		row("sentences", "%d", r.Sentences)
	}
	row("warnings", "%d", len(r.Warnings))
	if r.Text != "" {
		fmt.Fprint(out, "\n", r.Text)
	}
	if len(r.Warnings) > 0 {
		fmt.Fprintln(out)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintf(out, "%s: %s [%s]\n", place(path, warning.Line), warning.Message, warning.Kind)
	}
}

// showName puts a nonterminal in angle brackets if it is not one plain word.
func showName(name string) string {
	if quoted := strconv.Quote(name); quoted[1:len(quoted)-1] != name || strings.Contains(name, " ") || name == "" {
		return "<" + quoted[1:len(quoted)-1] + ">"
	}
	return name
}

func listSymbols(names []string, show func(string) string) string {
	if len(names) == 0 {
		return "0"
	}
	list := strconv.Itoa(len(names)) + ":"
	for _, name := range names[:min(len(names), symbolsShown)] {
		list += " " + show(name)
	}
	if len(names) > symbolsShown {
		list += " … (--json lists all)"
	}
	return list
}
