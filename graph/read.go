package graph

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"sync"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/textio"
)

const (
	maxLine  = 1 << 20           // bytes, and so the longest name
	maxEdges = math.MaxInt32 / 4 // leaves room to number their vertices and inverses
	headSize = 16 << 10          // the bytes that tell a file's format

	// What a name costs, with the slack of its slice and its table.
	nameBytes = 96
	// namesAtOnce is the bytes that are allocated for names at a time.
	namesAtOnce = 2 << 10
)

// ReadOptions adjust [Read]. The zero value reads "from label to" lines.
type ReadOptions struct {
	Name      string // the file's name, for errors
	LabelLast bool   // lines are "from to label", as in CFPQ_Data
	MaxMemory int64  // in bytes; 0 for the default of package chart
	// GuessOrder takes the label to be last also if the first line is two
	// integers and a name. An index column has that effect without it.
	GuessOrder bool
}

// Read reads a graph, gzipped or not, in any encoding that a grammar may have.
// It tells the format from the text:
//
//   - A list of edges, one to a line. The three fields are separated by white
//     space, commas or semicolons, and may stand in quotes. Blank lines and comments
//     that start with # are skipped. A header such as "source,target,label" decides
//     the order of columns, and allows others. A line "0 1 call_i 7" has an index,
//     and gives the label call_i_7.
//   - DOT, with or without the braces around it. An edge with no label gets "".
//   - N-Triples or N-Quads.
//   - One MatrixMarket file, whose label is its name. See [ReadFolder].
//
// Vertices are numbered in order of first mention, or in numerical order if all
// are named by integers. An error names the line at fault.
func Read(r io.Reader, opts ReadOptions) (*Graph, error) {
	b := newBuilder(opts.MaxMemory)
	if err := b.read(r, opts); err != nil {
		return nil, err
	}
	return b.finish()
}

// A builder collects a graph within a budget. Until the end its edges hold no
// pointers, which spares the garbage collector.
type builder struct {
	graph     Graph
	edges     []numberedEdge
	text      strings.Builder // the latest names
	meter     *meter.Meter
	lastLabel int32
}

type numberedEdge struct{ from, label, to int32 }

func newBuilder(maxMemory int64) *builder {
	return &builder{meter: meter.New(context.Background(), &chart.Budget{Limit: maxMemory})}
}

func (b *builder) finish() (*Graph, error) {
	g := b.graph
	g.edges, g.labelOf = meter.Make[Edge](b.meter, len(b.edges))[:0], meter.Make[int32](b.meter, len(b.edges))[:0]
	if b.meter.Err != nil {
		return nil, b.meter.Err
	}
	renumbered := g.sortIntegerVertices()
	for _, e := range b.edges {
		if renumbered != nil {
			e.from, e.to = renumbered[e.from], renumbered[e.to]
		}
		g.addEdge(int(e.from), e.label, int(e.to))
	}
	return &g, nil
}

// keep copies a new name, so that it does not keep its line in memory.
func (b *builder) keep(name string) string {
	b.meter.Reserve(int64(nameBytes + len(name)))
	if b.text.Len()+len(name) > b.text.Cap() {
		b.text.Reset()
		b.text.Grow(max(len(name), namesAtOnce))
	}
	b.text.WriteString(name)
	return b.text.String()[b.text.Len()-len(name):]
}

func (b *builder) vertex(name string) int {
	if number, ok := b.graph.Vertex(name); ok {
		return number
	}
	return b.graph.newVertex(b.keep(name))
}

func (b *builder) labelNumber(text string) int32 {
	if len(b.graph.labels) == 0 || b.graph.labels[b.lastLabel] != text {
		number, ok := b.graph.labelNumbers[text]
		if !ok {
			number = b.graph.addLabel(b.keep(text))
		}
		b.lastLabel = number
	}
	return b.lastLabel
}

func (b *builder) add(from, label, to string) error {
	return b.addEdge(b.vertex(from), b.labelNumber(label), b.vertex(to))
}

func (b *builder) addEdge(from int, label int32, to int) error {
	if len(b.edges) == maxEdges {
		return fmt.Errorf("the graph has more than the limit of %d edges", maxEdges)
	}
	push(b.meter, &b.edges, numberedEdge{int32(from), label, int32(to)})
	return b.meter.Err
}

func (b *builder) read(r io.Reader, opts ReadOptions) error {
	lines, err := openLines(r, opts.Name)
	if err != nil {
		return err
	}
	switch first := firstLine(lines.head); {
	case isMatrixMarket(first):
		err = b.readMatrixMarket(lines, opts.Name)
	case isDOT(lines.head):
		err = b.readDOT(lines)
	case isTriple(first):
		err = b.readTriples(lines)
	default:
		if err = refuseOtherFormats(first); err == nil {
			err = b.readTable(lines, opts)
		}
	}
	return lines.finish(err)
}

// firstLine returns the first line that is neither blank nor a comment.
func firstLine(head string) string {
	for line := range strings.Lines(head) {
		if line = strings.TrimFunc(line, textio.IsSpace); line != "" && line[0] != '#' {
			return line
		}
	}
	return ""
}

var otherFormat = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:(@prefix\s|@base\s|(?i:prefix)\s+\S*:\s*<|(?i:base)\s*<\S*>$)|(<\?xml|<graphml|<gexf|<rdf:RDF)|(\[?\s*\{\s*(?:"|$)|\[$)|(graph\s*\[))`)
})

func refuseOtherFormats(first string) error {
	if first == "" || !strings.ContainsAny(first, "@<{[") {
		return nil
	}
	names := []string{"Turtle: convert it to N-Triples", "XML: convert it to N-Triples, DOT or a list of edges", "JSON: convert it to a list of edges", "GML: convert it to DOT or a list of edges"}
	for i, group := range otherFormat().FindStringSubmatch(first) {
		if i > 0 && group != "" {
			return errors.New("this is " + names[i-1])
		}
	}
	return nil
}

// A lineReader hands out the lines of a text and knows their numbers.
type lineReader struct {
	name    string
	head    string // the start of the text
	scanner *bufio.Scanner
	number  int // of the line last read
	err     error
}

func openLines(r io.Reader, name string) (*lineReader, error) {
	l := &lineReader{name: name}
	r, err := textio.Gunzip(r)
	if err != nil {
		return nil, l.locate(err)
	}
	text := textio.NewReader(r)
	var head strings.Builder
	if _, err := io.CopyN(&head, text, headSize); err != nil && !errors.Is(err, io.EOF) {
		l.number = 1 + strings.Count(head.String(), "\n")
		return nil, l.locate(err)
	}
	l.head = head.String()
	l.scanner = bufio.NewScanner(io.MultiReader(strings.NewReader(l.head), text))
	l.scanner.Buffer(nil, maxLine)
	return l, nil
}

var errLongLine = fmt.Errorf("the line is longer than the limit of %d MiB", maxLine>>20)

// next returns the next line. At a failure it returns false, as at the end.
func (l *lineReader) next() (string, bool) {
	if l.err != nil {
		return "", false
	}
	if !l.scanner.Scan() {
		if l.err = l.scanner.Err(); errors.Is(l.err, bufio.ErrTooLong) {
			l.err = errLongLine
			l.number++
		}
		return "", false
	}
	if l.number++; bytes.IndexByte(l.scanner.Bytes(), 0) >= 0 {
		l.err = errors.New("this is not text: the line holds a zero byte")
		return "", false
	}
	return l.scanner.Text(), true
}

// finish returns the error of a reading. A failed read comes first, since it
// cuts a line or the file short.
func (l *lineReader) finish(err error) error {
	return l.locate(cmp.Or(l.err, l.scanner.Err(), err))
}

func (l *lineReader) locate(err error) error {
	switch {
	case err == nil:
		return nil
	case l.name == "":
		return fmt.Errorf("line %d: %w", max(l.number, 1), err)
	}
	return fmt.Errorf("%s:%d: %w", l.name, max(l.number, 1), err)
}
