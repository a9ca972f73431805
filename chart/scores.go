package chart

import (
	"context"
	"errors"

	"github.com/valiant/valiant/grammar"
)

// A Scorer fills weighted charts. All scorers give the same scores for the same
// input, but for rounding.
type Scorer interface {
	// Name returns a short lower-case name.
	Name() string
	// Score weighs the items of an input under a weighted grammar. It behaves as
	// [Engine.Fill] does, and refuses work past the memory limit before it starts.
	// Of the options it honours ISA, Leaf, Threads, MaxMemory and Progress.
	Score(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring Scoring, opts Options) (Scores, error)
}

// A Measure says what an item's score is.
type Measure uint8

// The measures. Each is highest for the best, and −Inf where there is no tree.
const (
	Viterbi    Measure = iota // the natural logarithm of the probability of its best tree
	LowestCost                // the cost of its cheapest tree, negated
	Inside                    // the logarithm of the total probability of its trees
	Posterior                 // the logarithm of its expected occurrences in a tree of the input
)

// Scoring says what a [Scorer] is to compute.
type Scoring struct {
	Measure Measure
	// MaxSpan, if above 0, leaves out the trees with a pair of more tokens, its
	// ends included. A pair is the two terminals at the ends of one rule.
	MaxSpan int
}

// Scores is a weighted chart. It is immutable and safe to share.
type Scores interface {
	// Total returns the score of the whole input; for [Posterior], its inside score.
	Total() float64
	// At returns the score of an item. If no parse of the whole input uses the
	// item, that may be too low. A rule of probability 0 adds −1e200 to a
	// [Viterbi] score, so that its trees come last.
	At(symbol grammar.Symbol, from, to int) float64
}

// ErrWeights is wrapped by the error of a [Scorer] that meets a negative
// probability, a cycle that improves a tree each time round, or a sum that
// diverges, even if no parse of the whole input would meet it.
var ErrWeights = errors.New("the weights leave a score undefined")
