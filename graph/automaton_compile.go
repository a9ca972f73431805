package graph

import (
	"math"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// The limits on writing nonterminals out in place.
const (
	fewCopies = 3  // of one nonterminal
	maxDepth  = 64 // of nonterminals within one another
	maxGrowth = 6  // times the size of the grammar

	maxUnfolded     = 4  // nonterminals within one another, in search of recursion
	unfoldsBySymbol = 32 // of the grammar
)

// draftBytes is the cost of a draft move, with its share of states and tables.
const draftBytes = 160

// A draftMove is a move before the automaton is reduced.
type draftMove struct {
	from, to int32
	symbol   grammar.Symbol // or epsilon
}

const epsilon grammar.Symbol = math.MaxInt32

// A continuation is a symbol followed by the language of a state.
type continuation struct {
	symbol grammar.Symbol
	next   int32
}

type compiler struct {
	meter    *meter.Meter
	literal  bool                    // every nonterminal is called, as the rules have it
	bodies   lists[[]grammar.Symbol] // by head
	uses     []int32                 // by nonterminal
	copies   []int32
	open     []bool // it is being written out
	depth    int
	maxMoves int
	unfolds  int // the symbols that may still be looked at or copied to unfold rules

	moves   []draftMove
	loops   []bool // by state: a repetition returns to it
	known   map[continuation]int32
	entries []int32
	waiting []grammar.Symbol // called, and still to be written
}

// compile returns the automaton of g's rules, less those with a terminal that
// labels no edge. In a literal one each use of a nonterminal goes through its
// entry. It returns nil on failure.
func compile(m *meter.Meter, g *grammar.Grammar, edges *adjacency, literal bool) *automaton {
	nonterminals := len(g.Nonterminals())
	if !m.Reserve(meter.Bytes[grammar.Rule](2*len(g.Rules())) + meter.Bytes[int32](5*nonterminals)) {
		return nil
	}
	rules := slices.DeleteFunc(slices.Clone(g.Rules()), func(rule grammar.Rule) bool {
		return slices.ContainsFunc(rule.Body, func(s grammar.Symbol) bool {
			return s.IsTerminal() && len(edges.byToken.of(int32(s.Token()))) == 0
		})
	})
	c := compiler{
		meter: m, literal: literal, maxMoves: maxGrowth * g.Size(), unfolds: unfoldsBySymbol * g.Size(),
		bodies: group(nonterminals, rules, func(r grammar.Rule) (int32, []grammar.Symbol) { return int32(r.Head), r.Body }),
		uses:   make([]int32, nonterminals), copies: make([]int32, nonterminals), open: make([]bool, nonterminals),
		moves: make([]draftMove, 0, g.Size()), loops: make([]bool, 1, g.Size()+1), known: map[continuation]int32{}, entries: slices.Repeat([]int32{noState}, nonterminals),
	}
	for _, rule := range rules {
		for _, s := range rule.Body {
			if !s.IsTerminal() && s != rule.Head {
				c.uses[s]++
			}
		}
	}
	c.entry(g.Start())
	for ; len(c.waiting) > 0 && m.Err == nil; c.waiting = c.waiting[1:] {
		c.write(c.entries[c.waiting[0]], c.waiting[0], accepting)
	}
	if m.Err != nil {
		return nil
	}
	a := reduce(c.moves, len(c.loops), c.entries, literal)
	a.start = a.entries[g.Start()]
	return a
}

func (c *compiler) newState() int32 {
	c.loops = append(c.loops, false)
	return int32(len(c.loops) - 1)
}

func (c *compiler) add(from int32, symbol grammar.Symbol, to int32) {
	c.meter.Reserve(draftBytes)
	c.meter.Step(1)
	c.moves = append(c.moves, draftMove{from, to, symbol})
}

// entry returns the state of x's own language.
func (c *compiler) entry(x grammar.Symbol) int32 {
	if c.entries[x] == noState {
		s, ok := c.known[continuation{x, accepting}]
		if !ok {
			s, c.waiting = c.newState(), append(c.waiting, x)
			c.known[continuation{x, accepting}] = s
		}
		c.entries[x] = s
	}
	return c.entries[x]
}

// before returns a state for x followed by next.
func (c *compiler) before(x grammar.Symbol, next int32) int32 {
	if s, ok := c.known[continuation{x, next}]; ok {
		return s
	}
	inline := !x.IsTerminal() && c.mayInline(x, next)
	if !x.IsTerminal() && !inline && next == accepting {
		return c.entry(x)
	}
	s := c.newState()
	c.known[continuation{x, next}] = s
	if inline {
		c.copies[x]++
		c.write(s, x, next)
		return s
	}
	if c.add(s, x, next); !x.IsTerminal() {
		c.entry(x)
	}
	return s
}

// mayInline reports whether to write x out before next. A nonterminal with many
// uses, as between each pair of brackets, is copied only into a repetition or
// at the top, where a call would be followed from every vertex.
func (c *compiler) mayInline(x grammar.Symbol, next int32) bool {
	if c.literal || c.open[x] || c.depth >= maxDepth || len(c.moves) > c.maxMoves || c.meter.Err != nil {
		return false
	}
	bodies := c.bodies.of(int32(x))
	lexical := len(bodies) <= fewCopies && !slices.ContainsFunc(bodies, func(body []grammar.Symbol) bool {
		return len(body) > 1 || len(body) == 1 && !body[0].IsTerminal()
	})
	atTop := c.depth == 1 && c.entries[c.waiting[0]] == accepting+1
	return lexical || c.uses[x] <= fewCopies || (c.loops[next] || atTop) && c.copies[x] < fewCopies
}

// write gives the state s the language of x followed by next.
func (c *compiler) write(s int32, x grammar.Symbol, next int32) {
	c.open[x] = true
	c.depth++
	var prefixes, bases, suffixes [][]grammar.Symbol
	transitive := false
	for _, body := range c.unfolded(x) {
		switch last := len(body) - 1; {
		case c.literal || last < 0:
			bases = append(bases, body)
		case last == 1 && body[0] == x && body[1] == x:
			transitive = true
		case body[0] == x:
			suffixes = append(suffixes, body[1:])
		case body[last] == x:
			prefixes = append(prefixes, body[:last])
		default:
			bases = append(bases, body)
		}
	}
	after := next
	if transitive || len(suffixes) > 0 {
		after = c.newState()
		c.loops[after] = true
		c.add(after, epsilon, next)
	}
	if c.loops[s] = len(prefixes) > 0; transitive {
		c.add(after, epsilon, s)
	}
	c.writeBodies(s, prefixes, s)
	c.writeBodies(s, bases, after)
	c.writeBodies(after, suffixes, after)
	c.open[x] = false
	c.depth--
}

func (c *compiler) writeBodies(from int32, bodies [][]grammar.Symbol, to int32) {
	for _, body := range bodies {
		s := to
		for _, symbol := range slices.Backward(body) {
			s = c.before(symbol, s)
		}
		c.add(from, epsilon, s)
	}
}

// unfolded returns the bodies of x. Normal forms hide a repetition behind helpers,
// as in A → X and X → A a, so those at either end of a body are replaced by their
// own bodies where that brings x there.
func (c *compiler) unfolded(x grammar.Symbol) [][]grammar.Symbol {
	bodies := c.bodies.of(int32(x))
	for pass := 0; pass < maxUnfolded && !c.literal; pass++ {
		var next [][]grammar.Symbol // nil while nothing has changed
		for i, body := range bodies {
			at := c.hiddenEnd(x, body, maxUnfolded-pass)
			if at < 0 {
				if next != nil {
					next = append(next, body)
				}
				continue
			}
			if next == nil {
				next = append(make([][]grammar.Symbol, 0, len(bodies)), bodies[:i]...)
			}
			for _, inner := range c.bodies.of(int32(body[at])) {
				next = append(next, slices.Concat(body[:at], inner, body[at+1:]))
				c.unfolds -= len(body) + len(inner)
				c.meter.Reserve(meter.Bytes[grammar.Symbol](len(body)+len(inner)) + meter.Bytes[[]grammar.Symbol](2))
			}
		}
		if next == nil {
			break
		}
		bodies = next
	}
	return bodies
}

// hiddenEnd returns the end of a body whose symbol has x at that same end, or -1.
func (c *compiler) hiddenEnd(x grammar.Symbol, body []grammar.Symbol, depth int) int {
	switch last := len(body) - 1; {
	case last < 0 || body[0] == x || body[last] == x:
	case c.endsWith(body[0], x, true, depth):
		return 0
	case c.endsWith(body[last], x, false, depth):
		return last
	}
	return -1
}

// endsWith reports whether a few replacements bring x to the left or right end of
// a helper that has no such recursion of its own.
func (c *compiler) endsWith(helper, x grammar.Symbol, left bool, depth int) (found bool) {
	if helper == x || helper.IsTerminal() || depth == 0 || c.meter.Err != nil {
		return helper == x
	}
	bodies := c.bodies.of(int32(helper))
	if len(bodies) > 1 && c.uses[helper] > fewCopies {
		return false
	}
	for _, body := range bodies {
		if c.unfolds--; len(body) == 0 {
			continue
		}
		end := body[len(body)-1]
		if left {
			end = body[0]
		}
		if end == helper || c.unfolds < 0 {
			return false
		}
		found = found || c.endsWith(end, x, left, depth-1)
	}
	return found
}
