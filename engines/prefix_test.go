package engines

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
	"github.com/valiant/valiant/valiant"
)

// prefixGrammar derives the non-empty prefixes of g's sentences, with g's tokens.
// A' derives those of A.
func prefixGrammar(t *testing.T, g *grammar.Grammar) *grammar.Grammar {
	var b grammar.Builder
	for _, terminal := range g.Terminals() {
		b.Terminal(terminal)
	}
	for _, name := range g.Nonterminals() {
		b.Nonterminal(name)
	}
	begun := func(s grammar.Symbol) grammar.Symbol {
		if s.IsTerminal() {
			return s
		}
		return b.Nonterminal(g.Name(s) + "'")
	}
	b.SetStart(begun(g.Start()))
	for _, rule := range g.Rules() {
		b.Add(rule.Head, rule.Body...)
		for i, s := range rule.Body {
			if !slices.ContainsFunc(rule.Body, func(s grammar.Symbol) bool { return !g.Productive(s) }) {
				b.Add(begun(rule.Head), append(slices.Clone(rule.Body[:i]), begun(s))...)
			}
		}
	}
	prefixes, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return prefixes
}

func fill(t *testing.T, e chart.Engine, g *grammar.Grammar, tokens []grammar.Token, prune bool) *chart.Chart {
	c, err := e.Fill(t.Context(), g, tokens, chart.Options{Prune: prune})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func checkPrefix(t *testing.T, g *grammar.Grammar, tokens []grammar.Token) (want chart.Prefix) {
	t.Helper()
	prefixes := prefixGrammar(t, g)
	for end := range fill(t, classic.Rows{}, prefixes, tokens, false).Ends(prefixes.Start(), 0) {
		want.Length = end
	}
	viable := slices.Clip(tokens[:want.Length])
	want.Sentence = fill(t, classic.Rows{}, g, viable, false).Accepted()
	for token := range grammar.Token(len(g.Terminals())) {
		if fill(t, valiant.Engine{}, prefixes, append(viable, token), false).Accepted() {
			want.Next = append(want.Next, token)
		}
	}
	for _, prune := range []bool{false, true} {
		got, err := fill(t, valiant.Engine{}, g, tokens, prune).ViablePrefix(t.Context(), 0)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("pruned %v: got %+v and %v, want %+v for %v in\n%v", prune, got, err, want, tokens, g)
		}
	}
	return want
}

func TestViablePrefixOfRandomGrammars(t *testing.T) {
	rounds, inside := 1500, 0
	if testing.Short() {
		rounds = 200
	}
	for seed := range rounds {
		rng := rand.New(rand.NewPCG(uint64(seed), 8))
		g := randgram.Grammar(rng)
		tokens := randgram.Input(rng, g, rng.IntN([]int{8, 8, 20, 200}[seed%4]))
		if len(tokens) > 0 && seed%3 > 0 {
			tokens[rng.IntN(len(tokens))] = grammar.Token(rng.IntN(len(g.Terminals())+1) - 1)
		}
		if prefix := checkPrefix(t, g, tokens); 0 < prefix.Length && prefix.Length < len(tokens) {
			inside++
		}
	}
	if inside < rounds/10 {
		t.Errorf("only %d inputs went wrong in the middle", inside)
	}
}

func TestViablePrefixAtEveryPost(t *testing.T) {
	g, err := grammar.Parse("V -> 'n' | '[' L ']' | '(' R ')' O\nL -> | L V ','\nR -> V | V ',' R\nO -> | '!'")
	if err != nil {
		t.Fatal(err)
	}
	tokens := g.Tokens(strings.Split("("+strings.Repeat("n,[n,(n,n)!,[],],", 9)+"((((n)))))", ""))
	for at := range tokens {
		checkPrefix(t, g, tokens[:at])
		wrong := slices.Clone(tokens)
		wrong[at] = g.Token([]string{"!", "]", ")"}[at%3])
		checkPrefix(t, g, wrong)
	}
	for limit := int64(1); limit < 3000; limit += 50 {
		if _, err := fill(t, valiant.Engine{}, g, tokens[:150], true).ViablePrefix(t.Context(), limit); !errors.As(err, new(*chart.LimitError)) {
			t.Errorf("a limit of %d bytes gave %v", limit, err)
		}
	}
}
