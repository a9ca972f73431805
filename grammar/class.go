package grammar

import (
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/valiant/valiant/grammar/internal/notation"
)

// A classRange is some of the characters that a class matches.
type classRange struct {
	notation.Range
	token Token
}

// IsClass reports whether a terminal matches any one of several characters. Its
// text lists them, as in [:a-z:] or [:^\x22:], so it is a class in any grammar
// that a [Builder] copies it to. In a grammar's text that takes the directive
// %classes. No two terminals of a grammar match the same character.
func (g *Grammar) IsClass(t Token) bool {
	return len(g.classes) > 0 && notation.TerminalClass(g.terminals.List[t]) != nil
}

// Verbatim reports whether the grammar describes every character of its inputs,
// as one in ABNF or GBNF does, so that their white space must not be skipped.
func (g *Grammar) Verbatim() bool { return g.verbatim }

func (g *Grammar) indexClasses() error {
	if g.literal {
		return nil
	}
	for token, text := range g.Terminals() {
		for _, r := range notation.TerminalClass(text) {
			g.classes = append(g.classes, classRange{r, Token(token)})
		}
	}
	overlap := func(a Token, b string) error {
		return fmt.Errorf("the terminals %q and %q match the same character; classes may overlap only in W3C EBNF, GBNF and ABNF", g.terminals.List[a], b)
	}
	slices.SortFunc(g.classes, func(a, b classRange) int { return cmp.Compare(a.Low, b.Low) })
	for i := 1; i < len(g.classes); i++ {
		if g.classes[i].Low <= g.classes[i-1].High {
			return overlap(g.classes[i-1].token, g.terminals.List[g.classes[i].token])
		}
	}
	for _, text := range g.Terminals() {
		if class := g.classToken(text); class != Unknown {
			return overlap(class, text)
		}
	}
	return nil
}

// classToken returns the class that matches a text of one character, or [Unknown].
func (g *Grammar) classToken(text string) Token {
	if len(g.classes) == 0 {
		return Unknown
	}
	r, size := utf8.DecodeRuneInString(text)
	i, _ := slices.BinarySearchFunc(g.classes, r, func(c classRange, r rune) int { return cmp.Compare(c.High, r) })
	if size != len(text) || size != utf8.RuneLen(r) || i == len(g.classes) || r < g.classes[i].Low {
		return Unknown
	}
	return g.classes[i].token
}
