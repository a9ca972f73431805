package valiant

import (
	"fmt"
	"slices"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

// BenchmarkLargeGrammars fills whole charts in which most blocks hold few items.
func BenchmarkLargeGrammars(b *testing.B) {
	flights, sentences, _ := atis(b)
	c := corpusGrammar(b, "ansi_c/ansi_c.cfg")
	for _, w := range []struct {
		name    string
		grammar *grammar.Grammar
		tokens  []grammar.Token
	}{{"atis", flights, slices.Concat(sentences...)}, {"c", c, cProgram(b, c, "c3")}, {"c1", c, cProgram(b, c, "c1")[2000:]}} {
		for _, n := range []int{128, 512} {
			for _, e := range []chart.Engine{Engine{}, classic.Rows{}, classic.Dots{}} {
				b.Run(fmt.Sprintf("input=%s/n=%d/algo=%s", w.name, n, e.Name()), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						mustFill(b, e, w.grammar, w.tokens[:n], chart.Options{Threads: 1})
					}
				})
			}
		}
	}
}
