package notation

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/textio"
)

// A scanner is the place that a reader of a named format has reached. Its first
// error sticks, and moves it to the end of the text, where every loop stops.
type scanner struct {
	source
	Draft
	at          int
	err         *Error
	askedMemory bool
}

func (s *scanner) rest() string           { return s.text[s.at:] }
func (s *scanner) atEnd() bool            { return s.at == len(s.text) }
func (s *scanner) atLineEnd() bool        { return s.atEnd() || s.text[s.at] == '\n' }
func (s *scanner) has(prefix string) bool { return strings.HasPrefix(s.rest(), prefix) }

// take moves past a prefix, and reports whether it was there.
func (s *scanner) take(prefix string) bool {
	found := s.has(prefix)
	if found {
		s.at += len(prefix)
	}
	return found
}

// takeWhile moves past a run of characters, and returns it.
func (s *scanner) takeWhile(in func(rune) bool) string {
	run := s.rest()[:prefixLength(s.rest(), in)]
	s.at += len(run)
	return run
}

// character moves past one character, and returns it.
func (s *scanner) character() rune {
	r, size := utf8.DecodeRuneInString(s.rest())
	s.at += size
	return r
}

// takeBetween moves past a comment or the like, if its opener is next.
func (s *scanner) takeBetween(opener, closer string) bool {
	from := s.at
	if !s.take(opener) {
		return false
	}
	if length := strings.Index(s.rest(), closer); length >= 0 {
		s.at += length + len(closer)
	} else if s.at = len(s.text); closer != "\n" {
		s.fail(from, "this %s is never closed", opener)
	}
	return true
}

func (s *scanner) takeSpace() bool { return s.takeWhile(textio.IsSpace) != "" }

func (s *scanner) fail(at int, format string, args ...any) {
	if s.err == nil {
		s.err = s.errorAt(at, format, args...)
	}
	s.at = len(s.text)
}

// expected fails at the current place.
func (s *scanner) expected(what string) {
	if s.atLineEnd() {
		s.fail(s.at, "expected %s", what)
	} else {
		s.fail(s.at, "expected %s, not %s", what, Excerpt(s.rest()[:max(wordLength(lookAhead(s.rest())), 1)]))
	}
}

// fits reports whether the grammar has room for more symbols, and fails if not.
func (s *scanner) fits(more int) bool {
	if s.size+more > alwaysFits && !s.askedMemory { // a short text can repeat much
		s.maxSize, s.askedMemory = min(s.maxSize, affordableSize(sysmem.Available())), true
	}
	if s.size+more > s.maxSize {
		s.fail(s.at, "%s", s.sizeRefusal())
	}
	return s.err == nil
}

// codePoint reads up to some digits as the number of a character.
func (s *scanner) codePoint(base, mostDigits int) rune {
	from := s.at
	digits := s.rest()[:min(len(s.rest()), mostDigits)]
	digits = digits[:prefixLength(digits, func(r rune) bool { return strings.ContainsRune("0123456789abcdef"[:base], unicode.ToLower(r)) })]
	value, err := strconv.ParseUint(digits, base, 32)
	if s.at += len(digits); digits == "" {
		s.expected(fmt.Sprint("a number in base ", base))
	} else if err != nil || value > unicode.MaxRune {
		s.fail(from, "no character has the number %s", digits)
		return 0
	}
	return rune(value)
}

// quoted reads a string on one line, with a function that reads one character.
func (s *scanner) quoted(character func() rune) (text []rune) {
	from := s.at
	closers := string(s.character())
	if len(closers) > 1 {
		closers = closersOf(firstRune(closers))
	}
	for !s.atLineEnd() {
		if strings.ContainsRune(closers, firstRune(s.rest())) {
			s.character()
			return text
		}
		text = append(text, character())
	}
	s.fail(from, "this quote is never closed")
	return nil
}

func (s *scanner) result() (*Draft, *Error) {
	switch {
	case s.err != nil:
		return nil, s.err
	case len(s.Rules) == 0:
		return nil, &Error{Message: "the grammar has no rules"}
	}
	return &s.Draft, nil
}
