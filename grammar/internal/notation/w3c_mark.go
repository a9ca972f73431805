package notation

import (
	"strings"

	"github.com/valiant/valiant/internal/textio"
)

// findMark looks through the rules for a code point or a character class. Only
// in a file named as EBNF is a whole number in brackets a class and no weight.
func (w *w3c) findMark(named bool) string {
	standard, quoted, likely := w.arrow == "::=", false, ""
	for !w.atEnd() {
		length := strings.IndexAny(w.rest(), "\n#/(['\"")
		if length < 0 {
			break
		}
		w.at += length
		switch _, length := quotation(w.rest()); {
		case length > 0:
			quoted, w.at = true, w.at+length
		case w.take("\n"):
			if (w.has("\n") || strings.HasSuffix(w.text[:w.at], "\n\n")) && w.atSentence() {
				w.at = len(w.text)
			} else if standard && w.has("[") {
				w.head()
			}
		case w.atCodePoint() && standard:
			return "a code point such as #x20"
		case w.takeComment():
		case w.has("["):
			inside, after, closed := strings.Cut(lookAhead(w.rest()[1:]), "]")
			_, weight := number(trimSpace(strings.Replace(inside, ",", ".", 1)))
			whole := weight && strings.Trim(inside, "0123456789") == ""
			switch {
			case weight && !standard && strings.Contains(inside, "."): // a weighted grammar has no classes
				return ""
			case !closed, weight && !whole, !whole && w.holdsOption():
			case whole && len(inside) > 1 && inside[0] == '0' && quoted, hasRange(inside):
				return "a character class"
			case standard && inside != "" && (!whole || named || after != "" && isPostfix(after[:1])):
				likely = "a character class"
			}
			fallthrough
		default:
			w.at++
		}
	}
	if !quoted && !named {
		return ""
	}
	return likely
}

// atSentence reports whether the next line that is not blank is no part of a rule.
func (w *w3c) atSentence() bool {
	w.takeWhile(func(r rune) bool { return r == '\n' })
	line := w.text[w.at:w.lineEnd(w.at)]
	sentence := line != "" && !textio.IsSpace(firstRune(line)) && !strings.Contains(line, w.arrow) && !strings.ContainsRune("#/(|", firstRune(line))
	return sentence && !w.atHead()
}

// hasRange reports whether what stands in square brackets is surely a class.
func hasRange(inside string) bool {
	if len(inside) > 1 && inside[0] == '^' && inside[1] != ' ' {
		return true
	}
	for i := 0; i+2 < len(inside); i++ {
		low, high := rune(inside[i]), rune(inside[i+2])
		if inside[i+1] == '-' && isRange(low, high) && high-low > 1 && (i == 0 || strings.ContainsRune("aA01", low)) {
			return true
		}
	}
	return false
}
