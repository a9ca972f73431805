package grammar

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/valiant/valiant/grammar/internal/notation"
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
	// W3C is the EBNF of the XML specification: name ::= [a-z] ([^<] | #x20)*.
	W3C
	// GBNF is the notation of llama.cpp: root ::= [0-9]{2,3} "\n".
	GBNF
	// ABNF is the notation of RFC 5234 and RFC 7405: name = 1*ALPHA / %x30-39.
	ABNF
	// Yacc is the notation of Bison and yacc, without actions and precedence.
	Yacc
	// JFLAP is the XML in which JFLAP saves a grammar.
	JFLAP
	// Columns has a rule to a line, and its weight first or last: 0.5 NP Det N.
	Columns
)

// The limits of [Read] and [Parse]. A process with little memory gets lower ones.
const (
	MaxBytes = notation.MaxBytes // of text: 64 MiB
	MaxSize  = notation.MaxSize  // symbols in all rules, as [Grammar.Size] counts them: 2²³
)

// String returns the name that [ParseSyntax] reads.
func (s Syntax) String() string { return notation.Syntax(s).String() }

// ParseSyntax returns the notation with this name, such as "bnf".
func ParseSyntax(name string) (Syntax, error) {
	if s, ok := notation.Named(name); ok {
		return Syntax(s), nil
	}
	return Auto, fmt.Errorf("unknown syntax %q: choose one of %s", name, strings.Join(notation.SyntaxNames, ", "))
}

// ReadOptions adjust [Read]. The zero value detects the notation.
type ReadOptions struct {
	Name   string // the file's name, for errors; its extension may tell the notation
	Syntax Syntax
	Start  string // the start symbol, bare or in angle brackets; "" for the text's own
	Empty  string // a mark, such as "#", that is the empty string where it stands alone
}

// A Source is a grammar with what was learnt in reading it.
type Source struct {
	Grammar  *Grammar
	Syntax   Syntax // the notation, never Auto
	Reason   string // why the text was read in that notation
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
// any line ending, plain or in gzip. Accents are composed (Unicode normal form C).
// An error that does not come from r or from unpacking it is a [*SyntaxError].
func Read(r io.Reader, opts ReadOptions) (*Source, error) {
	if int(opts.Syntax) >= len(notation.SyntaxNames) {
		return nil, fmt.Errorf("there is no syntax number %d", opts.Syntax)
	}
	d, err := notation.Read(r, notation.Options{Name: opts.Name, Syntax: notation.Syntax(opts.Syntax), Empty: opts.Empty})
	if fault, ok := errors.AsType[*notation.Error](err); ok {
		return nil, &SyntaxError{opts.Name, fault.Line, fault.Column, fault.Message}
	} else if err != nil {
		return nil, err
	}
	g, err := fromDraft(d)
	if err != nil {
		return nil, &SyntaxError{Name: opts.Name, Message: err.Error()}
	}
	source := &Source{Grammar: g, Syntax: Syntax(d.Syntax), Reason: d.Reason, Encoding: d.Encoding}
	if opts.Start != "" {
		start := textio.Clean(opts.Start)
		g, ok := source.Grammar.WithStart(start)
		if n := len(start); !ok && n > 2 && start[0] == '<' && start[n-1] == '>' {
			g, ok = source.Grammar.WithStart(start[1 : n-1])
		}
		if !ok {
			return nil, &SyntaxError{Message: fmt.Sprintf("--start: %s has no nonterminal %q", cmp.Or(opts.Name, "the grammar"), opts.Start)}
		}
		source.Grammar = g
	} else if !d.NamesStart {
		source.Warnings = g.doubtStart()
	}
	for _, sentence := range d.Sentences {
		source.Sentences = append(source.Sentences, Sentence(sentence))
	}
	for _, warning := range d.Warnings {
		source.Warnings = append(source.Warnings, Warning{DoubtfulNotation, warning.Line, warning.Message})
	}
	slices.SortStableFunc(source.Warnings, func(a, b Warning) int { return a.Line - b.Line })
	return source, nil
}

func fromDraft(d *notation.Draft) (*Grammar, error) {
	g := &Grammar{nonterminals: d.Nonterminals, terminals: d.Terminals, rules: make([]Rule, len(d.Rules)), start: Symbol(d.Start), weighted: d.Weighted, literal: !d.Classes, verbatim: d.Verbatim}
	var bodies []Symbol // storage that the rules share
	for i, rule := range d.Rules {
		g.rules[i] = Rule{Head: Symbol(rule.Head), Weight: rule.Weight, Line: rule.Line}
		if len(bodies) < len(rule.Body) {
			bodies = make([]Symbol, len(rule.Body)+min(len(d.Rules), 4096))
		}
		for j, s := range rule.Body {
			bodies[j], g.rules[i].Body = Symbol(s), bodies[:j+1:j+1]
		}
		bodies = bodies[len(rule.Body):]
	}
	return g.finish()
}
