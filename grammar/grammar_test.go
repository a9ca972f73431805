package grammar_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

func parse(t testing.TB, text string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func build(t testing.TB, b *grammar.Builder) *grammar.Grammar {
	t.Helper()
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestBuilder(t *testing.T) {
	var b grammar.Builder
	s, name, terminal := b.Nonterminal("S"), b.Nonterminal("a"), b.Terminal("a")
	body := []grammar.Symbol{name, s}
	b.AddWeighted(0.25, s, body...)
	body[0] = terminal // the builder has its own copy
	b.AddWeighted(0.5, s, name, s)
	b.Add(name, terminal)
	g := build(t, &b)
	if got, want := outline(g), "S = a S [0.25]; a = 'a' [0]"; got != want || g.Size() != 5 {
		t.Errorf("got %s of size %d, want %s", got, g.Size(), want)
	}
	if got := g.Tokens([]string{"a", "S"}); !slices.Equal(got, []grammar.Token{terminal.Token(), grammar.Unknown}) {
		t.Errorf("the tokens are %v", got)
	}
	if other, ok := g.WithStart("a"); !ok || other.Start() != name || g.Start() != s {
		t.Error("WithStart should change only the copy")
	}
	if _, ok := g.WithStart("b"); ok {
		t.Error("WithStart took an unknown name")
	}
	if _, err := b.Build(); err == nil {
		t.Error("Build did not empty the builder")
	}
}

func TestBuilderRefuses(t *testing.T) {
	for want, add := range map[string]func(b *grammar.Builder){
		"no rules":         func(*grammar.Builder) {},
		"the head":         func(b *grammar.Builder) { b.Add(b.Terminal("a")) },
		"symbol 1":         func(b *grammar.Builder) { b.Add(b.Nonterminal("S"), 7) },
		"symbol 2":         func(b *grammar.Builder) { b.Add(b.Nonterminal("S"), 0, -7) },
		"finite":           func(b *grammar.Builder) { b.AddWeighted(math.NaN(), b.Nonterminal("S")) },
		"the start symbol": func(b *grammar.Builder) { b.SetStart(b.Terminal("a")) },
	} {
		var b grammar.Builder
		add(&b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

func TestString(t *testing.T) {
	for text, want := range map[string]string{
		"S → aSb | ε": "S -> 'a' S 'b'\nS ->\n",
		"%start B\nA -> \"'\" [1e-7]\nB -> A [1]": "%start B\nA -> \"'\" [0.0000001]\nB -> A [1]\n",
		"# syntax: nltk\nS -> a":                  "# syntax: nltk\nS -> a\n",
		"E' -> x E' | y":                          "%escapes\n<E'> -> \"x\" <E'>\n<E'> -> \"y\"\n",
	} {
		if got := parse(t, text).String(); got != want {
			t.Errorf("%q prints as %q, want %q", text, got, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string][]string{
		"S -> 'a' S [0.5] | [0.501]": nil,
		"S -> 'a'\nS -> B x": {
			"2 undefined: B has no rules",
			"2 undefined: x has no rules; if it is a terminal, put it in quotes or use --syntax spaced",
		},
		"S -> 'a' S | A\nA -> A": {
			"1 empty-language: the language is empty: the start symbol S derives no sentence",
			"2 unproductive: A derives no string of terminals",
		},
		"N -> 'owls'\nV -> 'hoot'\nS -> N V": {
			"3 unreachable: S cannot be reached from the start symbol N; to start from it, use --start S",
			"2 unreachable: V cannot be reached from the start symbol N",
		},
		"S -> ' ' | 'New York' | 'ice cream' | 'ice' 'cream'": {`1 unmatchable: no text matches the terminal "ice cream", since inputs are split at white space; quote each word apart`},
		"S -> 'a' [0.5]\n | 'a' [0.25]": {
			"1 weights: the probabilities of S sum to 0.5, not 1",
			"2 repeated: a rule of S from line 1 is repeated; it counts once, with the weight 0.5 and not 0.25",
		},
		"S -> 'a' [0.5]\nS -> 'b' [3]\nS -> [4]": {"2 weights: the weight 3 is not a probability, so the weights make sense only as costs or scores"},
	} {
		var got []string
		for _, w := range parse(t, text).Warnings() {
			got = append(got, fmt.Sprintf("%d %s: %s", w.Line, w.Kind, w.Message))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q:\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestTokensComposeAccents(t *testing.T) {
	var b grammar.Builder
	b.Add(b.Nonterminal("S"), b.Terminal("caf\u00e9"), b.Terminal("the\u0301"))
	got := build(t, &b).Tokens([]string{"cafe\u0301", "\ufeffcaf\u00e9", "th\u00e9", "the\u0301", "the"})
	if want := []grammar.Token{0, 0, 1, 1, grammar.Unknown}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
