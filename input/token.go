package input

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// token returns the next token of the current input and leaves its text in word.
func (s *Scanner) token() (grammar.Token, bool) {
	token, ok := s.nextToken()
	if ok {
		s.count++
		if token == grammar.Unknown && !s.tokenizer.options.Tagged {
			token = s.tokenizer.unknown
		}
	}
	return token, ok
}

func (s *Scanner) nextToken() (grammar.Token, bool) {
	if s.layout == stockholm {
		r, size := utf8.DecodeRune(s.residues)
		if s.inside = s.inside && size > 0; s.inside {
			s.word, s.residues = append(s.word[:0], s.residues[:size]...), s.residues[size:]
			return s.character(r, s.word), true
		}
	}
	for s.inside {
		r, size := s.peek(0)
		opens := s.lineStart && s.layout == fasta
		switch {
		case s.layout == fastq && (size == 0 || r == '+' && s.lineStart):
			s.inside = false
			s.skipQualities()
		case size == 0, r == '\n' && s.layout == lines, opens && r == '>':
			s.inside = false
		case textio.IsSpace(r) && (s.mode == Words && (r != '\n' || !s.tokenizer.isKnown(r)) || s.layout.isSequence()):
			s.advance(r, size)
		case opens && (r == ';' || s.count > 0 && s.atStructure()):
			s.skipLine()
		case s.mode == Words && r != '\n':
			return s.wordToken(), true
		default:
			s.word = append(s.word[:0], s.rest[:size]...)
			token := s.character(r, s.word)
			s.advance(r, size)
			if token != grammar.Unknown || !textio.IsSpace(r) || s.tokenizer.grammar.Verbatim() && !s.endsFile(r) {
				return token, true
			}
		}
	}
	return grammar.Unknown, false
}

// endsFile reports whether the character just passed is the line end that closes a file.
func (s *Scanner) endsFile(r rune) bool {
	_, size := s.peek(0)
	return r == '\n' && size == 0 && s.file != nil
}

// character returns the token of a character, given with its bytes.
func (s *Scanner) character(r rune, text []byte) grammar.Token {
	if r < utf8.RuneSelf && s.mode == Chars {
		return s.ascii[r]
	}
	token := s.tokenizer.lookUp(text, s.ignoreCase)
	if token == grammar.Unknown && unicode.Is(unicode.Zs, r) && !s.tokenizer.grammar.Verbatim() {
		return s.ascii[' ']
	}
	return token
}

// wordToken reads a word and returns its token.
func (s *Scanner) wordToken() grammar.Token {
	t := s.tokenizer
	s.readWord(t.longest)
	if t.options.Tagged {
		return s.taggedToken()
	}
	token := t.lookUp(s.word, s.ignoreCase)
	switch {
	case token != grammar.Unknown:
	case s.bases != nil && len(s.word) == 1:
		token = s.ascii[s.word[0]]
	case s.word[0] == '\\': // a terminal of white space is typed as its escape
		if text, err := strconv.Unquote(`"` + string(s.word) + `"`); err == nil && text != "" && strings.TrimFunc(text, textio.IsSpace) == "" {
			token = t.grammar.Token(text)
		}
	}
	if t.phraseWords != nil {
		token = s.extendWord(token)
	}
	return token
}

// readWord moves up to the next white space and keeps about limit bytes in word.
func (s *Scanner) readWord(limit int) {
	s.word = s.word[:0]
	cut := false
	for r, size := s.peek(0); size > 0 && !textio.IsSpace(r); r, size = s.peek(0) {
		if len(s.word) < limit {
			s.word = append(s.word, s.rest[:size]...)
		} else {
			cut = true
		}
		s.advance(r, size)
	}
	if cut {
		s.word = append(s.word, "…"...)
	}
}

// skipIndent moves past white space within the line.
func (s *Scanner) skipIndent() {
	for r, size := s.peek(0); r != '\n' && textio.IsSpace(r); r, size = s.peek(0) {
		s.advance(r, size)
	}
}
