package graph

import (
	"cmp"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// fewMoves is the most terminal moves that are copied to save an empty move.
const fewMoves = 4

// A reducer takes most empty moves out of a draft, and joins the moves of a
// state that read the same symbol. A state with a move for each of thousands
// of indices then costs a vertex only a search for its own edges.
type reducer struct {
	drafts   lists[draftMove] // by state
	same     []int32          // by state: the one that stands for it
	entered  []int32          // by state: the moves that lead to it
	absorbed []bool           // by state: its moves have been given to another
	numbers  []int32          // by state: its number in the result, or noState

	result  automaton
	sources [][]int32 // by state of the result: the drafts whose union it is
	scratch []draftMove
}

func reduce(moves []draftMove, states int, entries []int32, literal bool) *automaton {
	r := reducer{entered: make([]int32, states), absorbed: make([]bool, states), numbers: slices.Repeat([]int32{noState}, states)}
	moves = r.mergeEmptyCycles(moves, states)
	if !literal {
		moves = r.skipLoneEmptyMoves(moves, states)
	}
	r.drafts = group(states, moves, func(m draftMove) (int32, draftMove) { return m.from, m })
	for _, m := range moves {
		r.entered[m.to]++
	}
	r.sources, r.result.states = make([][]int32, 0, min(states, 32)), make([]state, 0, min(states, 32))
	r.entered[accepting] += 2
	r.number(accepting)
	for x, s := range entries {
		if s != noState {
			r.entered[r.same[s]] += 2
			entries[x] = r.number(r.same[s])
		}
	}
	pinned := len(r.sources)
	for s := 0; s < len(r.sources); s++ {
		r.result.states = append(r.result.states, r.build(r.sources[s], literal))
		r.result.states[s].pinned = literal && s < pinned
	}
	r.result.entries = entries
	return &r.result
}

// mergeEmptyCycles makes one state of those that reach one another by empty moves.
func (r *reducer) mergeEmptyCycles(moves []draftMove, states int) []draftMove {
	_, r.same = components(group(states, moves, func(m draftMove) (int32, int32) {
		if m.symbol != epsilon {
			return m.from, m.from
		}
		return m.from, m.to
	}))
	for i, m := range moves {
		moves[i].from, moves[i].to = r.same[m.from], r.same[m.to]
	}
	return slices.DeleteFunc(moves, func(m draftMove) bool { return m.symbol == epsilon && m.from == m.to })
}

// skipLoneEmptyMoves replaces each state whose only move is empty by its target.
func (r *reducer) skipLoneEmptyMoves(moves []draftMove, states int) []draftMove {
	byState := group(states, moves, func(m draftMove) (int32, draftMove) { return m.from, m })
	for s := range int32(states) {
		if own := byState.of(s); len(own) == 1 && own[0].symbol == epsilon {
			r.same[s] = own[0].to
		}
	}
	for s := range int32(states) {
		end := s
		for r.same[end] != end {
			end = r.same[end]
		}
		for s != end {
			s, r.same[s] = r.same[s], end
		}
	}
	for i, m := range moves {
		moves[i].to = r.same[m.to]
	}
	return slices.DeleteFunc(moves, func(m draftMove) bool { return r.same[m.from] != m.from })
}

func (r *reducer) number(draft int32) int32 {
	if r.numbers[draft] == noState {
		r.numbers[draft], r.sources = int32(len(r.sources)), append(r.sources, []int32{draft})
	}
	return r.numbers[draft]
}

// build makes the state for one draft, or for the union of several.
func (r *reducer) build(drafts []int32, literal bool) (s state) {
	moves, single := r.scratch[:0], len(drafts) == 1
	if single {
		moves = append(moves, r.drafts.of(drafts[0])...)
	} else {
		for _, draft := range drafts {
			moves = append(moves, draftMove{to: draft, symbol: epsilon})
		}
	}
	// A union copies no shared state, or unions of unions would have no end.
	for i := 0; i < len(moves); i++ {
		if m := moves[i]; m.symbol == epsilon {
			if r.entered[m.to] == 1 && !r.absorbed[m.to] || single && !literal && r.isSmall(m.to) {
				r.absorbed[m.to] = true
				moves = append(moves, r.drafts.of(m.to)...)
			} else {
				s.empty = append(s.empty, r.number(m.to))
			}
		}
	}
	r.scratch = moves
	slices.Sort(s.empty)
	s.empty = slices.Compact(s.empty)
	moves = slices.DeleteFunc(moves, func(m draftMove) bool { return m.symbol == epsilon })
	slices.SortFunc(moves, func(a, b draftMove) int { return cmp.Or(cmp.Compare(b.symbol, a.symbol), cmp.Compare(a.to, b.to)) })
	for len(moves) > 0 {
		var few [4]int32
		targets := few[:0]
		symbol := moves[0].symbol
		for ; len(moves) > 0 && moves[0].symbol == symbol; moves = moves[1:] {
			targets = append(targets, moves[0].to)
		}
		s.add(symbol, r.union(slices.Compact(targets)))
	}
	return s
}

func (s *state) add(symbol grammar.Symbol, to int32) {
	if symbol.IsTerminal() {
		s.terminals = append(s.terminals, move{int32(symbol.Token()), to})
	} else {
		s.calls = append(s.calls, move{int32(symbol), to})
	}
}

func (r *reducer) union(drafts []int32) int32 {
	if len(drafts) == 1 {
		return r.number(drafts[0])
	}
	r.sources = append(r.sources, slices.Clone(drafts))
	return int32(len(r.sources) - 1)
}

func (r *reducer) isSmall(draft int32) bool {
	moves := r.drafts.of(draft)
	return draft != accepting && len(moves) <= fewMoves && !slices.ContainsFunc(moves, func(m draftMove) bool { return !m.symbol.IsTerminal() })
}
