package input

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// longestName is the most bytes of a record's name that are kept.
const longestName = 4096

// unreadFormats names the sequence formats that are refused, by their first bytes.
var unreadFormats = map[string]string{"LOCUS ": "GenBank", "ID   ": "EMBL", "CLUSTAL": "Clustal", "#NEXUS": "NEXUS"}

// sequenceLayout returns the layout of a sequence file, or else the one asked for.
func (s *Scanner) sequenceLayout() layout {
	t := s.tokenizer
	offset := 0
	r, size := s.peek(0)
	for comment := false; size > 0; r, size = s.peek(offset) {
		comment = r != '\n' && (comment || r == ';' && !t.beginsTerminal(';'))
		if !comment && !textio.IsSpace(r) {
			break
		}
		offset += size
	}
	if size == 0 || !strings.ContainsRune(">@#", r) && t.bases == nil {
		return s.layout
	}
	header := string(s.peekLine(offset))
	offset += len(header)
	// Where a sentence may begin as a header does, the header must be no
	// sentence and the next line must be all letters.
	isHeader := func() bool {
		in, err := t.Split(header)
		if err != nil || !slices.Contains(in.Tokens, grammar.Unknown) {
			return false
		}
		sequence := bytes.TrimSpace(s.peekLine(offset))
		return len(sequence) > 0 && len(bytes.TrimFunc(sequence, unicode.IsLetter)) == 0
	}
	switch {
	case r == '>' && (!t.beginsTerminal(r) || isHeader()):
		return fasta
	case r == '@' && (t.bases != nil && !t.beginsTerminal(r) || isHeader() && s.reachesQualities(offset)):
		return fastq
	case r == '#' && strings.HasPrefix(strings.TrimFunc(header[1:], textio.IsSpace), "STOCKHOLM"):
		return stockholm
	}
	for opening, name := range unreadFormats {
		if t.bases != nil && t.bases.complete && strings.HasPrefix(header, opening) {
			s.fail("this is a file in %s format: convert it to FASTA", name)
		}
	}
	return s.layout
}

// reachesQualities reports whether lines of letters lead from an offset to FASTQ's +, or past the window.
func (s *Scanner) reachesQualities(offset int) bool {
	for {
		line := s.peekLine(offset)
		if len(line) == 0 || len(bytes.TrimFunc(bytes.TrimSpace(line), unicode.IsLetter)) > 0 {
			return bytes.HasPrefix(line, []byte("+")) || len(line) == 0 && s.err == nil
		}
		offset += len(line)
	}
}

func (t *Tokenizer) beginsTerminal(r rune) bool {
	return t.isKnown(r) || slices.ContainsFunc(t.grammar.Terminals(), func(text string) bool { return strings.HasPrefix(text, string(r)) })
}

// readHeader moves past the next line that opens with a mark, and reports whether there is one.
func (s *Scanner) readHeader(mark rune) bool {
	r, size := s.peek(0)
	for ; size > 0 && r != mark; r, size = s.peek(0) {
		switch {
		case r == ';':
			s.skipLine()
		case textio.IsSpace(r):
			s.advance(r, size)
		default:
			s.fail("line %d: expected a record, which begins with %c", s.line, mark)
		}
	}
	if size == 0 {
		return false
	}
	s.advance(r, size)
	s.skipIndent()
	s.readWord(longestName)
	s.origin = Origin{Name: string(s.word), Line: s.line}
	s.skipLine()
	return true
}

// skipQualities moves from the + of a FASTQ record past a quality for each base.
// Only their number tells the end, since a line of them may begin with @.
func (s *Scanner) skipQualities() {
	if _, size := s.peek(0); size == 0 {
		s.fail("line %d: the FASTQ record %s ends before its + line", s.origin.Line, s.origin.Name)
	}
	s.skipLine()
	left := s.count
	for r, size := s.peek(0); size > 0 && (left > 0 || r != '\n'); r, size = s.peek(0) {
		if s.advance(r, size); !textio.IsSpace(r) {
			left--
		}
	}
	if left != 0 {
		s.fail("line %d: the FASTQ record %s does not have one quality for each of its %d bases", s.origin.Line, s.origin.Name, s.count)
	}
}

// atStructure reports whether the line that is next is a secondary structure:
// dots and brackets that are no terminals, with a few letters for pseudoknots,
// and perhaps an energy after them. Outside FASTA it must fit the sequence above.
func (s *Scanner) atStructure() bool {
	const marks = ".()[]{}<>"
	line := s.peekLine(0)
	if !bytes.ContainsAny(line, marks) {
		return false
	}
	word := bytes.TrimLeftFunc(line, textio.IsSpace)
	if end := bytes.IndexFunc(word, textio.IsSpace); end >= 0 {
		word = word[:end]
	}
	letters := 0
	for _, r := range string(word) {
		switch {
		case unicode.IsLetter(r):
			letters++
		case !strings.ContainsRune(marks+",:_-~|+&", r) || s.ascii[r] != grammar.Unknown:
			return false
		}
	}
	fits := s.layout == fasta || int64(len(word)) == s.count
	return fits && bytes.ContainsAny(word, marks) && (letters == 0 || 2*letters < len(word) && bytes.ContainsAny(word, marks[1:]))
}
