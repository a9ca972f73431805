package grammar

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Reading takes four steps, each linear in the text:
//
//  1. statements.go cuts the text into rules, directives and sentences, which
//     tells the heads, whatever the notation;
//  2. trim.go takes comments and terminators off the bodies;
//  3. detect.go chooses a notation;
//  4. lex*.go and rules.go turn each body into rules in that notation, while
//     doubts.go notes what could have been meant otherwise.

// A reader holds what steps 1 and 2 learn of one text.
type reader struct {
	name    string
	maxSize int
	// text has LF line ends. CR stands for one that a backslash continues.
	text string

	syntax  Syntax // as the caller or a comment in the text says
	escapes bool   // the text has the directive %escapes

	statements []statement
	sentences  []Sentence
	prose      int // the offset of the first sentence
	start      *spelling

	heads          map[spelling]bool
	bracketedHeads bool // some head is written <so>
	oddHeads       bool // some bare head is no name in NLTK
	capitalHeads   bool // some bare head begins with a capital
	longestHead    int  // in bytes
	primedHeads    bool // some bare head holds a quote
	quoted         bool // some terminal is in quotes
	semicolons     bool // weights are written "; 0.5"

	notes
	closerSearches [2]struct{ from, found int } // the last for the end of each kind of block comment
	cursor         struct{ offset, line int }   // the last answer of lineAt, lines from 0
}

// A spelling is a nonterminal's name and the way it is written.
type spelling struct {
	name      string
	bracketed bool
}

// A statement is a head with all the alternatives that follow it.
type statement struct {
	head       spelling
	arrow      string
	from, to   int  // of the body in the text
	terminated bool // a separator followed it on its line
}

func (r *reader) body(s statement) string { return r.text[s.from:s.to] }

func readText(text string, opts ReadOptions, limits readLimits) (*Source, *SyntaxError) {
	r := &reader{name: opts.Name, text: text, maxSize: limits.size, syntax: opts.Syntax, heads: map[spelling]bool{}}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return nil, r.errorAt(at, "a zero byte: this is not a text file")
	}
	r.joinContinuedLines()
	if err := r.split(); err != nil {
		return nil, err
	}
	if len(r.statements) == 0 && r.start == nil {
		return nil, &SyntaxError{Name: r.name, Message: "the grammar has no rules"}
	}
	r.trim()
	p, err := r.detect()
	if err != nil {
		return nil, err
	}
	g := p.grammar()
	if err := r.settleSentences(g); err != nil {
		return nil, err
	}
	warnings := slices.Concat(p.doubts.warnings, r.warnings)
	slices.SortStableFunc(warnings, func(a, b Warning) int { return a.Line - b.Line })
	return &Source{Grammar: g, Syntax: p.notation, Sentences: r.sentences, Warnings: warnings}, nil
}

// isHead reports whether a word, written bare, heads a rule.
func (r *reader) isHead(word string) bool { return r.heads[spelling{name: r.canonical(word)}] }

// canonical spells all primes alike, since word processors change some of them.
func (r *reader) canonical(name string) string {
	if !r.primedHeads || !strings.ContainsAny(name, "’′″") {
		return name
	}
	return strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(name, "’", "'"), "′", "'"), "″", "''")
}

// lineAt returns the line of an offset. It is quick near the last one asked for.
func (r *reader) lineAt(offset int) int {
	breaks := func(text string) int { return strings.Count(text, "\n") + strings.Count(text, "\r") }
	if offset >= r.cursor.offset {
		r.cursor.line += breaks(r.text[r.cursor.offset:offset])
	} else {
		r.cursor.line -= breaks(r.text[offset:r.cursor.offset])
	}
	r.cursor.offset = offset
	return r.cursor.line + 1
}

func (r *reader) errorAt(offset int, format string, args ...any) *SyntaxError {
	lineStart := strings.LastIndexAny(r.text[:offset], "\n\r") + 1
	return &SyntaxError{
		Name:    r.name,
		Line:    r.lineAt(offset),
		Column:  utf8.RuneCountInString(r.text[lineStart:offset]) + 1,
		Message: fmt.Sprintf(format, args...),
	}
}

func (r *reader) tooLarge(offset int) *SyntaxError {
	return r.errorAt(offset, "%s", refusal(fmt.Sprint(r.maxSize, " symbols"), r.maxSize < MaxSize))
}

// notes collects warnings about the notation, each kind at its first place.
type notes struct {
	warnings []Warning
	formats  []string
}

func (n *notes) note(line int, format string, args ...any) {
	if !slices.Contains(n.formats, format) {
		n.formats = append(n.formats, format)
		n.warnings = append(n.warnings, Warning{Kind: DoubtfulNotation, Line: line, Message: fmt.Sprintf(format, args...)})
	}
}
