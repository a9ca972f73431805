package grammar

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// A symbolSet holds nonterminals.
type symbolSet struct{ bits *bitset.BitSet }

func (g *Grammar) newSet() symbolSet { return symbolSet{bitset.New(uint(len(g.Nonterminals())))} }

func (set symbolSet) add(s Symbol)      { set.bits.Set(uint(s)) }
func (set symbolSet) has(s Symbol) bool { return !s.IsTerminal() && set.bits.Test(uint(s)) }

// Nullable reports whether s derives the empty string.
func (g *Grammar) Nullable(s Symbol) bool {
	g.derived.nullableOnce.Do(func() { g.derived.nullable = g.deriving(false) })
	return g.derived.nullable.has(s)
}

// Productive reports whether s derives any string of terminals, if only the empty one.
func (g *Grammar) Productive(s Symbol) bool {
	g.derived.productiveOnce.Do(func() { g.derived.productive = g.deriving(true) })
	return s.IsTerminal() || g.derived.productive.has(s)
}

// deriving marks the nonterminals that derive a string of terminals, or with
// terminals false the empty string. It takes time linear in the grammar.
func (g *Grammar) deriving(terminals bool) symbolSet {
	marked := g.newSet()
	if !terminals && !slices.ContainsFunc(g.rules, func(r Rule) bool { return len(r.Body) == 0 }) {
		return marked
	}
	missing := make([]int32, len(g.rules)) // unmarked symbols in each body
	type use struct{ symbol, rule int32 }
	all := make([]use, 0, g.Size()-len(g.rules))
	var ready []int32
	for r, rule := range g.rules {
		for _, s := range rule.Body {
			if !s.IsTerminal() {
				all = append(all, use{int32(s), int32(r)})
				missing[r]++
			} else if !terminals {
				missing[r]++
			}
		}
		if missing[r] == 0 {
			ready = append(ready, int32(r))
		}
	}
	uses := group(len(g.Nonterminals()), all, func(u use) (ID, int32) { return ID(u.symbol), u.rule })
	for len(ready) > 0 {
		head := g.rules[ready[len(ready)-1]].Head
		ready = ready[:len(ready)-1]
		if marked.has(head) {
			continue
		}
		marked.add(head)
		for _, r := range uses.of(ID(head)) {
			if missing[r]--; missing[r] == 0 {
				ready = append(ready, r)
			}
		}
	}
	return marked
}

// reachable marks the nonterminals that the start symbol leads to.
func (g *Grammar) reachable() symbolSet {
	bodies := group(len(g.Nonterminals()), g.rules, func(rule Rule) (ID, []Symbol) { return ID(rule.Head), rule.Body })
	reached := g.newSet()
	reached.add(g.start)
	for queue := []Symbol{g.start}; len(queue) > 0; queue = queue[1:] {
		for _, body := range bodies.of(ID(queue[0])) {
			for _, s := range body {
				if !s.IsTerminal() && !reached.has(s) {
					reached.add(s)
					queue = append(queue, s)
				}
			}
		}
	}
	return reached
}
