package classic

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
)

func readGrammar(t testing.TB, text []byte) *grammar.Grammar {
	t.Helper()
	source, err := grammar.Read(bytes.NewReader(text), grammar.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return source.Grammar
}

func TestCases(t *testing.T) {
	for _, c := range corpus.Cases(t, "textbook", "pitfalls") {
		g := readGrammar(t, []byte(c.Grammar))
		tokensOf := func(input string) []grammar.Token {
			if !slices.ContainsFunc(g.Terminals(), func(text string) bool { return len([]rune(text)) > 1 }) {
				input = strings.Join(strings.Split(input, ""), " ")
			}
			return g.Tokens(strings.Fields(input))
		}
		for input, trees := range c.Trees {
			want := fill(t, General{}, g, tokensOf(input), chart.Options{})
			if want.Accepted() != (trees != "0") {
				t.Errorf("%s: %q has %s trees, but accepted is %v", c.Name, input, trees, want.Accepted())
			}
			agree(t, c.Name, want, rivals...)
		}
		for input, items := range c.Chart {
			want := slices.Sorted(strings.FieldsSeq(items))
			for _, engine := range engines {
				var got []string
				for item := range fill(t, engine, g, tokensOf(input), chart.Options{}).All() {
					got = append(got, fmt.Sprintf("%s:%d-%d", g.Name(item.Symbol), item.From, item.To))
				}
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Errorf("%s on %s, %q:\ngot  %v\nwant %v", engine.Name(), c.Name, input, got, want)
				}
			}
		}
	}
}

type sentence struct {
	tokens   []grammar.Token
	accepted bool
}

func readATIS(t testing.TB) (g *grammar.Grammar, sentences []sentence) {
	g = readGrammar(t, corpus.Read(t, "corpus/atis/atis.cfg"))
	for line := range strings.Lines(string(corpus.Read(t, "corpus/atis/atis_sentences.txt"))) {
		if trees, words, ok := strings.Cut(line, " : "); ok && !strings.HasPrefix(line, "#") {
			sentences = append(sentences, sentence{g.Tokens(strings.Fields(words)), trees != "0"})
		}
	}
	if len(sentences) != 98 {
		t.Fatalf("read %d sentences, want 98", len(sentences))
	}
	return g, sentences
}

func TestATIS(t *testing.T) {
	g, sentences := readATIS(t)
	for number, s := range sentences {
		want := fill(t, General{}, g, s.tokens, chart.Options{})
		if want.Accepted() != s.accepted {
			t.Errorf("sentence %d: accepted is %v", number+1, want.Accepted())
		}
		agree(t, fmt.Sprint("sentence ", number+1), want, rivals...)
	}
}

func BenchmarkATIS(b *testing.B) {
	g, sentences := readATIS(b)
	for _, engine := range engines {
		b.Run("algo="+engine.Name(), func(b *testing.B) {
			for b.Loop() {
				for _, s := range sentences {
					fill(b, engine, g, s.tokens, chart.Options{})
				}
			}
		})
	}
}

func TestCPrograms(t *testing.T) {
	g := readGrammar(t, corpus.Read(t, "corpus/ansi_c/ansi_c.cfg"))
	for _, name := range []string{"c1", "c2", "c3"} {
		tokens := g.Tokens(strings.Fields(string(corpus.Read(t, "corpus/ansi_c/"+name+".tok"))))
		c := fill(t, Rows{}, g, tokens, chart.Options{MaxMemory: 256 << 20})
		if !c.Accepted() || c.Has(g.Start(), 0, len(tokens)-1) {
			t.Errorf("%s should be accepted with its last token, and only so", name)
		}
		if len(tokens) < 5000 {
			agree(t, name, c, General{}, Rows{}, Dots{})
		}
		if testing.Short() {
			break
		}
	}
}
