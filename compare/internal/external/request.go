package external

import (
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/grammar"
)

// unknownWord stands for a token that matches no terminal.
const unknownWord = "?"

// A request is a grammar with names so plain that splitting at spaces reads it.
type request struct {
	g                       *grammar.Grammar
	nonterminals, terminals []string
}

func newRequest(g *grammar.Grammar) request {
	return request{g, plainNames(g.Nonterminals(), "N", isIdentifier), plainNames(g.Terminals(), "t", isPlainWord)}
}

// plainNames replaces each name that is not plain by a new one.
func plainNames(names []string, prefix string, plain func(string) bool) []string {
	for slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, prefix+"_") }) {
		prefix += prefix[:1]
	}
	names = slices.Clone(names)
	for i, name := range names {
		if !plain(name) {
			names[i] = prefix + "_" + strconv.Itoa(i)
		}
	}
	return names
}

func isIdentifier(name string) bool {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	return strings.IndexAny(name, letters) == 0 && strings.Trim(name, letters+"0123456789_") == "" && !namesEmptyString(name)
}

// isPlainWord also bars >, with which an input would look like FASTA.
func isPlainWord(text string) bool {
	return text != "" && text != unknownWord && text[0] != '>' &&
		!strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == '\'' || r == '\\' })
}

// namesEmptyString reports whether a lenient reader may take the name for ε.
func namesEmptyString(name string) bool {
	return slices.Contains([]string{"eps", "epsilon", "lambda", "empty"}, strings.ToLower(name))
}

// grammarText writes NLTK's notation, a rule to a line, without weights. The
// start symbol's rules come first; if it has none it gets S -> S, which derives
// nothing.
func (r request) grammarText() string {
	var first, rest strings.Builder
	for _, rule := range r.g.Rules() {
		text := &rest
		if rule.Head == r.g.Start() {
			text = &first
		}
		text.WriteString(r.nonterminals[rule.Head] + " ->")
		for _, s := range rule.Body {
			if s.IsTerminal() {
				text.WriteString(" '" + r.terminals[s.Token()] + "'")
			} else {
				text.WriteString(" " + r.nonterminals[s])
			}
		}
		text.WriteByte('\n')
	}
	if start := r.nonterminals[r.g.Start()]; first.Len() == 0 {
		first.WriteString(start + " -> " + start + "\n")
	}
	return first.String() + rest.String()
}

func (r request) inputText(tokens []grammar.Token) string {
	words := make([]string, len(tokens))
	for i, token := range tokens {
		words[i] = unknownWord
		if token != grammar.Unknown {
			words[i] = r.terminals[token]
		}
	}
	return strings.Join(words, " ") + "\n"
}
