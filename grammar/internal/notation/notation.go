// Package notation reads the notations in which grammars are written. It lies
// below package grammar, which turns a [Draft] into a grammar.
package notation

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/textio"
)

// A Syntax is a notation. Package grammar describes each, under the same number.
type Syntax uint8

// The notations.
const (
	Auto Syntax = iota
	NLTK
	Spaced
	Unspaced
	BNF
	EBNF
	W3C
	GBNF
	ABNF
	Yacc
	JFLAP
	Columns
)

// SyntaxNames holds the name of each notation.
var SyntaxNames = []string{"auto", "nltk", "spaced", "unspaced", "bnf", "ebnf", "w3c", "gbnf", "abnf", "yacc", "jflap", "columns"}

func (s Syntax) String() string {
	if int(s) >= len(SyntaxNames) {
		return fmt.Sprintf("unknown(%d)", uint8(s))
	}
	return SyntaxNames[s]
}

// Named returns the notation with a name, or else Auto and false.
func Named(name string) (Syntax, bool) {
	if strings.EqualFold(name, "bison") {
		return Yacc, true
	}
	s := slices.Index(SyntaxNames, strings.ToLower(name))
	return Syntax(max(s, 0)), s >= 0
}

// SyntaxComment fixes a text's notation, whose name follows it.
// To other tools it is a comment.
const SyntaxComment = "# syntax:"

// Options say how to read a text.
type Options struct {
	Name   string // of the file, whose extension may tell the notation
	Syntax Syntax
	Empty  string // a mark that is the empty string where it stands alone
}

// Read decodes and reads a grammar. An error that does not come from r is an [*Error].
func Read(r io.Reader, opts Options) (*Draft, error) {
	r, err := textio.Gunzip(r)
	if err != nil {
		return nil, err
	}
	data, limits, err := readWithinLimits(r, sysmem.Available)
	if err != nil {
		return nil, err
	}
	if len(data) > limits.bytes {
		return nil, &Error{Message: refusal(sysmem.Format(int64(limits.bytes)), limits.bytes < MaxBytes)}
	}
	text, encoding, err := textio.Decode(data)
	if err != nil {
		return nil, &Error{Message: err.Error()}
	}
	d, fault := readText(source{text: text, maxSize: limits.size}, opts)
	if fault != nil {
		if encoding == textio.Fallback && fault.Line > 0 {
			fault.Message += " (the file is not UTF-8, and was read as " + encoding + ")"
		}
		return nil, fault
	}
	if d.Encoding = encoding; encoding == textio.Fallback {
		d.doubtCodePage()
	}
	return d, nil
}

// doubtCodePage notices a symbol with three letters in a row that are not ASCII.
// Western languages have few such words, and text in another code page has many.
func (d *Draft) doubtCodePage() {
	for _, name := range slices.Concat(d.Terminals.List, d.Nonterminals.List) {
		for run := range strings.FieldsFuncSeq(name, func(r rune) bool { return r < utf8.RuneSelf }) {
			if utf8.RuneCountInString(run) >= 3 {
				d.note(0, "the file is not UTF-8 and is read as %s, which gives %s; if it is in another code page, convert it", textio.Fallback, Excerpt(name))
			}
		}
	}
}
