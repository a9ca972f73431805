package randgram

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// Probabilities returns g with a weight from 1 down to 1e-40 on each rule, and now
// and then 0. No cycle improves a tree, but sums over trees may diverge.
func Probabilities(r *rand.Rand, g *grammar.Grammar) *grammar.Grammar {
	return WithWeights(g, probabilities(r, g))
}

// Summable is [Probabilities] with weights for which every sum over trees converges
// well: those of a head's rules without terminals add up to at most 0.9.
func Summable(r *rand.Rand, g *grammar.Grammar) *grammar.Grammar {
	weights, sums := probabilities(r, g), make([]float64, len(g.Nonterminals()))
	for i, rule := range g.Rules() {
		if !HasTerminal(rule) {
			sums[rule.Head] += weights[i]
		}
	}
	for i, rule := range g.Rules() {
		if !HasTerminal(rule) && sums[rule.Head] > 0.9 {
			weights[i] *= 0.9 / sums[rule.Head]
		}
	}
	return WithWeights(g, weights)
}

// Costs returns g with a cost on each rule. Ties and cycles that cost nothing are
// common. Only a rule with a terminal, which is in no cycle, can be negative.
func Costs(r *rand.Rand, g *grammar.Grammar) *grammar.Grammar {
	costs, whole, signed := make([]float64, len(g.Rules())), r.IntN(2) == 0, r.IntN(4) == 0
	for i, rule := range g.Rules() {
		if costs[i] = math.Pow(10, 6*r.Float64()-3); whole {
			costs[i] = float64(r.IntN(4))
		}
		if signed && HasTerminal(rule) && r.IntN(2) == 0 {
			costs[i] = 0 - costs[i] // never −0
		}
	}
	return WithWeights(g, costs)
}

// HasTerminal reports whether a rule takes a token of its own.
func HasTerminal(rule grammar.Rule) bool {
	return slices.ContainsFunc(rule.Body, grammar.Symbol.IsTerminal)
}

// probabilities makes none, some or all of the weights tiny, so that neighbouring
// items can differ by more than a float64 spans.
func probabilities(r *rand.Rand, g *grammar.Grammar) []float64 {
	weights, tiny := make([]float64, len(g.Rules())), [...]float64{0, 0.2, 0.5, 1}[r.IntN(4)]
	for i := range weights {
		switch chance := r.IntN(40); {
		case chance == 0:
		case chance < 4:
			weights[i] = 1
		case r.Float64() >= tiny:
			weights[i] = 1 - r.Float64()
		case chance < 16:
			weights[i] = 1e-40
		default:
			weights[i] = math.Pow(10, -40*r.Float64())
		}
	}
	return weights
}

// WithWeights returns g with a weight for each rule. Its symbols keep their
// numbers, so the same tokens fit.
func WithWeights(g *grammar.Grammar, weights []float64) *grammar.Grammar {
	var builder grammar.Builder
	for _, name := range g.Nonterminals() {
		builder.Nonterminal(name)
	}
	for _, text := range g.Terminals() {
		builder.Terminal(text)
	}
	builder.SetStart(g.Start())
	for i, rule := range g.Rules() {
		builder.AddWeighted(weights[i], rule.Head, rule.Body...)
	}
	result, err := builder.Build()
	if err != nil {
		panic(err) // they are the rules of a grammar, with finite weights
	}
	return result
}
