package search

import (
	"math/bits"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
	"github.com/valiant/valiant/internal/weights"
)

// An automaton is a form without its stack, and gives A* its estimates.
//
// Each symbol has a state for entering it and one for leaving it. A walk round a
// derivation, from left to right, is a path through these states that reads the
// same tokens at the same cost. The automaton has other paths too, since it may
// leave a symbol for any place where that is used, not only where it came from.
//
// The estimate for (X, i, j) is the cost of the cheapest path that reads the tokens
// before i and enters X, plus that of the cheapest which leaves X and reads the
// tokens after j.
//
//   - It is admissible: the walk round any tree with the item, less the walk round
//     the item, is such a pair of paths.
//   - It is consistent: a parent's two paths, extended by the walk round its rule and
//     its other child, are such a pair for the child. So the child's estimate is at
//     most the parent's, plus the costs of that rule and that other child.
//
// A tag, which is a symbol that only ever rewrites as one token, is read in one
// step, so that the place is not lost. Its items have no children and get the
// estimate 0, which is consistent with any other.
type automaton struct {
	states            int
	terminals         int
	lifted            []float64 // by symbol: the cost that is paid around it, not within
	enter, leave      []id      // by symbol; none for a tag
	initial, final    id
	forward, backward weighted.Lists[arc]   // those that read nothing, by source and by target
	reading           weighted.Lists[arc]   // by label: a token, or terminals + a tag
	labels            weighted.Lists[label] // by token
}

type arc struct {
	from, to id
	cost     float64
}

type label struct {
	number id
	cost   float64
}

// isTag reports whether all of a symbol's rules are single terminals.
func isTag(f *weighted.Form, x id) bool {
	edges := f.EdgesOf(x)
	return len(edges) > 0 && !slices.ContainsFunc(edges, func(e weighted.Edge) bool {
		return e.Body != f.Empty || e.Left != none || e.Right == none
	})
}

type labelledArc struct {
	arc
	label id // or none
}

// entryShare of an edge's cost is paid on entering its body, and the rest on leaving.
const entryShare = 0.5

func newAutomaton(f *weighted.Form) *automaton {
	a := &automaton{terminals: len(f.Grammar.Terminals()), enter: make([]id, len(f.Symbols)), leave: make([]id, len(f.Symbols))}
	for x := range f.Symbols {
		if a.enter[x], a.leave[x] = none, none; !isTag(f, id(x)) {
			a.enter[x], a.leave[x] = a.state(), a.state()
		}
	}
	a.initial, a.final = a.state(), a.state()
	a.lift(f)
	arcs := a.arcs(f)
	a.sortStates(arcs)
	list := func(keys int, key func(labelledArc) id, reads bool) weighted.Lists[arc] {
		return weighted.NewLists(keys, func(yield func(id, arc)) {
			for _, c := range arcs {
				if (c.label != none) == reads {
					yield(key(c), c.arc)
				}
			}
		})
	}
	a.forward = list(a.states, func(c labelledArc) id { return c.from }, false)
	a.backward = list(a.states, func(c labelledArc) id { return c.to }, false)
	a.reading = list(a.terminals+len(f.Symbols), func(c labelledArc) id { return c.label }, true)
	a.labels = weighted.NewLists(a.terminals, func(yield func(id, label)) {
		for token := range id(a.terminals) {
			yield(token, label{token, 0})
		}
		for _, e := range f.Edges {
			if a.enter[e.Head] == none {
				yield(id(e.Right), label{id(a.terminals) + e.Head, 0 - e.Weight})
			}
		}
	})
	return a
}

func (a *automaton) state() id {
	a.states++
	return id(a.states - 1)
}

func (a *automaton) arcs(f *weighted.Form) (arcs []labelledArc) {
	add := func(from, to, label id, cost float64) { arcs = append(arcs, labelledArc{arc{from, to, cost}, label}) }
	pass := func(from, x, to id, cost float64) {
		switch {
		case x == f.Empty:
			add(from, to, none, cost)
		case a.enter[x] == none:
			add(from, to, id(a.terminals)+x, cost)
		default:
			add(from, a.enter[x], none, cost*entryShare)
			add(a.leave[x], to, none, cost*(1-entryShare))
		}
	}
	pass(a.initial, f.Start, a.final, 0)
	for x, s := range f.Symbols {
		if s.Left != none {
			between := a.state()
			pass(a.enter[x], s.Left, between, 0)
			pass(between, s.Right, a.leave[x], 0)
		}
	}
	for _, e := range f.Edges {
		from, to := a.enter[e.Head], a.leave[e.Head]
		if from == none {
			continue
		}
		cost := a.lifted[e.Body] - e.Weight - a.lifted[e.Head]
		if e.Left != none {
			from = a.state()
			add(a.enter[e.Head], from, id(e.Left), 0)
		}
		if e.Right != none && e.Body == f.Empty {
			add(from, to, id(e.Right), cost)
			continue
		}
		if e.Right != none {
			to = a.state()
			add(to, a.leave[e.Head], id(e.Right), 0)
		}
		pass(from, e.Body, to, cost)
	}
	return arcs
}

// sortStates renumbers the states so that, but for cycles, an arc that reads
// nothing leads to a higher number.
func (a *automaton) sortStates(arcs []labelledArc) {
	sources := make([][]int32, a.states)
	for _, c := range arcs {
		if c.label == none {
			sources[c.to] = append(sources[c.to], int32(c.from))
		}
	}
	number := make([]id, a.states)
	for i, state := range slices.Concat(weights.Components(sources)...) {
		number[state] = id(i)
	}
	for i := range arcs {
		arcs[i].from, arcs[i].to = number[arcs[i].from], number[arcs[i].to]
	}
	for x := range a.enter {
		if a.enter[x] != none {
			a.enter[x], a.leave[x] = number[a.enter[x]], number[a.leave[x]]
		}
	}
	a.initial, a.final = number[a.initial], number[a.final]
}

// estimates are the costs of the cheapest paths for one input, by post and state.
type estimates struct {
	*automaton
	before, after []float64
}

func (e *estimates) outside(x id, from, to int32) float64 {
	if e.enter[x] == none {
		return 0
	}
	return e.before[int(from)*e.states+int(e.enter[x])] + e.after[int(to)*e.states+int(e.leave[x])] - e.lifted[x]
}

// estimate reads an input in both directions, in linear time. It also returns the
// number of (state, post) pairs that it reached.
func (a *automaton) estimate(m *meter.Meter, tokens []grammar.Token) (*estimates, int64) {
	before, reachedBefore := a.paths(m, tokens, false)
	after, reachedAfter := a.paths(m, tokens, true)
	return &estimates{a, before, after}, reachedBefore + reachedAfter
}

// paths returns the lowest costs from the initial state, or backwards to the final one.
func (a *automaton) paths(m *meter.Meter, tokens []grammar.Token, backwards bool) (costs []float64, reached int64) {
	if costs = meter.Make[float64](m, (len(tokens)+1)*a.states); m.Err != nil {
		return nil, 0
	}
	weightmat.Fill(costs, infinite)
	post, step, first, silent := 0, 1, a.initial, &a.forward
	if backwards {
		post, step, first, silent = len(tokens), -1, a.final, &a.backward
	}
	here, changed := costs[post*a.states:][:a.states], make([]uint64, a.states/64+1)
	follow := func(arcs []arc, sources []float64, extra float64) {
		for _, c := range arcs {
			if backwards {
				c.from, c.to = c.to, c.from
			}
			if cost := sources[c.from] + c.cost + extra; cost < here[c.to] {
				if here[c.to] == infinite {
					reached++
				}
				here[c.to] = cost
				changed[c.to>>6] |= 1 << (c.to & 63)
			}
		}
	}
	follow([]arc{{first, first, 0}}, make([]float64, a.states), 0)
	for {
		// Bellman and Ford. Only cycles take more than one round.
		for again := true; again && m.Step(a.states); {
			again = false
			for i := range changed {
				word := i
				if backwards {
					word = len(changed) - 1 - i
				}
				for ahead := ^uint64(0); changed[word]&ahead != 0; again = true {
					bit := bits.TrailingZeros64(changed[word] & ahead)
					if backwards {
						bit = bits.Len64(changed[word]&ahead) - 1
						ahead = 1<<bit - 1
					} else {
						ahead = ^uint64(1) << bit
					}
					changed[word] &^= 1 << bit
					follow(silent.Of(id(word<<6+bit)), here, 0)
				}
			}
		}
		if post += step; post < 0 || post > len(tokens) || m.Err != nil {
			return costs, reached
		}
		previous, token := here, tokens[min(post, post-step)]
		if here = costs[post*a.states:][:a.states]; token != grammar.Unknown {
			for _, l := range a.labels.Of(id(token)) {
				follow(a.reading.Of(l.number), previous, l.cost)
			}
		}
	}
}

// maxLifted keeps a huge cost from rounding away those that it is added to.
const maxLifted = 1e3

// lift moves the least cost of each helper's rules up to the edges above it. A
// rule is then paid for at its last symbol too, which a path could else leave for free.
// Every derivation of a helper gets cheaper by the same amount, and no arc negative.
func (a *automaton) lift(f *weighted.Form) {
	a.lifted = slices.Repeat([]float64{-1}, len(f.Symbols))
	var lift func(x id) float64
	lift = func(x id) float64 {
		switch s := &f.Symbols[x]; {
		case a.lifted[x] >= 0:
		case s.Nonterminal != none || x == f.Empty || a.enter[x] == none:
			a.lifted[x] = 0
		case s.Left != none:
			a.lifted[x] = lift(s.Left) + lift(s.Right)
		default:
			least := maxLifted
			for _, e := range f.EdgesOf(x) {
				least = min(least, lift(e.Body)-e.Weight)
			}
			a.lifted[x] = least
		}
		return a.lifted[x]
	}
	for x := range f.Symbols {
		lift(id(x))
	}
}
