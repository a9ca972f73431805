package graph

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"
)

func TestSetsAgainstBits(t *testing.T) {
	const columns = 3*blockColumns + 100
	r, a := rand.New(rand.NewPCG(7, 5)), newAccumulator(columns)
	take := func(want *bitset.BitSet) sum {
		got, seen := a.take(), bitset.New(columns)
		for w, word := range got.words() {
			seen.Words()[w] = word
		}
		probe := r.Int32N(columns)
		if !seen.Equal(want) || uint(got.count) != want.Count() || got.has(probe) != want.Test(uint(probe)) {
			t.Fatalf("got %d columns, want %d", got.count, want.Count())
		}
		for w, word := range want.Words() {
			if word != 0 {
				a.addWord(int32(w), word)
			}
		}
		if again := a.take(); !slices.Equal(again.set, got.set) || again.hash != got.hash {
			t.Fatal("equal sets differ in form")
		}
		return got
	}
	draw := func() (set, *bitset.BitSet) {
		want := bitset.New(columns)
		for range r.IntN(1 << r.IntN(5)) {
			from := r.IntN(columns)
			for column := range min(columns-from, 1+r.IntN(1<<r.IntN(14))) {
				want.Set(uint(from + column))
				a.addColumn(int32(from + column))
			}
		}
		return take(want).set, want
	}
	for range pathTrials(400) {
		x, xBits := draw()
		y, yBits := draw()
		a.add(x)
		a.add(y)
		take(xBits.Union(yBits))
		a.addDifference(x, y)
		take(xBits.Difference(yBits))
		a.addIntersection(x, y)
		take(xBits.Intersection(yBits))
		a.reset()
	}
}
