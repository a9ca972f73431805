package graph

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/textio"
)

func namedEdges(graph *Graph) []string {
	var fields []string
	for _, e := range graph.Edges() {
		fields = append(fields, graph.Vertices()[e.From], e.Label, graph.Vertices()[e.To])
	}
	return fields
}

func gzipped(t testing.TB, text string) string {
	var packed strings.Builder
	w, _ := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return packed.String()
}

var graphTexts = []struct{ name, text, want string }{
	{"plain", "0 a 1\n1 b 0", "0|a|1|1|b|0"},
	{"nothing", "\n# no edge\n", ""},
	{"comments", "# head\n\n  0  #  1  # tail\r\n", "0|#|1"},
	{"header", "From Label To\nx a y\n", "x|a|y"},
	{"header with another order", "label,source,target\na,x,y\n", "x|a|y"},
	{"tabs", "New York\tflies to\tOslo\n", "New York|flies to|Oslo"},
	{"quotes", `"New York" 'it''s' x`, "New York|it's|x"},
	{"apostrophes", "0 's 1\n1 ' 2\n2 \" 3", `0|'s|1|1|'|2|2|"|3`},
	{"commas", "source,label,target\n0, a, 1\n1,\",\",2\n,,\n", "0|a|1|1|,|2"},
	{"semicolons", "0;a b;1;\n", "0|a b|1"},
	{"punctuation as labels", "0 , 1\n1 ; 2\n2 . 3", "0|,|1|1|;|2|2|.|3"},
	{"commas in names", "0,0 right 0,1", "0,0|right|0,1"},
	{"triples", "<s> <p> <o> .", "<s>|<p>|<o>"},
	{"mark and no-break space", "\uFEFF0\u00a0a 1", "0|a|1"},
	{"Windows-1252", "0 \xe9 1", "0|é|1"},
	{"decomposed", "0 e\u0301 1", "0|é|1"},
	{"an arrow as a label", "a -> b\n", "a|->|b"},
	{"two integers first", "0 1 a\n1 0 b\n", "0|1|a|1|0|b"},
	{"an index column", "0\t1\ta\n1\t2\tcall_i\t7\n", "0|a|1|1|call_i_7|2"},
	{"an index column, with names", "p q a\n\nq r call_i 7\nr p b", "p|a|q|q|call_i_7|r|r|b|p"},
	{"an index column, label second", "0 a 1\n1 call_i 2 7\n", "0|a|1|1|call_i_7|2"},
	{"an index column, with commas", "0,1,f_i,3\n1,2,a,\n", "0|f_i_3|1|1|a|2"},
	{"a title and further columns", "Calls, March\n\nid,source,target,label,note\n1,0,1,a,\n#2,1,2,b,\"x,\ny\"\n", "0|a|1|1|b|2"},
	{"a padded title", "Calls,,\nsource,label,target\n0,a,1\n", "0|a|1"},
	{"a header's words as an edge", "0 a 1\nfrom label to\n", "0|a|1|from|label|to"},
	{"joined files", "from,label,to\n0,a,1\nfrom,label,to\n1,b,2\n", "0|a|1|1|b|2"},
	{"a separator line", "sep=|\r\n0|a b|1\r\n", "0|a b|1"},
	{"a separator line and a header", "sep=;\r\nsource;target;label\r\n0;1;a\r\n", "0|a|1"},
	{"a data frame", "\tsource\ttarget\tlabel\tindex\n0\tp\tq\tf_i\t3.0\n1\tq\tr\ta b\t\n", "p|f_i_3|q|q|a b|r"},
	{"Gephi", "Source,Target,Type,Id,Label\np,q,Directed,0,a\n", "p|a|q"},
	{"N-Triples", "# c\n<u:s><u:p>_:b.\n_:b <u:\\u0070> \"A \\\"b\\\"\"@EN . # c\n_:b <u:p> \"x\" <u:g> .\n_:b <u:p> \"<u:s>\" .\n_:b <u:p> \"1\"^^<u:int>.",
		`<u:s>|<u:p>|_:b|_:b|<u:p>|"A "b""@en|_:b|<u:p>|x|_:b|<u:p>|"<u:s>"|_:b|<u:p>|"1"^^<u:int>`},
	{"DOT", "// c\ndigraph g {\n rankdir=LR; node [label=x]\n 0 -> 1 [label=\"a\"];\n 1:n -> 2 -> -3 [color=red, label=b]\n 4 }", "0|a|1|1|b|2|2|b|-3"},
	{"bare DOT", "607->605[label=\"cp--0\"]\n605 -> 607[label=b]\n", "607|cp--0|605|605|b|607"},
	{"DOT's defaults", "DiGraph {a->b; edge[label=x] {edge[label=y] a->b} a->{b c} subgraph s{d} subgraph s{e}->a}", "a||b|a|y|b|a|x|b|a|x|c|e|x|a|d|x|a"},
	{"DOT's strings", "/* c\n*/ digraph \"g\" {\"a\\\"\" + \"b\" -> <x<i>y</i>> [label=\"l\\\nm\"]}", `a"b|lm|x<i>y</i>`},
	{"undirected DOT", "graph {a -- b [label=x]}", "a|x|b|b|x|a"},
	{"strict DOT", "strict digraph {a->b [label=x] a->b [label=y] a->b}", "a|y|b"},
	{"UTF-16", "\xff\xfe0\x00 \x00a\x00 \x001\x00", "0|a|1"},
}

func TestRead(t *testing.T) {
	for _, c := range graphTexts {
		for _, text := range []string{c.text, gzipped(t, c.text)} {
			graph, err := Read(strings.NewReader(text), ReadOptions{})
			if err != nil {
				t.Errorf("%s: %v", c.name, err)
			} else if got := strings.Join(namedEdges(graph), "|"); got != c.want {
				t.Errorf("%s: got %s, want %s", c.name, got, c.want)
			}
		}
	}
}

func TestReadWithLabelLastAndIntegers(t *testing.T) {
	graph, err := Read(strings.NewReader("10 9 a\n9 -1 b\n"), ReadOptions{LabelLast: true})
	if err != nil {
		t.Fatal(err)
	}
	ten, _ := graph.Vertex("10")
	if want := []Edge{{From: 2, Label: "a", To: 1}, {From: 1, Label: "b", To: 0}}; !slices.Equal(graph.Edges(), want) || ten != 2 {
		t.Errorf("got %v on %v, want %v", graph.Edges(), graph.Vertices(), want)
	}
}

func TestReadRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"0 a 1\n\n1 2\n":           `g.txt:3: expected three fields, "from label to", but found ["1" "2"]`,
		"0 a 1 0.5":                "g.txt:1: expected three fields",
		"0,a,1\n1,,2":              "g.txt:2: expected three fields",
		"0 a 1\n1 \x00 2":          "g.txt:2: this is not text",
		"\x1f\x8b\x08\x00":         "compressed",
		strings.Repeat("x", 2<<20): "g.txt:1: the line is longer than the limit",

		"0 1 f_i 3\n1 2 f_i\n":                             "g.txt:2: the label ends in _i but has no index",
		"0 1 f_i 3\n1 2 f_i x\n":                           "g.txt:2: expected three fields",
		"from,to,label,index\n0,1,f_i,\n":                  "g.txt:2: the label ends in _i, but its index",
		"0,a,1,note\n":                                     "needs a header",
		"from,label,to,note\n0,a,1,\"x\n1,b,2,y\n":         "g.txt:2: a quote that opens here is not closed",
		"from,label,to,note\n0,a,1,x,y\n":                  "g.txt:2: the header has 4 columns",
		"from,label,to,note\n0,,1,x\n":                     "g.txt:2: expected from, label and to",
		"<u:s> <u:p> <u:o> .\n<u:s> <u:p> \"x .\n":         "g.txt:2: the literal",
		"<u:s> <u:p> <u:o> .\n<u:s> <u:p> <u:o> ;\n":       "g.txt:2: expected a full stop",
		"<u:s> <u:p> <u:o> .\n<u:s> <u:p> \"\\q\" .":       "g.txt:2: \\q does not begin with an escape",
		"@prefix x: <u:> .\n":                              "this is Turtle",
		"<?xml version=\"1.0\"?>\n":                        "this is XML",
		"{\"nodes\": []}":                                  "this is JSON",
		"%%MatrixMarket matrix coordinate pattern general": "must be named after its label",
		"digraph {\na -> b [label=x]\n":                    "g.txt:2: expected }, but found the end of the file",
		"digraph {\na -- b }":                              "g.txt:2: expected ->",
		"digraph {\na -> \"b\n\n}":                         "g.txt:2: a string that opens here is not closed",
		"digraph {}\ndigraph {}":                           "g.txt:2: expected the end of the file",
		"digraph " + strings.Repeat("{", 1000):             "nested deeper than the limit",
	} {
		if _, err := Read(strings.NewReader(text), ReadOptions{Name: "g.txt"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
	var limit *chart.LimitError
	if _, err := Read(strings.NewReader(strings.Repeat("0 a 1\n", 1000)), ReadOptions{MaxMemory: 4096}); !errors.As(err, &limit) {
		t.Errorf("got %v, want the memory limit", err)
	}
}

func TestReadGuessesTheOrder(t *testing.T) {
	for text, want := range map[string]string{"0 1 a\n": "0|a|1", "0 a 1\n": "0|a|1", "p q r\n": "p|q|r"} {
		if graph, err := Read(strings.NewReader(text), ReadOptions{GuessOrder: true}); err != nil || strings.Join(namedEdges(graph), "|") != want {
			t.Errorf("%q: got %v, %v; want %s", text, graph, err, want)
		}
	}
}

func TestIntegerNamesOfEverySize(t *testing.T) {
	graph, err := Read(strings.NewReader("5000000000 a 7\n07 a 999999999\n-2 a 300000\n0 a 7\n"), ReadOptions{})
	want := []string{"-2", "0", "7", "07", "300000", "999999999", "5000000000"}
	if err != nil || !slices.Equal(graph.Vertices(), want) {
		t.Fatalf("got %v, %v; want %v", graph, err, want)
	}
	for number, name := range want {
		if got := graph.AddVertex(name); got != number {
			t.Errorf("%s has the number %d, want %d", name, got, number)
		}
	}
}

const matrixBanner = "%%MatrixMarket matrix coordinate pattern general\n%%GraphBLAS type bool\n"

func TestReadFolder(t *testing.T) {
	graph, err := ReadFolder(fstest.MapFS{
		"graph/alloc.mtx":     {Data: []byte(matrixBanner + "9 9 2\n0 1\n8 0\n")},
		"graph/load_5.mtx.gz": {Data: []byte(gzipped(t, "%%MatrixMarket matrix coordinate real symmetric\n9 9 2\n9 1 0.5\n2 1 0\n"))},
		"graph/._alloc.mtx":   {Data: []byte("\x00")},
		"README":              {},
	}, ReadOptions{})
	if want := "0|alloc|1|8|alloc|0|9|load_5|1|1|load_5|9"; err != nil || strings.Join(namedEdges(graph), "|") != want {
		t.Errorf("got %v, %v; want %s", graph, err, want)
	}
	for text, want := range map[string]string{
		"0 1\n":                       "a.mtx:1: expected \"%%MatrixMarket",
		matrixBanner + "2 2\n":        "a.mtx:3: expected the numbers of rows",
		matrixBanner + "2 2 2\n0 1\n": "a.mtx:4: the file ends after 1 of its 2 entries",
		matrixBanner + "2 2 0\n0 1\n": "a.mtx:4: the file has more than",
		matrixBanner + "2 2 1\n0 3\n": "a.mtx:4: the entry (0, 3) is outside",
		matrixBanner + "2 2 1\n0 x\n": "a.mtx:4: expected an entry of 2 numbers",
	} {
		if _, err := ReadFolder(fstest.MapFS{"a.mtx": {Data: []byte(text)}}, ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if _, err := ReadFolder(fstest.MapFS{"a.txt": {}}, ReadOptions{Name: "d"}); err == nil || !strings.Contains(err.Error(), "d: the folder has no MatrixMarket file") {
		t.Errorf("got %v for a folder without matrices", err)
	}
}

// fuzzFormat checks that a text with the given opening is read into a sound
// graph, or refused with a line number.
func fuzzFormat(f *testing.F, opening string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		graph, err := Read(strings.NewReader(opening+text), ReadOptions{Name: "g.mtx", MaxMemory: 8 << 20})
		if err != nil {
			if _, limit := errors.AsType[*chart.LimitError](err); !limit && !strings.HasPrefix(err.Error(), "g.mtx:") {
				t.Fatalf("%v names no line", err)
			}
			return
		}
		for _, e := range graph.Edges() {
			if to, _ := graph.Vertex(graph.Vertices()[e.To]); to != e.To {
				t.Fatalf("%v ends at a vertex whose name is that of %d", e, to)
			}
		}
	})
}

func FuzzDOT(f *testing.F) {
	fuzzFormat(f, "digraph {", `a->{b c}[label="x\"y"] /* */ edge[label=<b>]; subgraph s{d:e}->"f"+"g"}`)
}

func FuzzTriples(f *testing.F) {
	fuzzFormat(f, "<u:s> <u:p> <u:o> .\n", `_:b <u:\u0070> "x\n"@en <u:g> . # c`, `<a><b>"1"^^<c>.`)
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, "%%MatrixMarket matrix coordinate ", "pattern general\n2 2 1\n0 1\n", "real symmetric\n% c\n2 2 1\n1 2 1e3\n")
}

func FuzzWideTable(f *testing.F) {
	fuzzFormat(f, "id,from,to,label,index\n", "1,p,q,f_i,3\n\"a\nb\",q,r,a,\n")
}

// FuzzRead checks that whatever is read reads the same again from quotes.
func FuzzRead(f *testing.F) {
	for _, c := range graphTexts {
		f.Add([]byte(c.text), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, labelLast bool) {
		graph, err := Read(bytes.NewReader(data), ReadOptions{LabelLast: labelLast})
		if err != nil {
			return
		}
		want, text := namedEdges(graph), "from label to\n"
		if slices.ContainsFunc(want, func(field string) bool {
			return field == "" || strings.ContainsAny(field, "\n\r\x00[") || field != textio.Clean(field)
		}) {
			return // only other formats can hold these
		}
		for i, field := range want {
			text += `"` + strings.ReplaceAll(field, `"`, `""`) + `"` + "  \n"[i%3:i%3+1]
		}
		again, err := Read(strings.NewReader(text), ReadOptions{})
		if err != nil || !slices.Equal(namedEdges(again), want) {
			t.Fatalf("%q does not read back: %v", text, err)
		}
	})
}
