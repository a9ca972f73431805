package notation

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/valiant/valiant/internal/textio"
)

// Tools that read grammars off treebanks write a rule to a line, with white space
// between all symbols and the weight in the first or last column. Nothing else is
// special there, since tags and words may be any punctuation.

// A columnLayout is what all lines of such a file share.
type columnLayout struct {
	arrow          bool
	first, last    bool   // where the weight is
	opener, closer string // around a last weight
}

// A row is one rule of such a file.
type row struct {
	head   string
	body   []string
	weight string
	at     int
}

type columns struct {
	scanner
	columnLayout
	rows  []row
	start string
}

// layoutOf returns the layout that a line has, if it is a rule.
func layoutOf(line string) columnLayout {
	var l columnLayout
	word, rest := cutField(line)
	if _, l.first = number(word); l.first {
		next, _ := cutField(rest)
		l.first = !strings.HasSuffix(word, ".") && arrowAt(next) == ""
	}
	if l.first {
		line = rest
	}
	_, arrow, _ := cutHead(line)
	l.arrow = arrow != "" && (!l.first || !commonInSentences(arrow))
	for _, marks := range [...][2]string{{"#", ""}, {"(", ")"}, {"[", "]"}, {";", ""}, {":", ""}, {"", ""}} {
		l.opener, l.closer = marks[0], marks[1]
		if _, weight := l.cutLastWeight(line); weight != "" && !l.first {
			l.last = true
			break
		}
	}
	return l
}

func cutField(line string) (field, rest string) {
	length := prefixLength(line, func(r rune) bool { return !textio.IsSpace(r) })
	return line[:length], trimSpace(line[length:])
}

// cutHead takes the head off a line, and the arrow if one follows.
func cutHead(line string) (head, arrow, rest string) {
	head, rest = cutField(line)
	if next, body := cutField(rest); next != "" && arrowAt(next) == next {
		return head, next, body
	}
	if glued, arrow, end := new(reader).headAt(line); arrow != "" && !commonInSentences(arrow) {
		if glued.bracketed {
			glued.name = "<" + glued.name + ">"
		}
		return glued.name, arrow, trimSpace(line[end:])
	}
	return head, "", rest
}

// cutLastWeight takes the weight off the end of a text, or off what comes before a comment.
func (l columnLayout) cutLastWeight(text string) (rest, weight string) {
	uncommented, _, _ := strings.Cut(strings.ReplaceAll(text, "\t", " "), " # ")
	for _, text := range [...]string{text, uncommented} {
		inside, closed := strings.CutSuffix(trimSpace(text), l.closer)
		inside = trimSpace(inside)
		before := strings.TrimRight(inside, "0123456789.eE+-/")
		rest, opened := strings.CutSuffix(trimSpace(before), l.opener)
		apart := l.opener != "" && l.opener != "(" || rest == "" || textio.IsSpace(lastRune(strings.TrimSuffix(before, l.opener)))
		if _, ok := number(inside[len(before):]); ok && closed && opened && apart {
			return trimSpace(rest), inside[len(before):]
		}
	}
	return text, ""
}

// isRemark reports whether a line is blank or a comment. A rule of the tag # is none.
func isRemark(line string) bool {
	head, rest := cutField(line)
	return line == "" || (line[0] == '#' || strings.HasPrefix(line, "//")) && (head != "#" || !strings.HasPrefix(rest, "-> #"))
}

// newColumns returns a reader for the layout of a text's first rule.
func newColumns(text source) *columns {
	c := &columns{scanner: scanner{source: text}}
	for line := range strings.Lines(text.text) {
		if line = trimSpace(line); !isRemark(line) && !strings.HasPrefix(line, "%start") {
			c.columnLayout = layoutOf(line)
			break
		}
	}
	return c
}

// split cuts the text into rows.
func (c *columns) split() {
	afterBlank := false
	for ; !c.atEnd() && c.fits(0); c.take("\n") {
		at := c.at
		c.at = c.lineEnd(at)
		line := trimSpace(c.text[at:c.at])
		name, declares := strings.CutPrefix(line, "%start ")
		switch {
		case isRemark(line):
			afterBlank = afterBlank || line == ""
		case declares:
			c.start, _ = cutField(trimSpace(name))
		case c.arrow && len(c.rows) > 0 && afterBlank && !holdsArrow(line) && barLength(line) == 0:
			c.Sentences = append(c.Sentences, Sentence{line, c.lineAt(at)})
			c.size++
		case len(c.Sentences) > 0:
			c.fail(at, "a rule follows line %d, which has no arrow", c.Sentences[0].Line)
		default:
			afterBlank = false
			c.splitLine(at, line)
		}
	}
}

func (c *columns) splitLine(at int, line string) {
	r := row{at: at}
	if c.first {
		r.weight, line = cutField(line)
		if _, ok := number(r.weight); !ok || line == "" {
			c.fail(at, "expected a weight and a rule, as on the lines above")
			return
		}
	}
	head, arrow, body := cutHead(line)
	switch {
	case c.arrow && !c.first && head == "|" && arrow == "" && len(c.rows) > 0:
		head = c.rows[len(c.rows)-1].head
	case c.arrow && arrow == "", !c.arrow && arrow != "" && !commonInSentences(arrow):
		c.fail(at, "either every rule has an arrow after its head, or none has")
		return
	case !c.arrow:
		head, body = cutField(line)
	}
	alternatives := []string{body}
	if c.arrow && !c.first {
		alternatives = strings.Split(strings.ReplaceAll(body, "\t", " "), " | ")
	}
	for _, body := range alternatives {
		if c.last {
			if body, r.weight = c.cutLastWeight(body); r.weight == "" {
				c.fail(at, "expected a weight at the end of each rule, as on the lines above")
				return
			}
		}
		r.head, r.body = head, fields(trimSpace(body))
		for _, word := range r.body {
			before, _, barred := strings.Cut(word, "|")
			if _, weighs := number(strings.Trim(before, "[]()")); c.arrow && barred && (weighs || word == "|" && len(r.body) > 1) {
				c.fail(at, "give each alternative a line and a weight of its own")
			}
		}
		c.rows, c.size = append(c.rows, r), c.size+1+len(r.body)
	}
}

// fields splits a body at the white space outside quotes.
func fields(body string) (words []string) {
	for body != "" {
		word, rest := cutField(body)
		if inside, length := quotation(lookAhead(body)); length > len(word) && inside == trimSpace(inside) && (length == len(body) || textio.IsSpace(firstRune(body[length:]))) {
			word, rest = body[:length], trimSpace(body[length:])
		}
		words, body = append(words, word), rest
	}
	return words
}

// hasBarredHead reports whether some rule's head is like ADVP|PRT.
func hasBarredHead(text string) bool {
	if !strings.Contains(text, "|") {
		return false
	}
	for line := range strings.Lines(text) {
		head, rest := cutField(trimSpace(line))
		if strings.Index(head, "|") > 0 && !holdsArrow(head) && head[0] != '#' && arrowAt(rest) != "" && !commonInSentences(arrowAt(rest)) {
			return true
		}
	}
	return false
}

// detect splits the text if it is in columns, and says how that shows.
func (c *columns) detect() (reason string) {
	barred := c.arrow && hasBarredHead(c.text)
	if _, arrow, _ := new(reader).headAt(c.firstLine()); arrow != "" && !c.arrow && !c.first { // as in S:a 1
		return ""
	}
	if !barred && (!c.first && !c.last || c.arrow && (c.opener == "[" || c.opener == ";")) {
		return ""
	}
	c.split()
	const enoughRows = 3 // to blame a bad line on the line
	some := func(is func(r row) bool) bool { return slices.ContainsFunc(c.rows, is) }
	whole := func(word string) bool { _, err := strconv.Atoi(word); return err == nil }
	edges := !c.arrow && !some(func(r row) bool { return !whole(r.weight) || !whole(r.head) }) // of a graph, as in 0 1 a
	numbered := len(c.rows) > 1
	for i, r := range c.rows {
		numbered = numbered && r.weight == strconv.Itoa(i+1)
	}
	switch {
	case barred:
		return "a head has a | inside it"
	case c.err != nil && (len(c.rows) < enoughRows || c.arrow && c.last), numbered && c.arrow, edges, !some(func(r row) bool { return len(r.body) > 0 }):
		return ""
	case c.first:
		return "each line begins with a weight"
	case !c.arrow:
		return "each line ends with a weight"
	}
	// The numbers could be terminals, nonterminals or comments.
	counts := c.opener == "" && len(c.rows) >= enoughRows && !some(func(r row) bool { return len(r.body) == 0 }) &&
		some(func(r row) bool { return len(r.body) == 1 && looksLikeAWord(r.body[0]) })
	heads := map[string]bool{}
	for _, r := range c.rows {
		heads[r.head] = true
	}
	if !counts && !some(func(r row) bool { return strings.ContainsAny(r.weight, ".e/") }) || some(func(r row) bool { return c.opener == "" && heads[r.weight] }) {
		return ""
	}
	c.note(c.lineAt(c.rows[0].at), "the number that ends each rule is read as its weight (--syntax columns); --syntax spaced reads it as a terminal, or after # as a comment")
	return "each rule ends with a weight"
}

// read turns the rows into rules.
func (c *columns) read() (*Draft, *Error) {
	phrasal := map[string]bool{} // for each head, whether some rule has several symbols
	for _, r := range c.rows {
		phrasal[r.head] = false
	}
	isHead := func(word string) bool { _, ok := phrasal[word]; return ok }
	quoted, bare, glued, letters := 0, 0, "", true
	for i := range c.rows {
		r := &c.rows[i]
		if comment := slices.IndexFunc(r.body, func(word string) bool { return word[0] == '#' }); comment > 0 && !c.last && !isHead("#") {
			r.body = r.body[:comment]
		}
		phrasal[r.head] = phrasal[r.head] || len(r.body) > 1
		letters = letters && isOneRune(r.head)
		for _, word := range r.body {
			if _, length := quotation(word); !isHead(word) && length == len(word) {
				quoted++
			} else if !isHead(word) || word == r.head && !isWordRune(firstRune(word)) {
				bare++
				if letters && len(r.body) == 1 && !looksLikeAName(word) && strings.ContainsFunc(word, func(r rune) bool { return unicode.IsUpper(r) && isHead(string(r)) }) {
					glued = word
				}
			}
		}
	}
	unspaced := letters && glued != "" && quoted == 0
	for _, r := range c.rows {
		rule := Rule{Head: c.nonterminal(r.head), Line: c.lineAt(r.at)}
		rule.Weight, _ = number(r.weight)
		if len(r.body) == 1 && spellsEmpty(r.body[0]) && !isHead(r.body[0]) && (c.arrow || !looksLikeAName(r.body[0])) {
			r.body = nil
		}
		if unspaced {
			c.note(c.lineAt(c.rows[0].at), "%s is read as several symbols, like each word of the rules; put spaces between all symbols to keep words whole", Excerpt(glued))
			r.body = strings.Split(strings.Join(r.body, ""), "")
		}
		for _, word := range r.body {
			inside, length := quotation(word)
			switch lexical := len(r.body) == 1 && !phrasal[r.head] && !isWordRune(firstRune(word)) && word[0] != '<' && !isWordRune(firstRune(r.head)); {
			case isHead(word) && !lexical: // in , -> , the second comma is the word
				rule.Body = append(rule.Body, c.nonterminal(word))
			case quoted <= bare:
				rule.Body = append(rule.Body, c.terminal(word))
			case length != len(word):
				rule.Body = append(rule.Body, c.nonterminal(word))
			case inside != "":
				rule.Body = append(rule.Body, c.terminal(inside))
			}
		}
		c.Rules = append(c.Rules, rule)
	}
	if c.Weighted, c.NamesStart = c.first || c.last, c.start != ""; c.NamesStart {
		c.Start = c.nonterminal(c.start)
	}
	return c.result()
}
