package search_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
	"github.com/valiant/valiant/search"
)

type sentence struct {
	tokens []grammar.Token
	best   float64
}

func treebank(t testing.TB, name string) *grammar.Grammar {
	return read(t, string(corpus.Read(t, "corpus/treebank/"+name+".pcfg")))
}

func sentences(t testing.TB, g *grammar.Grammar, name, set string) (all []sentence) {
	lines := strings.Split(string(corpus.Read(t, "corpus/treebank/"+set+".unk.txt")), "\n")
	for _, row := range strings.Split(strings.TrimSpace(string(corpus.Read(t, "corpus/treebank/"+set+".expected.tsv"))), "\n")[1:] {
		var of string
		var line int
		var best float64
		if _, err := fmt.Sscan(row, &of, &line, &best); err != nil {
			t.Fatal(err)
		}
		if strings.HasPrefix(of, name) {
			all = append(all, sentence{g.Tokens(strings.Fields(lines[line-1])), best})
		}
	}
	return all
}

// tally is what a search made of some sentences.
type tally struct{ best, work, coarseWork int64 }

func parseAll(t testing.TB, p *search.Parser, all []sentence) (sum tally) {
	for _, s := range all {
		result := parse(t, p, s.tokens)
		if result.Tree == nil || result.Tree.LogProb > s.best+1e-8 {
			t.Fatalf("got %+v, where the best tree has %v", result, s.best)
		}
		if near(result.Tree.LogProb, s.best) {
			sum.best++
		}
		sum.work, sum.coarseWork = sum.work+result.Work, sum.coarseWork+result.CoarseWork
	}
	return sum
}

func TestTreebankSample(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector makes this slow")
	}
	for _, name := range []string{"plain", "parent"} {
		g := treebank(t, name)
		sample := append(sentences(t, g, name, "dev")[:3], sentences(t, g, name, "test")[:3]...)
		whole := parseAll(t, parser(t, g, search.Options{CountCharts: true}), sample)
		for _, opts := range []search.Options{{Method: search.AStar}, {Method: search.CoarseToFine}, {Method: search.CoarseToFine, Projection: search.DropParents}} {
			got := parseAll(t, parser(t, g, opts), sample)
			misses := map[search.Method]int64{search.CoarseToFine: 1}[opts.Method]
			if got.best < whole.best-misses || whole.best != int64(len(sample)) || name == "parent" && got.work > whole.work/4 {
				t.Errorf("%s, %v: %+v, and the chart %+v", name, opts.Method, got, whole)
			}
		}
		if parseAll(t, parser(t, g, search.Options{Method: search.Agenda}), sample[:1]).best != 1 {
			t.Errorf("%s: the agenda missed the best tree", name)
		}
		parseAll(t, parser(t, g, search.Options{Method: search.CoarseToFine}), sentences(t, g, name, "long")[:1])
	}
}

func TestSharedParser(t *testing.T) {
	g := read(t, "S -> S S [0.2] | 'a' S 'b' [0.3] | 'a' 'b' [0.4] | [0.1]")
	tokens := g.Tokens(strings.Fields("a a b a b b a b"))
	for _, method := range searches {
		p := parser(t, g, search.Options{Method: method})
		want := parse(t, p, tokens)
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				if got, err := p.Parse(t.Context(), tokens, chart.Options{}); err != nil || got.Work != want.Work || got.Tree.String() != want.Tree.String() {
					t.Errorf("%v: got %+v and %v, want %+v", method, got, err, want)
				}
			})
		}
		group.Wait()
	}
}

// BenchmarkTreebank times loading, preparing and parsing, and checks every answer.
// The counts of work come from a pass of their own.
func BenchmarkTreebank(b *testing.B) {
	for _, name := range []string{"plain", "parent"} {
		for _, set := range []string{"dev", "test", "long"} {
			for _, method := range append([]search.Method{search.Chart}, searches...) {
				b.Run(fmt.Sprintf("grammar=%s/set=%s/search=%v", name, set, method), func(b *testing.B) {
					all, exact := sentences(b, treebank(b, name), name, set), method != search.CoarseToFine
					var sum tally
					for b.Loop() {
						sum = parseAll(b, parser(b, treebank(b, name), search.Options{Method: method}), all)
					}
					if method == search.Chart || !exact {
						sum = parseAll(b, parser(b, treebank(b, name), search.Options{Method: method, CountCharts: true}), all)
					}
					if count := int64(len(all)); exact && sum.best < count || set != "long" && sum.best < count*95/100 {
						b.Errorf("only %d of %d trees are the best", sum.best, count)
					}
					b.ReportMetric(float64(sum.best), "best-trees")
					b.ReportMetric(float64(sum.work), "work")
					b.ReportMetric(float64(sum.coarseWork), "coarse-work")
				})
			}
		}
	}
}
