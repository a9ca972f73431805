// Package family holds the built-in workloads: each is a grammar and a seeded
// input of any length. Package closedform knows the charts of six of them.
package family

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/valiant/valiant/grammar"
)

// A Family is a grammar with inputs of every length.
type Family struct {
	Name    string
	About   string // one line on the input and its chart
	Grammar *grammar.Grammar
	words   func(n int, random *rand.Rand) []string
}

// Words returns the input of exactly n tokens that belongs to a seed. It need
// not be a sentence: expr and dyck have none of even and odd length.
func (f Family) Words(n int, seed uint64) []string {
	return f.words(n, rand.New(rand.NewPCG(seed, uint64(n))))
}

// Input returns [Family.Words] as tokens of the family's grammar.
func (f Family) Input(n int, seed uint64) []grammar.Token {
	return f.Grammar.Tokens(f.Words(n, seed))
}

// All returns the families of the length sweep, with the random one at its default size.
func All() []Family {
	return []Family{Full(), Mod3(), Expr(), Random(RandomSize), Equal(), Dyck(), RNA(), English(), Chain()}
}

// Names returns the names of [All].
func Names() []string {
	var names []string
	for _, f := range All() {
		names = append(names, f.Name)
	}
	return names
}

// Named returns the family with this name: one of [All], [Program] or [Dense].
func Named(name string) (Family, error) {
	var names []string
	for _, f := range append(All(), Program(), Dense()) {
		if f.Name == name {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return Family{}, fmt.Errorf("unknown family %q: choose one of %s", name, strings.Join(names, ", "))
}

// build makes a grammar of rules written as "Head -> body | body". Whatever heads
// no rule is a terminal.
func build(rules ...string) *grammar.Grammar {
	var b grammar.Builder
	heads := map[string]grammar.Symbol{}
	for _, rule := range rules {
		head, _, _ := strings.Cut(rule, " -> ")
		heads[head] = b.Nonterminal(head)
	}
	for _, rule := range rules {
		head, bodies, _ := strings.Cut(rule, " -> ")
		for text := range strings.SplitSeq(bodies, "|") {
			var body []grammar.Symbol
			for name := range strings.FieldsSeq(text) {
				symbol, ok := heads[name]
				if !ok {
					symbol = b.Terminal(name)
				}
				body = append(body, symbol)
			}
			b.Add(heads[head], body...)
		}
	}
	g, err := b.Build()
	if err != nil {
		panic("family: " + err.Error())
	}
	return g
}

func pick(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

// uniform draws each token on its own.
func uniform(alphabet ...string) func(int, *rand.Rand) []string {
	return func(n int, random *rand.Rand) []string {
		words := make([]string, n)
		for i := range words {
			words[i] = pick(random, alphabet...)
		}
		return words
	}
}
