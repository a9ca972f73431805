package graph

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/grammar"
)

// An automaton is a grammar as a recursive state machine. Each state stands for
// a language: what can be read from there to the one accepting state. A call
// reads a whole sentence of another state's language.
//
// Calls are what makes a query cubic, so they are kept for true nesting. By
// Arden's rule X → L X | X R | X X | B becomes the loops of (L* B R*)+, and other
// nonterminals are written out in place where that copies little.
type automaton struct {
	states  []state
	start   int32
	entries []int32 // by nonterminal: the state that a call enters, or noState
}

type state struct {
	empty     []int32 // the states reached by reading nothing
	terminals []move  // at most one for a token, in order
	calls     []move  // over nonterminals
	pinned    bool    // its items must get rows of their own
}

// afterCalls returns the tokens that can be read first after a call, and whether
// the accepting state can be reached from there with none.
func (a *automaton) afterCalls(g *grammar.Grammar) (tokens bitset.BitSet, accepts bool) {
	type place struct{ state, inCall int32 } // inCall is 1 within a further call
	var stack []place
	for _, q := range a.states {
		for _, call := range q.calls {
			stack = append(stack, place{call.to, 0})
		}
	}
	seen := bitset.New(uint(2 * len(a.states)))
	for len(stack) > 0 {
		top := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen.Test(uint(2*top.state + top.inCall)) {
			continue
		}
		seen.Set(uint(2*top.state + top.inCall))
		q := &a.states[top.state]
		for _, next := range q.empty {
			stack = append(stack, place{next, top.inCall})
		}
		for _, m := range q.terminals {
			tokens.Set(uint(m.symbol))
		}
		for _, call := range q.calls {
			if stack = append(stack, place{a.entries[call.symbol], 1}); g.Nullable(grammar.Symbol(call.symbol)) {
				stack = append(stack, place{call.to, top.inCall})
			}
		}
	}
	return tokens, seen.Test(uint(2 * accepting))
}

// readsFirst reports whether every move of the state reads an edge.
func (s *state) readsFirst() bool { return len(s.empty)+len(s.calls) == 0 }

const (
	accepting int32 = 0
	noState   int32 = -1
)
