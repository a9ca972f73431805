package notation

import (
	"unicode"
	"unicode/utf8"
)

// lexCharacter takes the longest head that starts a word, or else one character.
func (p *parser) lexCharacter(word string) {
	if length := p.headLength(word); length > 0 {
		p.emit(lexName, p.canonical(word[:length]), length)
		return
	}
	first, size := utf8.DecodeRuneInString(word)
	switch length := p.declaredLength(word); {
	case length > 0:
		p.emit(lexBare, word[:length], length)
	case first == 'ε' || first == 'ϵ':
		p.emit(lexEmpty, word[:size], size)
	case unicode.IsUpper(first) && p.capitalsAreNames:
		size += prefixLength(word[size:], isPrime)
		p.emit(lexName, p.canonical(word[:size]), size)
	default:
		p.emit(lexBare, word[:size], size)
	}
}

// usesSmallTerminals reports whether an unspaced grammar has a small letter or a
// digit that is not part of a head. Then a capital is a nonterminal, rules or not.
func (r *reader) usesSmallTerminals() bool {
	for _, word := range r.words() {
		for spelt := spellsEmpty(word); word != "" && !spelt; {
			first, size := utf8.DecodeRuneInString(word)
			length := r.headLength(word)
			if length == 0 && (unicode.IsLower(first) && !spellsEmpty(word[:size]) || unicode.IsDigit(first)) {
				return r.capitalHeads
			}
			word = word[max(length, size):]
		}
	}
	return false
}

// longestGluedHead is the most bytes of a head that is found inside a word.
const longestGluedHead = 24

// headLength returns the length of the longest head that starts text, or 0.
func (r *reader) headLength(text string) int {
	for length := min(len(text), longestGluedHead, 3*r.longestHead); length > 0; length-- {
		if (length == len(text) || utf8.RuneStart(text[length])) && r.isHead(text[:length]) {
			return length
		}
	}
	return 0
}

// declaredLength returns the length of the longest declared terminal that starts text, or 0.
func (r *reader) declaredLength(text string) int {
	for length := min(len(text), longestGluedHead); length > 0 && len(r.preamble.terminals) > 0; length-- {
		if r.preamble.terminals[text[:length]] && !spellsEmpty(text[:length]) {
			return length
		}
	}
	return 0
}

// gluesHead reports whether a word has a head inside it, as aSb has. A head in
// small letters counts only if it is one letter, since "noun" is in "pronoun".
func (r *reader) gluesHead(word string) bool {
	word = lookAhead(word)
	for i, c := range word {
		length := r.headLength(word[i:])
		if length > 0 && (unicode.IsUpper(c) || isOneRune(word[i:i+length]) && !r.capitalHeads) {
			return true
		}
	}
	return false
}
