package weighted

import (
	"math"

	"github.com/valiant/valiant/grammar"
)

// A binarizer cuts rules into edges and products, with few products.
//
// Terminals come off the ends of a body as edges. What is left becomes products
// of a prefix with the next symbol, which all rules share. But where several
// rules of one head end in the same nonterminal, their beginnings are added up
// first, and multiplied once:
//
//	S → 'a' S 'u' S | 'c' S 'g' S     becomes     S → M·S,  M → 'a' S 'u' | 'c' S 'g'
//
// The same goes for the first nonterminal of rules that end in a terminal.
type binarizer struct {
	*Form
	waiting  []grammar.Symbol // nonterminals with an ID and no edges yet
	products map[[2]ID]ID
	wrapped  map[[3]int32]ID
	heads    map[uint64]int // by the hash of a body: how many rules have it
}

// An alternative is a rule, or what is left of it after its shared ends.
type alternative struct {
	body         []grammar.Symbol
	nonterminals int // in the body
	rule         int32
	weight       float64
}

func binarize(g *grammar.Grammar, scores []float64) *Form {
	rules := g.Rules()
	b := binarizer{
		Form:     &Form{Grammar: g, Of: make([]ID, len(g.Nonterminals())), Edges: make([]Edge, 0, len(rules)+len(rules)/4)},
		products: map[[2]ID]ID{}, wrapped: map[[3]int32]ID{}, heads: map[uint64]int{},
	}
	for i := range b.Of {
		b.Of[i] = None
	}
	byHead := NewLists(len(b.Of), func(yield func(ID, alternative)) {
		for r, rule := range rules {
			if !math.IsInf(scores[r], -1) {
				yield(ID(rule.Head), alternative{rule.Body, nonterminals(rule.Body...), int32(r), scores[r]})
			}
		}
	})
	for _, a := range byHead.items {
		if a.nonterminals > 1 {
			b.heads[hash(a.body)]++
		}
	}
	b.Empty, b.Start = b.helper(), b.id(g.Start())
	for next := 0; next < len(b.waiting); next++ {
		b.define(b.Of[b.waiting[next]], byHead.Of(ID(b.waiting[next])))
	}
	return b.Form
}

func nonterminals(body ...grammar.Symbol) (count int) {
	for _, s := range body {
		if !s.IsTerminal() {
			count++
		}
	}
	return count
}

// hash is FNV-1a over symbols. A collision can only cost a product.
func hash(body []grammar.Symbol) uint64 {
	sum := uint64(14695981039346656037)
	for _, s := range body {
		sum = (sum ^ uint64(uint32(s))) * 1099511628211
	}
	return sum
}

func (b *binarizer) helper() ID {
	b.Symbols = append(b.Symbols, Symbol{Nonterminal: None, Left: None, Right: None, Cycle: None, EmptyWeight: nothing})
	return ID(len(b.Symbols) - 1)
}

func (b *binarizer) id(s grammar.Symbol) ID {
	if b.Of[s] == None {
		b.Of[s] = b.helper()
		b.Symbols[b.Of[s]].Nonterminal = s
		b.waiting = append(b.waiting, s)
	}
	return b.Of[s]
}

func (b *binarizer) product(left, right ID) ID {
	x, ok := b.products[[2]ID{left, right}]
	if !ok {
		x = b.helper()
		b.Symbols[x].Left, b.Symbols[x].Right = left, right
		b.products[[2]ID{left, right}] = x
	}
	return x
}

// An end is a nonterminal that begins or ends a body.
type end struct {
	symbol grammar.Symbol
	first  bool
}

// outerOperand returns the end of a body that could be split off by a product.
func (a alternative) outerOperand() (end, bool) {
	if a.nonterminals < 2 {
		return end{}, false
	}
	if last := a.body[len(a.body)-1]; !last.IsTerminal() {
		return end{last, false}, true
	}
	return end{a.body[0], true}, !a.body[0].IsTerminal()
}

// define gives a head its edges.
func (b *binarizer) define(head ID, alternatives []alternative) {
	var sharing map[end]int
	for _, a := range alternatives {
		if e, ok := a.outerOperand(); ok && len(alternatives) > 1 {
			if sharing == nil {
				sharing = map[end]int{}
			}
			sharing[e]++
		}
	}
	var ends []end
	var rests map[end][]alternative
	for _, a := range alternatives {
		whole := len(a.body) == len(b.Grammar.Rules()[a.rule].Body)
		if e, ok := a.outerOperand(); ok && b.worthAdding(a, whole, sharing[e]) {
			if rests == nil {
				rests = map[end][]alternative{}
			}
			if rests[e] == nil {
				ends = append(ends, e)
			}
			if a.nonterminals--; e.first {
				a.body = a.body[1:]
			} else {
				a.body = a.body[:len(a.body)-1]
			}
			rests[e] = append(rests[e], a)
			continue
		}
		e := b.edge(a.body, a.nonterminals)
		e.Head, e.Rule, e.Weight, e.Pair = head, a.rule, a.weight, whole && IsPair(b.Grammar.Rules()[a.rule])
		b.Edges = append(b.Edges, e)
	}
	for _, e := range ends {
		left, right := b.helper(), b.id(e.symbol)
		if b.define(left, rests[e]); e.first {
			left, right = right, left
		}
		b.Edges = append(b.Edges, Edge{Head: head, Body: b.product(left, right), Left: None, Right: None, Rule: None})
	}
}

// worthAdding reports whether to add an alternative to those that share its end.
// Left alone, it may share its whole body with other heads, and if it has no
// terminals, a prefix.
func (b *binarizer) worthAdding(a alternative, whole bool, sharing int) bool {
	heads := 1
	if whole {
		heads = b.heads[hash(a.body)]
	}
	if a.nonterminals == len(a.body) {
		return sharing > max(3, 2*heads)
	}
	return sharing > heads
}

// edge returns an edge, without its head, that derives a body.
func (b *binarizer) edge(body []grammar.Symbol, nonterminals int) Edge {
	e := Edge{Left: None, Right: None, Rule: None}
	if last := len(body) - 1; last >= 0 && body[last].IsTerminal() {
		e.Right, body = body[last].Token(), body[:last]
	}
	if len(body) > 0 && body[0].IsTerminal() && (e.Right != None || nonterminals == 1) {
		e.Left, body = body[0].Token(), body[1:]
	}
	e.Body = b.symbol(body, nonterminals)
	return e
}

// symbol returns the shared symbol that derives just a body.
func (b *binarizer) symbol(body []grammar.Symbol, nonterminals int) ID {
	last := len(body) - 1
	switch {
	case last < 0:
		return b.Empty
	case last == 0 && nonterminals == 1:
		return b.id(body[0])
	case nonterminals > 1 && !body[last].IsTerminal():
		return b.product(b.symbol(body[:last], nonterminals-1), b.id(body[last]))
	}
	e := b.edge(body, nonterminals)
	key := [3]int32{int32(e.Left), int32(e.Body), int32(e.Right)}
	x, ok := b.wrapped[key]
	if !ok {
		x = b.helper()
		e.Head, b.wrapped[key] = x, x
		b.Edges = append(b.Edges, e)
	}
	return x
}
