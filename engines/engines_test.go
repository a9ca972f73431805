package engines

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

func TestChartsKeepTheirOwnTokens(t *testing.T) {
	g, err := grammar.Parse("S -> 'a' S | 'b'")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range All() {
		for _, n := range []int{3, 70} {
			tokens := make([]grammar.Token, n)
			c, err := e.Fill(t.Context(), g, tokens, chart.Options{})
			if tokens[0] = 1; err != nil || c.Tokens()[0] != 0 {
				t.Errorf("%s, %d tokens: the chart changed with the caller's slice, or %v", e.Name(), n, err)
			}
		}
	}
}

// A lateContext is cancelled once it has been asked a few times.
type lateContext struct {
	context.Context
	asked int
}

func (c *lateContext) Err() error {
	if c.asked++; c.asked > 1 {
		return context.Canceled
	}
	return nil
}

func TestCancellingStopsAShortInputOfALargeGrammar(t *testing.T) {
	var b grammar.Builder
	s := b.Nonterminal("S")
	b.Add(s, b.Terminal("a"))
	for i := range 3000 {
		other := b.Nonterminal(fmt.Sprint(i))
		b.Add(s, other, s)
		b.Add(other, s)
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range All() {
		if _, err := e.Fill(&lateContext{Context: t.Context()}, g, make([]grammar.Token, 60), chart.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", e.Name(), err)
		}
	}
}
