package valiant

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/randgram"
)

// inPieces yields tokens through one reused buffer.
func inPieces(tokens []grammar.Token, size int) Text {
	return func(yield func([]grammar.Token, error) bool) {
		buffer := make([]grammar.Token, size)
		for piece := range slices.Chunk(tokens, size) {
			if !yield(buffer[:copy(buffer, piece)], nil) {
				return
			}
		}
	}
}

func TestFindIsTheChartCutToTheBand(t *testing.T) {
	defer func(size int) { minWindow = size }(minWindow)
	total := 0
	for seed := range uint64(rounds(160)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		minWindow = []int{1, 50, 200, 1100}[rng.IntN(4)]
		g := randgram.Grammar(rng)
		tokens := randgram.Input(rng, g, rng.IntN([]int{20, 300, 300, 1500}[rng.IntN(4)]))
		length := []int{0, 1, 2, 9, 63, 64, 65, 130, 600, math.MaxInt}[rng.IntN(10)]
		var want, got []Match
		for item := range mustFill(t, classic.Rows{}, g, tokens, chart.Options{}).All() {
			if item.Symbol == g.Start() && (length == 0 || item.To-item.From <= length) {
				want = append(want, Match{int64(item.From), int64(item.To)})
			}
		}
		opts := FindOptions{
			MaxLength: length,
			Engine:    []chart.Engine{nil, nil, Engine{}, classic.Rows{}}[rng.IntN(4)],
			Options:   chart.Options{Leaf: []int{0, 0, 16, 256}[rng.IntN(4)], Kernel: boolmat.Kernel(rng.IntN(4))},
		}
		text := inPieces(tokens, 1+rng.IntN(400))
		for match, err := range Find(t.Context(), g, text, opts) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, match)
		}
		count, err := CountMatches(t.Context(), g, text, opts)
		if err != nil || !slices.Equal(got, want) || count != int64(len(want)) {
			t.Fatalf("seed %d: listed %d and counted %d matches (error %v), want %d", seed, len(got), count, err, len(want))
		}
		total += len(want)
	}
	if total == 0 {
		t.Fatal("no text had a match")
	}
}

func TestOnlyABandLiftsTheTokenLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("a million tokens")
	}
	f, n := family.Full(), chart.MaxTokens+5
	text := inPieces(f.Input(n, 1), 5000)
	if count, err := CountMatches(t.Context(), f.Grammar, text, FindOptions{MaxLength: 2, Options: chart.Options{MaxMemory: 4 << 20}}); err != nil || count != int64(2*n-1) {
		t.Errorf("got %d matches and error %v, want %d", count, err, 2*n-1)
	}
	var limit *chart.LimitError
	if _, err := CountMatches(t.Context(), f.Grammar, text, FindOptions{}); !errors.As(err, &limit) || limit.Resource != chart.Tokens {
		t.Errorf("with no band: got %v", err)
	}
}

func TestFindStopsWithItsTextOrItsCaller(t *testing.T) {
	f, broken := family.Full(), errors.New("broken text")
	failing := func(yield func([]grammar.Token, error) bool) { yield(nil, broken) }
	if _, err := CountMatches(t.Context(), f.Grammar, failing, FindOptions{MaxLength: 5}); !errors.Is(err, broken) {
		t.Errorf("got %v, want the text's error", err)
	}
	endless := func(yield func([]grammar.Token, error) bool) {
		for piece := f.Input(1000, 1); yield(piece, nil); {
			continue
		}
	}
	for match, err := range Find(t.Context(), f.Grammar, endless, FindOptions{MaxLength: 5}) {
		if err != nil || match != (Match{0, 1}) {
			t.Errorf("the first match is %v, with error %v", match, err)
		}
		break
	}
}

func BenchmarkFind(b *testing.B) {
	f := family.RNA()
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			text := Whole(f.Input(n, 1))
			for b.Loop() {
				if _, err := CountMatches(b.Context(), f.Grammar, text, FindOptions{MaxLength: 250}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
