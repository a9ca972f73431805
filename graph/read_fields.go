package graph

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/textio"
)

// maxColumns is the most fields that are cut from a line.
const maxColumns = 1 << 10

// guessSeparator returns the character that cuts a line into the fields of an
// edge, or 0 for white space. "0, a, 1" has commas, but "0,0 right 0,1" has not.
func guessSeparator(line string) byte {
	spaced := len(layout{width: 3}.split(nil, line)) == 3
	hasSpace := func(field string) bool { return strings.ContainsFunc(field, textio.IsSpace) }
	for _, separator := range []byte(",;") {
		fields := layout{separator: separator, width: 3}.split(nil, line)
		edge := len(fields) == 3 || len(fields) > 3 && !spaced && !slices.ContainsFunc(fields[:3], hasSpace)
		if edge && !slices.Contains(fields, "") && (!spaced || !slices.ContainsFunc(fields, hasSpace)) {
			return separator
		}
	}
	return 0
}

// splitPlain cuts a line at spaces and tabs. It fails if the line has anything
// that needs more care, which few have.
func splitPlain(fields []string, line string) ([]string, bool) {
	start := 0
	for i := range len(line) {
		switch c := line[i]; {
		case c-'0' <= '9'-'0' || c-'<' <= '~'-'<':
		case c == ' ' || c == '\t':
			if i > start {
				fields = append(fields, line[start:i])
			}
			start = i + 1
		case c != '-' && c != ':' && c != '/':
			return fields, false
		}
	}
	if start < len(line) {
		fields = append(fields, line[start:])
	}
	return fields, true
}

// split appends the fields of a line, up to a comment, a final full stop or
// empty fields after the last column.
func (l layout) split(fields []string, line string) []string {
	padding := func(r rune) bool { return textio.IsSpace(r) && r != rune(l.separator) }
	for rest := strings.TrimFunc(line, padding); rest != "" && len(fields) < maxColumns; {
		if len(fields) >= l.width && (rest[0] == '#' || rest == "." || isBlank(rest)) {
			break
		}
		var field string
		field, rest = cutField(rest, l.separator)
		fields = append(fields, field)
	}
	return fields
}

// endsInQuotes reports whether a spreadsheet's row ends within a quoted cell.
func endsInQuotes(line string, separator byte) bool {
	for more := true; more; _, line, more = strings.Cut(line, string(separator)) {
		if rest, quoted := strings.CutPrefix(line, `"`); quoted {
			if _, line, more = cutQuoted(rest, `"`); !more {
				return true
			}
		}
	}
	return false
}

// cutField returns the first field of text and what follows its separator.
// A quote that is not closed at the end of a field is an ordinary character.
func cutField(text string, separator byte) (field, rest string) {
	ends := func(r rune) bool { return separator == 0 && textio.IsSpace(r) || r == rune(separator) }
	skipped := func(r rune) bool { return textio.IsSpace(r) && r != rune(separator) }
	if quote := text[:1]; quote == `"` || quote == "'" {
		if field, rest, ok := cutQuoted(text[1:], quote); ok && field != "" {
			after := strings.TrimLeftFunc(rest, skipped)
			if next, _ := utf8.DecodeRuneInString(after); after == "" || separator == 0 && after != rest {
				return field, after
			} else if ends(next) {
				return field, strings.TrimLeftFunc(after[1:], skipped)
			}
		}
	}
	end := strings.IndexFunc(text, ends)
	if end < 0 {
		return text, ""
	}
	_, size := utf8.DecodeRuneInString(text[end:])
	return strings.TrimRightFunc(text[:end], skipped), strings.TrimLeftFunc(text[end+size:], skipped)
}

// cutQuoted cuts text at the first quote that is not doubled.
func cutQuoted(text, quote string) (field, rest string, ok bool) {
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], quote+quote) {
			i++
		} else if text[i] == quote[0] {
			return strings.ReplaceAll(text[:i], quote+quote, quote), text[i+1:], true
		}
	}
	return "", "", false
}
