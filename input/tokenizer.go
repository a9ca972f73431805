// Package input turns text into the tokens of a grammar, as the command does: a
// sentence at a time, or as a stream of lines, whole files or sequence records
// (FASTA, FASTQ, Stockholm) of any length.
//
// Ambiguity codes and tags need terminals that the written grammar lacks, so
// give an engine [Input.Grammar] together with [Input.Tokens].
package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// A Mode says where one token ends and the next begins.
type Mode uint8

const (
	// Auto is Chars if every terminal is one character or a class, and for
	// sequence files. Otherwise it is Words.
	Auto Mode = iota
	// Words splits at white space.
	Words
	// Chars takes each character. It skips white space that is not a terminal,
	// unless the grammar is [grammar.Grammar.Verbatim].
	Chars
)

var modeNames = [...]string{"auto", "words", "chars"}

// String returns the name that [ParseMode] reads.
func (m Mode) String() string {
	if int(m) >= len(modeNames) {
		return fmt.Sprintf("unknown(%d)", uint8(m))
	}
	return modeNames[m]
}

// ParseMode returns the mode with this name.
func ParseMode(name string) (Mode, error) {
	if m := slices.Index(modeNames[:], name); m >= 0 {
		return Mode(m), nil
	}
	return Auto, fmt.Errorf("unknown way to split tokens %q: choose one of %s", name, strings.Join(modeNames[:], ", "))
}

// Options adjust a [Tokenizer].
type Options struct {
	Mode       Mode
	IgnoreCase bool   // a word that is no terminal matches one that differs only in case
	Unknown    string // the terminal that stands for any word that matches none, or ""
	Tagged     bool   // words are like dog/NN, and the tag decides
	NoCodes    bool   // an ambiguity code such as N is an unknown token
	Costs      bool   // weights are costs, so a rule for a code or a tag takes the lowest
}

// Check reports options that do not suit each other or the grammar. With those,
// every scanner fails with the same error.
func (o Options) Check(g *grammar.Grammar) error {
	switch {
	case o.Mode > Chars:
		return fmt.Errorf("there is no mode number %d", o.Mode)
	case o.Tagged && o.Mode == Chars:
		return errors.New("tagged words cannot be split into characters")
	case o.Unknown != "" && g.Tokens([]string{o.Unknown})[0] == grammar.Unknown:
		return fmt.Errorf("%q cannot stand for unknown words, since it is no terminal of the grammar", o.Unknown)
	}
	return nil
}

// A Tokenizer splits texts for one grammar. It is safe for concurrent use.
type Tokenizer struct {
	*lexicon
	options Options
	err     error
	mode    Mode          // Words or Chars
	longest int           // bytes of a word that are kept; a longer one is unknown
	unknown grammar.Token // what a word that matches nothing is read as

	phraseWords map[string]int // the most words of a phrase, by its case-folded first word
	bases       *bases         // nil unless the terminals are nucleotides
	tagSets     [2]func() *lexicon
}

// NewTokenizer returns a tokenizer for the terminals of g.
func NewTokenizer(g *grammar.Grammar, opts Options) *Tokenizer {
	const shortestKept = 100
	t := &Tokenizer{lexicon: newLexicon(g), options: opts, err: opts.Check(g), mode: Chars, longest: shortestKept, unknown: grammar.Unknown}
	for token, terminal := range g.Terminals() {
		text := textio.Clean(terminal)
		if utf8.RuneCountInString(text) > 1 && !g.IsClass(grammar.Token(token)) && !g.Verbatim() {
			t.mode = Words
			t.addPhrase(text)
		}
		t.longest = max(t.longest, utf8.UTFMax*len(text)) // another case may take more bytes
	}
	t.mode = cmp.Or(opts.Mode, t.mode)
	if opts.Unknown != "" {
		t.unknown = g.Tokens([]string{opts.Unknown})[0]
	}
	if opts.Unknown != "" || opts.Tagged { // any word may be a leaf of a tree
		t.longest = max(t.longest, windowSize)
	}
	if opts.Tagged {
		t.mode = Words
		t.tagSets[0] = sync.OnceValue(func() *lexicon { return newLexicon(tagsForPreterminals(g, opts.Costs)) })
		t.tagSets[1] = sync.OnceValue(func() *lexicon { return newLexicon(tagsForTerminals(g, opts.Costs)) })
	} else {
		t.bases = newBases(t.lexicon, opts.Costs)
	}
	return t
}

// Mode returns how sentences are split: [Words] or [Chars].
func (t *Tokenizer) Mode() Mode { return t.mode }

// Split returns text as one input. Past [chart.MaxTokens] it returns a
// [*chart.LimitError].
func (t *Tokenizer) Split(text string) (*Input, error) {
	s := t.ScanText(text)
	s.Next()
	return s.Input()
}

// A lexicon looks up the terminals of a grammar.
type lexicon struct {
	grammar *grammar.Grammar
	folded  func() map[string]grammar.Token // the first terminal with each case-folded text
}

func newLexicon(g *grammar.Grammar) *lexicon {
	return &lexicon{g, sync.OnceValue(func() map[string]grammar.Token {
		folded := make(map[string]grammar.Token, len(g.Terminals()))
		for token, terminal := range slices.Backward(g.Terminals()) {
			folded[fold(textio.Clean(terminal))] = grammar.Token(token)
		}
		return folded
	})}
}

func (l *lexicon) lookUp(word []byte, ignoreCase bool) grammar.Token {
	if token := l.grammar.Token(string(word)); token != grammar.Unknown {
		return token
	}
	text := string(word)
	if token := l.grammar.Tokens([]string{text})[0]; token != grammar.Unknown || !ignoreCase {
		return token
	}
	if token, ok := l.folded()[fold(text)]; ok {
		return token
	}
	if token := l.grammar.Token(fold(text)); token != grammar.Unknown { // in a class
		return token
	}
	return l.grammar.Token(strings.ToUpper(text))
}

// isKnown reports whether a character is a terminal or in a class.
func (l *lexicon) isKnown(r rune) bool { return l.grammar.Token(string(r)) != grammar.Unknown }

func fold(text string) string {
	return strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, text)
}
