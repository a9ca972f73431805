package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/explain"
	"github.com/valiant/valiant/internal/input"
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

// unknownLines names the first unknown tokens of an input, a line for each.
func unknownLines(in *input.Input) []string {
	var lines []string
	unknown := in.Unknown()
	for _, i := range unknown[:min(len(unknown), unknownShown)] {
		line := fmt.Sprintf("unknown token %q at position %d", in.Word(i), i+1)
		if hint := in.Hint(i); hint != "" {
			line += "; " + hint
		}
		lines = append(lines, line)
	}
	if len(unknown) > unknownShown {
		lines = append(lines, fmt.Sprintf("and %d more unknown tokens", len(unknown)-unknownShown))
	}
	return lines
}

// rejectionLines explains why an input is rejected: by its unknown tokens, or
// else by the longest constituents in its chart.
func rejectionLines(in *input.Input, filled *chart.Chart) []string {
	if !slices.Contains(in.Tokens, grammar.Unknown) {
		return explain.Lines(filled, in.Text)
	}
	lines := unknownLines(in)
	unknown := in.Unknown()
	for line, i := range unknown[:min(len(unknown), unknownShown)] {
		if in.Hint(i) != "" {
			continue
		}
		if suggestion := explain.Suggestion(filled.Grammar(), in.Word(i)); suggestion != "" {
			lines[line] += "; " + suggestion
		}
	}
	return lines
}
