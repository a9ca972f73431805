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

	// A rejected input within these limits is explained from its whole chart.
	refilledTokens, refilledBytes = 1024, 16 << 20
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

// Verdict says whether an input is accepted, and if not, why. Finding that out may
// take maxMemory bytes, or the default for 0.
func Verdict(ctx context.Context, w io.Writer, in *input.Input, filled *chart.Chart, maxMemory int64) {
	if filled.Accepted() {
		fmt.Fprintln(w, "accepted:", Label(in))
		return
	}
	fmt.Fprintln(w, "rejected:", Label(in))
	for _, line := range rejectionLines(ctx, in, filled, maxMemory) {
		fmt.Fprintln(w, " ", line)
	}
}

// rejectionLines explains why an input is rejected: where it first goes wrong, and
// then its first unknown tokens or else its longest constituents. A pruned chart
// lacks those that do not fit their neighbours, so a short input is filled again.
func rejectionLines(ctx context.Context, in *input.Input, filled *chart.Chart, maxMemory int64) []string {
	lines, unknown := FindMismatch(ctx, filled, in.Text, maxMemory).lines(), in.Unknown()
	if len(unknown) == 0 {
		if filled.Pruned() && filled.Len() <= refilledTokens {
			options := chart.Options{Threads: 1, MaxMemory: min(cmp.Or(maxMemory, refilledBytes), refilledBytes)}
			if whole, err := (valiant.Engine{}).Fill(ctx, filled.Grammar(), in.Tokens, options); err == nil {
				filled = whole
			}
		}
		return append(lines, Lines(filled, in.Text)...)
	}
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
