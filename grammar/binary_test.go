package grammar_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

// A language is a set of short strings, one letter to a token.
type language map[string]bool

const longestString = 4

func (l language) addAll(other language) (grew bool) {
	before := len(l)
	for text := range other {
		l[text] = true
	}
	return len(l) > before
}

func concatenate(left, right language) language {
	both := language{}
	for x := range left {
		for y := range right {
			if len(x)+len(y) <= longestString {
				both[x+y] = true
			}
		}
	}
	return both
}

func emptyLanguages(n int) []language {
	all := make([]language, n)
	for i := range all {
		all[i] = language{}
	}
	return all
}

func languagesAsWritten(g *grammar.Grammar) []language {
	all := emptyLanguages(len(g.Nonterminals()))
	for grew := true; grew; {
		grew = false
		for _, rule := range g.Rules() {
			derived := language{"": true}
			for _, s := range rule.Body {
				if s.IsTerminal() {
					derived = concatenate(derived, language{g.Name(s): true})
				} else {
					derived = concatenate(derived, all[s])
				}
			}
			grew = all[rule.Head].addAll(derived) || grew
		}
	}
	return all
}

func languagesOfBinary(g *grammar.Grammar) []language {
	b := g.Binary()
	all := emptyLanguages(b.Symbols())
	for token, text := range g.Terminals() {
		all[b.Terminal(grammar.Token(token))][text] = true
	}
	for grew := true; grew; {
		grew = false
		for x := range grammar.ID(b.Symbols()) {
			for _, parent := range b.Parents(x) {
				grew = all[parent].addAll(all[x]) || grew
			}
			for _, pair := range b.WithRight(x) {
				grew = all[pair.Head].addAll(concatenate(all[pair.Left], all[x])) || grew
			}
		}
	}
	return all
}

func TestBinaryDerivesTheSameStrings(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	nullables, compared := 0, 0
	for range 300 {
		var b grammar.Builder
		symbols := []grammar.Symbol{b.Nonterminal("A"), b.Nonterminal("B"), b.Nonterminal("C"), b.Terminal("a"), b.Terminal("b")}
		for range 1 + r.IntN(8) {
			body := make([]grammar.Symbol, r.IntN(5))
			for i := range body {
				body[i] = symbols[r.IntN(len(symbols))]
			}
			b.Add(symbols[r.IntN(3)], body...)
		}
		g := build(t, &b)
		got := languagesOfBinary(g)
		for s, want := range languagesAsWritten(g) {
			if g.Nullable(grammar.Symbol(s)) != want[""] {
				t.Fatalf("symbol %d is wrongly nullable or not in\n%v", s, g)
			}
			if want[""] {
				nullables++
			}
			delete(want, "")
			if compared += len(want); fmt.Sprint(got[s]) != fmt.Sprint(want) {
				t.Fatalf("symbol %d derives %v, want %v, in\n%v", s, got[s], want, g)
			}
		}
		var byLeft []grammar.Pair
		for x := range grammar.ID(g.Binary().Symbols()) {
			byLeft = append(byLeft, g.Binary().WithLeft(x)...)
		}
		if !slices.Equal(byLeft, g.Binary().Pairs()) {
			t.Fatalf("the pairs by left symbol are %v, want %v", byLeft, g.Binary().Pairs())
		}
	}
	if nullables < 100 || compared < 1000 {
		t.Errorf("only %d nullable symbols and %d strings were compared", nullables, compared)
	}
}

func TestBinaryIsLinear(t *testing.T) {
	var chain strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&chain, "A%d -> A%d\n", i, i+1)
	}
	for _, text := range []string{chain.String() + "A50000 -> 'a' |", "S ->" + strings.Repeat(" A", 60) + "\nA -> 'a' |"} {
		if g := parse(t, text); g.Binary().Size() > 7*g.Size() || !g.Nullable(g.Start()) || len(g.Warnings()) > 0 {
			t.Errorf("a grammar of size %d has a binary form of size %d, and warnings %v", g.Size(), g.Binary().Size(), g.Warnings())
		}
	}
}
