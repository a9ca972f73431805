package forest

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
)

// The expected logarithms have six decimals.
const published = 1e-6

func corpusGrammar(t testing.TB, name string) *grammar.Grammar {
	return must(grammar.Read(bytes.NewReader(corpus.Read(t, "corpus/"+name)), grammar.ReadOptions{}))(t).Grammar
}

// corpusTable returns the rows under the header.
func corpusTable(t testing.TB, name string) (rows [][]string) {
	for line := range strings.Lines(string(corpus.Read(t, "corpus/"+name))) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return rows[1:]
}

func corpusBases(t testing.TB, name string) string {
	_, bases, _ := strings.Cut(string(corpus.Read(t, "corpus/rna/"+name+".fa")), "\n")
	return strings.Join(strings.Fields(bases), "")
}

func checkProbabilities(t *testing.T, f *Forest, best, total string) {
	t.Helper()
	if got := firstTrees(t, f, 1)[0].LogProb; !near(got, must(strconv.ParseFloat(best, 64))(t), published) {
		t.Errorf("the best tree has %v, want %s", got, best)
	}
	if got := must(f.LogProb(t.Context()))(t); !near(got, must(strconv.ParseFloat(total, 64))(t), published) {
		t.Errorf("the total is %v, want %s", got, total)
	}
}

func TestCases(t *testing.T) {
	for _, c := range corpus.Cases(t, "textbook", "pitfalls") {
		t.Run(c.Name, func(t *testing.T) {
			g := must(grammar.Parse(c.Grammar))(t)
			for text, want := range c.Trees {
				f := forestOf(t, g, text)
				if got := countOf(t, f); got != want {
					t.Errorf("%q has %s trees, want %s", text, got, want)
				}
				listed, err := strconv.Atoi(want)
				if err != nil {
					listed = 100 // infinite, or too many
				}
				if got := len(texts(t, firstTrees(t, f, 100))); got != listed {
					t.Errorf("%q lists %d trees, want %d", text, got, listed)
				}
			}
			for text, want := range c.BestLogProb {
				if got := firstTrees(t, forestOf(t, g, text), 1)[0].LogProb; !near(got, want, published) {
					t.Errorf("the best tree of %q has %v, want %v", text, got, want)
				}
			}
			for text, want := range c.TotalLogProb {
				if got := must(forestOf(t, g, text).LogProb(t.Context()))(t); !near(got, want, published) {
					t.Errorf("the total of %q is %v, want %v", text, got, want)
				}
			}
		})
	}
}

func TestATISCounts(t *testing.T) {
	g, sentences := corpusGrammar(t, "atis/atis.cfg"), 0
	for line := range strings.Lines(string(corpus.Read(t, "corpus/atis/atis_sentences.txt"))) {
		want, text, ok := strings.Cut(strings.TrimSpace(line), " : ")
		if !ok || line[0] == '#' {
			continue
		}
		sentences++
		f := forestOf(t, g, text)
		if got := countOf(t, f); got != want {
			t.Errorf("%q has %s trees, want %s", text, got, want)
		}
		if len(want) <= 3 && strconv.Itoa(len(texts(t, firstTrees(t, f, 1000)))) != want {
			t.Errorf("%q does not list %s trees", text, want)
		}
	}
	if sentences != 98 {
		t.Errorf("%d sentences, want 98", sentences)
	}
}

func TestATIS3(t *testing.T) {
	g := corpusGrammar(t, "atis3/atis3.nltk.pcfg")
	for _, row := range corpusTable(t, "atis3/expected.tsv") {
		f := forestOf(t, g, row[4])
		if got := countOf(t, f); got != row[0] {
			t.Errorf("%q has %s trees, want %s", row[4], got, row[0])
		}
		if row[0] == "0" {
			continue
		}
		checkProbabilities(t, f, row[1], row[2])
		if len(row[0]) > 3 {
			continue
		}
		sum := 0.0
		for _, tree := range firstTrees(t, f, 1000) {
			sum += math.Exp(tree.LogProb)
		}
		if !near(math.Log(sum), must(f.LogProb(t.Context()))(t), 1e-9) {
			t.Errorf("the trees of %q add up to %v, want %s", row[4], math.Log(sum), row[2])
		}
	}
}

func TestG6(t *testing.T) {
	plain, trained := corpusGrammar(t, "rna/g6.cfg"), corpusGrammar(t, "rna/g6.pcfg")
	for _, row := range corpusTable(t, "rna/g6_expected.tsv") {
		name, _, _ := strings.Cut(row[0], "[")
		bases := corpusBases(t, name)[:must(strconv.Atoi(row[1]))(t)]
		if got := countOf(t, forestOf(t, plain, bases)); got != row[2] {
			t.Errorf("%s has %s trees, want %s", row[0], got, row[2])
		}
		checkProbabilities(t, forestOf(t, trained, bases), row[3], row[4])
	}
}

func TestTreeOfCProgram(t *testing.T) {
	f := forestOf(t, corpusGrammar(t, "ansi_c/ansi_c.cfg"), string(corpus.Read(t, "corpus/ansi_c/c1.tok")))
	if len(firstTrees(t, f, 1)) != 1 {
		t.Error("no tree")
	}
}
