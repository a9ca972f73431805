package textio

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsSpace reports whether r separates words. Besides Unicode's white space, which
// includes the no-break spaces, that is the zero-width space and the control
// characters 0x1A to 0x1F: the end-of-file mark of DOS and the ASCII separators.
func IsSpace(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' && (r >= 0x1a || '\t' <= r && r <= '\r')
	}
	return r == '\u200B' || unicode.IsSpace(r)
}

// Phrase returns the words of a text such as "New York": two or more, with one
// space between each and the next. For any other text it returns nil.
func Phrase(text string) []string {
	if !strings.Contains(text, " ") {
		return nil
	}
	words := strings.FieldsFunc(text, IsSpace)
	if strings.Join(words, " ") != text {
		return nil
	}
	return words
}
