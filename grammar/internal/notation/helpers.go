package notation

import (
	"slices"
	"strconv"
	"strings"
)

// maxDepth is how deep the brackets of EBNF may nest.
const maxDepth = 200

// A helper is a nonterminal that stands for an EBNF group, option or repetition.
type helper struct {
	symbol, owner Symbol
	kind          string
}

const tooDeep = "brackets nest deeper than the limit of %d"

// choices are the bodies of which an expression matches any one.
type choices = [][]Symbol

// newHelper returns a nonterminal that has no name until nameHelpers.
func (d *Draft) newHelper(owner Symbol, kind string) Symbol {
	symbol := Symbol(len(d.Nonterminals.List))
	d.Nonterminals.List = append(d.Nonterminals.List, "")
	d.helpers = append(d.helpers, helper{symbol, owner, kind})
	return symbol
}

// apply makes a helper for an operator on some choices, and returns it as the
// only choice. The rules add no ambiguity of their own.
func (d *Draft) apply(owner Rule, operator string, c choices) choices {
	symbol, kind := Symbol(len(d.Nonterminals.List)), "group"
	var repeated choices
	for _, choice := range c {
		repeated = append(repeated, slices.Concat([]Symbol{symbol}, choice))
	}
	switch operator {
	case "?", "[":
		kind, c = "opt", append(c, nil)
	case "*", "{":
		kind, c = "rep", append(repeated, nil)
	case "+":
		kind, c = "rep", append(repeated, c...)
	}
	d.add(Rule{Head: d.newHelper(owner.Head, kind), Line: owner.Line}, c...)
	return choices{{symbol}}
}

// nameHelpers gives the helpers names such as list_rep1, once all others are known.
func (d *Draft) nameHelpers() {
	const longestStem = 60
	names, counts := &d.Nonterminals, map[string]int{}
	for _, h := range d.helpers {
		owner := names.List[h.owner]
		stem := strings.ToValidUTF8(owner[:min(len(owner), longestStem)], "") + "_" + h.kind
		for taken := true; taken; {
			counts[stem]++
			names.List[h.symbol] = stem + strconv.Itoa(counts[stem])
			_, taken = names.Numbers[names.List[h.symbol]]
		}
		names.Numbers[names.List[h.symbol]] = int32(h.symbol)
	}
}
