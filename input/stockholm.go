package input

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/textio"
)

// A record is one row of a Stockholm alignment, without its gaps.
type record struct {
	Origin
	residues []byte
	columns  int
}

// nextRow moves to the next row of the alignment, or of the next alignment.
func (s *Scanner) nextRow() bool {
	for _, size := s.peek(0); len(s.rows) == 0 && size > 0; _, size = s.peek(0) {
		s.readAlignment()
	}
	if len(s.rows) == 0 {
		return false
	}
	s.origin, s.residues, s.rows = s.rows[0].Origin, s.rows[0].residues, s.rows[1:]
	return true
}

// readAlignment reads up to the next //. It must hold all rows, since each block
// of the file has a piece of every one.
func (s *Scanner) readAlignment() {
	const (
		bytesPerRow = 256
		gaps        = ".-_~"
		alwaysFits  = 1 << 20
	)
	places, held, room := map[string]int{}, int64(0), int64(alwaysFits)
	for r, size := s.peek(0); size > 0; r, size = s.peek(0) {
		if textio.IsSpace(r) {
			s.advance(r, size)
			continue
		}
		if r == '#' {
			s.skipLine()
			continue
		}
		s.readWord(longestName)
		if string(s.word) == "//" {
			return
		}
		place, known := places[string(s.word)]
		if !known {
			place, held = len(s.rows), held+bytesPerRow+int64(len(s.word))
			s.rows = append(s.rows, record{Origin: Origin{Name: string(s.word), Line: s.line}})
			places[s.rows[place].Name] = place
		}
		row := &s.rows[place]
		before := row.columns
		for r, size = s.peek(0); size > 0 && r != '\n'; r, size = s.peek(0) {
			if !textio.IsSpace(r) {
				row.columns++
				if !strings.ContainsRune(gaps, r) || s.tokenizer.isKnown(r) {
					row.residues, held = utf8.AppendRune(row.residues, r), held+int64(size)
				}
			}
			if s.advance(r, size); held > room && room == alwaysFits {
				room = max(sysmem.Available()/4, alwaysFits+1)
			} else if held > room {
				s.fail("line %d: the alignment needs more than the %s that the free memory allows; convert it to FASTA", s.line, sysmem.Format(room))
			}
		}
		if row.columns == before {
			s.fail("line %d: expected a name and a sequence", s.line)
		}
	}
	if slices.ContainsFunc(s.rows, func(row record) bool { return row.columns != s.rows[0].columns }) {
		s.fail("line %d: the alignment is cut short: its rows differ in length, and // is missing", s.line)
	}
}
