package notation

import (
	"strings"

	"github.com/valiant/valiant/internal/textio"
)

type lexemeKind uint8

const (
	lexName     lexemeKind = iota // a nonterminal
	lexQuoted                     // a terminal in quotes
	lexBare                       // a terminal without
	lexEmpty                      // the empty string
	lexEllipsis                   // as in 0 | ... | 9
	lexOperator                   // of EBNF
	lexWeight
	lexBar
)

// A lexeme is one piece of a body.
type lexeme struct {
	kind  lexemeKind
	glued bool // no space comes before it
	at    int32
	text  string
}

func (l lexeme) isSymbol() bool { return l.kind <= lexBare }

// ebnfOperators are the characters that are operators in EBNF.
const ebnfOperators = "()[]{}*+?"

// emit adds a lexeme that takes length bytes from the current offset.
func (p *parser) emit(kind lexemeKind, text string, length int) {
	p.lexemes = append(p.lexemes, lexeme{kind: kind, glued: p.at == p.lastEnd, at: int32(p.at), text: text})
	p.at += length
	p.lastEnd = p.at
}

// lex cuts a body into p.lexemes.
func (p *parser) lex(s statement) *Error {
	p.lexemes, p.at, p.lastEnd = p.lexemes[:0], s.from, -1
	for {
		space := p.text[p.at : p.at+spaceLength(p.text[p.at:s.to])]
		if p.at += len(space); p.at == s.to {
			return nil
		}
		if len(p.lexemes) > 2*p.maxSize {
			p.out.size = len(p.lexemes)
			return p.tooLarge(p.at)
		}
		text := p.text[p.at:s.to]
		var err *Error
		if length := barLength(text); length > 0 {
			p.emit(lexBar, "|", length)
		} else if strings.HasPrefix(text, s.arrow) && strings.Contains(space, "\n") {
			p.emit(lexBar, "|", len(s.arrow)) // a head is often left out when it repeats
		} else if weight, length := p.weightAt(p.at, s.to, p.notation == NLTK || p.quoted); length > 0 {
			p.emit(lexWeight, weight, length)
		} else if p.notation == NLTK || p.notation == EBNF {
			err = p.lexAmongQuotes(s, text)
		} else {
			err = p.lexUnquoted(s, text)
		}
		if err != nil {
			return err
		}
	}
}

// weightAt reads "[0.5]" or "; 0.5" at an offset. Its length is 0 if neither is
// there. Unless anywhere is set, a whole number such as [1] is a weight only as
// the last word of an alternative.
func (r *reader) weightAt(at, to int, anywhere bool) (weight string, length int) {
	text := r.text[at:to]
	switch {
	case text[0] == '[':
		length = 1 + prefixLength(text[1:], func(c rune) bool { return strings.ContainsRune("0123456789.eE+-/ ", c) })
		if !strings.HasPrefix(text[length:], "]") {
			return "", 0
		}
		weight, length = trimSpace(text[1:length]), length+1
		if anywhere || strings.Contains(weight, ".") {
			to = at + length
		} else if !textio.IsSpace(lastRune(r.text[:at])) {
			return "", 0
		}
	case text[0] == ';' && r.semicolons:
		length = 1 + spaceLength(text[1:])
		weight = text[length : length+wordLength(lookAhead(text[length:]))]
		length += len(weight)
	default:
		return "", 0
	}
	rest := r.text[at+length : to]
	rest = rest[spaceLength(rest):]
	if _, ok := number(weight); !ok || rest != "" && barLength(rest) == 0 && arrowAt(rest) == "" {
		return "", 0
	}
	return weight, length
}

// LooksEscaped reports whether a terminal is spelt like the escape of white space.
func LooksEscaped(text string) bool { return text == `\n` || text == `\t` || text == `\r` }

// lexQuotation takes the quotation that starts text, if there is one.
func (p *parser) lexQuotation(text string) bool {
	inside, length := quotation(text)
	if p.escapes && (text[0] == '"' || text[0] == '\'') {
		inside, length = unescape(text, text[0])
	} else if strings.Contains(inside, "\r") { // continued with a backslash
		lines := strings.Split(inside, "\r")
		inside = lines[0]
		for _, line := range lines[1:] {
			inside = strings.TrimRightFunc(inside, textio.IsSpace) + " " + line[spaceLength(line):]
		}
	}
	switch {
	case length == 0:
		return false
	case inside == "" && !p.escapes:
		p.emit(lexEmpty, text[:length], length)
	default:
		if p.syntax == Auto && !p.escapes && LooksEscaped(inside) {
			p.out.note(p.lineAt(p.at), "%s is read as two characters, as in NLTK; a backslash escapes in GBNF, or after a first line %%escapes", text[:length])
		}
		p.emit(lexQuoted, inside, length)
	}
	return true
}

func isEllipsis(word string) bool { return word == "..." || word == "…" || word == "⋯" }

// isRange reports whether two characters are digits, or letters of one case, in order.
func isRange(low, high rune) bool {
	within := func(first, last rune) bool { return first <= low && low < high && high <= last }
	return within('0', '9') || within('a', 'z') || within('A', 'Z')
}

// literalSyntax returns the notation in which brackets and signs are terminals.
func (p *parser) literalSyntax() Syntax {
	switch {
	case p.bracketedHeads:
		return BNF
	case p.notation == Unspaced:
		return Unspaced
	}
	return Spaced
}
