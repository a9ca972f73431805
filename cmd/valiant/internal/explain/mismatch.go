package explain

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

const (
	expectedListed = 100 // the most expected tokens in a [Mismatch]
	expectedShown  = 8   // and in its text
)

// A Mismatch is where a rejected input first goes wrong: no sentence begins with
// the tokens up to there.
type Mismatch struct {
	Position      int      `json:"position"`        // from 1; one past the last token if the input ends too early
	Token         string   `json:"token,omitempty"` // the one there
	Expected      []string `json:"expected"`        // some or all of those that could stand there
	ExpectedCount int      `json:"expected_count"`
	MayEnd        bool     `json:"may_end"` // whether the input could end there
	early         bool
}

// FindMismatch returns nil for an input that is accepted, empty or right up to an
// unknown token, or if the context or the memory limit ends the search. The
// function text returns the input between two posts.
func FindMismatch(ctx context.Context, c *chart.Chart, text func(from, to int) string, maxMemory int64) *Mismatch {
	if c.Accepted() || c.Len() == 0 {
		return nil
	}
	prefix, err := c.ViablePrefix(ctx, maxMemory)
	if err != nil || prefix.Length == slices.Index(c.Tokens(), grammar.Unknown) {
		return nil
	}
	m := &Mismatch{
		Position: prefix.Length + 1, Expected: []string{}, ExpectedCount: len(prefix.Next),
		MayEnd: prefix.Sentence, early: prefix.Length == c.Len(),
	}
	if !m.early {
		m.Token = text(prefix.Length, prefix.Length+1)
	}
	for _, token := range prefix.Next[:min(len(prefix.Next), expectedListed)] {
		m.Expected = append(m.Expected, c.Grammar().Name(token.Symbol()))
	}
	return m
}

// Fault returns the [Mismatch] of a short input as a line, or none.
func Fault(c *chart.Chart, text func(from, to int) string) []string {
	return FindMismatch(context.Background(), c, text, 0).lines()
}

// lines is empty for nil.
func (m *Mismatch) lines() []string {
	if m == nil {
		return nil
	}
	var choices []string
	if m.MayEnd {
		choices = append(choices, "the end")
	}
	shown := m.Expected
	if len(shown) > expectedShown {
		shown = shown[:expectedShown-1]
	}
	for _, token := range shown {
		choices = append(choices, strconv.Quote(token))
	}
	if more := m.ExpectedCount - len(shown); more > 0 {
		choices = append(choices, fmt.Sprintf("one of %d more", more))
	}
	last, place := len(choices)-1, "it ends too soon"
	if last < 0 {
		return []string{"the grammar has no sentences"}
	}
	if last > 0 {
		choices = []string{strings.Join(choices[:last], ", "), choices[last]}
	}
	if !m.early {
		place = fmt.Sprintf("it first goes wrong at token %d, %q", m.Position, m.Token)
	}
	return []string{place + "; expected " + strings.Join(choices, " or ")}
}
