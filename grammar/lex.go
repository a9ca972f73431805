package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"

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
func (p *parser) lex(s statement) *SyntaxError {
	p.lexemes, p.at, p.lastEnd = p.lexemes[:0], s.from, -1
	for {
		space := p.text[p.at : p.at+spaceLength(p.text[p.at:s.to])]
		if p.at += len(space); p.at == s.to {
			return nil
		}
		if len(p.lexemes) > 2*p.maxSize {
			p.size = len(p.lexemes)
			return p.tooLarge(p.at)
		}
		text := p.text[p.at:s.to]
		var err *SyntaxError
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
		p.emit(lexQuoted, inside, length)
	}
	return true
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

// lexAmongQuotes takes one lexeme of NLTK's notation or of EBNF.
func (p *parser) lexAmongQuotes(s statement, text string) *SyntaxError {
	first := firstRune(text)
	length := p.nameAt(text)
	name := text[:length]
	switch {
	case length > 0 && (p.syntax != NLTK && !p.escapes) && spellsEmpty(name) && !p.isHead(name):
		p.emit(lexEmpty, name, length)
	case length > 0 && p.notation == EBNF && (!p.quoted || p.bracketedHeads) && !p.isHead(name):
		if p.syntax == Auto {
			return p.mixesStyles(name)
		}
		p.emit(lexBare, name, length)
	case length > 0:
		p.emit(lexName, p.canonical(name), length)
	case p.lexQuotation(text), p.lexBracketed(text):
	case first == '#' && (p.quoted || p.notation == NLTK):
		p.at, p.sawComment = min(p.lineEnd(p.at), s.to), true
	default:
		return p.lexPunctuation(s, text)
	}
	return nil
}

// nameAt returns the length of the bare nonterminal that starts text, or 0.
// Besides NLTK's names, those that head a rule may have primes or any other marks.
func (p *parser) nameAt(text string) int {
	if p.notation == EBNF && p.bracketedHeads {
		text, _, _ = strings.Cut(lookAhead(text), "<")
	}
	length := nameLength(text)
	if p.oddHeads {
		word := wordLength(lookAhead(text))
		primed := length + prefixLength(lookAhead(text[length:]), isPrime)
		marked := prefixLength(text[:word], isWordRune)
		for _, longer := range [...]int{word, primed, marked} {
			if longer > length && p.isHead(text[:longer]) {
				return longer
			}
		}
	}
	return length
}

// lexPunctuation takes what is neither a name nor a quotation in NLTK's notation
// or EBNF, or explains why it cannot.
func (p *parser) lexPunctuation(s statement, text string) *SyntaxError {
	first, size := utf8.DecodeRuneInString(text)
	word := text[:wordLength(lookAhead(text))]
	operator := strings.ContainsRune(ebnfOperators, first) || first == ',' && s.arrow == "="
	switch {
	case isEllipsis(word):
		p.emit(lexEllipsis, word, len(word))
	case spellsEmpty(word):
		p.emit(lexEmpty, word, len(word))
	case closersOf(first) != "" && (p.quoted || p.notation == NLTK):
		if p.escapes {
			return p.errorAt(p.at, "this quote is never closed, or holds a bad escape")
		}
		return p.errorAt(p.at, "this quote is never closed")
	case isCharacterClass(text):
		return p.characterClass(p.at)
	case first == '[' && len(text) > 1 && (isDigit(text[1]) || text[1] == '.') && (p.quoted || p.notation == NLTK):
		return p.errorAt(p.at, "%s is not a weight such as [0.5] or [1e-05]", excerpt(word))
	case operator && p.notation == EBNF:
		p.emit(lexOperator, text[:size], size)
	case p.syntax == EBNF:
		length := size + prefixLength(text[size:], func(c rune) bool { return strings.ContainsRune("=:&!", c) })
		p.emit(lexBare, text[:length], length)
	case operator:
		p.sawOperator = true
		return p.errorAt(p.at, "%q is an EBNF operator: use --syntax ebnf, or put it in quotes if it is a terminal", text[:size])
	case arrowAt(text) == s.arrow:
		return p.errorAt(p.at, "a second arrow: start each rule on a line of its own, or quote the arrow if it is a terminal")
	case !unicode.IsGraphic(first):
		return p.errorAt(p.at, "unexpected character %U", first)
	default:
		return p.mixesStyles(text[:size])
	}
	return nil
}

// mixesStyles is the error for a bare terminal at the current offset.
func (p *parser) mixesStyles(text string) *SyntaxError {
	if p.notation == EBNF && p.bracketedHeads {
		return p.errorAt(p.at, "%s has no quotes, so the brackets and signs in this grammar could be terminals or EBNF operators: say which with --syntax bnf or --syntax ebnf", excerpt(text))
	}
	return p.errorAt(p.at, "unexpected %s: put it in quotes, or use --syntax spaced to read unquoted symbols as terminals", excerpt(text))
}

func isEllipsis(word string) bool { return word == "..." || word == "…" || word == "⋯" }

// isCharacterClass reports whether text starts like [a-z].
func isCharacterClass(text string) bool {
	text, ok := strings.CutPrefix(text, "[")
	text = strings.TrimPrefix(text, "^")
	return ok && len(text) > 3 && text[1] == '-' && isRange(rune(text[0]), rune(text[2])) && text[2]-text[0] > 1
}

// isRange reports whether two characters are digits, or letters of one case, in order.
func isRange(low, high rune) bool {
	within := func(first, last rune) bool { return first <= low && low < high && high <= last }
	return within('0', '9') || within('a', 'z') || within('A', 'Z')
}

func (p *parser) characterClass(at int) *SyntaxError {
	return p.errorAt(at, "character classes such as [a-z] are not supported: write a | ... | z, or use --syntax %v if these are terminals", p.literalSyntax())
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
