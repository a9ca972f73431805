package textio

import (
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
