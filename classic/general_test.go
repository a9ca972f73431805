package classic

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// randomGrammar has empty, unit, cyclic, long and mixed rules over two terminals.
func randomGrammar(t testing.TB, random *rand.Rand, symbols, rules int) *grammar.Grammar {
	var b grammar.Builder
	terminals := []grammar.Symbol{b.Terminal("a"), b.Terminal("b")}
	nonterminal := func() grammar.Symbol { return b.Nonterminal(fmt.Sprint("N", random.IntN(symbols))) }
	for range rules {
		body := make([]grammar.Symbol, []int{0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 5}[random.IntN(12)])
		for i := range body {
			if random.IntN(3) == 0 {
				body[i] = terminals[random.IntN(2)]
			} else {
				body[i] = nonterminal()
			}
		}
		b.Add(nonterminal(), body...)
	}
	return build(t, &b)
}

func build(t testing.TB, b *grammar.Builder) *grammar.Grammar {
	t.Helper()
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func randomKnownTokens(random *rand.Rand, n int) []grammar.Token {
	tokens := make([]grammar.Token, n)
	for i := range tokens {
		tokens[i] = grammar.Token(random.IntN(2))
	}
	return tokens
}

// randomTokens now and then holds an unknown token.
func randomTokens(random *rand.Rand, n int) []grammar.Token {
	tokens := randomKnownTokens(random, n)
	if n > 0 && random.IntN(8) == 0 {
		tokens[random.IntN(n)] = grammar.Unknown
	}
	return tokens
}

func fill(t testing.TB, engine chart.Engine, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) *chart.Chart {
	t.Helper()
	c, err := engine.Fill(t.Context(), g, tokens, opts)
	if err != nil {
		t.Fatalf("%s: %v", engine.Name(), err)
	}
	return c
}

// bruteForce tries every rule on every span, cut in every way, until nothing changes.
func bruteForce(g *grammar.Grammar, tokens []grammar.Token) *chart.Chart {
	known := map[chart.Item]bool{}
	for i, token := range tokens {
		if token != grammar.Unknown {
			known[chart.Item{Symbol: token.Symbol(), From: i, To: i + 1}] = true
		}
	}
	var covers func(body []grammar.Symbol, from, to int) bool
	covers = func(body []grammar.Symbol, from, to int) bool {
		for cut := from; len(body) > 0 && cut <= to; cut++ {
			if known[chart.Item{Symbol: body[0], From: from, To: cut}] && covers(body[1:], cut, to) {
				return true
			}
		}
		return len(body) == 0 && from == to
	}
	for before := -1; before != len(known); {
		before = len(known)
		for _, rule := range g.Rules() {
			for to := range len(tokens) + 1 {
				for from := range to + 1 {
					if covers(rule.Body, from, to) {
						known[chart.Item{Symbol: rule.Head, From: from, To: to}] = true
					}
				}
			}
		}
	}
	builder := chart.NewBuilder(g, tokens)
	for item := range known {
		if !item.Symbol.IsTerminal() && item.From < item.To {
			builder.Add(item.Symbol, item.From, item.To)
		}
	}
	return builder.Chart()
}

func TestGeneralMatchesBruteForce(t *testing.T) {
	var items int64
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 1))
		g := randomGrammar(t, random, 1+random.IntN(5), 1+random.IntN(12))
		n := random.IntN(8)
		if seed%250 == 0 {
			n = 66
		}
		tokens := randomTokens(random, n)
		got := fill(t, General{}, g, tokens, chart.Options{})
		if item, differ := got.FirstDifference(bruteForce(g, tokens)); differ {
			t.Fatalf("seed %d: the charts differ at %+v", seed, item)
		}
		items += got.Items()
	}
	if items < 5000 {
		t.Errorf("only %d items were compared", items)
	}
}
