package grammar

import (
	"context"
	"math"
	"slices"
)

const (
	// properTolerance is how far from 1 NLTK lets a nonterminal's weights sum,
	// less a little for the rounding of that sum.
	properTolerance = 0.01 - 1e-9
	// roundingExcess is how far rounding may lift a weight that should be 1.
	roundingExcess = 1e-12
)

// restoreProper makes the draft a PCFG again without changing the weight of any
// string. The stages keep exact sums at 1, with two exceptions: dropping an
// unproductive rule leaves a deficit, and cycles magnify the error of sums that
// were only near 1.
func (d *draft) restoreProper(ctx context.Context) error {
	if d.hasExcess() {
		if err := d.pushWeights(ctx); err != nil {
			return err
		}
	}
	if deficits := d.deficits(); len(deficits) > 0 {
		sink := d.newSymbol("Lost")
		for _, deficit := range deficits {
			d.rules = append(d.rules, deadEndRule(deficit.Head, sink, deficit.Weight))
		}
		d.rules = append(d.rules, deadEndRule(sink, sink, 1))
	}
	for i, rule := range d.rules {
		if rule.Weight <= 1+roundingExcess {
			d.rules[i].Weight = min(rule.Weight, 1)
		}
	}
	return nil
}

// weightSums returns a rule without a body for each head, with its total weight.
func (d *draft) weightSums() []Rule {
	sums := shortRules{ring: d.ring}
	for _, rule := range d.rules {
		sums.add(rule.Head, nil, rule.Weight)
	}
	return sums.list
}

func (d *draft) hasExcess() bool {
	return slices.ContainsFunc(d.rules, func(r Rule) bool { return r.Weight > 1+roundingExcess }) ||
		slices.ContainsFunc(d.weightSums(), func(sum Rule) bool { return sum.Weight > 1+properTolerance })
}

// deficits returns the heads whose weights fall short of 1, and by how much.
func (d *draft) deficits() []Rule {
	var deficits []Rule
	for _, sum := range d.weightSums() {
		if sum.Weight < 1-properTolerance {
			deficits = append(deficits, Rule{Head: sum.Head, Weight: 1 - sum.Weight})
		}
	}
	return deficits
}

// pushWeights divides each nonterminal's rules by the total weight of its trees
// and multiplies its uses by the same. All then sum to 1, but for the start
// symbol's, which sum to the weight of the language. If a total is infinite
// no PCFG has these weights, and the draft stays as it is.
func (d *draft) pushWeights(ctx context.Context) error {
	total, err := d.totals(ctx, func(Rule) bool { return true })
	if err != nil || slices.Contains(total, math.Inf(1)) {
		return err
	}
	if d.startIsUsed() {
		old := d.newStart()
		for _, rule := range d.rulesByHead()[old] {
			d.rules = append(d.rules, Rule{Head: d.start, Body: rule.Body, Weight: rule.Weight})
		}
	}
	for i := range d.rules {
		rule := &d.rules[i]
		for _, s := range rule.Body {
			if !s.IsTerminal() {
				rule.Weight *= total[s]
			}
		}
		if rule.Head != d.start && total[rule.Head] > 0 {
			rule.Weight /= total[rule.Head]
		}
	}
	return nil
}
