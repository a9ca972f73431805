// Package grammar reads, prints and analyses context-free grammars as their
// authors wrote them, and compiles the binary form that the engines run on.
//
// Any grammar works: empty rules, unit cycles, long and mixed rules, the start
// symbol on a right side. Terminals and nonterminals are separate namespaces.
// A [Grammar] is immutable and safe to share between goroutines; slices that
// its methods return belong to it and must not be changed.
package grammar

import (
	"sync"

	"github.com/valiant/valiant/grammar/internal/notation"
	"github.com/valiant/valiant/internal/textio"
)

// A Symbol is a nonterminal or a terminal of one grammar. Nonterminals count
// from 0 in order of first mention; terminals are negative.
type Symbol int32

// IsTerminal reports whether s is a terminal.
func (s Symbol) IsTerminal() bool { return s < 0 }

// Token returns the token that the terminal s matches.
func (s Symbol) Token() Token { return Token(^s) }

// A Token is one unit of input: the number of a terminal, from 0, or [Unknown].
type Token int32

// Unknown stands for input that matches no terminal. No item covers it.
const Unknown Token = -1

// Symbol returns the terminal that matches t, which must not be [Unknown].
func (t Token) Symbol() Symbol { return Symbol(^t) }

// A Rule rewrites Head as Body. An empty Body derives the empty string.
type Rule struct {
	Head   Symbol
	Body   []Symbol
	Weight float64 // a probability or a cost; meaningful in a weighted grammar
	Line   int     // where the rule stands in its source, or 0
}

// A Grammar is a context-free grammar as written. Make one with [Parse],
// [Read] or a [Builder].
type Grammar struct {
	nonterminals notation.Names
	terminals    notation.Names
	rules        []Rule
	repeats      []repeat
	start        Symbol
	weighted     bool
	literal      bool // no terminal is a class, however it is spelt
	verbatim     bool
	classes      []classRange // in order
	derived      *derived
}

// A repeat is a rule that was dropped because rules[first] says the same.
type repeat struct {
	rule  Rule
	first int
}

// derived caches what follows from the rules alone, whatever the start symbol.
type derived struct {
	nullableOnce   sync.Once
	nullable       symbolSet
	productiveOnce sync.Once
	productive     symbolSet
	binaryOnce     sync.Once
	binary         *Binary
	neighbours     sync.Map // *neighbours, by start symbol
	composedOnce   sync.Once
	composed       map[string]Token // the terminals that reading would change, by their changed text
}

// Start returns the start symbol.
func (g *Grammar) Start() Symbol { return g.start }

// WithStart returns the same rules with the named nonterminal as start symbol.
// It reports false if the grammar has no such nonterminal.
func (g *Grammar) WithStart(name string) (*Grammar, bool) {
	start, ok := g.Nonterminal(name)
	if !ok {
		return nil, false
	}
	other := *g
	other.start = start
	return &other, true
}

// Rules returns the rules in the order written, each once.
func (g *Grammar) Rules() []Rule { return g.rules }

// Weighted reports whether the rules carry weights.
func (g *Grammar) Weighted() bool { return g.weighted }

// Nonterminals returns the names of the nonterminals, indexed by [Symbol].
func (g *Grammar) Nonterminals() []string { return g.nonterminals.List }

// Terminals returns the texts of the terminals, indexed by [Token].
func (g *Grammar) Terminals() []string { return g.terminals.List }

// Name returns the name of a nonterminal or the text of a terminal.
func (g *Grammar) Name(s Symbol) string {
	if s.IsTerminal() {
		return g.terminals.List[s.Token()]
	}
	return g.nonterminals.List[s]
}

// Nonterminal looks a nonterminal up by name.
func (g *Grammar) Nonterminal(name string) (Symbol, bool) {
	number, ok := g.nonterminals.Numbers[name]
	return Symbol(number), ok
}

// Token returns the token of the terminal with exactly this text, or of the class
// that has this character, or else [Unknown].
func (g *Grammar) Token(text string) Token {
	if number, ok := g.terminals.Numbers[text]; ok {
		return Token(number)
	}
	return g.classToken(text)
}

// Tokens looks each word up with [Grammar.Token]. Where that fails it compares
// texts as [Read] decodes them, so an accent matches whether composed or not.
func (g *Grammar) Tokens(words []string) []Token {
	tokens := make([]Token, len(words))
	for i, word := range words {
		if tokens[i] = g.Token(word); tokens[i] == Unknown {
			tokens[i] = g.composedToken(textio.Clean(word))
		}
	}
	return tokens
}

func (g *Grammar) composedToken(text string) Token {
	g.derived.composedOnce.Do(func() {
		g.derived.composed = map[string]Token{}
		for token, terminal := range g.Terminals() {
			if composed := textio.Clean(terminal); composed != terminal && g.Token(composed) == Unknown && (!g.verbatim || terminal != "\r") {
				g.derived.composed[composed] = Token(token)
			}
		}
	})
	if token, ok := g.derived.composed[text]; ok {
		return token
	}
	return g.Token(text)
}

// Size returns the number of symbols in all rules, heads included.
func (g *Grammar) Size() int {
	size := len(g.rules)
	for _, rule := range g.rules {
		size += len(rule.Body)
	}
	return size
}
