package input

import (
	"fmt"
	"math"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// A derivation builds a grammar from a written one, whose nonterminals keep their numbers.
type derivation struct {
	grammar.Builder
	written *grammar.Grammar
	costs   bool

	merged []grammar.Rule
	places map[string]int // in merged, by head and body
}

func newDerivation(written *grammar.Grammar, costs bool) *derivation {
	d := &derivation{written: written, costs: costs, places: map[string]int{}}
	for _, name := range written.Nonterminals() {
		d.Nonterminal(name)
	}
	d.SetStart(written.Start())
	return d
}

// one returns the weight that changes nothing.
func (d *derivation) one() float64 {
	if d.costs {
		return 0
	}
	return 1
}

// newNonterminal returns a nonterminal named stem, with primes if the written grammar has that name.
func (d *derivation) newNonterminal(stem string) grammar.Symbol {
	for _, taken := d.written.Nonterminal(stem); taken; _, taken = d.written.Nonterminal(stem) {
		stem += "'"
	}
	return d.Nonterminal(stem)
}

// merge adds a share of a weight to a rule, new or known. A cost counts whole,
// and the lowest stays.
func (d *derivation) merge(head grammar.Symbol, body []grammar.Symbol, weight, share float64) {
	if !d.costs {
		weight *= share
	}
	key := fmt.Sprint(head, body)
	place, known := d.places[key]
	switch {
	case !known:
		d.places[key] = len(d.merged)
		d.merged = append(d.merged, grammar.Rule{Head: head, Body: slices.Clone(body), Weight: weight})
	case d.costs:
		d.merged[place].Weight = min(d.merged[place].Weight, weight)
	default:
		d.merged[place].Weight = max(min(d.merged[place].Weight+weight, math.MaxFloat64), -math.MaxFloat64)
	}
}

func (d *derivation) finish() *grammar.Grammar {
	for _, rule := range d.merged {
		if d.written.Weighted() {
			d.AddWeighted(rule.Weight, rule.Head, rule.Body...)
		} else {
			d.Add(rule.Head, rule.Body...)
		}
	}
	g, err := d.Build()
	if err != nil {
		panic(err) // the symbols are the builder's, the weights are finite, and no new terminal is in a class
	}
	return g
}
