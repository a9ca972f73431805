package grammar

import (
	"fmt"
	"io"
	"strings"

	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/textio"
)

// A Syntax is a notation for grammars.
type Syntax uint8

const (
	// Auto detects the notation.
	Auto Syntax = iota
	// NLTK has quoted terminals and bare nonterminals: S -> 'a' S 'b'.
	NLTK
	// Spaced has symbols between spaces. Those that head no rule are terminals:
	// NP -> the N.
	Spaced
	// Unspaced has one terminal to a character: S → aSb | ε.
	Unspaced
	// BNF has nonterminals in angle brackets: <list> ::= <item> , <list>.
	BNF
	// EBNF has groups, options and repetition: list = item {"," item}.
	EBNF
)

var syntaxNames = [...]string{"auto", "nltk", "spaced", "unspaced", "bnf", "ebnf"}

// String returns the name that [ParseSyntax] reads.
func (s Syntax) String() string {
	if int(s) >= len(syntaxNames) {
		return fmt.Sprintf("unknown(%d)", uint8(s))
	}
	return syntaxNames[s]
}

// ParseSyntax returns the notation with this name, such as "bnf".
func ParseSyntax(name string) (Syntax, error) {
	for s, known := range syntaxNames {
		if strings.EqualFold(name, known) {
			return Syntax(s), nil
		}
	}
	return Auto, fmt.Errorf("unknown syntax %q: choose one of %s", name, strings.Join(syntaxNames[:], ", "))
}

// ReadOptions adjust [Read]. The zero value detects the notation.
type ReadOptions struct {
	Name   string // the file's name, for errors
	Syntax Syntax
}

// A Source is a grammar with what was learnt in reading it.
type Source struct {
	Grammar  *Grammar
	Syntax   Syntax // the notation, never Auto
	Encoding string // such as "UTF-8"
	// Sentences holds the lines that follow the rules after a blank line.
	Sentences []Sentence
	// Warnings names the places where the text could mean something else.
	// [Grammar.Warnings] has those that concern the rules themselves.
	Warnings []Warning
}

// A Sentence is an input that stands in a grammar's file.
type Sentence struct {
	Text string
	Line int
}

// A SyntaxError says where and why a text is not a grammar.
type SyntaxError struct {
	Name         string // from [ReadOptions]
	Line, Column int    // from 1, the column in characters; 0 for the whole text
	Message      string
}

func (e *SyntaxError) Error() string {
	switch {
	case e.Line == 0 && e.Name == "":
		return e.Message
	case e.Line == 0:
		return e.Name + ": " + e.Message
	case e.Name == "":
		return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.Name, e.Line, e.Column, e.Message)
}

// Parse returns the grammar that text holds, in any notation. Its errors are of
// type [*SyntaxError]. Use [Read] to see how the text was understood, and for a
// text that holds sentences too.
func Parse(text string) (*Grammar, error) {
	source, err := Read(strings.NewReader(text), ReadOptions{})
	if err != nil {
		return nil, err
	}
	if len(source.Sentences) > 0 {
		return nil, &SyntaxError{Line: source.Sentences[0].Line, Column: 1, Message: "expected a rule, such as S -> NP VP"}
	}
	return source.Grammar, nil
}

// Read reads a grammar in UTF-8, UTF-16, UTF-32 or Windows-1252 (Latin-1), with
// any line ending. Accents are composed (Unicode normal form C). An error that
// does not come from r is a [*SyntaxError].
func Read(r io.Reader, opts ReadOptions) (*Source, error) {
	if opts.Syntax > EBNF {
		return nil, fmt.Errorf("there is no syntax number %d", opts.Syntax)
	}
	data, limits, err := readWithinLimits(r, sysmem.Available)
	if err != nil {
		return nil, err
	}
	if len(data) > limits.bytes {
		return nil, &SyntaxError{Name: opts.Name, Message: refusal(sysmem.Format(int64(limits.bytes)), limits.bytes < MaxBytes)}
	}
	text, encoding, err := textio.Decode(data)
	if err != nil {
		return nil, &SyntaxError{Name: opts.Name, Message: err.Error()}
	}
	source, syntaxErr := readText(text, opts, limits)
	if syntaxErr != nil {
		if encoding == textio.Fallback && syntaxErr.Line > 0 {
			syntaxErr.Message += " (the file is not UTF-8, and was read as " + encoding + ")"
		}
		return nil, syntaxErr
	}
	source.Encoding = encoding
	return source, nil
}
