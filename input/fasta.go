package input

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// longestName is the most bytes of a record's name that are kept.
const longestName = 4096

// looksLikeFASTA reports whether the text opens with a header. Where a sentence
// may begin with ">" too, the header must be no sentence and the next line must
// be all letters.
func (s *Scanner) looksLikeFASTA() bool {
	offset := 0
	r, size := s.peek(0)
	for comment := false; size > 0; r, size = s.peek(offset) {
		comment = r != '\n' && (comment || r == ';' && !s.tokenizer.beginsTerminal(";"))
		if !comment && !textio.IsSpace(r) {
			break
		}
		offset += size
	}
	if r != '>' {
		return false
	}
	if !s.tokenizer.beginsTerminal(">") {
		return true
	}
	header := s.peekLine(offset)
	in, err := s.tokenizer.Split(header)
	if err != nil || !slices.Contains(in.Tokens, grammar.Unknown) {
		return false
	}
	sequence := strings.TrimSpace(s.peekLine(offset + len(header)))
	return sequence != "" && strings.TrimFunc(sequence, unicode.IsLetter) == ""
}

func (t *Tokenizer) beginsTerminal(prefix string) bool {
	return slices.ContainsFunc(t.grammar.Terminals(), func(text string) bool { return strings.HasPrefix(text, prefix) })
}

// peekLine returns the text from an offset in rest to the end of its line, with
// the line end, or as much of that as the window holds.
func (s *Scanner) peekLine(offset int) string {
	for {
		if end := bytes.IndexByte(s.rest[offset:], '\n'); end >= 0 {
			return string(s.rest[offset : offset+end+1])
		}
		if !s.more() {
			return string(s.rest[offset:])
		}
	}
}

// readHeader moves past the next header line, and reports whether there is one.
func (s *Scanner) readHeader() bool {
	r, size := s.peek(0)
	for ; size > 0 && r != '>'; r, size = s.peek(0) {
		if r == ';' {
			s.skipLine()
		} else {
			s.advance(r, size)
		}
	}
	if size == 0 {
		return false
	}
	s.advance(r, size)
	for r, size = s.peek(0); r != '\n' && textio.IsSpace(r); r, size = s.peek(0) {
		s.advance(r, size)
	}
	s.readWord(longestName)
	s.origin = Origin{Name: string(s.word), Line: s.line}
	s.skipLine()
	return true
}
