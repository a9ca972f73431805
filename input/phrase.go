package input

import (
	"bytes"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// A phrase is a terminal of several words, such as "New York". It is matched only
// where one of its words would be unknown by itself, so it never takes a reading
// away from a text whose words are all terminals.

// addPhrase records a terminal if it is a phrase.
func (t *Tokenizer) addPhrase(text string) {
	words := textio.Phrase(text)
	if words == nil {
		return
	}
	if t.phraseWords == nil {
		t.phraseWords = map[string]int{}
	}
	first := fold(words[0])
	t.phraseWords[first] = max(t.phraseWords[first], len(words))
}

// extendWord returns the token of the longest phrase that begins with the word
// just read, and moves past it. If there is none it returns the word's own token.
func (s *Scanner) extendWord(token grammar.Token) grammar.Token {
	t := s.tokenizer
	most := t.phraseWords[fold(string(s.word))]
	if most == 0 {
		return token
	}
	text, needed := bytes.Clone(s.word), token == grammar.Unknown
	offset, matched := 0, 0
	for range most - 1 {
		from, to := s.peekWord(offset)
		if from == to {
			break
		}
		text, offset = append(append(text, ' '), s.rest[from:to]...), to
		needed = needed || t.lookUp(s.rest[from:to], s.ignoreCase) == grammar.Unknown
		if phrase := t.lookUp(text, s.ignoreCase); needed && phrase != grammar.Unknown {
			token, matched, s.word = phrase, to, append(s.word[:0], text...)
		}
	}
	s.line += bytes.Count(s.rest[:matched], []byte{'\n'})
	s.rest = s.rest[matched:]
	return token
}

// peekWord returns the place in rest of the input's next word after an offset.
func (s *Scanner) peekWord(offset int) (from, to int) {
	r, size := s.peek(offset)
	for ; size > 0 && textio.IsSpace(r) && (r != '\n' || s.layout == whole); r, size = s.peek(offset) {
		offset += size
	}
	for from = offset; size > 0 && !textio.IsSpace(r); r, size = s.peek(offset) {
		offset += size
	}
	return from, offset
}
