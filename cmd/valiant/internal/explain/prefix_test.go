package explain

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/corpus"
	"github.com/valiant/valiant/internal/randgram"
	"github.com/valiant/valiant/valiant"
)

func accepts(t *testing.T, g *grammar.Grammar, tokens []grammar.Token) bool {
	c, err := classic.Rows{}.Fill(t.Context(), g, tokens, chart.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c.Accepted()
}

// prefixesOf returns a grammar of the non-empty prefixes of g's sentences, with the same tokens.
func prefixesOf(t *testing.T, g *grammar.Grammar) *grammar.Grammar {
	var b grammar.Builder
	for _, name := range g.Nonterminals() {
		b.Nonterminal(name)
	}
	for _, name := range g.Terminals() {
		b.Terminal(name)
	}
	begun := func(s grammar.Symbol) grammar.Symbol {
		if s.IsTerminal() {
			return s
		}
		return b.Nonterminal("begun " + g.Name(s))
	}
	productive := map[grammar.Symbol]bool{}
	usable := func(rule grammar.Rule) bool {
		return !slices.ContainsFunc(rule.Body, func(s grammar.Symbol) bool { return !s.IsTerminal() && !productive[s] })
	}
	for range g.Nonterminals() {
		for _, rule := range g.Rules() {
			productive[rule.Head] = productive[rule.Head] || usable(rule)
		}
	}
	for _, rule := range g.Rules() {
		b.Add(rule.Head, rule.Body...)
		for i := 0; i < len(rule.Body) && usable(rule); i++ {
			b.Add(begun(rule.Head), append(rule.Body[:i:i], begun(rule.Body[i]))...)
		}
	}
	b.SetStart(begun(g.Start()))
	prefixes, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return prefixes
}

func TestFirstFaultMatchesTheGrammarOfPrefixes(t *testing.T) {
	inside := 0
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 9))
		g := randgram.Shape{Nonterminals: 1 + r.IntN(4), Terminals: 2 + r.IntN(2), Rules: 2 + r.IntN(8), Classes: 1}.Grammar(r)
		tokens := randgram.NewSampler(g, 8).Input(r, randgram.Sampled, r.IntN(9))
		if len(g.Terminals()) == 0 || slices.Contains(tokens, grammar.Unknown) {
			continue
		}
		tokens = slices.Insert(tokens, r.IntN(len(tokens)+1), grammar.Token(r.IntN(len(g.Terminals()))))[:len(tokens)+r.IntN(2)]
		prefixes, want := prefixesOf(t, g), fault{}
		for want.post < len(tokens) && accepts(t, prefixes, tokens[:want.post+1]) {
			want.post++
		}
		for token := range grammar.Token(len(g.Terminals())) {
			if accepts(t, prefixes, append(tokens[:want.post:want.post], token)) {
				want.expected = append(want.expected, token)
			}
		}
		want.mayEnd = accepts(t, g, tokens[:want.post])
		got, found := firstFault(g, tokens, g.Masks(tokens))
		if found == accepts(t, g, tokens) || got.post != want.post || got.mayEnd != want.mayEnd || !slices.Equal(got.expected, want.expected) {
			t.Fatalf("got %+v, %v, want %+v for %v in\n%v", got, found, want, tokens, g)
		}
		if want.post > 1 && want.post < len(tokens) {
			inside++
		}
	}
	if inside < 30 {
		t.Errorf("only %d faults lay well inside their input", inside)
	}
}

func verdictOf(t *testing.T, g *grammar.Grammar, text string) []string {
	in, err := input.NewTokenizer(g, input.Options{Mode: input.Words}).Split(text)
	if err != nil {
		t.Fatal(err)
	}
	c, err := valiant.Engine{}.Fill(t.Context(), g, in.Tokens, chart.Options{Prune: true})
	if err != nil {
		t.Fatal(err)
	}
	return rejectionLines(in, c)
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
		{"S -> S S | 'a' | 'b' 'c'", strings.Repeat("a ", 400) + "b a", `token 402, "a", cannot follow "b"|`}, // too ambiguous to read
	} {
		if got := strings.Join(verdictOf(t, parse(t, c.rules), c.text), "|"); !strings.HasPrefix(got, c.want) {
			t.Errorf("%.40q:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestFaultInALongProgram(t *testing.T) {
	g, program := parse(t, string(corpus.Read(t, "corpus/ansi_c/ansi_c.cfg"))), string(corpus.Read(t, "corpus/ansi_c/c1.tok"))
	defer func(steps int) { baseSteps = steps }(baseSteps)
	baseSteps = 0 // so that any number of copies would do
	if got := verdictOf(t, g, program+" }")[0]; !strings.HasPrefix(got, `it first goes wrong at token 4292, "}"; expected the end, `) {
		t.Errorf("got %s", got)
	}
}
