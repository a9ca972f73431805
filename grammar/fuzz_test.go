package grammar_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

// sameGrammar compares rules, weights and start symbols by name.
func sameGrammar(a, b *grammar.Grammar) bool {
	same := func(x, y grammar.Symbol) bool { return x.IsTerminal() == y.IsTerminal() && a.Name(x) == b.Name(y) }
	return a.Weighted() == b.Weighted() && a.Verbatim() == b.Verbatim() && same(a.Start(), b.Start()) &&
		slices.EqualFunc(a.Rules(), b.Rules(), func(x, y grammar.Rule) bool {
			return same(x.Head, y.Head) && x.Weight == y.Weight && slices.EqualFunc(x.Body, y.Body, same)
		})
}

func checkReadsBack(t testing.TB, g *grammar.Grammar) {
	t.Helper()
	text := g.String()
	source, err := read(text, grammar.Auto)
	if err != nil {
		t.Fatalf("%q does not read back: %v", text, err)
	}
	if !sameGrammar(g, source.Grammar) || len(source.Sentences) > 0 || slices.ContainsFunc(source.Warnings, func(w grammar.Warning) bool { return w.Kind != grammar.DoubtfulStart }) {
		t.Fatalf("%q reads back as %q, with warnings %v", text, source.Grammar, source.Warnings)
	}
}

// FuzzRead gives each text to the detector and to the reader of every typed notation.
func FuzzRead(f *testing.F) {
	for _, c := range readings {
		f.Add(c.text)
	}
	for _, c := range mistakes {
		f.Add(c.text)
	}
	f.Add("\xff\xfeS\x00=\x00a\x00")
	fuzzReaders(f, grammar.Auto, grammar.NLTK, grammar.Spaced, grammar.Unspaced, grammar.BNF, grammar.EBNF)
}

// FuzzFormats does the same for the named formats and the files of courses.
func FuzzFormats(f *testing.F) {
	for _, c := range slices.Concat(formatReadings, courseReadings) {
		f.Add(c.text)
	}
	for _, c := range languages {
		f.Add(c.text)
	}
	for _, c := range formatMistakes {
		f.Add(c.text)
	}
	fuzzReaders(f, grammar.Auto, grammar.W3C, grammar.GBNF, grammar.ABNF, grammar.Yacc, grammar.JFLAP, grammar.Columns)
}

func fuzzReaders(f *testing.F, syntaxes ...grammar.Syntax) {
	f.Fuzz(func(t *testing.T, text string) {
		if strings.HasPrefix(text, "\x1f\x8b") {
			t.Skip() // an error in unpacking has no place
		}
		for _, syntax := range syntaxes {
			source, err := read(text, syntax)
			var syntaxErr *grammar.SyntaxError
			if err == nil {
				source.Grammar.Warnings()
				source.Grammar.Binary()
				checkReadsBack(t, source.Grammar)
			} else if !errors.As(err, &syntaxErr) || syntaxErr.Line > len(text)+1 || syntaxErr.Column > len(text)+1 {
				t.Fatalf("as %v: the error %v has no place in the text", syntax, err)
			}
		}
	})
}

// FuzzPrint prints grammars with any names and weights, and reads them back.
func FuzzPrint(f *testing.F) {
	for _, odd := range []string{
		"", " ", "ε", "a b", "'", `"'`, "\n", "\r", `\`, "#", "//", "<a>", "a>b", "->", "a->b", "|", "%start", "[1]", "; 1", ", S -> a",
		"e\u0301", "\u0338", "\uFEFF", "\xff", "\x00", "’", "E'", "\u212B", "/*", "1.", "a\u00a0b", "epsilon", "0=(0", ">\u0300", "Terminals", `\n`, "[a-z]", "%%", "{% %}",
	} {
		f.Add("S", "T", odd, "b", 0.0)
		f.Add(odd, "T", "a", odd, 1e-7)
		f.Add("S", odd, "a", "b", -2.5)
	}
	f.Add(",", ",", "a", "b", 1.0)
	f.Fuzz(func(t *testing.T, head, other, first, second string, weight float64) {
		if math.IsNaN(weight) || math.IsInf(weight, 0) {
			t.Skip()
		}
		for shape := range 8 {
			var b grammar.Builder
			add := b.Add
			if weight != 0 {
				add = func(head grammar.Symbol, body ...grammar.Symbol) { b.AddWeighted(weight, head, body...) }
			}
			add(b.Nonterminal(head), b.Nonterminal(other))
			if shape&1 != 0 {
				add(b.Nonterminal(head), b.Terminal(first), b.Nonterminal(other), b.Terminal(second))
			}
			if shape&2 != 0 {
				add(b.Nonterminal(other))
			}
			if shape&4 != 0 {
				b.SetStart(b.Nonterminal(other))
			}
			g, err := b.Build()
			if err != nil {
				t.Fatal(err)
			}
			checkReadsBack(t, g)
		}
	})
}
