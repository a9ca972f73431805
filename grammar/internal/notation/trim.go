package notation

import (
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/textio"
)

// trim learns how terminals and weights are written, blanks the comments in the
// bodies, and takes off the mark that ends each rule, if there is one.
func (r *reader) trim() {
	if r.escapes {
		r.quoted = true
		return
	}
	for i := 0; i < len(r.statements) && !r.quoted; i++ {
		r.quoted = r.quotesTerminal(r.statements[i])
	}
	r.blankComments()
	r.trimTerminators(";")
	r.trimTerminators(".")
	r.trimFullStop(r.trimTerminators(","))
	r.semicolons = r.weighsAfterSemicolons()
}

// literalLength returns the length of the quotation or the bracketed head at an
// offset, or 0. A prime opens no quotation.
func (r *reader) literalLength(at, to int) int {
	text := r.text[at:to]
	if c := text[0]; c != '\'' && c != '"' && c != '<' && c < utf8.RuneSelf {
		return 0
	}
	if name, length := bracketedName(text); length > 0 && r.heads[spelling{name, true}] {
		return length
	}
	if r.primedHeads && isPrime(firstRune(text)) {
		if before := lastRune(r.text[:at]); isWordRune(before) || isPrime(before) || r.isHead(text[:wordLength(lookAhead(text))]) {
			return 0
		}
	}
	_, length := quotation(text)
	return length
}

// quotesTerminal reports whether a body has a quoted terminal that is not empty.
func (r *reader) quotesTerminal(s statement) bool {
	if !mayHoldQuote(r.body(s)) {
		return false
	}
	for at := s.from; at < s.to; at++ {
		if r.text[at] == '#' || strings.HasPrefix(r.text[at:], " // ") {
			at = r.lineEnd(at)
		} else if end := r.blockCommentEnd(at); end > at {
			at = end - 1
		} else if length := r.literalLength(at, s.to); length > 0 {
			inside, _ := quotation(r.text[at:s.to])
			apostrophe := isPrime(firstRune(r.text[at:])) && (isWordRune(lastRune(r.text[:at])) || isWordRune(firstRune(r.text[at+length:])))
			if inside != "" && !apostrophe {
				return true
			}
			at += length - 1
		}
	}
	return false
}

func mayHoldQuote(text string) bool {
	for i := range len(text) {
		if c := text[i]; c == '\'' || c == '"' || c >= utf8.RuneSelf {
			return true
		}
	}
	return false
}

func (r *reader) blankComments() {
	var blanked []byte
	for _, s := range r.statements {
		if !strings.ContainsAny(r.body(s), "#/*;") {
			continue
		}
		for at := s.from; at < s.to; {
			end := r.commentEnd(s, at)
			if end == at {
				at += max(r.literalLength(at, s.to), 1)
				continue
			}
			if blanked == nil {
				blanked = []byte(r.text)
			}
			for ; at < min(end, s.to); at++ {
				if blanked[at] != '\n' && blanked[at] != '\r' {
					blanked[at] = ' '
				}
			}
		}
	}
	if blanked != nil {
		r.text = string(blanked)
	}
}

// commentEnd returns the end of the comment that starts at an offset in a body,
// or the offset if none does.
func (r *reader) commentEnd(s statement, at int) int {
	text := r.text[at:s.to]
	if !strings.Contains("#/(;", text[:1]) {
		return at
	}
	before := strings.TrimRightFunc(r.text[s.from:at], func(c rune) bool { return c != '\n' && textio.IsSpace(c) })
	ownLine, spaced := strings.HasSuffix(before, "\n"), s.from+len(before) < at
	if end := r.blockCommentEnd(at); end > at && (ownLine || end <= s.to && (r.quoted || spaced && spaceLength(text[2:]) > 0)) {
		return end
	}
	mark := ""
	switch {
	case text[0] == '#', text[0] == ';' && ownLine && len(trimSpace(r.text[at:r.lineEnd(at)])) > 1:
		mark = text[:1]
	case strings.HasPrefix(text, "//") && (ownLine || spaced && r.syntax != NLTK && !r.isHead(text[:wordLength(lookAhead(text))])):
		mark = "//"
	default:
		return at
	}
	switch {
	case ownLine:
	case r.syntax == NLTK, r.quoted:
		if mark == "//" && s.arrow == "->" {
			r.note(r.lineAt(at), "// is read as the start of a comment; to NLTK, and with --syntax nltk, it is a nonterminal")
		}
	case !spaced || !r.readsAsComment(at, mark):
		return at
	}
	return r.lineEnd(at)
}

// readsAsComment decides whether a mark among unquoted symbols starts a comment.
// It is a terminal if only symbols follow it, as in S -> A # B | #.
func (r *reader) readsAsComment(at int, mark string) bool {
	rest, _, _ := strings.Cut(lookAhead(r.text[at+len(mark):]), "\n")
	words := strings.FieldsFunc(rest, func(c rune) bool { return textio.IsSpace(c) || c == '|' })
	symbols := 0
	for _, word := range words {
		name, _ := bracketedName(word)
		_, weight := number(strings.Trim(word, "[]"))
		if isOneRune(word) || weight || spellsEmpty(word) || r.isHead(word) || r.heads[spelling{name, true}] || r.gluesHead(word) && !looksLikeAName(word) {
			symbols++
		}
	}
	switch {
	case symbols < len(words):
		if strings.Contains(rest, "|") || spaceLength(rest) == 0 || len(words) == 1 && len(words[0]) <= 2 {
			r.note(r.lineAt(at), "%[1]s is read as the start of a comment; write '%[1]s' and use --syntax spaced if it is a terminal", mark)
		}
		return true
	case spaceLength(rest) > 0 && len(words) > 0 && barLength(trimSpace(rest)) == 0:
		r.note(r.lineAt(at), "%s is read as a terminal, since only symbols follow it; put a comment on a line of its own", mark)
	}
	return false
}

// trimTerminators takes a mark off the end of the rules if all of them have it.
// In a list with commas the last rule has none. It reports whether it did.
func (r *reader) trimTerminators(mark string) bool {
	ends := func(s statement) bool { return strings.HasSuffix(trimSpace(r.body(s)), mark) }
	last := len(r.statements) - 1
	if last < 0 || r.preamble.terminals[mark] || mark == "," && last == 0 {
		return false
	}
	separates := mark == "," || mark == ";" && len(r.preamble.terminals) > 0 && last > 0
	for i, s := range r.statements {
		if !ends(s) && !s.terminated && (!separates || i < last) {
			return false
		}
	}
	for i, s := range r.statements {
		if s.terminated || !ends(s) {
			continue
		}
		end := s.from + strings.LastIndex(r.body(s), mark)
		if !r.quoted && !commonInSentences(s.arrow) && len(r.preamble.terminals) == 0 {
			if last == 0 { // one rule is too little evidence
				if mark == ";" && !textio.IsSpace(lastRune(r.text[:end])) {
					r.noteLastMark(end)
				}
				return false
			}
			r.note(r.lineAt(end), endOfRule, mark, mark)
		}
		r.statements[i].to = end
	}
	return true
}

// trimFullStop takes off the full stop with which a book ends its last rule, if
// that follows ε or closes a list with commas. Otherwise it is a terminal.
func (r *reader) trimFullStop(listed bool) {
	if len(r.statements) == 0 || r.quoted {
		return
	}
	last := &r.statements[len(r.statements)-1]
	body, stopped := strings.CutSuffix(strings.TrimRightFunc(r.body(*last), textio.IsSpace), ".")
	end := last.from + len(body)
	if !stopped || body == "" || textio.IsSpace(lastRune(body)) || barLength(string(lastRune(body))) > 0 {
		return
	}
	switch {
	case listed, spellsEmpty(string(lastRune(body))):
		r.note(r.lineAt(end), endOfRule, ".", ".")
		last.to = end
	case !strings.Contains(body, "."):
		r.noteLastMark(end)
	}
}

const endOfRule = "the %q after a rule is read as its end; write '%s' and use --syntax spaced if it is a terminal"

// noteLastMark warns of the punctuation at an offset, which ends the last rule.
func (r *reader) noteLastMark(at int) {
	if r.syntax == Auto {
		r.note(r.lineAt(at), "the final %q is read as part of the rule; remove it if it is punctuation, or name the notation with --syntax", r.text[at:at+1])
	}
}

// weighsAfterSemicolons reports whether "; 1" is a weight, and not two terminals.
func (r *reader) weighsAfterSemicolons() bool {
	all := true
	for _, s := range r.statements {
		body := r.body(s)
		semicolon := strings.LastIndexByte(body, ';')
		if semicolon < 0 {
			all = false
			continue
		}
		weight := trimSpace(body[semicolon+1:])
		_, ok := number(weight)
		if ok && (r.quoted || strings.ContainsAny(weight, ".e")) {
			return true
		}
		all = all && ok
	}
	return all && len(r.statements) > 1
}
