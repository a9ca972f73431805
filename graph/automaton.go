package graph

import (
	"math"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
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

// readsFirst reports whether every move of the state reads an edge.
func (s *state) readsFirst() bool { return len(s.empty)+len(s.calls) == 0 }

const (
	accepting int32 = 0
	noState   int32 = -1

	// The limits on writing nonterminals out in place.
	fewCopies   = 3   // of one nonterminal
	maxDepth    = 64  // of nonterminals within one another
	maxGrowth   = 6   // times the size of the grammar
	maxUnfolded = 8   // leading symbols replaced in search of left recursion
	draftBytes  = 160 // of a draft move, with its share of states and tables
)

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
		meter: m, literal: literal, maxMoves: maxGrowth * g.Size(),
		bodies: group(nonterminals, rules, func(r grammar.Rule) (int32, []grammar.Symbol) { return int32(r.Head), r.Body }),
		uses:   make([]int32, nonterminals), copies: make([]int32, nonterminals), open: make([]bool, nonterminals),
		loops: []bool{accepting: false}, known: map[continuation]int32{}, entries: slices.Repeat([]int32{noState}, nonterminals),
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
	for _, body := range c.bodies.of(int32(x)) {
		body = c.unfold(x, body)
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

// unfold returns a body that begins with its head, if replacing leading symbols
// that have one rule leads to one, and otherwise the body as it is. Normal forms
// hide left recursion behind such symbols.
func (c *compiler) unfold(head grammar.Symbol, body []grammar.Symbol) []grammar.Symbol {
	var tails [maxUnfolded][]grammar.Symbol
	for n, first := 0, body; !c.literal && n < maxUnfolded && len(first) > 0 && !first[0].IsTerminal(); n++ {
		if first[0] == head {
			if n == 0 {
				break
			}
			slices.Reverse(tails[:n])
			return slices.Concat(first, slices.Concat(tails[:n]...))
		}
		bodies := c.bodies.of(int32(first[0]))
		if len(bodies) != 1 {
			break
		}
		tails[n], first = first[1:], bodies[0]
	}
	return body
}
