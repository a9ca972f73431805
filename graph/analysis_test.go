package graph

import (
	"bytes"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
	"github.com/valiant/valiant/internal/textio"
)

// An analysisQuery is a row of the table of program analyses.
type analysisQuery struct {
	graph, grammar, start string
	inverse               bool
	pairs                 int64
}

func analysisQueries(t testing.TB) (queries []analysisQuery) {
	_, table, _ := strings.Cut(string(corpus.Read(t, "corpus/analysis/expected.tsv")), "\n")
	for line := range strings.Lines(table) {
		fields := strings.Split(line, "\t")
		pairs, err := strconv.ParseInt(fields[4], 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		queries = append(queries, analysisQuery{fields[0], fields[1], fields[2], fields[3] == "yes", pairs})
	}
	return queries
}

func (q analysisQuery) name() string {
	return "graph=" + strings.ReplaceAll(q.graph, "/", "-") + "/query=" + path.Base(q.grammar) + "/start=" + q.start
}

func (q analysisQuery) read(t testing.TB) (*grammar.Grammar, *Graph) {
	text := corpus.Read(t, "corpus/analysis/"+q.grammar)
	if strings.Contains(q.grammar, ".grammar") {
		text = taintRules(t, text, q.start)
	}
	source, arrowless, err := ReadGrammar(bytes.NewReader(text), grammar.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	graph, err := Read(bytes.NewReader(corpus.Read(t, "corpus/analysis/"+q.graph)), ReadOptions{GuessOrder: arrowless})
	if err != nil {
		t.Fatal(err)
	}
	if q.inverse {
		graph.AddInverse()
	}
	return source.Grammar, graph
}

// taintRules cuts one grammar out of a file that has two, each between braces
// and with a bar before each line.
func taintRules(t testing.TB, data []byte, start string) []byte {
	r, err := textio.Gunzip(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		t.Fatal(err)
	}
	_, rules, _ := strings.Cut(string(data), "{\n| "+start+"\n")
	rules, _, _ = strings.Cut(rules, "}")
	return []byte(strings.ReplaceAll(rules, "| ", "") + "Count:\n" + start)
}

// The rows with millions of pairs are left to BenchmarkAnalysis.
func TestAnalysisCounts(t *testing.T) {
	queries := slices.DeleteFunc(analysisQueries(t), func(q analysisQuery) bool { return q.pairs > 1e6 || testing.Short() && q.pairs > 2e4 })
	if len(queries) < 6 {
		t.Fatalf("only %d queries", len(queries))
	}
	for _, q := range queries {
		g, graph := q.read(t)
		if got := findPaths(t, g, graph, PathOptions{}).Count(); got != q.pairs {
			t.Errorf("%s: %d pairs, want %d", q.name(), got, q.pairs)
		}
	}
}

func TestFromComputesOnlyWhatItNeeds(t *testing.T) {
	g, graph := analysisQuery{graph: "valueflow/art.vfg", grammar: "valueflow/vf.cfg"}.read(t)
	var all, some int64
	whole := findPaths(t, g, graph, PathOptions{Progress: func(found int64) { all = found }})
	part := findPaths(t, g, graph, PathOptions{From: []int{7}, Progress: func(found int64) { some = found }})
	for to := range graph.Vertices() {
		if part.Has(7, to) != whole.Has(7, to) {
			t.Errorf("the two queries differ at %d", to)
		}
	}
	if some == 0 || 100*some > all {
		t.Errorf("one vertex took %d pairs, and all took %d", some, all)
	}
}
