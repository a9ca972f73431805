package notation

import (
	"strings"
	"unicode"
)

// A gbnf reads the grammars with which llama.cpp constrains a model's output.
type gbnf struct{ expressions }

func newGBNF(text source) *gbnf {
	g := new(gbnf)
	g.expressions = newExpressions(text, g, "|")
	return g
}

func (g *gbnf) read() (*Draft, *Error) {
	g.Verbatim = true
	g.readRules(`root ::= "a"`)
	// A second definition replaces the first.
	kept := g.Rules[:0]
	for i, rule := range g.Rules {
		if latest := g.defined[rule.Head]; i >= latest {
			kept = append(kept, rule)
		} else {
			g.note(rule.Line, "this rule of %s is dropped, since a later one replaces it", g.Nonterminals.List[rule.Head])
		}
	}
	g.Rules = kept
	for s, name := range g.Nonterminals.List {
		if _, defined := g.defined[Symbol(s)]; name == "root" && defined {
			g.Start, g.NamesStart = Symbol(s), true
		} else if name != "" && !defined {
			g.fail(g.used[Symbol(s)], "%s has no rule", name)
		}
	}
	if !g.NamesStart && len(g.Rules) > 0 {
		g.note(g.Rules[0].Line, "there is no rule for root, so the first rule is the start")
	}
	return g.finish()
}

func (g *gbnf) skip() {
	for g.takeSpace() || g.takeBetween("#", "\n") {
		continue
	}
}

func isDashedName(r rune) bool { return isWordRune(r) || r == '-' }

func (g *gbnf) head() string {
	at := g.at
	name := g.takeWhile(isDashedName)
	if g.takeSpace(); name != "" && g.take("::=") {
		return name
	}
	g.at = at
	return ""
}

func (g *gbnf) term() (c choices) {
	at := g.at
	switch {
	case g.has(`"`):
		c = g.literal(g.quoted(g.escapedCharacter)...)
		if strings.Contains(g.text[at:g.at], `\`) {
			g.saw("an escape")
		}
	case g.has("["):
		g.saw("a character class")
		c = choices{{g.oneOf(g.class(g.escapedCharacter)...)}}
	case g.take("."):
		c = choices{{g.oneOf(Range{0, unicode.MaxRune})}}
	case g.has("("):
		c = g.group()
	case g.has("<"), g.has("!<"):
		g.fail(at, "a token of a language model cannot be matched without its vocabulary: write its text in quotes")
	case isDashedName(firstRune(g.rest())):
		c = g.use(g.takeWhile(isDashedName), at)
	default:
		g.expected("a name, a string in double quotes, a class or a group")
	}
	return g.postfixes(c)
}

// escapedCharacter reads a character of a string or class in which a backslash escapes.
func (s *scanner) escapedCharacter() rune {
	at := s.at
	if !s.take(`\`) {
		return s.character()
	}
	if s.atLineEnd() {
		s.fail(at, "a backslash ends the line")
	}
	r := s.character()
	if i := strings.IndexRune("xuU", r); i >= 0 {
		digits := 2 << i
		if r = s.codePoint(16, digits); s.at != at+2+digits {
			s.fail(at, "this escape needs %d hexadecimal digits", digits)
		}
	} else if i := strings.IndexRune("tnrfv", r); i >= 0 {
		r = rune("\t\n\r\f\v"[i])
	} else if isAlphanumeric(r) {
		s.fail(at, `unknown escape \%c`, r)
	}
	return r
}
