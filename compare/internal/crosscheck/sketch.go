package crosscheck

import (
	"slices"

	"github.com/valiant/valiant/grammar"
)

// A sketch is a trial in a form that is easy to edit: symbols go by name. Its
// methods return copies.
type sketch struct {
	start    symbol
	rules    []rule // at least one, unless the grammar had none
	words    []string
	tuning   Tuning
	weighted bool
}

type symbol struct {
	name     string
	terminal bool
}

type rule struct {
	head   symbol
	body   []symbol
	weight float64
}

func sketchOf(t Trial) sketch {
	g := t.Grammar
	named := func(s grammar.Symbol) symbol { return symbol{g.Name(s), s.IsTerminal()} }
	s := sketch{start: named(g.Start()), words: Words(g, t.Tokens), tuning: t.Tuning, weighted: g.Weighted()}
	for _, r := range g.Rules() {
		body := make([]symbol, len(r.Body))
		for i, part := range r.Body {
			body[i] = named(part)
		}
		s.rules = append(s.rules, rule{named(r.Head), body, r.Weight})
	}
	return s
}

// Words returns the texts of tokens, with question marks for an unknown one.
func Words(g *grammar.Grammar, tokens []grammar.Token) []string {
	unknown := "?"
	for g.Token(unknown) != grammar.Unknown {
		unknown += "?"
	}
	words := make([]string, len(tokens))
	for i, token := range tokens {
		words[i] = unknown
		if token != grammar.Unknown {
			words[i] = g.Name(token.Symbol())
		}
	}
	return words
}

// trial returns one for the engine or search of another. It numbers the symbols in
// order of first mention, as reading the printed grammar does.
// A start symbol that has lost its rules gives way to the first head.
func (s sketch) trial(t Trial) (Trial, error) {
	var builder grammar.Builder
	number := func(x symbol) grammar.Symbol {
		if x.terminal {
			return builder.Terminal(x.name)
		}
		return builder.Nonterminal(x.name)
	}
	for _, r := range s.rules {
		head, body := number(r.head), make([]grammar.Symbol, len(r.body))
		for i, part := range r.body {
			body[i] = number(part)
		}
		if s.weighted {
			builder.AddWeighted(r.weight, head, body...)
		} else {
			builder.Add(head, body...)
		}
	}
	if len(s.rules) == 0 || slices.ContainsFunc(s.rules, func(r rule) bool { return r.head == s.start }) {
		builder.SetStart(number(s.start))
	}
	g, err := builder.Build()
	if err != nil {
		return t, err
	}
	t.Tuning, t.Grammar, t.Tokens = s.tuning, g, g.Tokens(s.words)
	return t, nil
}

func (s sketch) withWords(words []string) sketch {
	s.words = words
	return s
}

func (s sketch) withRules(rules []rule) sketch {
	s.rules = rules
	return s
}

// symbols returns the symbols of the rules in order of first mention.
func (s sketch) symbols() []symbol {
	var list []symbol
	seen := map[symbol]bool{}
	for _, r := range s.rules {
		for _, x := range append([]symbol{r.head}, r.body...) {
			if !seen[x] {
				seen[x] = true
				list = append(list, x)
			}
		}
	}
	return list
}

// renamed replaces one symbol by another, in the rules and in the input.
func (s sketch) renamed(from, to symbol) sketch {
	rules := make([]rule, len(s.rules))
	for i, r := range s.rules {
		all := replaced(append([]symbol{r.head}, r.body...), from, to)
		rules[i] = rule{all[0], all[1:], r.weight}
	}
	if from.terminal {
		s.words = replaced(s.words, from.name, to.name)
	}
	if s.start == from {
		s.start = to
	}
	return s.withRules(rules)
}

func replaced[T comparable](list []T, from, to T) []T {
	list = slices.Clone(list)
	for i := range list {
		if list[i] == from {
			list[i] = to
		}
	}
	return list
}

// spliced replaces one symbol in the body of rule r.
func (s sketch) spliced(r, place int, with []symbol) sketch {
	rules := slices.Clone(s.rules)
	rules[r].body = slices.Concat(rules[r].body[:place], with, rules[r].body[place+1:])
	return s.withRules(rules)
}
