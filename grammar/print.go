package grammar

import (
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/grammar/internal/notation"
	"github.com/valiant/valiant/internal/textio"
)

// String prints the grammar, a rule to a line, as text that [Parse] reads back
// with the same rules, weights and start symbol. NLTK reads it too, if it can
// spell the symbols. Otherwise the text opens with the directive %escapes, odd
// names stand in angle brackets, and a backslash escapes as in Go. The
// directives %classes and %verbatim, which NLTK lacks, are for [Grammar.IsClass]
// and [Grammar.Verbatim].
func (g *Grammar) String() string {
	escapes := slices.ContainsFunc(g.Nonterminals(), func(name string) bool { return !plainName(name) }) ||
		slices.ContainsFunc(g.Terminals(), func(text string) bool { return !plainTerminal(text) })
	var text []byte
	switch {
	case escapes:
		text = append(text, "%escapes\n"...)
	case g.invitesGuessing(), slices.ContainsFunc(g.Terminals(), notation.LooksEscaped):
		text = append(text, notation.SyntaxComment+" nltk\n"...)
	}
	if len(g.classes) > 0 {
		text = append(text, "%classes\n"...)
	}
	if g.verbatim {
		text = append(text, "%verbatim\n"...)
	}
	if len(g.rules) == 0 || g.rules[0].Head != g.start {
		text = append(g.appendSymbol(append(text, "%start "...), g.start, escapes), '\n')
	}
	for _, rule := range g.rules {
		text = append(g.appendRule(text, rule, escapes), '\n')
	}
	return string(text)
}

// invitesGuessing reports whether a rule uses a nonterminal that has no rules,
// which detection might take for a terminal or for the empty string.
func (g *Grammar) invitesGuessing() bool {
	defined := g.defined()
	return slices.ContainsFunc(g.rules, func(rule Rule) bool {
		return slices.ContainsFunc(rule.Body, func(s Symbol) bool { return !s.IsTerminal() && !defined.has(s) })
	})
}

// defined marks the nonterminals that head a rule.
func (g *Grammar) defined() symbolSet {
	defined := g.newSet()
	for _, rule := range g.rules {
		defined.add(rule.Head)
	}
	return defined
}

func (g *Grammar) appendRule(text []byte, rule Rule, escapes bool) []byte {
	text = append(g.appendSymbol(text, rule.Head, escapes), " ->"...)
	for _, s := range rule.Body {
		text = g.appendSymbol(append(text, ' '), s, escapes)
	}
	if g.weighted {
		// NLTK reads no exponents.
		text = append(strconv.AppendFloat(append(text, " ["...), rule.Weight, 'f', -1, 64), ']')
	}
	return text
}

func (g *Grammar) appendSymbol(text []byte, s Symbol, escapes bool) []byte {
	name := g.Name(s)
	switch {
	case !s.IsTerminal() && plainName(name):
		return append(text, name...)
	case !s.IsTerminal():
		quoted := quoteExactly(name)
		if !survivesDecoding(strings.ReplaceAll(quoted, ">", "e")) { // an accent would join the e of \x3e
			quoted = strconv.QuoteToASCII(name)
		}
		return append(text, "<"+strings.ReplaceAll(quoted[1:len(quoted)-1], ">", `\x3e`)+">"...)
	case escapes:
		return append(text, quoteExactly(name)...)
	case strings.Contains(name, "'"):
		return append(append(append(text, '"'), name...), '"')
	}
	return append(append(append(text, '\''), name...), '\'')
}

// quoteExactly quotes text as Go does, so that decoding leaves it alone.
func quoteExactly(text string) string {
	if quoted := strconv.Quote(text); survivesDecoding(quoted) && survivesDecoding("<"+quoted[1:]) {
		return quoted
	}
	return strconv.QuoteToASCII(text)
}

func survivesDecoding(text string) bool { return textio.Clean(text) == text }

func plainName(name string) bool { return notation.IsName(name) && survivesDecoding(name) }

func plainTerminal(text string) bool {
	return text != "" && !strings.ContainsAny(text, "\n\x00") && survivesDecoding(text) &&
		(!strings.Contains(text, "'") || !strings.Contains(text, `"`))
}
