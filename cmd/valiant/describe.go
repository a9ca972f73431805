package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/explain"
	"github.com/valiant/valiant/input"
)

const (
	labelTokens  = 60  // the most tokens that a label shows
	unknownInRow = 100 // the most unknown tokens that a JSON object lists
	unknownShown = 5   // the most that text output names
)

// inputJSON holds the fields that describe an input. Embed it in a command's own.
type inputJSON struct {
	Name    string        `json:"name,omitempty"`
	Line    int           `json:"line,omitempty"`
	Tokens  int           `json:"tokens"`
	Unknown []unknownJSON `json:"unknown,omitempty"`
}

type unknownJSON struct {
	Position int    `json:"position"` // from 1
	Token    string `json:"token"`
	Hint     string `json:"hint,omitempty"`
}

func describeInput(in *input.Input) inputJSON {
	description := inputJSON{Name: in.Name, Line: in.Line, Tokens: len(in.Tokens)}
	unknown := in.Unknown()
	for _, i := range unknown[:min(len(unknown), unknownInRow)] {
		description.Unknown = append(description.Unknown, unknownJSON{i + 1, in.Word(i), in.Hint(i)})
	}
	return description
}

// inputLabel names an input on one line: by its record, or by its first tokens.
func inputLabel(in *input.Input) string {
	label, n := in.Name, len(in.Tokens)
	switch {
	case label != "":
	case n == 0:
		label = `""`
	case n <= labelTokens:
		label = in.Text(0, n)
	default:
		label = fmt.Sprintf("%s… (%d tokens)", in.Text(0, labelTokens/2), n)
	}
	if strings.ContainsFunc(label, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(label)
	}
	return label
}

// printVerdict says whether an input is accepted, and if not, why.
func printVerdict(w io.Writer, in *input.Input, filled *chart.Chart) {
	if filled.Accepted() {
		fmt.Fprintln(w, "accepted:", inputLabel(in))
		return
	}
	fmt.Fprintln(w, "rejected:", inputLabel(in))
	for _, line := range rejectionLines(in, filled) {
		fmt.Fprintln(w, " ", line)
	}
}

// printVerdictAside is for the commands whose standard output has no room for prose.
func printVerdictAside(cmd *cobra.Command, in *input.Input, filled *chart.Chart) error {
	if err := stdout(cmd).Flush(); err != nil { // keeps the order where both streams go to one place
		return err
	}
	printVerdict(cmd.ErrOrStderr(), in, filled)
	return nil
}

// rejectionLines explains why an input is rejected: by its first unknown tokens,
// or else by the longest constituents in its chart.
func rejectionLines(in *input.Input, filled *chart.Chart) []string {
	unknown := in.Unknown()
	if len(unknown) == 0 {
		return explain.Lines(filled, in.Text)
	}
	var lines []string
	for _, i := range unknown[:min(len(unknown), unknownShown)] {
		line, hint := fmt.Sprintf("unknown token %q at position %d", in.Word(i), i+1), in.Hint(i)
		if hint == "" {
			hint = explain.Suggestion(filled.Grammar(), in.Word(i))
		}
		if hint != "" {
			line += "; " + hint
		}
		lines = append(lines, line)
	}
	if len(unknown) > unknownShown {
		lines = append(lines, fmt.Sprintf("and %d more unknown tokens", len(unknown)-unknownShown))
	}
	return lines
}
