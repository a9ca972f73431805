package grammar

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/valiant/valiant/internal/weights"
)

// removeUseless drops the rules that occur in no tree of the start symbol.
func (d *draft) removeUseless(context.Context) error {
	d.removeUnproductive()
	reached := d.view().reachable()
	d.rules = slices.DeleteFunc(d.rules, func(r Rule) bool { return !reached.has(r.Head) })
	return nil
}

func (d *draft) removeUnproductive() {
	productive := d.view().deriving(true)
	d.rules = slices.DeleteFunc(d.rules, func(r Rule) bool {
		return slices.ContainsFunc(r.Body, func(s Symbol) bool { return !s.IsTerminal() && !productive.has(s) })
	})
}

// isolateTerminals replaces each terminal that does not stand alone by a new
// nonterminal that derives just it.
func (d *draft) isolateTerminals(context.Context) error {
	wrappers := map[Symbol]Symbol{}
	for r := range len(d.rules) {
		if len(d.rules[r].Body) < 2 {
			continue
		}
		body := slices.Clone(d.rules[r].Body)
		for i, s := range body {
			if !s.IsTerminal() {
				continue
			}
			if _, ok := wrappers[s]; !ok {
				wrappers[s] = d.newSymbol(wrapperName(d.source.Name(s)))
				d.rules = append(d.rules, Rule{Head: wrappers[s], Body: []Symbol{s}, Weight: d.ring.One()})
			}
			body[i] = wrappers[s]
		}
		d.rules[r].Body = body
	}
	return nil
}

// wrapperName returns T_a for the terminal a, and T_x28 for an opening bracket.
func wrapperName(terminal string) string {
	name := "T_"
	for _, r := range terminal {
		if c := string(r); nltkName(c) == c && r != '/' {
			name += c
		} else {
			name += fmt.Sprintf("x%02X", r)
		}
	}
	return name
}

// splitLongRules turns A → X Y Z into A → H Z and H → X Y, as [Binary] does.
// It cannot use that form, whose pairs have neither weights nor names, and whose
// unit relation has absorbed the empty rules that a later step must show.
func (d *draft) splitLongRules(context.Context) error {
	helpers := map[[2]Symbol]Symbol{}
	for r := range len(d.rules) {
		rule := d.rules[r]
		last := len(rule.Body) - 1
		if last < 2 {
			continue
		}
		prefix := rule.Body[0]
		for _, s := range rule.Body[1:last] {
			pair := [2]Symbol{prefix, s}
			if _, ok := helpers[pair]; !ok {
				helpers[pair] = d.newSymbol(d.names[rule.Head])
				d.rules = append(d.rules, Rule{Head: helpers[pair], Body: pair[:], Weight: d.ring.One()})
			}
			prefix = helpers[pair]
		}
		d.rules[r].Body = []Symbol{prefix, rule.Body[last]}
	}
	return nil
}

// removeEmptyRules adds to each rule its variants without nullable symbols,
// weighted by what the omitted symbol gives to the empty string.
//
// In a PCFG each nonterminal is then conditioned on deriving something: its
// rules are divided by that probability and its uses multiplied by it. The
// factors cancel in every tree, and the rules sum to 1 again.
func (d *draft) removeEmptyRules(ctx context.Context) error {
	nullable := d.view().deriving(false)
	if nullable.has(d.start) && d.startIsUsed() {
		old := d.newStart()
		d.rules = append(d.rules, Rule{Head: d.start, Body: []Symbol{old}, Weight: d.ring.One()})
		nullable.add(d.start)
	}
	empty, err := d.totals(ctx, func(r Rule) bool { return !slices.ContainsFunc(r.Body, Symbol.IsTerminal) })
	if err != nil {
		return err
	}
	nonEmpty := func(s Symbol) float64 {
		if s.IsTerminal() || s == d.start || empty[s] >= 1 {
			return 1
		}
		return 1 - empty[s]
	}
	kept := shortRules{ring: d.ring}
	keep := func(head Symbol, body []Symbol, weight float64) {
		if d.proper {
			for _, s := range body {
				weight *= nonEmpty(s)
			}
			weight /= nonEmpty(head)
		}
		kept.add(head, body, weight)
	}
	for _, rule := range d.rules {
		if len(rule.Body) > 0 {
			keep(rule.Head, rule.Body, rule.Weight)
		}
		for i, s := range rule.Body {
			if len(rule.Body) == 2 && nullable.has(s) {
				keep(rule.Head, rule.Body[1-i:2-i], d.ring.Times(rule.Weight, empty[s]))
			}
		}
	}
	if nullable.has(d.start) {
		keep(d.start, nil, empty[d.start])
	}
	d.rules = kept.list
	d.removeUnproductive() // the symbols that derived nothing but the empty string
	return d.checkFinite("empty rules")
}

func isUnitRule(r Rule) bool { return len(r.Body) == 1 && !r.Body[0].IsTerminal() }

// removeUnitRules gives each nonterminal the other rules of all that it reaches
// by unit rules. It works upwards through the cycles of the unit relation, so a
// long chain costs no more than the rules that come out.
func (d *draft) removeUnitRules(ctx context.Context) error {
	byHead := d.rulesByHead()
	children := make([][]int32, len(d.names))
	for _, rule := range d.rules {
		if isUnitRule(rule) {
			children[rule.Head] = append(children[rule.Head], int32(rule.Body[0]))
		}
	}
	total := 0
	for _, cycle := range weights.Components(children) {
		if err := d.closeUnitCycle(ctx, cycle, byHead, &total); err != nil {
			return err
		}
	}
	var rules []Rule
	for _, rule := range d.rules {
		rules = append(rules, byHead[rule.Head]...)
		byHead[rule.Head] = nil
	}
	d.rules = rules
	return d.checkFinite("a cycle of unit rules")
}

// closeUnitCycle rewrites byHead for nonterminals that all derive one another,
// given that those below them are done, and adds their rules to the total.
func (d *draft) closeUnitCycle(ctx context.Context, cycle []int32, byHead [][]Rule, total *int) error {
	place := make(map[Symbol]int32, len(cycle))
	for i, s := range cycle {
		place[Symbol(s)] = int32(i)
	}
	var inner []weights.Edge
	exits := shortRules{ring: d.ring} // the rules by which a derivation leaves the cycle
	for i, s := range cycle {
		for _, rule := range byHead[s] {
			if !isUnitRule(rule) {
				exits.add(rule.Head, rule.Body, rule.Weight)
			} else if j, ok := place[rule.Body[0]]; ok {
				inner = append(inner, weights.Edge{From: int32(i), To: j, Weight: rule.Weight})
			} else {
				for _, below := range byHead[rule.Body[0]] {
					exits.add(rule.Head, below.Body, d.ring.Times(rule.Weight, below.Weight))
				}
			}
			if err := cmp.Or(ctx.Err(), d.checkSize(*total+len(exits.list))); err != nil {
				return err
			}
		}
	}
	if len(inner) == 0 {
		byHead[cycle[0]] = exits.list
		*total += len(exits.list)
		return nil
	}
	byBody := groupByBody(exits.list)
	*total += len(cycle) * len(byBody)
	if err := d.checkSize(*total); err != nil {
		return err
	}
	if !d.source.weighted {
		inner = nil // there is nothing to sum
	}
	system, err := weights.Factor(ctx, d.ring, len(cycle), inner)
	if err != nil {
		return err
	}
	for _, s := range cycle {
		byHead[s] = make([]Rule, 0, len(byBody))
	}
	for _, same := range byBody {
		x := slices.Repeat([]float64{d.ring.Zero()}, len(cycle))
		for _, rule := range same {
			x[place[rule.Head]] = rule.Weight
		}
		if system.Solve(x); !d.source.weighted {
			clear(x)
		}
		for i, s := range cycle {
			byHead[s] = append(byHead[s], Rule{Head: Symbol(s), Body: same[0].Body, Weight: x[i]})
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// groupByBody gathers short rules with equal bodies, in order of first mention.
func groupByBody(rules []Rule) [][]Rule {
	var groups [][]Rule
	places := map[shortKey]int{}
	for _, rule := range rules {
		key := shortKeyOf(0, rule.Body)
		if _, ok := places[key]; !ok {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], rule)
	}
	return groups
}
