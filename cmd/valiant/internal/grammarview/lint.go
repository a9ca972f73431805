// Package grammarview shows how a grammar was read, and its normal forms.
package grammarview

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// symbolsShown is the most symbols that a line of lint's text lists.
const symbolsShown = 40

// A Report says how a grammar was read.
type Report struct {
	Syntax       string        `json:"syntax"`
	Reason       string        `json:"reason"`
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

// NewReport describes a source, with its rules as text if withRules is set.
func NewReport(source *grammar.Source, withRules bool) Report {
	g := source.Grammar
	report := Report{
		Syntax:       source.Syntax.String(),
		Reason:       source.Reason,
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
	for _, warning := range slices.Concat(source.Warnings, g.Warnings()) {
		report.Warnings = append(report.Warnings, lintWarning(warning))
	}
	slices.SortStableFunc(report.Warnings, func(a, b lintWarning) int { return a.Line - b.Line })
	return report
}

// Print writes the report as text. The function place names a line of the file.
func (r Report) Print(out io.Writer, place func(line int) string) {
	row := func(name, format string, args ...any) {
		fmt.Fprintf(out, "%-14s%s\n", name, fmt.Sprintf(format, args...))
	}
	yesOrNo := map[bool]string{true: "yes", false: "no"}
	row("notation", "%s, since %s", r.Syntax, r.Reason)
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
		fmt.Fprintf(out, "%s: %s [%s]\n", place(warning.Line), warning.Message, warning.Kind)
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
