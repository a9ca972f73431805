// Package input turns text into the tokens of a grammar: a sentence at a time,
// or as a stream of lines, whole files or FASTA records of any length.
package input

import (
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
	// Auto is Chars if every terminal is one character, and for FASTA. Otherwise it is Words.
	Auto Mode = iota
	// Words splits at white space.
	Words
	// Chars takes each character, and skips white space that is not a terminal.
	Chars
)

var modeNames = [...]string{"auto", "words", "chars"}

// String returns the name that [ParseMode] reads.
func (m Mode) String() string { return modeNames[m] }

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
	IgnoreCase bool // a word that is no terminal matches one that differs only in case
}

// A Tokenizer splits texts for one grammar. It is safe for concurrent use.
type Tokenizer struct {
	grammar *grammar.Grammar
	options Options
	mode    Mode                            // Words or Chars
	longest int                             // bytes of a word that are kept; a longer one is unknown
	folded  func() map[string]grammar.Token // the first terminal with each case-folded text

	phraseWords map[string]int // the most words of a phrase, by its case-folded first word
}

// NewTokenizer returns a tokenizer for the terminals of g.
func NewTokenizer(g *grammar.Grammar, opts Options) *Tokenizer {
	const shortestKept = 100
	t := &Tokenizer{grammar: g, options: opts, mode: Chars, longest: shortestKept}
	for _, terminal := range g.Terminals() {
		text := textio.Clean(terminal)
		if utf8.RuneCountInString(text) > 1 {
			t.mode = Words
			t.addPhrase(text)
		}
		t.longest = max(t.longest, utf8.UTFMax*len(text)) // another case may take more bytes
	}
	if opts.Mode != Auto {
		t.mode = opts.Mode
	}
	t.folded = sync.OnceValue(func() map[string]grammar.Token {
		folded := make(map[string]grammar.Token, len(g.Terminals()))
		for token, terminal := range slices.Backward(g.Terminals()) {
			folded[fold(textio.Clean(terminal))] = grammar.Token(token)
		}
		return folded
	})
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

func (t *Tokenizer) lookUp(word []byte, ignoreCase bool) grammar.Token {
	if token := t.grammar.Token(string(word)); token != grammar.Unknown {
		return token
	}
	if token := t.grammar.Tokens([]string{string(word)})[0]; token != grammar.Unknown {
		return token
	}
	if ignoreCase {
		if token, ok := t.folded()[fold(string(word))]; ok {
			return token
		}
	}
	return grammar.Unknown
}

func fold(text string) string {
	return strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, text)
}
