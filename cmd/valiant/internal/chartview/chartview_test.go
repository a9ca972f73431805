package chartview

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// newBuilder starts a chart of n tokens whose symbols have these names.
func newBuilder(t testing.TB, n int, names ...string) *chart.Builder {
	var rules grammar.Builder
	for _, name := range names {
		rules.Add(rules.Nonterminal(name))
	}
	g, err := rules.Build()
	if err != nil {
		t.Fatal(err)
	}
	return chart.NewBuilder(g, slices.Repeat([]grammar.Token{grammar.Unknown}, n))
}

func randomChart(t testing.TB, n, items int, names ...string) *chart.Chart {
	random, b := rand.New(rand.NewPCG(1, uint64(n))), newBuilder(t, n, names...)
	for range min(items, n*n) {
		from := random.IntN(n)
		b.Add(grammar.Symbol(random.IntN(len(names))), from, from+1+random.IntN(n-from))
	}
	return b.Chart()
}

func written(write func(*bufio.Writer)) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	write(w)
	_ = w.Flush()
	return text.String()
}

func TestTriangleAlignsWideAndCombiningCharacters(t *testing.T) {
	b := newBuilder(t, 3, "文", "Ne\u0301", "V P")
	b.Add(0, 0, 3)
	b.Add(1, 0, 1)
	b.Add(0, 0, 1)
	b.Add(2, 1, 3)
	got := written(NewTriangle(b.Chart(), []string{"彼女", "e\u0301", "\x1b"}, 80).Write)
	want := strings.ReplaceAll(`
  ┌───────┐
3 │ 文    │
  ├───────┼───────┐
2 │       │ "V P" │
  ├───────┼───────┼────────┐
1 │ 文 Ne' │       │        │
  └───────┴───────┴────────┘
    彼女    e'       "\x1b"
  0       1       2        3
`[1:], "'", "\u0301")
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTriangleWrapsWithoutLosingSymbols(t *testing.T) {
	c := randomChart(t, 11, 300, "Alpha", "Beta", "Gamma", "Delta")
	for _, width := range []int{1, 92, 130, 500} {
		triangle := NewTriangle(c, slices.Repeat([]string{"x"}, 11), width)
		text, longest := written(triangle.Write), 0
		for line := range strings.SplitSeq(text, "\n") {
			longest = max(longest, uniseg.StringWidth(line))
		}
		if longest != triangle.Width() || longest > max(width, 93) {
			t.Errorf("width %d: the longest line has %d columns and Width says %d", width, longest, triangle.Width())
		}
		if got := strings.Count(text, "a "); int64(got) != c.Items() {
			t.Errorf("width %d: %d symbols shown of %d", width, got, c.Items())
		}
	}
}

func TestJSONHoldsExactlyTheChart(t *testing.T) {
	type cell struct {
		From, To int
		Symbols  []string
	}
	for _, n := range []int{0, 1, 63, 64, 130} {
		c := randomChart(t, n, 2000, "S", `"\<`, "名\n")
		want := []cell{}
		for from := range n {
			for to := from + 1; to <= n; to++ {
				var names []string
				for _, symbol := range c.Cell(from, to) {
					names = append(names, c.Grammar().Name(symbol))
				}
				if names != nil {
					want = append(want, cell{from, to, names})
				}
			}
		}
		var got []cell
		text := written(func(w *bufio.Writer) { _ = WriteJSON(t.Context(), w, c) })
		if err := json.Unmarshal([]byte(text), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("n = %d: %d cells, want %d, or they differ; error %v", n, len(got), len(want), err)
		}
	}
}

func TestStreamsStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, write := range []func(context.Context, *bufio.Writer, *chart.Chart) error{WriteJSON, WriteList} {
		if err := write(ctx, bufio.NewWriter(io.Discard), randomChart(t, 9, 9, "S")); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestDensityCountsEveryItemAndSpanInItsBin(t *testing.T) {
	for _, n := range []int{0, 1, 64, 65, 300} {
		c := randomChart(t, n, 5000, "A", "B")
		for _, side := range []int{1, 2, 4, 9, 100, 1000} {
			for _, symbol := range []grammar.Symbol{AllSymbols, 1} {
				d := NewDensity(c, symbol, side)
				items, spans := make([]int64, d.Side*d.Side), make([]int64, d.Side*d.Side)
				for item := range c.All() {
					if symbol == AllSymbols || symbol == item.Symbol {
						items[item.From/d.Bin*d.Side+item.To/d.Bin]++
					}
				}
				for to := range n + 1 {
					for from := range to {
						spans[from/d.Bin*d.Side+to/d.Bin]++
					}
				}
				picture := d.Image(2)
				for i := range spans {
					row, col := i/d.Side, i%d.Side
					level := picture.ColorIndexAt(2*col+1, 2*row+1)
					if d.counts[i] != items[i] || d.spans(row, col) != spans[i] ||
						(level == outside) != (spans[i] == 0) || (level >= faintest) != (items[i] > 0) {
						t.Fatalf("n = %d, side %d, bin %d,%d: %d items in %d spans at level %d, want %d in %d",
							n, side, row, col, d.counts[i], d.spans(row, col), level, items[i], spans[i])
					}
				}
			}
		}
	}
}

// fullChart holds every span of n tokens, a multiple of 64, in shared rows.
func fullChart(t testing.TB, n int) *chart.Chart {
	b, full, diagonal := newBuilder(t, n, "S"), slices.Repeat([]uint64{^uint64(0)}, 64), make([]uint64, 64)
	for r := range diagonal {
		diagonal[r] = ^uint64(1) << r
	}
	last := slices.Repeat([]uint64{1}, 64)
	for from := 0; from < n; from += 64 {
		b.AddBlock(chart.Block{From: from, To: from, Rows: diagonal})
		for to := from + 64; to < n; to += 64 {
			b.AddBlock(chart.Block{From: from, To: to, Rows: full})
		}
		b.AddBlock(chart.Block{From: from, To: n, Rows: last})
	}
	return b.Chart()
}

func TestFullChartIsEvenToItsEdges(t *testing.T) {
	for i, level := range NewDensity(fullChart(t, 256), AllSymbols, 32).Image(1).Pix {
		if level != outside && level != strongest {
			t.Fatalf("bin %d has level %d", i, level)
		}
	}
}

func TestPicturesAreWellFormed(t *testing.T) {
	for _, n := range []int{0, 1, 700} {
		d := NewDensity(randomChart(t, n, 100, "S"), AllSymbols, 256)
		var bitmap, vector bytes.Buffer
		if err := errors.Join(d.WritePNG(&bitmap), d.WriteSVG(&vector)); err != nil {
			t.Fatal(err)
		}
		var svg struct {
			Width int `xml:"width,attr"`
		}
		picture, err := png.Decode(&bitmap)
		if err := errors.Join(err, xml.Unmarshal(vector.Bytes(), &svg)); err != nil {
			t.Fatalf("n = %d: %v", n, err)
		}
		if width := picture.Bounds().Dx(); width != svg.Width || width < minMatrix {
			t.Errorf("n = %d: the PNG is %d wide and the SVG %d", n, width, svg.Width)
		}
	}
}

func BenchmarkPicture(b *testing.B) {
	c := fullChart(b, 65536)
	for b.Loop() {
		if err := NewDensity(c, AllSymbols, 1024).WritePNG(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
