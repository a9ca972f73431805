package valiant

import (
	"fmt"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/family/closedform"
)

// BenchmarkFill is for profiling the engine alone. It verifies each chart that
// has a closed form, so its largest size is also the longest input checked.
func BenchmarkFill(b *testing.B) {
	for _, f := range family.All() {
		for _, n := range []int{16, 64, 128, 1024, 8192, 65536} {
			if n > 8192 && f.Name != "mod3" {
				continue
			}
			b.Run(fmt.Sprintf("family=%s/n=%d", f.Name, n), func(b *testing.B) {
				tokens := f.Input(n, 0)
				var filled *chart.Chart
				b.ReportAllocs()
				for b.Loop() {
					filled, _ = Engine{}.Fill(b.Context(), f.Grammar, tokens, chart.Options{})
				}
				if filled == nil {
					b.Fatal("the input was refused")
				}
				if closedform.Known(f.Name) {
					if err := closedform.Verify(f.Name, filled); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
