package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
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
	fastq
	stockholm
)

func (l layout) isSequence() bool { return l >= fasta }

// windowSize is the most text that a scanner holds.
const windowSize = 64 << 10

// A Scanner reads the inputs of one text, in memory that does not depend on
// their length; only a Stockholm alignment is held whole. Call Next, then Input
// for all of an input or Read for chunks.
type Scanner struct {
	tokenizer *Tokenizer
	file      io.Reader // as it was given
	source    io.Reader // decoded
	window    []byte    // storage for rest
	rest      []byte    // text not yet scanned
	err       error     // from source, or a fault in the text

	layout     layout
	mode       Mode
	ignoreCase bool
	lexicon    *lexicon // of the current input
	bases      *bases   // nil unless letters are read as nucleotides
	ascii      [utf8.RuneSelf]grammar.Token

	started, inside bool // Next has been called; the current input has not ended
	line            int
	lineStart       bool  // only indentation has passed
	emptyInputs     []int // the blank lines to come that are inputs
	origin          Origin
	word            []byte // the last token as typed
	count           int64  // of the input's tokens so far

	rows         []record // of a Stockholm alignment, still to come
	residues     []byte   // the rest of the current one
	fileHasCodes *bool    // nil until that matters

	// OnUnknown, if set, is told each unknown token that Read returns, with its
	// index in the input. It must not keep word.
	OnUnknown func(index int64, word []byte)
}

// Scan returns a scanner of r, which may be in UTF-8, UTF-16 or Windows-1252, and
// in gzip. There is one input for each record if the text is FASTA, FASTQ or
// Stockholm. Otherwise there is one for each line that is not blank, or with
// asOne a single one.
func (t *Tokenizer) Scan(r io.Reader, asOne bool) *Scanner {
	s := &Scanner{tokenizer: t, file: r, window: make([]byte, windowSize), err: t.err, line: 1, lineStart: true}
	if asOne {
		s.layout = whole
	}
	return s
}

// ScanText returns a scanner whose one input is text.
func (t *Tokenizer) ScanText(text string) *Scanner {
	pieces := []string{text}
	if t.keepsReturns() {
		pieces = strings.Split(text, "\r")
	}
	for i, piece := range pieces {
		pieces[i] = textio.Clean(piece)
	}
	return &Scanner{tokenizer: t, rest: []byte(strings.Join(pieces, "\r")), err: cmp.Or(t.err, io.EOF), layout: whole}
}

// keepsReturns reports whether a carriage return is a token, and not part of a line end.
func (t *Tokenizer) keepsReturns() bool { return t.mode == Chars && t.isKnown('\r') }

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
	s.file = strings.NewReader(text.String())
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
	s.origin = Origin{Line: s.line}
	switch s.layout {
	case whole:
		s.inside = first
	case lines:
		if s.inside = s.skipBlankLines(); s.inside && s.bases != nil && s.atStructure() {
			s.skipLine()
			s.inside = s.skipBlankLines()
		}
		s.origin.Line = s.line
	case fasta:
		s.inside = s.readHeader('>')
	case fastq:
		s.inside = s.readHeader('@')
	case stockholm:
		s.inside = s.nextRow()
	}
	if s.count = 0; s.inside && s.tokenizer.options.Tagged {
		s.chooseTagSet()
	}
	return s.inside && s.Err() == nil
}

// Grammar returns the grammar that the tokens of [Scanner.Read] belong to. Call it
// after Next and before Read. If the input may hold ambiguity codes, that is a
// grammar for all of them with the right language, but with other trees than those
// of [Input.Grammar]. To learn that a long input holds none, the scanner reads the
// text once more if it is an [io.ReaderAt].
func (s *Scanner) Grammar() *grammar.Grammar {
	if set := s.streamCodes(); set != 0 {
		return s.bases.grammarFor(set, 1)
	}
	return cmp.Or(s.lexicon, s.tokenizer.lexicon).grammar
}

// Origin returns where the current input comes from.
func (s *Scanner) Origin() Origin { return s.origin }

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
			s.OnUnknown(s.count-1, s.word)
		}
		tokens[n] = token
	}
	if n == 0 && !s.inside && s.Err() == nil {
		return 0, io.EOF
	}
	return n, s.Err()
}

// Input returns the current input. It stops with a [*chart.LimitError] as soon
// as that proves longer than [chart.MaxTokens].
func (s *Scanner) Input() (*Input, error) {
	in := &Input{Origin: s.origin, Mode: s.mode, tokenizer: s.tokenizer}
	var typed strings.Builder
	var set codeSet
	for token, ok := s.token(); ok; token, ok = s.token() {
		if len(in.Tokens) == chart.MaxTokens {
			return nil, &chart.LimitError{Resource: chart.Tokens, Limit: chart.MaxTokens}
		}
		if typed.Write(s.word); s.bases != nil {
			set |= s.bases.code(token)
		}
		in.Tokens, in.ends = append(in.Tokens, token), append(in.ends, typed.Len())
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	in.typed, in.Grammar = typed.String(), cmp.Or(s.lexicon, s.tokenizer.lexicon).grammar
	if set != 0 {
		in.Grammar = s.bases.grammarFor(set, mostVariants)
	}
	return in, nil
}

// start settles the layout and the way of splitting.
func (s *Scanner) start() {
	t := s.tokenizer
	s.started, s.mode, s.ignoreCase, s.lexicon = true, t.mode, t.options.IgnoreCase, t.lexicon
	if s.file != nil && s.err == nil {
		s.source, s.err = textio.Gunzip(s.file)
		if s.layout == whole && t.keepsReturns() {
			s.source = textio.NewReaderWithReturns(s.source)
		} else {
			s.source = textio.NewReader(s.source)
		}
		if !t.options.Tagged {
			s.layout = s.sequenceLayout()
		}
	}
	if s.layout.isSequence() {
		s.mode, s.ignoreCase = cmp.Or(t.options.Mode, Chars), true
	}
	if t.bases != nil && (t.bases.complete || s.layout.isSequence()) {
		s.bases = t.bases
	}
	if s.mode == Words && s.bases == nil && !s.layout.isSequence() {
		return
	}
	for c := range s.ascii {
		if s.ascii[c] = t.lookUp([]byte{byte(c)}, s.ignoreCase); s.ascii[c] == grammar.Unknown && s.bases != nil {
			s.ascii[c] = s.bases.token(byte(c), !t.options.NoCodes)
		}
	}
}

// fail stops the scanner at a fault in the text.
func (s *Scanner) fail(format string, args ...any) {
	if s.Err() == nil {
		s.err = fmt.Errorf(format, args...)
	}
	s.rest = nil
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

// peekLine returns the text from an offset in rest to the end of its line, with
// the line end, or as much of that as the window holds.
func (s *Scanner) peekLine(offset int) []byte {
	for searched := offset; ; {
		if end := bytes.IndexByte(s.rest[searched:], '\n'); end >= 0 {
			return s.rest[offset : searched+end+1]
		}
		if searched = len(s.rest); !s.more() {
			return s.rest[offset:]
		}
	}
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
		case offset == 0 && (s.mode == Words || s.character(r, s.rest[:size]) == grammar.Unknown && !s.tokenizer.grammar.Verbatim()):
			s.advance(r, size)
		default:
			offset += size
		}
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
