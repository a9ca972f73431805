package explain

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/valiant"
)

const (
	labelTokens  = 60 // the most tokens that a label shows
	unknownShown = 5  // the most unknown tokens that a verdict names

	refilledTokens, refilledBytes = 128, 16 << 20
)

// Label names an input on one line: by its record, or by its first tokens.
func Label(in *input.Input) string {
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
	return plain(label)
}

// Verdict says whether an input is accepted, and if not, why.
func Verdict(w io.Writer, in *input.Input, filled *chart.Chart) {
	if filled.Accepted() {
		fmt.Fprintln(w, "accepted:", Label(in))
		return
	}
	fmt.Fprintln(w, "rejected:", Label(in))
	for _, line := range rejectionLines(in, filled) {
		fmt.Fprintln(w, " ", line)
	}
}

// rejectionLines explains why an input is rejected: by its first unknown tokens,
// or else by its chart. A pruned chart lacks the parts that do not fit their
// neighbours, so a short input is filled again whole.
func rejectionLines(in *input.Input, filled *chart.Chart) []string {
	unknown := in.Unknown()
	if len(unknown) == 0 && !filled.Pruned() {
		return Lines(filled, in.Text)
	}
	if len(unknown) == 0 {
		if filled.Len() <= refilledTokens {
			options := chart.Options{Threads: 1, MaxMemory: refilledBytes}
			if whole, err := (valiant.Engine{}).Fill(context.Background(), filled.Grammar(), in.Tokens, options); err == nil {
				filled = whole
			}
		}
		return append(Fault(filled, in.Text), Lines(filled, in.Text)...)
	}
	var lines []string
	for _, i := range unknown[:min(len(unknown), unknownShown)] {
		line := fmt.Sprintf("unknown token %q at position %d", in.Word(i), i+1)
		if hint := cmp.Or(in.Hint(i), Suggestion(filled.Grammar(), in.Word(i))); hint != "" {
			line += "; " + hint
		}
		lines = append(lines, line)
	}
	if len(unknown) > unknownShown {
		lines = append(lines, fmt.Sprintf("and %d more unknown tokens", len(unknown)-unknownShown))
	}
	return lines
}
