package graph

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/textio"
)

// A dotToken is a name, a keyword in lower case, or punctuation. The end of the
// text is the zero value.
type dotToken struct {
	text   string
	isName bool
	quoted bool
}

func (t dotToken) is(text string) bool { return !t.isName && t.text == text }

func (t dotToken) String() string {
	if t == (dotToken{}) {
		return "the end of the file"
	}
	return fmt.Sprintf("%.40q", t.text)
}

// A dotScanner cuts DOT into tokens. After a failure it is at the end.
type dotScanner struct {
	lines *lineReader
	rest  string // of the current line
	token dotToken
	err   error
}

func (s *dotScanner) fail(err error) {
	if s.token = (dotToken{}); s.err == nil {
		s.err = err
	}
}

// skipSpace passes white space and comments, and reports whether text is left.
func (s *dotScanner) skipSpace() bool {
	for s.err == nil {
		if s.rest != "" && (s.rest[0] <= ' ' || s.rest[0] >= utf8.RuneSelf) {
			s.rest = strings.TrimLeftFunc(s.rest, textio.IsSpace)
		}
		var ok bool
		switch {
		case s.rest == "" || s.rest[0] == '#' || strings.HasPrefix(s.rest, "//"):
			if s.rest, ok = s.lines.next(); !ok {
				return false
			}
		case strings.HasPrefix(s.rest, "/*"):
			first := s.lines.number
			for _, s.rest, ok = strings.Cut(s.rest[2:], "*/"); !ok; _, s.rest, ok = strings.Cut(s.rest, "*/") {
				if !s.continueLine(first, "comment") {
					return false
				}
			}
		default:
			return true
		}
	}
	return false
}

// continueLine moves to the next line of something that began in the given one.
func (s *dotScanner) continueLine(first int, what string) (ok bool) {
	if s.rest, ok = s.lines.next(); !ok {
		if s.fail(errors.New("a " + what + " that opens here is not closed")); s.lines.err == nil {
			s.lines.number = first
		}
	}
	return ok
}

func isDOTLetter(c byte) bool {
	return c|0x20-'a' <= 'z'-'a' || c-'0' <= 9 || c == '_' || c == '.' || c >= utf8.RuneSelf
}

// next moves to the next token, and returns the one that it leaves.
func (s *dotScanner) next() dotToken {
	last := s.token
	if s.token = (dotToken{}); !s.skipSpace() {
		return last
	}
	size := 1
	switch c := s.rest[0]; {
	case c == '"' || c == '<':
		if text := s.quoted(); s.err == nil {
			s.token = dotToken{text, true, c == '"'}
		}
		return last
	case strings.HasPrefix(s.rest, "->") || strings.HasPrefix(s.rest, "--"):
		size = 2
	case isDOTLetter(c) || c == '-' && len(s.rest) > 1 && isDOTLetter(s.rest[1]):
		for size < len(s.rest) && isDOTLetter(s.rest[size]) {
			size++
		}
		if end := strings.IndexFunc(s.rest[:size], textio.IsSpace); end > 0 {
			size = end
		}
		s.token.isName = true
	}
	s.token.text, s.rest = s.rest[:size], s.rest[size:]
	if s.token.isName && size >= len("node") && s.token.text[0] > '9' {
		for _, keyword := range [...]string{"node", "edge", "graph", "digraph", "subgraph", "strict"} {
			if len(keyword) == size && strings.EqualFold(s.token.text, keyword) {
				s.token = dotToken{text: keyword}
			}
		}
	}
	return last
}

// quoted reads a string in double quotes, or an HTML string in angle brackets.
// In the first a backslash escapes only a quote and the end of a line.
func (s *dotScanner) quoted() string {
	html, first, depth := s.rest[0] == '<', s.lines.number, 1
	s.rest = s.rest[1:]
	if end := strings.IndexAny(s.rest, `"\`); !html && end >= 0 && s.rest[end] == '"' {
		text := s.rest[:end]
		s.rest = s.rest[end+1:]
		return text
	}
	var text strings.Builder
	for text.Len() <= maxLine {
		if s.rest == "" || s.rest == `\` && !html {
			if s.rest == "" {
				text.WriteByte('\n')
			}
			if !s.continueLine(first, "string") {
				return ""
			}
			continue
		}
		piece := s.rest[:1]
		switch {
		case html && piece == "<":
			depth++
		case html && piece == ">", !html && piece == `"`:
			depth--
		case !html && strings.HasPrefix(s.rest, `\"`):
			piece, s.rest = `"`, s.rest[1:]
		case !html && strings.HasPrefix(s.rest, `\\`):
			piece = `\\`
		}
		if s.rest = s.rest[len(piece):]; depth == 0 {
			return text.String()
		}
		text.WriteString(piece)
	}
	s.lines.number = first
	s.fail(errLongString)
	return ""
}

var errLongString = fmt.Errorf("a string is longer than the limit of %d MiB", maxLine>>20)
