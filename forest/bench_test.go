package forest

import (
	"fmt"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
	"github.com/valiant/valiant/valiant"
)

// The benchmarks include filling the chart, and fail past this much memory.
const benchMemory = 1 << 30

func benchForest(b *testing.B, g *grammar.Grammar, tokens []grammar.Token) *Forest {
	c := must(valiant.Engine{}.Fill(b.Context(), g, tokens, chart.Options{MaxMemory: benchMemory}))(b)
	return New(c, Options{MaxMemory: benchMemory})
}

func BenchmarkViterbiATIS3(b *testing.B) {
	rows := corpusTable(b, "atis3/expected.tsv")
	b.ReportAllocs()
	for b.Loop() {
		g := corpusGrammar(b, "atis3/atis3.nltk.pcfg")
		for _, row := range rows {
			trees := firstTrees(b, benchForest(b, g, tokensOf(b, g, row[4])), 1)
			if (len(trees) == 0) != (row[0] == "0") {
				b.Fatalf("%q has %d trees", row[4], len(trees))
			}
		}
	}
}

func BenchmarkG6(b *testing.B) {
	g, bases := corpusGrammar(b, "rna/g6.pcfg"), corpusBases(b, "ssu_ecoli")
	for _, n := range []int{500, len(bases)} {
		tokens := tokensOf(b, g, bases[:n])
		run := func(task string, work func(*testing.B, *Forest)) {
			b.Run(fmt.Sprintf("n=%d/task=%s", n, task), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					work(b, benchForest(b, g, tokens))
				}
			})
		}
		run("best", func(b *testing.B, f *Forest) { firstTrees(b, f, 1) })
		run("best100", func(b *testing.B, f *Forest) { firstTrees(b, f, 100) })
		run("total", func(b *testing.B, f *Forest) { must(f.LogProb(b.Context()))(b) })
		run("count", func(b *testing.B, f *Forest) { countOf(b, f) })
	}
}

func BenchmarkTreeOfCProgram(b *testing.B) {
	g := corpusGrammar(b, "ansi_c/ansi_c.cfg")
	tokens := tokensOf(b, g, string(corpus.Read(b, "corpus/ansi_c/c3.tok")))
	b.ReportAllocs()
	for b.Loop() {
		if len(firstTrees(b, benchForest(b, g, tokens), 1)) != 1 {
			b.Fatal("no tree")
		}
	}
}
