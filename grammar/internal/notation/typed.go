package notation

import (
	"slices"
	"strings"
)

// A typed grammar follows no specification. Once latex.go and preamble.go have
// blanked what is no rule, reading takes four steps, each linear in the text:
//
//  1. statements.go cuts the text into rules, directives and sentences, which
//     tells the heads, whatever the notation;
//  2. trim.go and punctuation.go take comments and separators off the bodies;
//  3. detect.go chooses a notation;
//  4. lex.go, rules.go and the notation's own file turn each body into
//     rules, while doubts.go notes what could have been meant otherwise.

// A reader holds what steps 1 and 2 learn of one text.
type reader struct {
	source
	syntax  Syntax // as the caller or a comment in the text says
	escapes bool   // the text has the directive %escapes

	classes  bool // %classes
	verbatim bool // and %verbatim

	typeset    bool // markup was blanked, so indentation and blank lines mean little
	preamble   preamble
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

	Notes
	closerSearches [2]struct{ from, found int } // the last for the end of each kind of block comment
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

// isHead reports whether a word, written bare, heads a rule.
func (r *reader) isHead(word string) bool { return r.heads[spelling{name: r.canonical(word)}] }

// canonical spells all primes alike, since word processors change some of them.
func (r *reader) canonical(name string) string {
	if !r.primedHeads || !strings.ContainsAny(name, "’′″") {
		return name
	}
	return strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(name, "’", "'"), "′", "'"), "″", "''")
}

// readTyped reads a grammar in one of the notations that people type by hand.
func readTyped(text source, syntax Syntax, empty string) (*Draft, *Error) {
	r := &reader{source: text, syntax: syntax, heads: map[spelling]bool{}}
	r.unwrapLaTeX()
	r.joinContinuedLines()
	r.skipPreamble()
	r.readDashes()
	if err := r.split(); err != nil {
		return nil, err
	}
	if len(r.statements) == 0 && r.start == nil {
		return nil, &Error{Message: "the grammar has no rules"}
	}
	r.settleStart()
	r.trim()
	if !r.escapes {
		r.blankEmptyMarks(empty)
		r.blankCommas()
	}
	p, err := r.detect()
	if err != nil {
		return nil, err
	}
	d := p.draft()
	if err := r.settleSentences(d); err != nil {
		return nil, err
	}
	d.Sentences, d.Warnings = r.sentences, append(d.Warnings, r.Warnings...)
	return d, nil
}

// firstLine returns the first line that is neither blank nor a comment.
func (r *source) firstLine() string {
	for line := range strings.Lines(r.text) {
		if line = trimSpace(line); !isRemark(line) {
			return line
		}
	}
	return ""
}

// opensWithRule reports whether the first line is a rule without markup, or a directive.
func (r *reader) opensWithRule() bool {
	line := r.firstLine()
	head, arrow, _ := r.headAt(line)
	return arrow != "" && !strings.ContainsAny(head.name, `$&\`) || slices.Contains([]string{"%escapes", "%classes", "%verbatim", "%start"}, line[:wordLength(line)])
}
