package graph

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/textio"
)

// maxTitleLines is the most lines of text that may stand above a header.
const maxTitleLines = 10

// A layout says how the lines of a table are cut, and which field is which.
type layout struct {
	separator       byte // 0 for white space
	width           int
	from, label, to int
	index           int    // -1 for none
	header          string // its line, or ""
}

func (l layout) String() string {
	var names [3]string
	names[l.from], names[l.label], names[l.to] = "from", "label", "to"
	return strings.Join(names[:], " ")
}

type tableReader struct {
	*builder
	layout
	opts   ReadOptions
	lines  *lineReader
	fields []string

	// tentative says that the label is taken to be last because the first line
	// looks so. Without an index column that is undone at the end.
	tentative bool
	indexed   bool // a line has had an index
	bareLine  int  // the first line with an indexed label and no index
}

func (b *builder) readTable(lines *lineReader, opts ReadOptions) error {
	r := tableReader{builder: b, opts: opts, lines: lines}
	skipped := r.findLayout(lines.head)
	for line, ok := lines.next(); ok; line, ok = lines.next() {
		if lines.number > skipped {
			if err := r.readLine(line); err != nil {
				return err
			}
		}
	}
	if r.indexed && r.bareLine > 0 {
		lines.number = r.bareLine
		return errors.New("the label ends in _i but has no index, as others in this file have")
	}
	if r.tentative {
		r.swapColumns()
	}
	return r.meter.Err
}

func isBlank(line string) bool {
	return strings.TrimFunc(line, func(r rune) bool { return r == ',' || r == ';' || textio.IsSpace(r) }) == ""
}

// findLayout looks for a line such as "sep=;" and for a header, perhaps below a
// title. It returns the number of lines up to the first edge.
func (r *tableReader) findLayout(head string) (skipped int) {
	separators, number, titles := []byte{',', ';', '\t', 0}, 0, 0
	var above []string // the lines since the last blank one
	for line := range strings.Lines(head) {
		number++
		line = strings.TrimSuffix(line, "\n")
		text := strings.TrimFunc(line, textio.IsSpace)
		if hint := strings.Trim(line, `"`); titles == 0 && len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") && isBlank(hint[5:]) {
			separators, skipped = []byte{hint[4]}, number
			r.separator = hint[4]
			continue
		}
		if isBlank(text) {
			above = nil
			continue
		}
		for _, separator := range separators {
			found, ok := headerLayout(line, separator)
			if ok && !slices.ContainsFunc(above, found.couldBeEdge) && (titles == len(above) || titles <= 3) {
				r.layout = found
				return number
			}
		}
		if text[0] != '#' {
			if above, titles = append(above, line), titles+1; titles > maxTitleLines {
				break
			}
		}
	}
	return skipped
}

// headerLayout reports whether a line names the columns, and in what order.
func headerLayout(line string, separator byte) (layout, bool) {
	l := layout{separator: separator, width: maxColumns, header: line}
	fields := l.split(nil, line)
	for len(fields) > 3 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	if len(fields) < 3 || strings.HasPrefix(fields[0], "#") && (fields[0] != "#" || separator != ',' && separator != ';') {
		return l, false
	}
	find := func(names ...string) int {
		for _, name := range names {
			if at := slices.IndexFunc(fields, func(field string) bool { return strings.EqualFold(field, name) }); at >= 0 {
				return at
			}
		}
		return -1
	}
	l.width, l.index = len(fields), find("index")
	l.from = find("from", "source", "src", "subject", "head")
	l.label = find("label", "edge", "symbol", "predicate", "relation", "type")
	l.to = find("to", "target", "dst", "destination", "object", "tail")
	if l.width == 3 && separator == '\t' {
		l.separator = 0 // which also takes tabs between fields with spaces
	}
	return l, min(l.from, l.label, l.to) >= 0
}

// couldBeEdge reports whether a line has all the fields of an edge.
func (l layout) couldBeEdge(line string) bool {
	fields := l.split(nil, line)
	return len(fields) == l.width && fields[l.from] != "" && fields[l.label] != "" && fields[l.to] != ""
}

func (r *tableReader) readLine(line string) (err error) {
	if r.width > 3 {
		return r.readWideLine(line)
	}
	plain := false
	if r.width != 0 && r.separator == 0 {
		r.fields, plain = splitPlain(r.fields[:0], line)
	}
	if !plain || len(r.fields) != 3 {
		if line = strings.TrimFunc(line, textio.IsSpace); isBlank(line) || line[0] == '#' {
			return nil
		}
		if r.width == 0 {
			r.start(line)
		}
		if !plain {
			r.fields = r.split(r.fields[:0], line)
		}
	}
	switch fields := r.fields; {
	case line == r.header:
		return nil
	case len(fields) == 4 && r.header == "" && isDigits(fields[3]) && (isIndexed(fields[2]) || isIndexed(fields[r.label])) && !slices.Contains(fields, ""):
		return r.addIndexed()
	case len(fields) > 3 && r.separator == 0 && strings.Count(line, "\t") == 2:
		r.fields = layout{separator: '\t', width: 3}.split(r.fields[:0], line) // fields with spaces in them
	}
	if len(r.fields) != 3 || slices.Contains(r.fields, "") {
		return r.wrongFields()
	}
	if r.bareLine == 0 && isIndexed(r.fields[r.label]) {
		r.bareLine = r.lines.number
	}
	return r.add(r.fields[r.from], r.fields[r.label], r.fields[r.to])
}

func (r *tableReader) wrongFields() error {
	shown, hint := r.layout, ""
	if r.tentative {
		shown.label, shown.to = r.to, r.label
	}
	if len(r.fields) > 3 && r.header == "" {
		hint = "; a further column needs a header, such as source,label,target,note"
	}
	return fmt.Errorf("expected three fields, %q, but found %.40q%s", shown, r.fields[:min(len(r.fields), 8)], hint)
}

// start takes the layout of a table without a header from its first edge.
func (r *tableReader) start(line string) {
	if r.width, r.label, r.to = 3, 1, 2; r.separator == 0 {
		r.separator = guessSeparator(line)
	}
	f := r.split(nil, line)
	looksLast := len(f) >= 3 && isDigits(f[0]) && isDigits(f[1]) && !isDigits(f[2])
	if r.opts.LabelLast || looksLast {
		r.label, r.to, r.tentative = 2, 1, !r.opts.LabelLast && !r.opts.GuessOrder
	}
}

func (r *tableReader) addIndexed() error {
	if !isIndexed(r.fields[r.label]) {
		if r.indexed {
			return r.wrongFields()
		}
		r.swapColumns()
		r.bareLine = 0
	}
	r.indexed, r.tentative = true, false
	return r.add(r.fields[r.from], r.fields[r.label]+"_"+r.fields[3], r.fields[r.to])
}

// swapColumns exchanges the label and the target, in the edges so far too.
func (r *tableReader) swapColumns() {
	old, edges, held := r.graph, r.edges, r.meter
	r.label, r.to = r.to, r.label
	r.graph, r.edges, r.meter = Graph{}, nil, meter.New(held.Ctx, held.Budget)
	for _, e := range edges {
		if r.add(old.vertices[e.from], old.vertices[e.to], old.labels[e.label]) != nil {
			break
		}
	}
	held.Close()
}

// readWideLine reads a row below a header of more than three columns.
func (r *tableReader) readWideLine(line string) error {
	if isBlank(line) || line == r.header {
		return nil
	}
	for first := r.lines.number; r.separator != 0 && endsInQuotes(line, r.separator); {
		more, ok := r.nextQuote()
		if line += more; !ok || len(line) > maxLine {
			r.lines.number = first
			return errors.New("a quote that opens here is not closed")
		}
	}
	r.fields = r.split(r.fields[:0], line)
	field := func(at int) string {
		if at < 0 || at >= len(r.fields) {
			return ""
		}
		return r.fields[at]
	}
	from, label, to := field(r.from), field(r.label), field(r.to)
	complete := from != "" && label != "" && to != "" && len(r.fields) <= r.width
	switch {
	case strings.HasPrefix(field(0), "#") && (!complete || r.separator == 0 || min(r.from, r.label, r.to) == 0):
		return nil
	case len(r.fields) > r.width:
		return fmt.Errorf("the header has %d columns, but this line has more", r.width)
	case !complete:
		return fmt.Errorf("expected from, label and to in columns %d, %d and %d, but found %.40q", r.from+1, r.label+1, r.to+1, []string{from, label, to})
	case isIndexed(label) && r.index >= 0:
		index := strings.TrimSuffix(field(r.index), ".0") // as from a data frame with empty cells
		if !isDigits(index) {
			return fmt.Errorf("the label ends in _i, but its index %.40q is no whole number", field(r.index))
		}
		label += "_" + index
	}
	return r.add(from, label, to)
}

// nextQuote returns the following lines, up to one that may close a quoted cell.
func (r *tableReader) nextQuote() (string, bool) {
	var more strings.Builder
	for line, ok := r.lines.next(); ok && more.Len() <= maxLine; line, ok = r.lines.next() {
		if more.WriteString("\n" + line); strings.Count(line, `"`)%2 == 1 {
			return more.String(), true
		}
	}
	return "", false
}
