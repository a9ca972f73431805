package valiant

import (
	"fmt"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/corpus"
)

func corpusGrammar(t testing.TB, name string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(strings.ToValidUTF8(string(corpus.Read(t, "corpus/"+name)), "?"))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestCases(t *testing.T) {
	for _, c := range corpus.Cases(t, "textbook", "pitfalls") {
		g, err := grammar.Parse(c.Grammar)
		if err != nil {
			t.Fatal(err)
		}
		for sentence, trees := range c.Trees {
			in, err := input.NewTokenizer(g, input.Options{}).Split(sentence)
			if err != nil {
				t.Fatal(err)
			}
			for _, leaf := range []int{0, 1, 2} {
				filled := mustFill(t, Engine{}, g, in.Tokens, chart.Options{Leaf: leaf})
				if filled.Accepted() != (trees != "0") {
					t.Errorf("%s, %q: accepted is %v, with %s trees", c.Name, sentence, filled.Accepted(), trees)
				}
				want := strings.Fields(c.Chart[sentence])
				for item := range filled.All() {
					text := fmt.Sprintf("%s:%d-%d", g.Name(item.Symbol), item.From, item.To)
					if len(want) > 0 && (filled.Items() != int64(len(want)) || !strings.Contains(" "+c.Chart[sentence]+" ", " "+text+" ")) {
						t.Errorf("%s, %q: got %s among %d items, want %v", c.Name, sentence, text, filled.Items(), want)
					}
				}
			}
		}
	}
}

// atis returns the grammar, and the sentences with their published verdicts.
func atis(t testing.TB) (g *grammar.Grammar, sentences [][]grammar.Token, parses []bool) {
	g = corpusGrammar(t, "atis/atis.cfg")
	for line := range strings.Lines(string(corpus.Read(t, "corpus/atis/atis_sentences.txt"))) {
		if count, words, ok := strings.Cut(line, " : "); ok && line[0] != '#' {
			sentences, parses = append(sentences, g.Tokens(strings.Fields(words))), append(parses, count != "0")
		}
	}
	if len(sentences) != 98 {
		t.Fatalf("read %d sentences, want 98", len(sentences))
	}
	return g, sentences, parses
}

func TestATIS(t *testing.T) {
	g, sentences, parses := atis(t)
	var joined []grammar.Token
	for i, tokens := range sentences {
		want := mustFill(t, classic.Rows{}, g, tokens, chart.Options{})
		if mustAgree(t, want, Engine{}, chart.Options{}); want.Accepted() != parses[i] {
			t.Errorf("sentence %d: accepted is %v", i+1, want.Accepted())
		}
		joined = append(joined, tokens...)
	}
	mustAgree(t, mustFill(t, classic.Rows{}, g, joined[:rounds(600)], chart.Options{}), Engine{}, chart.Options{})
}

func cProgram(t testing.TB, g *grammar.Grammar, name string) []grammar.Token {
	return g.Tokens(strings.Fields(string(corpus.Read(t, "corpus/ansi_c/"+name+".tok"))))
}

func TestCPrograms(t *testing.T) {
	g := corpusGrammar(t, "ansi_c/ansi_c.cfg")
	mustAgree(t, mustFill(t, classic.Rows{}, g, cProgram(t, g, "c1"), chart.Options{}), Engine{}, chart.Options{})
	for _, name := range []string{"c1", "c2", "c3"}[:rounds(3)] {
		tokens := cProgram(t, g, name)
		for cut, want := range []bool{true, false} {
			if got := mustFill(t, Engine{}, g, tokens[:len(tokens)-cut], chart.Options{MaxMemory: 512 << 20}).Accepted(); got != want {
				t.Errorf("%s without %d tokens: accepted is %v", name, cut, got)
			}
		}
	}
}

func TestStemsInRNA(t *testing.T) {
	g := corpusGrammar(t, "rna/bio.cfg")
	rows := strings.Split(strings.TrimSpace(string(corpus.Read(t, "corpus/rna/bio_expected.tsv"))), "\n")[1:]
	if len(rows) != 5 {
		t.Fatalf("read %d counts, want 5", len(rows))
	}
	for _, row := range rows {
		fields := strings.Split(row, "\t")
		_, bases, _ := strings.Cut(string(corpus.Read(t, "corpus/rna/"+fields[0]+".fa")), "\n")
		tokens := g.Tokens(strings.Split(strings.ReplaceAll(bases, "\n", ""), ""))
		if count, err := CountMatches(t.Context(), g, Whole(tokens), FindOptions{}); err != nil || fmt.Sprint(count) != fields[2] {
			t.Errorf("%s: got %d matches and error %v, want %s", fields[0], count, err, fields[2])
		}
	}
}

func BenchmarkATIS(b *testing.B) {
	g, sentences, _ := atis(b)
	for b.Loop() {
		for _, tokens := range sentences {
			mustFill(b, Engine{}, g, tokens, chart.Options{})
		}
	}
}

func BenchmarkC(b *testing.B) {
	g := corpusGrammar(b, "ansi_c/ansi_c.cfg")
	tokens := cProgram(b, g, "c3")
	b.ReportAllocs()
	for b.Loop() {
		mustFill(b, Engine{}, g, tokens, chart.Options{})
	}
}
