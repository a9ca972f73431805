package notation

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/textio"
)

// arrows separate a head from its body. One that begins another comes after it.
// The last two are the arrows of the fonts Symbol and Wingdings, as slides paste them.
var arrows = [...]string{
	"->", "→", "::=", "-->", "--->", "==>", "=>", ":=", "=", ":", "–>", "—>", "−>",
	"─>", "⟼", "⟶", "⇒", "⟹", "↦", "⇾", "➔", "➙", "➜", "➝", "➞", "🡒", "⩴", "≔", `\rightarrow`, `\to`, "\uF0AE", "\uF0E0",
}

// arrowAt returns the arrow that starts text, or "".
func arrowAt(text string) string {
	if text == "" || text[0] < utf8.RuneSelf && !strings.ContainsRune(`-:=\`, rune(text[0])) {
		return ""
	}
	for _, arrow := range arrows {
		if strings.HasPrefix(text, arrow) {
			return arrow
		}
	}
	return ""
}

// commonInSentences reports whether an arrow is also an everyday operator.
func commonInSentences(arrow string) bool {
	return arrow == "=" || arrow == ":" || arrow == ":=" || arrow == "=>"
}

// fromStandards reports whether an arrow is that of BNF or EBNF, where rules run
// over several lines and brackets are operators.
func fromStandards(arrow string) bool { return arrow == "::=" || arrow == "=" }

// barLength returns the length of the bar that starts text, or 0.
func barLength(text string) int {
	switch r, size := utf8.DecodeRuneInString(text); r {
	case '|', '∣', '│', '｜':
		return size
	case '\\':
		if strings.HasPrefix(text, `\mid`) {
			return len(`\mid`)
		}
	}
	return 0
}

// spellsEmpty reports whether a word is a usual spelling of the empty string.
func spellsEmpty(word string) bool {
	switch word {
	case "ε", "ϵ", "ɛ", "Ɛ", "ℇ", "є", "𝜀", "𝜖", "𝛆", "𝛜", "𝜺", "𝝐", "λ", "Λ", "𝜆", "\uF065",
		"epsilon", "Epsilon", "EPSILON", "eps", "EPS", "lambda", `\epsilon`, `\varepsilon`, `\eps`, `\lambda`, `\Lambda`, "%empty", "(empty)":
		return true
	}
	return false
}

// maySpellEmpty reports whether some authors write the empty string as this
// word, which others use as a terminal.
func maySpellEmpty(word string) bool {
	switch word {
	case "e", "empty", "EMPTY", "nil", "null", "NULL", "#", "$", ".", "&", "_", "^", "@", "~", "∅", "∈", "∊", "€", "ξ":
		return true
	}
	return false
}

func firstRune(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

func lastRune(text string) rune {
	r, _ := utf8.DecodeLastRuneInString(text)
	return r
}

func isDigit(c byte) bool        { return '0' <= c && c <= '9' }
func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }
func isWordRune(r rune) bool     { return isAlphanumeric(r) || r == '_' || unicode.IsMark(r) }
func isPrime(r rune) bool        { return r == '\'' || r == '’' || r == '′' || r == '″' }
func isOneRune(text string) bool { return text != "" && len(text) == utf8.RuneLen(firstRune(text)) }

// prefixLength returns the length of the run of characters that starts text.
func prefixLength(text string, in func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, in))
}

func spaceLength(text string) int {
	if len(text) > 1 && text[0] == ' ' && ' ' < text[1] && text[1] < utf8.RuneSelf {
		return 1
	}
	for i, r := range text {
		if !textio.IsSpace(r) {
			return i
		}
	}
	return len(text)
}

func trimSpace(text string) string { return strings.TrimFunc(text, textio.IsSpace) }

// wordLength returns the length of text up to white space or a bar.
func wordLength(text string) int {
	for i, r := range text {
		if textio.IsSpace(r) || barLength(text[i:]) > 0 {
			return i
		}
	}
	return len(text)
}

// longestLookAhead bounds each search for a closing mark that may not exist,
// which keeps reading linear.
const longestLookAhead = 256

func lookAhead(text string) string { return text[:min(len(text), longestLookAhead)] }

// escapedLength returns the length of the literal that starts text and ends at
// closer, under %escapes, or 0 if the line ends first.
func escapedLength(text string, closer byte) int {
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		if text[i] == closer {
			return i + 1
		}
		if text[i] == '\\' {
			i++
		}
	}
	return 0
}

// unescape reads the literal that starts text and ends at closer, under %escapes.
func unescape(text string, closer byte) (value string, length int) {
	if length = escapedLength(text, closer); length == 0 {
		return "", 0
	}
	var unescaped []byte
	for rest := text[1 : length-1]; rest != ""; {
		if len(rest) > 1 && rest[0] == '\\' && strings.Contains(`'">`, rest[1:2]) {
			unescaped, rest = append(unescaped, rest[1]), rest[2:]
			continue
		}
		r, multibyte, tail, err := strconv.UnquoteChar(rest, 0)
		if err != nil {
			return "", 0
		}
		if rest = tail; multibyte {
			unescaped = utf8.AppendRune(unescaped, r)
		} else {
			unescaped = append(unescaped, byte(r))
		}
	}
	return string(unescaped), length
}

// closersOf returns the marks that may close a quote, or "" if r opens none.
func closersOf(r rune) string {
	switch r {
	case '\'', '‘', '’', '‚':
		return "'’‘"
	case '"', '“', '”', '„':
		return "\"”“"
	}
	return ""
}

// quotation reads the quoted text that starts text. Its length is 0 if there is
// none, or if the line ends first.
func quotation(text string) (inside string, length int) {
	opener, open := utf8.DecodeRuneInString(text)
	closers := closersOf(opener)
	if closers == "" {
		return "", 0
	}
	if open == 1 { // as in NLTK, whatever is inside
		for end := 1; end < len(text) && text[end] != '\n'; end++ {
			if text[end] == text[0] {
				return text[1:end], end + 1
			}
		}
	}
	for i, r := range lookAhead(text[open:]) {
		end := open + i + utf8.RuneLen(r)
		if r == '\n' {
			break
		}
		// The mark in ‘don’t’ is an apostrophe.
		if strings.ContainsRune(closers, r) && (!isPrime(r) || !unicode.IsLower(firstRune(text[end:]))) {
			return text[open : open+i], end
		}
	}
	return "", 0
}

// number reads a weight such as 0.5, 1e-05 or 1/3.
func number(text string) (float64, bool) {
	if strings.Trim(text, "0123456789.eE+-/") != "" {
		return 0, false
	}
	above, below, fraction := strings.Cut(text, "/")
	value, err := strconv.ParseFloat(above, 64)
	if err != nil || !fraction {
		return value, err == nil
	}
	divisor, err := strconv.ParseUint(below, 10, 64)
	return value / float64(divisor), err == nil && divisor > 0
}

// Excerpt quotes the start of a text for a message.
func Excerpt(text string) string {
	const longest = 40
	count := 0
	for i, r := range text {
		if count++; count > longest || r == '\n' || r == '\r' {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}
