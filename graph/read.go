package graph

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/textio"
)

const (
	maxGraphLine  = 1 << 20
	maxEdgeFields = 8 // enough to show in an error
	// What an edge and a name cost, with the slack of their slices and maps.
	graphEdgeBytes = 48
	graphNameBytes = 96
)

// ReadOptions adjust [Read]. The zero value reads "from label to" lines.
type ReadOptions struct {
	Name      string // the file's name, for errors
	LabelLast bool   // lines are "from to label", as in CFPQ_Data
	MaxMemory int64  // in bytes; 0 for the default of package chart
}

// Read reads a list of edges, one to a line, in any encoding that a grammar
// may have. The three fields are separated by white space, commas or semicolons,
// and may stand in quotes. Blank lines and comments that start with # are
// skipped. A header such as "source,target,label" decides the order of columns.
//
// Vertices are numbered in order of first mention, or in numerical order if all
// are named by integers. An error names the line at fault.
func Read(r io.Reader, opts ReadOptions) (*Graph, error) {
	reader := graphReader{columns: edgeColumns{0, 1, 2}, labels: map[string]string{}, budget: chart.Budget{Limit: opts.MaxMemory}}
	if opts.LabelLast {
		reader.columns = edgeColumns{from: 0, to: 1, label: 2}
	}
	lines := bufio.NewScanner(textio.NewReader(r))
	lines.Buffer(nil, maxGraphLine)
	place := "line "
	if opts.Name != "" {
		place = opts.Name + ":"
	}
	number := 1
	for ; lines.Scan(); number++ {
		if err := reader.readLine(lines.Text()); err != nil {
			// A failed read hands over the line that it cut short.
			return nil, fmt.Errorf("%s%d: %w", place, number, cmp.Or(lines.Err(), err))
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("%s%d: the line is longer than the limit of %d MiB", place, number, maxGraphLine>>20)
	} else if err != nil {
		return nil, fmt.Errorf("%s%d: %w", place, number, err)
	}
	reader.graph.sortIntegerVertices()
	return &reader.graph, nil
}

type graphReader struct {
	graph     Graph
	columns   edgeColumns
	labels    map[string]string
	budget    chart.Budget
	started   bool // a line of three fields has been seen
	separator byte // as on that line; 0 for white space
	fields    []string
}

func (r *graphReader) readLine(line string) error {
	line = strings.TrimFunc(line, textio.IsSpace)
	if strings.Trim(line, ",;") == "" || line[0] == '#' {
		return nil
	}
	if strings.Contains(line, "\x00") {
		return errors.New("this is not text: the line holds a zero byte")
	}
	if !r.started {
		r.separator = guessEdgeSeparator(line)
	}
	r.fields = splitEdgeLine(r.fields[:0], line, r.separator)
	if r.separator == 0 && len(r.fields) > 3 && strings.Count(line, "\t") == 2 {
		r.fields = splitEdgeLine(r.fields[:0], line, '\t') // fields with spaces in them
	}
	if len(r.fields) != 3 || slices.Contains(r.fields, "") {
		return fmt.Errorf("expected three fields, %q, but found %.40q", r.columns, r.fields)
	}
	if !r.started {
		r.started = true
		if columns, ok := edgeHeader(r.fields); ok {
			r.columns = columns
			return nil
		}
	}
	return r.add(r.fields[r.columns.from], r.fields[r.columns.label], r.fields[r.columns.to])
}

// add copies new names, so that they do not keep their lines in memory.
func (r *graphReader) add(from, label, to string) error {
	bytes := graphEdgeBytes
	vertex := func(name string) int {
		if number, ok := r.graph.Vertex(name); ok {
			return number
		}
		bytes += graphNameBytes + len(name)
		return r.graph.AddVertex(strings.Clone(name))
	}
	shared, ok := r.labels[label]
	if !ok {
		shared = strings.Clone(label)
		r.labels[shared] = shared
		bytes += graphNameBytes + len(label)
	}
	r.graph.edges = append(r.graph.edges, Edge{vertex(from), shared, vertex(to)})
	return r.budget.Reserve(int64(bytes))
}

// edgeColumns says which field of a line is which.
type edgeColumns struct{ from, label, to int }

func (c edgeColumns) String() string {
	var names [3]string
	names[c.from], names[c.label], names[c.to] = "from", "label", "to"
	return strings.Join(names[:], " ")
}

// edgeHeader reports whether three fields name the columns, and in what order.
func edgeHeader(fields []string) (edgeColumns, bool) {
	find := func(names ...string) int {
		return slices.IndexFunc(fields, func(field string) bool { return slices.Contains(names, strings.ToLower(field)) })
	}
	columns := edgeColumns{
		from:  find("from", "source", "src", "subject"),
		label: find("label", "edge", "symbol", "type", "predicate"),
		to:    find("to", "target", "dst", "destination", "object"),
	}
	return columns, min(columns.from, columns.label, columns.to) >= 0
}

// guessEdgeSeparator returns the character that cuts a line into three fields,
// or 0 for white space. "0, a, 1" has commas, but "0,0 right 0,1" has not.
func guessEdgeSeparator(line string) byte {
	spaced := len(splitEdgeLine(nil, line, 0)) == 3
	hasSpace := func(field string) bool { return strings.ContainsFunc(field, textio.IsSpace) }
	for _, separator := range []byte(",;") {
		fields := splitEdgeLine(nil, line, separator)
		if len(fields) == 3 && !slices.Contains(fields, "") && (!spaced || !slices.ContainsFunc(fields, hasSpace)) {
			return separator
		}
	}
	return 0
}

// splitEdgeLine appends the fields of a trimmed line, up to a comment or a
// final full stop after the third.
func splitEdgeLine(fields []string, line string, separator byte) []string {
	for rest := line; rest != "" && len(fields) < maxEdgeFields; {
		if len(fields) == 3 && (rest[0] == '#' || rest == "." || strings.Trim(rest, ",;") == "") {
			break
		}
		var field string
		field, rest = cutEdgeField(rest, separator)
		fields = append(fields, field)
	}
	return fields
}

// cutEdgeField returns the first field of text and what follows its separator.
// A quote that is not closed at the end of a field is an ordinary character.
func cutEdgeField(text string, separator byte) (field, rest string) {
	ends := func(r rune) bool { return separator == 0 && textio.IsSpace(r) || r == rune(separator) }
	skipped := func(r rune) bool { return textio.IsSpace(r) && r != rune(separator) }
	if quote := text[:1]; quote == `"` || quote == "'" {
		if field, rest, ok := cutQuoted(text[1:], quote); ok && field != "" {
			after := strings.TrimLeftFunc(rest, skipped)
			if next, _ := utf8.DecodeRuneInString(after); after == "" || separator == 0 && after != rest {
				return field, after
			} else if ends(next) {
				return field, strings.TrimLeftFunc(after[1:], skipped)
			}
		}
	}
	end := strings.IndexFunc(text, ends)
	if end < 0 {
		return text, ""
	}
	_, size := utf8.DecodeRuneInString(text[end:])
	return strings.TrimRightFunc(text[:end], skipped), strings.TrimLeftFunc(text[end+size:], skipped)
}

// cutQuoted cuts text at the first quote that is not doubled.
func cutQuoted(text, quote string) (field, rest string, ok bool) {
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], quote+quote) {
			i++
		} else if text[i] == quote[0] {
			return strings.ReplaceAll(text[:i], quote+quote, quote), text[i+1:], true
		}
	}
	return "", "", false
}

// sortIntegerVertices renumbers the vertices in numerical order, if all their
// names are integers.
func (g *Graph) sortIntegerVertices() {
	type vertex struct {
		value int64
		old   int
	}
	order := make([]vertex, len(g.vertices))
	for old, name := range g.vertices {
		value, err := strconv.ParseInt(name, 10, 64)
		if err != nil {
			return
		}
		order[old] = vertex{value, old}
	}
	slices.SortFunc(order, func(a, b vertex) int { return cmp.Or(cmp.Compare(a.value, b.value), a.old-b.old) })
	names, renumbered := make([]string, len(order)), make([]int, len(order))
	for number, v := range order {
		names[number], renumbered[v.old] = g.vertices[v.old], number
		g.numbers[names[number]] = number
	}
	g.vertices = names
	for i, e := range g.edges {
		g.edges[i].From, g.edges[i].To = renumbered[e.From], renumbered[e.To]
	}
}
