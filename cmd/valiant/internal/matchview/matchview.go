// Package matchview prints what a search finds, as BED-style lines or as JSON.
package matchview

import (
	"bufio"
	"fmt"
	"strconv"

	"github.com/valiant/valiant/valiant"
)

// A Report streams the matches of one input, since they need not fit in memory.
type Report struct {
	Out          *bufio.Writer
	Record       string
	QuotedRecord string // as a JSON string; if set, the report is one JSON object
	count        int64
}

// Add prints a match.
func (r *Report) Add(match valiant.Match) error {
	line := r.Out.AvailableBuffer()
	if r.count++; r.QuotedRecord == "" {
		line = strconv.AppendInt(append(append(line, r.Record...), '\t'), match.From, 10)
		line = append(strconv.AppendInt(append(line, '\t'), match.To, 10), '\n')
	} else {
		if r.count == 1 {
			line = append(line, r.opening()...)
		} else {
			line = append(line, ',')
		}
		line = strconv.AppendInt(append(line, `{"from":`...), match.From, 10)
		line = append(strconv.AppendInt(append(line, `,"to":`...), match.To, 10), '}')
	}
	_, err := r.Out.Write(line)
	return err
}

func (r *Report) opening() string { return `{"record":` + r.QuotedRecord + `,"matches":[` }

// End follows the last match of an input of so many tokens.
func (r *Report) End(tokens int64) {
	if r.QuotedRecord == "" {
		return
	}
	if r.count == 0 {
		fmt.Fprint(r.Out, r.opening())
	}
	fmt.Fprintf(r.Out, `],"count":%d,"tokens":%d}`+"\n", r.count, tokens)
}

// WriteCount prints the number of matches instead of a list.
func (r *Report) WriteCount(count, tokens int64) {
	if r.QuotedRecord == "" {
		fmt.Fprintln(r.Out, count)
	} else {
		fmt.Fprintf(r.Out, `{"record":%s,"count":%d,"tokens":%d}`+"\n", r.QuotedRecord, count, tokens)
	}
}
