package main

import (
	"fmt"
	"io"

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

// describe returns the fields of a job's input, and where its chart shows that it
// first goes wrong.
func (j *job) describe() inputJSON {
	description := describeInput(j.Input)
	if j.filled != nil {
		description.Mismatch = explain.FindMismatch(j.cmd.Context(), j.filled, j.Text, maxMemoryOf(j.cmd))
	}
	return description
}

// writeVerdict says whether a job's input is accepted, and if not, why.
func (j *job) writeVerdict(w io.Writer) error {
	if j.reason != "" {
		fmt.Fprintf(w, "rejected: %s\n  %s\n", inputLabel(j.Input), j.reason)
	} else {
		explain.Verdict(j.cmd.Context(), w, j.Input, j.filled, maxMemoryOf(j.cmd))
	}
	return j.cmd.Context().Err()
}
