package notation

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Symbol is the number of a nonterminal, or the complement of a terminal's.
type Symbol int32

// A Rule is one alternative of a nonterminal.
type Rule struct {
	Head   Symbol
	Body   []Symbol
	Weight float64
	Line   int
}

// Names numbers strings in order of first mention.
type Names struct {
	List    []string
	Numbers map[string]int32
}

// Intern returns the number of a name, new or known.
func (n *Names) Intern(name string) int32 {
	number, ok := n.Numbers[name]
	if !ok {
		if n.Numbers == nil {
			n.Numbers = map[string]int32{}
		}
		number = int32(len(n.List))
		n.Numbers[name] = number
		n.List = append(n.List, name)
	}
	return number
}

// A Draft is the grammar that a reader has found, repeated rules included.
type Draft struct {
	Nonterminals, Terminals Names
	Rules                   []Rule
	Start                   Symbol
	NamesStart              bool // the text chose Start; otherwise it is the first head
	Weighted                bool
	Classes                 bool // a terminal such as [:a-z:] is a class
	Verbatim                bool // white space in an input is never skipped
	Syntax                  Syntax
	Reason                  string // for taking the text to be in that notation
	Encoding                string
	Sentences               []Sentence
	Notes

	size    int // symbols in all rules
	helpers []helper
}

// A Sentence is a line of input that follows the rules.
type Sentence struct {
	Text string
	Line int
}

func (d *Draft) nonterminal(name string) Symbol { return Symbol(d.Nonterminals.Intern(name)) }
func (d *Draft) terminal(text string) Symbol    { return ^Symbol(d.Terminals.Intern(text)) }

// add adds a rule for each body, with the head and line of another.
func (d *Draft) add(like Rule, bodies ...[]Symbol) {
	for _, like.Body = range bodies {
		d.Rules = append(d.Rules, like)
		d.size += 1 + len(like.Body)
	}
}

func (d *Draft) hasTerminal(text string) bool {
	_, ok := d.Terminals.Numbers[text]
	return ok
}

// spells reports whether text is a terminal, or each of its characters is.
func (d *Draft) spells(text string) bool {
	return d.hasTerminal(text) || !strings.ContainsFunc(text, func(r rune) bool { return !d.hasTerminal(string(r)) })
}

// A Warning says what a place in the text was taken to mean.
type Warning struct {
	Line    int
	Message string
}

// Notes collects warnings, each kind at its first place.
type Notes struct {
	Warnings []Warning
	formats  []string
}

func (n *Notes) note(line int, format string, args ...any) {
	if !slices.Contains(n.formats, format) {
		n.formats = append(n.formats, format)
		n.Warnings = append(n.Warnings, Warning{line, fmt.Sprintf(format, args...)})
	}
}

// An Error says where and why a text is not a grammar.
type Error struct {
	Line, Column int // from 1, the column in characters; 0 for the whole text
	Message      string
}

func (e *Error) Error() string { return e.Message }

// A source is a text that is being read, within a limit on its grammar's size.
type source struct {
	// text has LF line ends. CR stands for one that a backslash continues.
	text    string
	maxSize int
	cursor  struct{ offset, line int } // the last answer of lineAt, lines from 0
}

// lineAt returns the line of an offset. It is quick near the last one asked for.
func (r *source) lineAt(offset int) int {
	breaks := func(text string) int { return strings.Count(text, "\n") + strings.Count(text, "\r") }
	if offset >= r.cursor.offset {
		r.cursor.line += breaks(r.text[r.cursor.offset:offset])
	} else {
		r.cursor.line -= breaks(r.text[offset:r.cursor.offset])
	}
	r.cursor.offset = offset
	return r.cursor.line + 1
}

func (r *source) errorAt(offset int, format string, args ...any) *Error {
	lineStart := strings.LastIndexAny(r.text[:offset], "\n\r") + 1
	return &Error{
		Line:    r.lineAt(offset),
		Column:  utf8.RuneCountInString(r.text[lineStart:offset]) + 1,
		Message: fmt.Sprintf(format, args...),
	}
}

// lineEnd returns the offset of the end of the line that holds an offset.
func (r *source) lineEnd(offset int) int {
	if length := strings.IndexByte(r.text[offset:], '\n'); length >= 0 {
		return offset + length
	}
	return len(r.text)
}

func (r *source) sizeRefusal() string {
	return refusal(fmt.Sprint(r.maxSize, " symbols"), r.maxSize < MaxSize)
}

func (r *source) tooLarge(offset int) *Error { return r.errorAt(offset, "%s", r.sizeRefusal()) }
