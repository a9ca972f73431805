package explain

import (
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

func parse(t *testing.T, text string) *grammar.Grammar {
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestNearSpellings(t *testing.T) {
	g := parse(t, "S -> 'fish' | 'dish' | 'fork' | 'Pittsburgh' | 'telescope' | 'telescopes' | 'niño' | 'a'")
	for word, want := range map[string][]string{
		"fsih": {"fish"}, "wish": {"fish", "dish"}, "frk": {"fork"}, "pitsburg": {"Pittsburgh"},
		"telescop": {"telescope"}, "nino": {"niño"}, "spoon": nil, "b": nil, "": nil,
	} {
		if got := NearSpellings(g, word); !slices.Equal(got, want) {
			t.Errorf("%q: %q, want %q", word, got, want)
		}
	}
	if got, want := Suggestion(g, "wish"), `did you mean "fish" or "dish"?`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLines(t *testing.T) {
	g := parse(t, "S -> NP 'runs'\nNP -> 'the' N\nN -> 'big' N | 'dog'")
	for text, want := range map[string]string{
		"":                     "the start symbol S does not derive the empty string",
		"runs the":             "no nonterminal derives any part of it",
		"the dog":              "all of it is NP, but the start symbol is S",
		"dog the big dog runs": `longest constituents:|  token 1: N "dog"|  tokens 2-5: S "the big dog runs"`,
		"runs the" + strings.Repeat(" big", 125) + " dog": `longest constituents:|  tokens 2-128: NP "the big big big big big … big big big big big dog"`,
	} {
		words := strings.Fields(text)
		c, err := classic.Rows{}.Fill(t.Context(), g, g.Tokens(words), chart.Options{})
		if err != nil {
			t.Fatal(err)
		}
		lines := Lines(c, func(from, to int) string { return strings.Join(words[from:to], " ") })
		if got := strings.Join(lines, "|"); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}
