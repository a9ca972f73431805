package grammar

import "slices"

// Nullable reports whether s derives the empty string.
func (g *Grammar) Nullable(s Symbol) bool {
	g.derived.nullableOnce.Do(func() { g.derived.nullable = g.deriving(false) })
	return !s.IsTerminal() && g.derived.nullable[s]
}

// deriving marks the nonterminals that derive a string of terminals, or with
// terminals false the empty string. It takes time linear in the grammar.
func (g *Grammar) deriving(terminals bool) []bool {
	marked := make([]bool, len(g.nonterminals.list))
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
	uses := group(len(marked), all, func(u use) (ID, int32) { return ID(u.symbol), u.rule })
	for len(ready) > 0 {
		head := g.rules[ready[len(ready)-1]].Head
		ready = ready[:len(ready)-1]
		if marked[head] {
			continue
		}
		marked[head] = true
		for _, r := range uses.of(ID(head)) {
			if missing[r]--; missing[r] == 0 {
				ready = append(ready, r)
			}
		}
	}
	return marked
}
