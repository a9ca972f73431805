package randgram

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/valiant/valiant/grammar"
)

// accepts is a naive fixed point on the rules as written.
func accepts(g *grammar.Grammar, tokens []grammar.Token) bool {
	type start struct {
		symbol grammar.Symbol
		from   int
	}
	ends := map[start]uint64{}
	for i, token := range tokens {
		if token != grammar.Unknown {
			ends[start{token.Symbol(), i}] = 1 << (i + 1)
		}
	}
	for grew := true; grew; {
		grew = false
		for _, rule := range g.Rules() {
			for from := range len(tokens) + 1 {
				reached := uint64(1) << from
				for _, symbol := range rule.Body {
					var next uint64
					for post := range len(tokens) + 1 {
						if reached>>post&1 != 0 {
							next |= ends[start{symbol, post}]
						}
					}
					reached = next
				}
				grew = grew || reached&^ends[start{rule.Head, from}] != 0
				ends[start{rule.Head, from}] |= reached
			}
		}
	}
	return ends[start{g.Start(), 0}]>>len(tokens)&1 != 0
}

func TestSampledInputsAreSentences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var accepted [3]int
	const rounds = 600
	for range rounds {
		g, n := Grammar(r), r.IntN(12)
		s := NewSampler(g, n)
		for _, kind := range []Kind{Sampled, NearMiss, Uniform} {
			tokens := s.Input(r, kind, n)
			ok := accepts(g, tokens)
			if len(tokens) != n || ok && !s.Derives(n) || !ok && s.Derives(n) && kind == Sampled {
				t.Fatalf("%v input %v of %d tokens: accepted %v, length derived %v, rules %v", kind, tokens, n, ok, s.Derives(n), g.Rules())
			}
			if ok {
				accepted[kind]++
			}
		}
	}
	if accepted[Sampled] < rounds/2 || accepted[NearMiss] >= accepted[Sampled] || accepted[Uniform] >= accepted[NearMiss] {
		t.Errorf("accepted of %d, by kind: %v", rounds, accepted)
	}
}

func TestLengthsAcrossWords(t *testing.T) {
	var b grammar.Builder
	start, x, y := b.Nonterminal("S"), b.Terminal("x"), b.Terminal("y")
	b.Add(start, x, start, y, y)
	b.Add(start)
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	s := NewSampler(g, 300)
	for n := range 301 {
		if s.Derives(n) != (n%3 == 0) {
			t.Errorf("Derives(%d) = %v", n, s.Derives(n))
		}
	}
	want := append(slices.Repeat([]grammar.Token{x.Token()}, 100), slices.Repeat([]grammar.Token{y.Token()}, 200)...)
	if got := s.Input(rand.New(rand.NewPCG(1, 2)), Sampled, 300); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestShapes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	bodies := map[int]int{}
	for range 500 {
		shape := DrawShape(r, 40)
		for _, rule := range shape.Grammar(r).Rules() {
			body := rule.Body
			bodies[min(len(body), 3)]++
			lexical, binary := len(body) == 1 && body[0].IsTerminal(), len(body) == 2 && !body[0].IsTerminal() && !body[1].IsTerminal()
			if shape.CNF && !lexical && !binary {
				t.Fatalf("rule %v is not in Chomsky form", rule)
			}
		}
	}
	if len(bodies) != 4 {
		t.Errorf("rules by length: %v", bodies)
	}
}

func TestLinearShape(t *testing.T) {
	g := Shape{Linear: true, Nonterminals: 5, Terminals: 3, Rules: 200, Classes: 2}.Grammar(rand.New(rand.NewPCG(1, 5)))
	for _, rule := range g.Rules()[1:] {
		if nonterminals := slices.DeleteFunc(slices.Clone(rule.Body), grammar.Symbol.IsTerminal); len(nonterminals) > 1 {
			t.Errorf("rule %v is not linear", rule)
		}
	}
}

func TestSameSeedSameDraw(t *testing.T) {
	draw := func() (all []any) {
		r := rand.New(rand.NewPCG(1, 4))
		for range 50 {
			g := Grammar(r)
			all = append(all, g.Rules(), Input(r, g, 70))
		}
		return all
	}
	if first := draw(); !reflect.DeepEqual(first, draw()) {
		t.Error("two draws differ")
	}
}
