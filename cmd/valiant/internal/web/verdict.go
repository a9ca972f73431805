package web

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/explain"
	"github.com/valiant/valiant/input"
)

const (
	tableTokens  = 32 // longer inputs are shown as pictures
	maxWarnings  = 10
	maxUnknown   = 5  // tokens named
	maxSentences = 50 // offered from the end of the grammar's text
)

// A verdict is the first answer to Calculate.
type verdict struct {
	Accepted  bool     `json:"accepted"`
	Items     int64    `json:"items"`
	Syntax    string   `json:"syntax"`
	Words     []string `json:"words"`
	Separator string   `json:"separator"` // between words
	Chart     board    `json:"chart"`
	Warnings  []remark `json:"warnings"`
	Reasons   []string `json:"reasons"`   // for a rejection
	Sentences []string `json:"sentences"` // that follow the rules
}

func answerChart(ctx context.Context, j *job) (any, error) {
	c, err := j.fill(ctx)
	if err != nil {
		return nil, err
	}
	v := verdict{
		Accepted: c.Accepted(), Items: c.Items(), Syntax: j.source.Syntax.String(),
		Words: make([]string, c.Len()), Warnings: j.warnings(), Reasons: j.reasons(c), Sentences: []string{},
	}
	for i := range v.Words {
		v.Words[i] = clip(j.input.Word(i))
	}
	if j.input.Mode == input.Words {
		v.Separator = " "
	}
	for _, sentence := range j.source.Sentences[:min(len(j.source.Sentences), maxSentences)] {
		v.Sentences = append(v.Sentences, sentence.Text)
	}
	v.Chart, err = newBoard(c, tableTokens)
	return v, err
}

func (j *job) warnings() []remark {
	all, shown := slices.Concat(j.source.Warnings, j.grammar.Warnings()), []remark{}
	for _, warning := range all[:min(len(all), maxWarnings)] {
		shown = append(shown, remark{Message: inPageTerms(warning.Message), Line: warning.Line})
	}
	if len(all) > maxWarnings {
		shown = append(shown, remark{Message: fmt.Sprintf("%d more warnings: “valiant lint” lists them all", len(all)-maxWarnings)})
	}
	return shown
}

// reasons explains a rejection: by unknown tokens, or else by what did parse.
func (j *job) reasons(c *chart.Chart) []string {
	lines, unknown := []string{}, j.input.Unknown()
	if len(unknown) == 0 && !c.Accepted() && c.Len() > 0 {
		return slices.Concat(explain.Fault(c, j.input.Text), explain.Lines(c, j.input.Text))
	}
	for _, i := range unknown[:min(len(unknown), maxUnknown)] {
		word := j.input.Word(i)
		line := fmt.Sprintf("token %d, “%s”, is not a terminal of the grammar", i+1, clip(word))
		if hint := cmp.Or(j.input.Hint(i), explain.Suggestion(j.grammar, word)); hint != "" {
			line += "; " + inPageTerms(hint)
		}
		lines = append(lines, line)
	}
	if len(unknown) > maxUnknown {
		lines = append(lines, fmt.Sprintf("and %d more unknown tokens", len(unknown)-maxUnknown))
	}
	return lines
}

// inPageTerms turns advice about flags into advice about the page's fields.
func inPageTerms(message string) string {
	return strings.NewReplacer(
		"--syntax", "the option Notation:", "--tokens", "the option Tokens:", "--start", "the option Start symbol",
		"--ignore-case", "the option to ignore case", "--costs", "the option Weights: costs",
	).Replace(message)
}
