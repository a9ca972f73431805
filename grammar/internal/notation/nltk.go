package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// lexAmongQuotes takes one lexeme of NLTK's notation or of EBNF.
func (p *parser) lexAmongQuotes(s statement, text string) *Error {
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
func (p *parser) lexPunctuation(s statement, text string) *Error {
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
	case first == '[' && hasRange(word[1:]):
		return p.errorAt(p.at, "--syntax %v has no character classes; w3c and gbnf have", p.notation)
	case first == '[' && len(text) > 1 && (isDigit(text[1]) || text[1] == '.') && (p.quoted || p.notation == NLTK):
		return p.errorAt(p.at, "%s is not a weight such as [0.5] or [1e-05]", Excerpt(word))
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
func (p *parser) mixesStyles(text string) *Error {
	if p.notation == EBNF && p.bracketedHeads {
		return p.errorAt(p.at, "%s has no quotes, so the brackets and signs in this grammar could be terminals or EBNF operators: say which with --syntax bnf or --syntax ebnf", Excerpt(text))
	}
	return p.errorAt(p.at, "unexpected %s: put it in quotes, or use --syntax spaced to read unquoted symbols as terminals", Excerpt(text))
}

// nameLength returns the length of the NLTK nonterminal that starts text.
func nameLength(text string) int {
	for i, r := range text {
		switch {
		case 'a' <= r && r <= 'z', 'A' <= r && r <= 'Z', '0' <= r && r <= '9', r == '_', r == '/':
		case i > 0 && (r == '-' || r == '^' || r == '<' || r == '>'):
		case r < utf8.RuneSelf || !isAlphanumeric(r):
			return i
		}
	}
	return len(text)
}

// IsName reports whether NLTK can spell a nonterminal of this name.
func IsName(name string) bool { return name != "" && nameLength(name) == len(name) }
