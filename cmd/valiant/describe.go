package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/explain"
	"github.com/valiant/valiant/input"
)

// unknownInRow is the most unknown tokens that a JSON object lists.
const unknownInRow = 100

// inputJSON holds the fields that describe an input. Embed it in a command's own.
type inputJSON struct {
	Name    string        `json:"name,omitempty"`
	Line    int           `json:"line,omitempty"`
	Tokens  int           `json:"tokens"`
	Unknown []unknownJSON `json:"unknown,omitempty"`

	Mismatch *explain.Mismatch `json:"mismatch,omitempty"`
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

// inputLabel names an input on one line.
func inputLabel(in *input.Input) string { return explain.Label(in) }

// describeVerdict is describeInput with where a rejected input first goes wrong.
func describeVerdict(cmd *cobra.Command, in *input.Input, filled *chart.Chart) inputJSON {
	description := describeInput(in)
	description.Mismatch = explain.FindMismatch(cmd.Context(), filled, in.Text, maxMemoryOf(cmd))
	return description
}

// printVerdict is writeVerdict with the default limits, where the command is not at hand.
func printVerdict(w io.Writer, in *input.Input, filled *chart.Chart) {
	explain.Verdict(context.Background(), w, in, filled, 0)
}

// writeVerdict says whether an input is accepted, and if not, why.
func writeVerdict(cmd *cobra.Command, w io.Writer, in *input.Input, filled *chart.Chart) error {
	explain.Verdict(cmd.Context(), w, in, filled, maxMemoryOf(cmd))
	return cmd.Context().Err()
}
