package notation

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/textio"
)

// bracketedName reads <name> at the start of text. Its length is 0 if there is none.
func bracketedName(text string) (name string, length int) {
	if !strings.HasPrefix(text, "<") && !strings.HasPrefix(text, "⟨") && !strings.HasPrefix(text, "〈") {
		return "", 0
	}
	_, open := utf8.DecodeRuneInString(text)
	end := open + strings.IndexAny(lookAhead(text[open:]), ">⟩〉<⟨〈|\n")
	if end < open || !strings.ContainsRune(">⟩〉", firstRune(text[end:])) || !strings.ContainsFunc(text[open:end], isWordRune) {
		return "", 0
	}
	name = text[open:end]
	if strings.ContainsFunc(name, textio.IsSpace) {
		name = strings.Join(strings.FieldsFunc(name, textio.IsSpace), " ")
	}
	return name, end + utf8.RuneLen(firstRune(text[end:]))
}

// lexBracketed takes the <name> that starts text, if there is one.
func (p *parser) lexBracketed(text string) bool {
	name, length := p.bracketedAt(text)
	switch {
	case length == 0:
		return false
	case !p.escapes && !p.heads[spelling{name, true}] && (spellsEmpty(name) || strings.EqualFold(name, "empty")):
		p.emit(lexEmpty, name, length)
	default:
		p.emit(lexName, name, length)
	}
	return true
}

// bracketedAt reads <name> where that is a nonterminal. In a < b > c it is none.
func (p *parser) bracketedAt(text string) (name string, length int) {
	name, length = p.bracketed(text)
	if length == 0 || p.escapes || p.heads[spelling{name, true}] {
		return name, length
	}
	_, open := utf8.DecodeRuneInString(text)
	if p.notation == Spaced || p.notation == Unspaced || !p.quoted && !p.bracketedHeads || !isWordRune(firstRune(text[open:])) {
		return "", 0
	}
	return name, length
}

// respace reads <S> → a<S>b | ab again, with a terminal to each character. It
// keeps the first reading if any terminal is more than a run of letters like ab.
func (r *reader) respace(bnf *parser) *parser {
	g := &bnf.out
	long := slices.DeleteFunc(slices.Clone(g.Terminals.List), isOneRune)
	if len(long) == 0 || slices.ContainsFunc(long, func(word string) bool { return !areNeighbours(word) }) {
		return bnf
	}
	p, err := r.parse(Unspaced)
	if err != nil || p.out.hasTerminal("<") && !g.hasTerminal("<") {
		return bnf
	}
	holder := slices.IndexFunc(g.Rules, func(rule Rule) bool { return slices.Contains(rule.Body, g.terminal(long[0])) })
	r.note(g.Rules[holder].Line, "%s is read as several symbols (--syntax unspaced); --syntax bnf reads it as one terminal", Excerpt(long[0]))
	return p
}
