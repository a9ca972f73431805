package notation

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/textio"
)

// bareLength returns the length of the word at an offset: up to white space, a
// bar or a weight.
func (r *reader) bareLength(at, to int) int {
	text := r.text[at:to]
	for i, c := range text {
		if textio.IsSpace(c) || barLength(text[i:]) > 0 {
			return i
		}
		if i > 0 && (c == '[' || c == ';') {
			if _, length := r.weightAt(at+i, to, false); length > 0 {
				return i
			}
		}
	}
	return len(text)
}

// lexUnquoted takes a word, or a part of one, in a notation where terminals need
// no quotes.
func (p *parser) lexUnquoted(s statement, text string) *Error {
	if p.at >= p.wordEnd {
		p.wordEnd = p.at + p.bareLength(p.at, s.to)
	}
	word := text[:p.wordEnd-p.at]
	whole := p.at != p.lastEnd || p.lexemes[len(p.lexemes)-1].kind == lexBar
	switch {
	case whole && p.isHead(word):
		p.emit(lexName, p.canonical(word), len(word))
	case p.lexBracketed(text), p.opensQuotation(text) && p.lexQuotation(text):
	case whole && (spellsEmpty(word) || word == "empty" && p.notation == Unspaced):
		p.emit(lexEmpty, word, len(word))
	case whole && isEllipsis(word):
		p.emit(lexEllipsis, word, len(word))
	case p.syntax == Auto && word[0] == '[' && hasRange(word[1:]):
		return p.errorAt(p.at, "a character class needs --syntax w3c or gbnf; use --syntax %v if these are terminals", p.literalSyntax())
	case p.syntax == Auto && whole && closersOf(firstRune(word)) != "" && !isOneRune(word) && !p.primedHeads && !isClitic(word):
		return p.errorAt(p.at, "this quote is never closed; if it is part of a terminal, use --syntax %v", p.notation)
	case p.notation == Unspaced:
		p.lexCharacter(word)
	default:
		p.lexWord(text, len(word))
	}
	return nil
}

// isClitic reports whether a word is one of the English ones that begin with an apostrophe.
func isClitic(word string) bool {
	switch strings.TrimLeft(word, "'’") {
	case "s", "re", "ve", "ll", "em":
		return true
	}
	return false
}

// opensQuotation tells a quote from an apostrophe, as in 'd | 'm.
func (p *parser) opensQuotation(text string) bool {
	if closersOf(firstRune(text)) == "" {
		return false
	}
	_, length := quotation(text)
	afterName := p.at == p.lastEnd && isPrime(firstRune(text)) && p.notation == Unspaced && unicode.IsUpper(lastRune(p.text[:p.at]))
	return length > 0 && (!afterName || !p.primedHeads) && (p.notation == Unspaced || !isWordRune(firstRune(text[length:])) || !isPrime(firstRune(text)))
}

// lexWord takes the first length bytes of text, or as many as come before a
// <name> or a quotation. They are one terminal, unless they join heads with
// punctuation, as in (Expr).
func (p *parser) lexWord(text string, length int) {
	for i := range text[:length] {
		if i == 0 {
			continue
		}
		if _, name := p.bracketedAt(text[i:]); name > 0 || p.quoted && !isWordRune(lastRune(text[:i])) && p.opensQuotation(text[i:]) {
			length = i
			break
		}
	}
	word := text[:length]
	partial := p.at == p.lastEnd && p.lexemes[len(p.lexemes)-1].kind != lexBar || p.at+length < p.wordEnd
	joins := p.joinsHeads(word)
	if !partial && !joins {
		p.emit(lexBare, word, length)
		return
	}
	if joins && p.syntax == Auto && strings.ContainsAny(word, wordJoiners) {
		p.out.note(p.lineAt(p.at), "%s is read as several symbols; put spaces between them, or quote it and use --syntax spaced if it is one terminal", Excerpt(word))
	}
	for piece := range pieces(word) {
		if p.isHead(piece) {
			p.emit(lexName, p.canonical(piece), len(piece))
		} else {
			p.emit(lexBare, piece, len(piece))
		}
	}
}

// wordJoiners are the marks that also occur inside words, as in U.S. or x-ray.
const wordJoiners = ".-/&"

// joinsHeads reports whether a word is heads and other symbols, held apart by
// punctuation.
func (r *reader) joinsHeads(word string) bool {
	heads, others := 0, 0
	for piece := range pieces(word) {
		if r.isHead(piece) {
			heads++
		} else if isWordRune(firstRune(piece)) {
			others++
		}
	}
	return heads > 0 && (others == 0 || !strings.ContainsAny(word, wordJoiners))
}

// pieces yields the names, the brackets and the runs of other punctuation in a word.
func pieces(word string) iter.Seq[string] {
	const alone = "()[]{},;"
	return func(yield func(string) bool) {
		for word != "" {
			first, length := utf8.DecodeRuneInString(word)
			if isWordRune(first) {
				length = prefixLength(word, func(c rune) bool { return isWordRune(c) || isPrime(c) })
			} else if !strings.ContainsRune(alone, first) {
				length = prefixLength(word, func(c rune) bool { return !isWordRune(c) && !strings.ContainsRune(alone, c) })
			}
			if !yield(word[:length]) {
				return
			}
			word = word[length:]
		}
	}
}
