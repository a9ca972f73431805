package notation

import (
	"strings"
	"unicode"

	"github.com/valiant/valiant/internal/textio"
)

// joinContinuedLines blanks each backslash that ends a line, and turns that
// line's LF into CR. Offsets stay as they were.
func (r *reader) joinContinuedLines() {
	if !strings.Contains(r.text, `\`) {
		return
	}
	joined := []byte(r.text)
	for from, to := 0, 0; from < len(r.text); from = to + 1 {
		to = r.lineEnd(from)
		line := strings.TrimRightFunc(r.text[from:to], textio.IsSpace)
		if !strings.HasSuffix(line, `\`) || strings.HasPrefix(trimSpace(line), "#") {
			continue
		}
		if to < len(r.text) {
			next := trimSpace(r.text[to+1 : r.lineEnd(to+1)])
			if _, arrow, end := r.headAt(next); arrow != "" && !commonInSentences(arrow) && end > nameLength(next) &&
				!strings.ContainsAny(line+next[:end], `'"`) {
				continue // an unquoted terminal, with a new rule after it
			}
			joined[to] = '\r'
		}
		joined[from+len(line)-1] = ' '
	}
	r.text = string(joined)
}

// headAt reads a head and an arrow at the start of a line. The arrow is "" if
// they are not there.
func (r *reader) headAt(line string) (head spelling, arrow string, end int) {
	arrowAfter := func(length int) bool {
		end = length + spaceLength(line[length:])
		arrow = arrowAt(line[end:])
		end += len(arrow)
		return length > 0 && arrow != ""
	}
	if name, length := r.bracketed(line); arrowAfter(length) {
		return spelling{name, true}, arrow, end
	}
	// In NLTK, - and > are part of a name. The colon in S->:a is no arrow, though.
	if length := nameLength(line); arrowAfter(length) && arrow == "->" {
		return spelling{name: line[:length]}, arrow, end
	}
	length := wordLength(line)
	if !arrowAfter(length) || commonInSentences(arrow) || strings.Contains(line[:length], arrow) {
		for i := range line[:length] {
			if arrowAt(line[i:]) != "" {
				length = i
				break
			}
		}
	}
	if !arrowAfter(length) {
		return spelling{}, "", 0
	}
	return spelling{name: line[:length]}, arrow, end
}

// bracketed reads a name in angle brackets at the start of text.
func (r *reader) bracketed(text string) (name string, length int) {
	if r.escapes && strings.HasPrefix(text, "<") {
		return unescape(text, '>')
	}
	return bracketedName(text)
}

// A splitter is the state of split between lines.
type splitter struct {
	*reader
	afterBlank bool
	open       bool // the last statement may go on
	indent     int  // of the last head
	arrowAhead int  // the end of an arrow whose head stood on the line before
}

// split finds the statements, the directives and the sentences.
func (r *reader) split() *Error {
	s := splitter{reader: r}
	r.statements = make([]statement, 0, min(strings.Count(r.text, "\n")+1, len(r.text)/16))
	for from := 0; from < len(r.text); {
		to := r.lineEnd(from)
		at := from + spaceLength(r.text[from:to])
		s.afterBlank = s.afterBlank || at == to
		for end := r.blockCommentEnd(at); end > at; end = r.blockCommentEnd(at) {
			if end > to {
				to = r.lineEnd(end)
			}
			at = end + spaceLength(r.text[end:to])
		}
		if at < to {
			if err := s.line(at, to, at-from); err != nil {
				return err
			}
		}
		if r.prose > 0 {
			return r.collectSentences(from)
		}
		from = to + 1
	}
	return nil
}

// blockCommentEnd returns the end of the comment (* so *) or /* so */ that
// starts at an offset, or the offset if none does.
func (r *reader) blockCommentEnd(at int) int {
	if at+1 >= len(r.text) || r.text[at+1] != '*' {
		return at
	}
	for i, marks := range [...][2]string{{"(*", "*)"}, {"/*", "*/"}} {
		if !strings.HasPrefix(r.text[at:], marks[0]) {
			continue
		}
		search := &r.closerSearches[i]
		if at+2 < search.from || at+2 > search.found {
			search.from, search.found = at+2, len(r.text)
			if length := strings.Index(r.text[at+2:], marks[1]); length >= 0 {
				search.found = at + 2 + length
			}
		}
		if search.found < len(r.text) {
			return search.found + 2
		}
	}
	return at
}

// line takes a line that is not blank, from its first character.
func (s *splitter) line(from, to, indent int) *Error {
	line := s.text[from:to]
	if line[0] == '#' {
		return nil
	}
	if kind, value := s.lateDeclaration(line); kind == declaresStart {
		s.start = &spelling{name: trimSpace(line[value:])}
		return nil
	}
	head, arrow, end := s.headAt(line)
	if arrow == "" || commonInSentences(arrow) {
		if marker := listMarkerLength(line); marker > 0 {
			if h, a, e := s.headAt(line[marker:]); a != "" && (!commonInSentences(a) || !s.afterBlank) {
				head, arrow, end = h, a, marker+e
			}
		}
	}
	if arrow == "" && indent == 0 && wordLength(line) == len(trimSpace(line)) && to < len(s.text) {
		// The arrow may open the next line.
		next := s.lineEnd(to + 1)
		if head, arrow, end = s.headAt(s.text[from:next]); arrow != "" && s.takesArrow(arrow) {
			s.addStatement(head, arrow, from+end, from+end, indent)
			s.arrowAhead = from + end
			return nil
		}
	}
	switch {
	case from < s.arrowAhead:
		s.statements[len(s.statements)-1].to = to
		return nil
	case strings.HasPrefix(line, "//") && (arrow != "->" || nameLength(line) != len(head.name)), line[0] == ';' && len(trimSpace(line)) > 1:
		return nil
	case line[0] == '%':
		return s.directive(from, to)
	case arrow != "" && s.takesArrow(arrow) && (closersOf(firstRune(line)) == "" || !commonInSentences(arrow)):
		return s.rules(head, arrow, from+end, to, indent)
	}
	return s.otherLine(from, to, indent)
}

// lateDeclaration finds a line such as "Start: S" that follows rules with true arrows.
func (s *splitter) lateDeclaration(line string) (kind declaration, value int) {
	if len(s.statements) == 0 || s.takesArrow(":") || !strings.Contains(line, ":") {
		return declaresNothing, 0
	}
	if kind, value = declarationIn(line); !s.isHead(trimSpace(line[value:])) {
		return declaresNothing, 0
	}
	return kind, value
}

// takesArrow reports whether a line with this arrow is a rule. The sentence
// x = 1 is none, unless the grammar's own arrow is =.
func (s *splitter) takesArrow(arrow string) bool {
	return !commonInSentences(arrow) || len(s.statements) == 0 || arrow == s.statements[0].arrow
}

// listMarkerLength returns the length of the bullet or number, such as "2. " or
// "(2) ", that starts a line.
func listMarkerLength(line string) int {
	marker := line[:wordLength(line)]
	digits := strings.TrimRight(strings.TrimLeft(marker, "(["), ".):]")
	numbered := digits != "" && digits != marker && strings.TrimFunc(digits, unicode.IsDigit) == ""
	if !numbered && (!isOneRune(marker) || !strings.Contains("•◦▪‣·–-*\uF0B7", marker)) {
		return 0
	}
	return len(marker) + spaceLength(line[len(marker):])
}

func (s *splitter) addStatement(head spelling, arrow string, from, to, indent int) {
	if n := len(s.statements); n == 0 || s.statements[n-1].head != head {
		if head.bracketed {
			s.bracketedHeads = true
		} else if nameLength(head.name) < len(head.name) {
			s.oddHeads = true
			s.primedHeads = s.primedHeads || strings.ContainsFunc(head.name, isPrime)
			head.name = s.canonical(head.name)
		}
		s.heads[head] = true
		s.longestHead = max(s.longestHead, len(head.name))
		s.capitalHeads = s.capitalHeads || !head.bracketed && unicode.IsUpper(firstRune(head.name))
	}
	s.statements = append(s.statements, statement{head: head, arrow: arrow, from: from, to: to})
	s.afterBlank, s.open, s.indent = false, true, indent
}

// rules takes the rest of a line after its first arrow. More rules may follow,
// each after a comma or a semicolon.
func (s *splitter) rules(head spelling, arrow string, from, to, indent int) *Error {
	s.addStatement(head, arrow, from, to, indent)
	if s.escapes || !strings.Contains(s.text[from:to], arrow) {
		to = from
	}
	for at := from; at < to && s.text[at] != '#' && !strings.HasPrefix(s.text[at:], " //"); at++ {
		if length := s.literalLength(at, to); length > 0 {
			at += length - 1
		} else if c := s.text[at]; c == ';' || c == ',' && !commonInSentences(arrow) {
			next := at + 1 + spaceLength(s.text[at+1:to])
			if head, same, end := s.headAt(lookAhead(s.text[next:to])); same == arrow && (head.bracketed || isWordRune(firstRune(head.name))) {
				last := &s.statements[len(s.statements)-1]
				last.to, last.terminated = at, true
				s.addStatement(head, arrow, next+end, to, indent)
				at = next + end - 1
			}
		}
		if len(s.statements) > s.maxSize {
			break
		}
	}
	if len(s.statements) > s.maxSize {
		return s.tooLarge(from)
	}
	return nil
}

// otherLine takes a line that is no rule: the rest of one, or the first sentence.
func (s *splitter) otherLine(from, to, indent int) *Error {
	line := trimSpace(s.text[from:to])
	if len(s.statements) == 0 {
		return s.startLine(from, line)
	}
	last := &s.statements[len(s.statements)-1]
	bar := barLength(line)
	switch {
	case s.afterBlank && (bar == 0 || indent == 0 && spaceLength(line[bar:]) == 0):
		s.prose = from
		return nil
	case !s.open:
		return s.notARule(from, line)
	case s.typeset && bar > 0:
	case s.afterBlank && indent == 0:
		s.note(s.lineAt(from), "this line is read as more of the rule above the blank line; if it is a sentence, give it with -i")
	case bar > 0, arrowAt(line) == last.arrow, line == ";", line == ".":
	case indent > s.indent:
		if !fromStandards(last.arrow) && !s.awaitsMore(*last) {
			s.note(s.lineAt(from), "this line is read as more of the alternative above; start it with | if it is another, or end the line above with \\")
		}
	case s.awaitsMore(*last):
		s.note(s.lineAt(from), "this line is read as more of the rule above; indent it if so, or put a blank line before sentences")
	default:
		return s.notARule(from, line)
	}
	last.to, s.afterBlank = to, false
	return nil
}

// awaitsMore reports whether a statement so far ends with its arrow or a bar.
func (r *reader) awaitsMore(s statement) bool {
	body := strings.TrimRightFunc(r.body(s), textio.IsSpace)
	return body == "" || barLength(string(lastRune(body))) > 0
}

// startLine takes a line before the rules, which may name the start symbol as in
// "TOP ; 1.0".
func (s *splitter) startLine(from int, line string) *Error {
	name, weight, _ := strings.Cut(line, ";")
	name = trimSpace(name)
	value, ok := number(trimSpace(weight))
	if !ok || name == "" || wordLength(name) < len(name) {
		return s.notARule(from, line)
	}
	if value != 1 || s.start != nil {
		return s.errorAt(from, "there can be only one start symbol, with the weight 1: write a rule for each, such as START -> %s ; %v", name, value)
	}
	s.start = &spelling{name: name}
	return nil
}

func (r *reader) notARule(from int, line string) *Error {
	first := wordLength(line)
	if first == 0 || arrowAt(line) != "" {
		return r.errorAt(from, "this line has no head and continues no rule")
	}
	second := first + spaceLength(line[first:])
	for i := range line {
		if arrow := arrowAt(line[i:]); arrow != "" && (!commonInSentences(arrow) || len(r.statements) == 0 && i+1 < len(line)) {
			if _, weighted := number(line[:first]); weighted {
				return r.errorAt(from, "a weight goes after its rule, as in S -> NP VP [0.5], unless one opens every line; a rule's number is written 1.")
			}
			return r.errorAt(from+min(second, i), "a context-free rule has one symbol before its arrow; a name with spaces is written <like this>")
		}
	}
	advice := "; --syntax columns reads rules without arrows"
	if len(r.statements) > 0 {
		advice = "; sentences go after a blank line"
	}
	return r.errorAt(from+second, "expected an arrow such as -> after %s%s", Excerpt(line[:first]), advice)
}

func (s *splitter) directive(from, to int) *Error {
	at := from + 1 + spaceLength(s.text[from+1:to])
	word := s.text[at : at+wordLength(s.text[at:to])]
	at += len(word)
	at += spaceLength(s.text[at:to])
	switch word {
	case "escapes":
		s.escapes = true
	case "classes":
		s.classes = true
	case "verbatim":
		s.verbatim = true
	case "start":
		name, length := s.bracketed(s.text[at:to])
		s.start = &spelling{name, length > 0}
		if length == 0 {
			length = wordLength(s.text[at:to])
			s.start.name = s.text[at : at+length]
		}
		if length == 0 {
			return s.errorAt(at, "expected the start symbol after %%start")
		}
		at += length + spaceLength(s.text[at+length:to])
	case "empty":
		return s.otherLine(from, to, s.indent+1)
	default:
		return s.errorAt(from, "unknown directive %s: there are %%start, %%escapes, %%classes and %%verbatim, and comments begin with #", Excerpt("%"+word))
	}
	if at < to && s.text[at] != '#' {
		return s.errorAt(at, "unexpected %s after %%%s", Excerpt(s.text[at:to]), word)
	}
	s.open = false
	return nil
}
