package input

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// A layout says where one input of a text ends and the next begins.
type layout uint8

const (
	lines layout = iota
	whole
	fasta
)

// windowSize is the most text that a scanner holds.
const windowSize = 64 << 10

// A Scanner reads the inputs of one text, in memory that does not depend on
// their length. Call Next, then Input for all of an input or Read for chunks.
type Scanner struct {
	tokenizer *Tokenizer
	source    io.Reader
	window    []byte // storage for rest
	rest      []byte // text not yet scanned
	err       error  // from source

	layout     layout
	mode       Mode
	ignoreCase bool
	ascii      [utf8.RuneSelf]grammar.Token // in Chars mode

	started, inside bool // Next has been called; the current input has not ended
	line            int
	lineStart       bool  // only indentation has passed
	emptyInputs     []int // the blank lines to come that are inputs
	origin          Origin
	word            []byte // the last token as typed

	// OnUnknown, if set, is told each unknown token that Read returns, with its
	// index in the input. It must not keep word.
	OnUnknown func(index int64, word []byte)
	count     int64
}

// Scan returns a scanner of r, which may be in UTF-8, UTF-16 or Windows-1252.
// There is one input for each record if the text is FASTA. Otherwise there is
// one for each line that is not blank, or with asOne a single one.
func (t *Tokenizer) Scan(r io.Reader, asOne bool) *Scanner {
	s := &Scanner{tokenizer: t, source: textio.NewReader(r), window: make([]byte, windowSize), line: 1, lineStart: true}
	if asOne {
		s.layout = whole
	}
	return s
}

// ScanText returns a scanner whose one input is text.
func (t *Tokenizer) ScanText(text string) *Scanner {
	return &Scanner{tokenizer: t, rest: []byte(textio.Clean(text)), err: io.EOF, layout: whole}
}

// ScanSentences is [Tokenizer.Scan] for the sentences in a grammar's own file.
func (t *Tokenizer) ScanSentences(sentences []grammar.Sentence, asOne bool) *Scanner {
	var text strings.Builder
	s := t.Scan(nil, asOne)
	for i, sentence := range sentences {
		if i == 0 {
			s.line = sentence.Line
		} else {
			text.WriteString(strings.Repeat("\n", max(sentence.Line-sentences[i-1].Line, 1)))
		}
		if text.WriteString(sentence.Text); sentence.Text == "" {
			s.emptyInputs = append(s.emptyInputs, sentence.Line)
		}
	}
	s.source = strings.NewReader(text.String())
	return s
}

// Next moves to the next input, past what is left of the current one. It
// returns false at the end of the text or on an error.
func (s *Scanner) Next() bool {
	for s.inside {
		s.token()
	}
	first := !s.started
	if first {
		s.start()
	}
	s.count, s.origin = 0, Origin{Line: s.line}
	switch s.layout {
	case whole:
		s.inside = first
	case lines:
		s.inside = s.skipBlankLines()
		s.origin.Line = s.line
	case fasta:
		s.inside = s.readHeader()
	}
	return s.inside && s.Err() == nil
}

// Origin returns where the current input comes from.
func (s *Scanner) Origin() Origin { return s.origin }

// Grammar returns the grammar that the tokens of [Scanner.Read] belong to.
func (s *Scanner) Grammar() *grammar.Grammar { return s.tokenizer.grammar }

// Err returns the error that stopped the scanner, or nil.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// Read fills tokens from the current input and returns their number. At the end
// of the input it returns 0 and [io.EOF]. No limit on tokens applies.
func (s *Scanner) Read(tokens []grammar.Token) (int, error) {
	n := 0
	for ; n < len(tokens); n++ {
		token, ok := s.token()
		if !ok {
			break
		}
		if token == grammar.Unknown && s.OnUnknown != nil {
			s.OnUnknown(s.count, s.word)
		}
		tokens[n] = token
		s.count++
	}
	if n == 0 && !s.inside && s.Err() == nil {
		return 0, io.EOF
	}
	return n, s.Err()
}

// Input returns the current input. It stops with a [*chart.LimitError] as soon
// as that proves longer than [chart.MaxTokens].
func (s *Scanner) Input() (*Input, error) {
	in := &Input{Origin: s.origin, Grammar: s.tokenizer.grammar, Mode: s.mode, tokenizer: s.tokenizer}
	var typed strings.Builder
	for token, ok := s.token(); ok; token, ok = s.token() {
		if len(in.Tokens) == chart.MaxTokens {
			return nil, &chart.LimitError{Resource: chart.Tokens, Limit: chart.MaxTokens}
		}
		typed.Write(s.word)
		in.Tokens, in.ends = append(in.Tokens, token), append(in.ends, typed.Len())
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	in.typed = typed.String()
	return in, nil
}

// start settles the layout and the way of splitting.
func (s *Scanner) start() {
	t := s.tokenizer
	s.started, s.mode, s.ignoreCase = true, t.mode, t.options.IgnoreCase
	if s.source != nil && s.looksLikeFASTA() {
		s.layout, s.ignoreCase = fasta, true
		if t.options.Mode == Auto {
			s.mode = Chars
		}
	}
	if s.mode == Chars {
		for c := range s.ascii {
			s.ascii[c] = t.lookUp([]byte{byte(c)}, s.ignoreCase)
		}
	}
}

// more appends to rest what one read brings. It reports false if the text has
// ended or the window is full.
func (s *Scanner) more() bool {
	if s.err != nil || len(s.rest) == len(s.window) {
		return false
	}
	kept := copy(s.window, s.rest)
	var n int
	n, s.err = s.source.Read(s.window[kept:])
	s.rest = s.window[:kept+n]
	return n > 0
}

// peek returns the character at an offset in rest. Its size is 0 at the end of
// the text or of the window.
func (s *Scanner) peek(offset int) (r rune, size int) {
	if offset < len(s.rest) && s.rest[offset] < utf8.RuneSelf {
		return rune(s.rest[offset]), 1
	}
	for !utf8.FullRune(s.rest[offset:]) {
		if !s.more() {
			return 0, 0
		}
	}
	return utf8.DecodeRune(s.rest[offset:])
}

// advance moves past the character that peek(0) returned.
func (s *Scanner) advance(r rune, size int) {
	s.rest = s.rest[size:]
	if r == '\n' {
		s.line++
	}
	s.lineStart = r == '\n' || s.lineStart && r <= ' '
}

// skipBlankLines moves to the next line with something on it, and reports
// whether there is one. Indentation stays, since it may be terminals.
func (s *Scanner) skipBlankLines() bool {
	for offset := 0; ; {
		r, size := s.peek(offset)
		switch {
		case len(s.emptyInputs) > 0 && s.emptyInputs[0] == s.line:
			s.emptyInputs = s.emptyInputs[1:]
			return true
		case size == 0:
			return s.err == nil
		case r == '\n':
			s.advance(r, offset+size)
			offset = 0
		case !textio.IsSpace(r):
			return true
		case offset == 0 && (s.mode == Words || s.character(r, size) == grammar.Unknown):
			s.advance(r, size)
		default:
			offset += size
		}
	}
}

// token returns the next token of the current input and leaves its text in word.
func (s *Scanner) token() (grammar.Token, bool) {
	for s.inside {
		r, size := s.peek(0)
		switch {
		case size == 0, r == '\n' && s.layout == lines, r == '>' && s.layout == fasta && s.lineStart:
			s.inside = false
		case r == ';' && s.layout == fasta && s.lineStart:
			s.skipLine()
		case textio.IsSpace(r) && (s.mode == Words || s.layout == fasta):
			s.advance(r, size)
		case s.mode == Words:
			s.readWord(s.tokenizer.longest)
			token := s.tokenizer.lookUp(s.word, s.ignoreCase)
			if s.tokenizer.phraseWords != nil {
				token = s.extendWord(token)
			}
			return token, true
		default:
			token := s.character(r, size)
			s.word = append(s.word[:0], s.rest[:size]...)
			s.advance(r, size)
			if token != grammar.Unknown || !textio.IsSpace(r) {
				return token, true
			}
		}
	}
	return grammar.Unknown, false
}

// character returns the token of the character that peek(0) returned.
func (s *Scanner) character(r rune, size int) grammar.Token {
	if size == 1 {
		return s.ascii[r]
	}
	token := s.tokenizer.lookUp(s.rest[:size], s.ignoreCase)
	if token == grammar.Unknown && unicode.Is(unicode.Zs, r) {
		return s.ascii[' ']
	}
	return token
}

// readWord moves up to the next white space and keeps about limit bytes in word.
func (s *Scanner) readWord(limit int) {
	s.word = s.word[:0]
	cut := false
	for r, size := s.peek(0); size > 0 && !textio.IsSpace(r); r, size = s.peek(0) {
		if len(s.word) < limit {
			s.word = append(s.word, s.rest[:size]...)
		} else {
			cut = true
		}
		s.advance(r, size)
	}
	if cut {
		s.word = append(s.word, "…"...)
	}
}

func (s *Scanner) skipLine() {
	for {
		if end := bytes.IndexByte(s.rest, '\n'); end >= 0 {
			s.advance('\n', end+1)
			return
		}
		if s.rest = nil; !s.more() {
			return
		}
	}
}
