package crosscheck

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

// shortInputs is the number of inputs below the first edge that each grammar gets.
const shortInputs = 3

// An edge is a length at which the engines' storage or recursion changes. Each
// round whose number is first modulo period gets an input on or past it. The
// periods are primes, so that shards get equal shares of the long inputs.
type edge struct{ length, period, first int }

var edges = [...]edge{
	{2048, 9973, 4001},
	{1536, 1999, 700},
	{1024, 997, 101},
	{512, 127, 20},
	{256, 61, 12},
	{128, 23, 8},
	{64, 5, 4},
}

// longLength draws the length of a round's long input, or returns 0 if it has none.
func longLength(r *rand.Rand, number, limit int) int {
	for _, e := range edges {
		if number%e.period != e.first || e.length-2 > limit {
			continue
		}
		if r.IntN(2) == 0 {
			return min(e.length-2+r.IntN(5), limit)
		}
		return min(e.length+1+r.IntN(min(e.length/2, 150)), limit)
	}
	return 0
}

// shortLength draws a length below 62, mostly far below.
func shortLength(r *rand.Rand, limit int) int {
	return min(r.IntN([...]int{6, 12, 12, 12, 20, 20, 36, 62}[r.IntN(8)]), limit)
}

// affordableLength returns the longest input for a grammar of the user's, which
// can be thousands of times the size of a random one.
func affordableLength(g *grammar.Grammar) int {
	const work = 4e8 // rules × spans
	return max(int(math.Sqrt(work/float64(g.Size()+1))), 20)
}

// drawGrammar draws a grammar, mostly a small one. A long input is too costly
// to spend on a chart that hides faults. Half of them get a linear grammar, where
// no second derivation makes up for a lost one, and most others a revealing one.
func (l Limits) drawGrammar(ctx context.Context, r *rand.Rand, long int) (*grammar.Grammar, *randgram.Sampler) {
	nonterminals := 6
	switch chance := r.IntN(200); {
	case long > 300:
		nonterminals = 4
	case chance == 0: // more symbols than a word has bits
		nonterminals = 100
	case chance < 12:
		nonterminals = 20
	}
	linear := long > 0 && r.IntN(2) == 0
	for {
		shape := randgram.DrawShape(r, nonterminals)
		if linear {
			shape.CNF, shape.Linear = false, true
		}
		g, anyWillDo := shape.Grammar(r), long == 0 || r.IntN(30) == 0
		if !anyWillDo && !linear && !l.revealing(ctx, r, g) {
			continue
		}
		sampler := randgram.NewSampler(g, max(long, 64))
		if anyWillDo || sampler.Derives(nearestSentence(sampler, long)) {
			return g, sampler
		}
	}
}

// revealing reports whether some nonterminal covers some but not all of the
// longer spans of a sample. Most random grammars soon cover all or none.
func (l Limits) revealing(ctx context.Context, r *rand.Rand, g *grammar.Grammar) bool {
	const length, span = 20, 12
	const spans = (length - span + 1) * (length - span + 2) / 2
	tokens := randgram.NewSampler(g, length).Input(r, randgram.Sampled, length)
	sample, _, _ := l.fill(ctx, Trial{Engine: referee, Grammar: g, Tokens: tokens})
	if sample == nil {
		return true // the round will meet the same trouble, and report it
	}
	covered := make([]int, len(g.Nonterminals()))
	for item := range sample.All() {
		if item.To-item.From >= span {
			covered[item.Symbol]++
		}
	}
	return slices.ContainsFunc(covered, func(count int) bool { return 0 < count && count < spans })
}

// nearestSentence lowers n a little, if the language then has a sentence of that length.
func nearestSentence(sampler *randgram.Sampler, n int) int {
	for length := n; length >= max(n-3, 1); length-- {
		if sampler.Derives(length) {
			return length
		}
	}
	return n
}

func drawInput(r *rand.Rand, sampler *randgram.Sampler, kind randgram.Kind, n int) []grammar.Token {
	if kind != randgram.Uniform {
		n = nearestSentence(sampler, n)
	}
	return sampler.Input(r, kind, n)
}
