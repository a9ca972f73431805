package family

import (
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

// Dense has every symbol on every span, and no two rules with the same body, so
// that a weighted engine can neither skip a product nor share one.
func Dense() Family {
	return Family{"dense", "random a and b; three symbols on every span, and nine different products",
		build(
			"S -> S S | A B | B A | a | b",
			"A -> A A | S B | B S | a | b",
			"B -> B B | S A | A S | a | b",
		), uniform("a", "b")}
}

// Weighted returns g with probabilities on its rules. Each head's add up to 1, and
// fall from the first rule to the last as 1/2, 1/3, 1/4 and so on do.
func Weighted(g *grammar.Grammar) *grammar.Grammar {
	weights := make([]float64, len(g.Rules()))
	seen, sums := map[grammar.Symbol]float64{}, map[grammar.Symbol]float64{}
	for i, rule := range g.Rules() {
		seen[rule.Head]++
		weights[i] = 1 / (1 + seen[rule.Head])
		sums[rule.Head] += weights[i]
	}
	for i, rule := range g.Rules() {
		weights[i] /= sums[rule.Head]
	}
	return randgram.WithWeights(g, weights)
}
