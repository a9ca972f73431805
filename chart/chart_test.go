package chart

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/valiant/valiant/grammar"
)

const testSymbols = 3

func testGrammar(t *testing.T) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse("S -> A B\nA -> 'a'\nB ->")
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func randomItems(rng *rand.Rand, n, count int) map[Item]bool {
	items := map[Item]bool{}
	for range count {
		from := rng.IntN(n)
		items[Item{grammar.Symbol(rng.IntN(testSymbols)), from, from + 1 + rng.IntN(n-from)}] = true
	}
	return items
}

// build adds some items singly and some as blocks of their own, which repeat.
func build(g *grammar.Grammar, n int, items map[Item]bool) *Chart {
	b := NewBuilder(g, make([]grammar.Token, n))
	for item := range items {
		if item.To%3 != 0 {
			b.Add(item.Symbol, item.From, item.To)
		}
		if item.To%3 != 1 {
			rows := append(make([]uint64, item.From%64), 1<<(item.To%64))
			b.AddBlock(Block{item.Symbol, item.From &^ 63, item.To &^ 63, rows})
		}
	}
	return b.Chart()
}

func TestLookUpsMatchASet(t *testing.T) {
	g := testGrammar(t)
	for _, n := range []int{1, 5, 63, 64, 65, 128, 150} {
		items := randomItems(rand.New(rand.NewPCG(uint64(n), 0)), n, 4*n)
		c := build(g, n, items)
		want := slices.SortedFunc(maps.Keys(items), func(a, b Item) int {
			return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Symbol, b.Symbol))
		})
		if got := slices.Collect(c.All()); !slices.Equal(got, want) || c.Items() != int64(len(want)) {
			t.Fatalf("n = %d: got %d items %v, want %v", n, c.Items(), got, want)
		}
		if c.Accepted() != items[Item{g.Start(), 0, n}] {
			t.Errorf("n = %d: accepted is %v", n, c.Accepted())
		}
		for from := -1; from <= n+1; from++ {
			var ends [testSymbols][]int
			for to := -1; to <= n+1; to++ {
				var cell []grammar.Symbol
				for symbol := range grammar.Symbol(testSymbols) {
					if items[Item{symbol, from, to}] {
						cell, ends[symbol] = append(cell, symbol), append(ends[symbol], to)
					}
				}
				if got := c.Cell(from, to); !slices.Equal(got, cell) {
					t.Fatalf("n = %d: cell %d-%d is %v, want %v", n, from, to, got, cell)
				}
			}
			for symbol, want := range ends {
				if got := slices.Collect(c.Ends(grammar.Symbol(symbol), from)); !slices.Equal(got, want) {
					t.Fatalf("n = %d: symbol %d from %d ends at %v, want %v", n, symbol, from, got, want)
				}
			}
		}
	}
}

func TestFirstDifferenceIsTheShortest(t *testing.T) {
	g := testGrammar(t)
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(300)
		items, flips := randomItems(rng, n, rng.IntN(30)), randomItems(rng, n, 3)
		a := build(g, n, items)
		if !a.Equal(build(g, n, items)) || a.Equal(build(g, n+1, items)) {
			t.Fatalf("seed %d: equality must hold for the same items and length only", seed)
		}
		for item := range flips {
			if items[item] = !items[item]; !items[item] {
				delete(items, item)
			}
		}
		want := slices.MinFunc(slices.Collect(maps.Keys(flips)), func(a, b Item) int {
			return slices.Compare([]int{a.To - a.From, a.From, int(a.Symbol)}, []int{b.To - b.From, b.From, int(b.Symbol)})
		})
		b := build(g, n, items)
		for _, pair := range [][2]*Chart{{a, b}, {b, a}} {
			if got, differ := pair[0].FirstDifference(pair[1]); !differ || got != want || pair[0].Equal(pair[1]) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, want)
			}
		}
	}
}

func TestEmptyInputFollowsTheStartSymbol(t *testing.T) {
	for start, want := range map[string]bool{"S": false, "B": true} {
		g, _ := testGrammar(t).WithStart(start)
		if got := NewBuilder(g, nil).Chart().Accepted(); got != want {
			t.Errorf("from %s, accepted is %v", start, got)
		}
	}
}

func TestCheckRefusesBadArguments(t *testing.T) {
	g := testGrammar(t)
	for name, err := range map[string]error{
		"length":  Options{}.Check(g, make([]grammar.Token, MaxTokens+1)),
		"token":   Options{}.Check(g, []grammar.Token{1}),
		"leaf":    Options{Leaf: -1}.Check(g, nil),
		"threads": Options{Threads: -1}.Check(g, nil),
		"kernel":  Options{Kernel: 99}.Check(g, nil),
		"isa":     Options{ISA: 99}.Check(g, nil),
	} {
		if err == nil {
			t.Errorf("a bad %s passed", name)
		}
	}
	if err := (Options{}).Check(g, []grammar.Token{0, grammar.Unknown}); err != nil {
		t.Error(err)
	}
}
