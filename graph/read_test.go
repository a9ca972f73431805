package graph

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
)

func namedEdges(graph *Graph) []string {
	var fields []string
	for _, e := range graph.Edges() {
		fields = append(fields, graph.Vertices()[e.From], e.Label, graph.Vertices()[e.To])
	}
	return fields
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
	{"UTF-16", "\xff\xfe0\x00 \x00a\x00 \x001\x00", "0|a|1"},
}

func TestRead(t *testing.T) {
	for _, c := range graphTexts {
		graph, err := Read(strings.NewReader(c.text), ReadOptions{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := strings.Join(namedEdges(graph), "|"); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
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
		for i, field := range want {
			text += `"` + strings.ReplaceAll(field, `"`, `""`) + `"` + "  \n"[i%3:i%3+1]
		}
		again, err := Read(strings.NewReader(text), ReadOptions{})
		if err != nil || !slices.Equal(namedEdges(again), want) {
			t.Fatalf("%q does not read back: %v", text, err)
		}
	})
}
