package explain

import (
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/corpus"
	"github.com/valiant/valiant/valiant"
)

func verdictOf(t *testing.T, g *grammar.Grammar, text string) []string {
	in, err := input.NewTokenizer(g, input.Options{Mode: input.Words}).Split(text)
	if err != nil {
		t.Fatal(err)
	}
	c, err := valiant.Engine{}.Fill(t.Context(), g, in.Tokens, chart.Options{Prune: true})
	if err != nil {
		t.Fatal(err)
	}
	return rejectionLines(t.Context(), in, c, 0)
}

func TestVerdictOnAPrunedChart(t *testing.T) {
	const sums = "E -> T '+' E | T\nT -> 'a' | '(' E ')'"
	long := "a" + strings.Repeat(" + a", 5000)
	for _, c := range []struct{ rules, text, want string }{
		{sums, "a + ) a", `it first goes wrong at token 3, ")"; expected "a" or "("|longest constituents:|  token 1: E, T "a"|`},
		{sums, "( a", `it ends too soon; expected "+" or ")"|`},
		{sums, long + " )", `it first goes wrong at token 10002, ")"; expected the end or "+"|longest constituents that fit their neighbours:|`},
		{sums, "", "the start symbol E does not derive the empty string"},
		{"S -> A 'b'\nA -> 'a'", "a", `it ends too soon; expected "b"|all of it is A, but the start symbol is S`},
		{"S -> 'a' S", "a", "the grammar has no sentences|"},
		{"S -> 'a' D\nD -> '0'|'1'|'2'|'3'|'4'|'5'|'6'|'7'|'8'", "a a", `it first goes wrong at token 2, "a"; expected "0", "1", "2", "3", "4", "5", "6" or one of 2 more|`},
		{"S -> S S | 'a' | 'b' 'c'", strings.Repeat("a ", 400) + "b a", `it first goes wrong at token 402, "a"; expected "c"|`},
		{sums, "a a ?", `it first goes wrong at token 2, "a"; expected the end or "+"|unknown token "?" at position 3`},
		{sums, "a ? a a", `unknown token "?" at position 2`},
	} {
		if got := strings.Join(verdictOf(t, parse(t, c.rules), c.text), "|"); !strings.HasPrefix(got, c.want) {
			t.Errorf("%.40q:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestFaultInALongProgram(t *testing.T) {
	g, program := parse(t, string(corpus.Read(t, "corpus/ansi_c/ansi_c.cfg"))), string(corpus.Read(t, "corpus/ansi_c/c1.tok"))
	if got := verdictOf(t, g, program+" }")[0]; !strings.HasPrefix(got, `it first goes wrong at token 4292, "}"; expected the end, `) {
		t.Errorf("got %s", got)
	}
}
