package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
)

// A coarse grammar has a nonterminal for each class of a form's symbols. The
// helpers of a class of nonterminals make one class more, as in an X-bar grammar,
// so that it has few rules however long the fine ones are. A coarse rule weighs the
// mean of its fine ones, by how often their heads are used (Petrov and Klein 2007).
// Every fine derivation has its coarse one.
type coarse struct {
	grammar *grammar.Grammar
	tokens  []grammar.Token // by fine token
	symbols []fineSymbol
	links   weighted.Lists[fineLink] // by body
	// By left operand. The right one of a narrow pair covers one token.
	narrowPairs, widePairs weighted.Lists[pair]
	// The right operands of products are numbered from 1. This holds the logarithm of how
	// often each is expected to start at a post.
	rights     []float64
	prefixes   []prefix
	neighbours *neighbours
}

// A fineSymbol is what the fine pass needs to know of a symbol.
type fineSymbol struct {
	class grammar.Symbol // none for a product that is only the body of edges
	right int32          // its number as a right operand, or 0
}

// A prefix is a helper whose one use is as a left operand, with the number of the right.
type prefix struct {
	helper id
	right  int32
}

// A fineLink is a link with the class of its head.
type fineLink struct {
	link
	class grammar.Symbol
	// Minus the logarithm of the share of its body's uses. A body's links are in this order.
	rarity float32
}

// A pair is a product, as seen from its left operand. One without a class is held to
// the beam of the class that uses it most.
type pair struct {
	head  id
	right int32
	class grammar.Symbol
}

// project returns a number for each nonterminal, the same for those that merge.
func project(ctx context.Context, u *usage, projection func(string) string) []int32 {
	if projection == nil {
		return mergeSimilar(ctx, u)
	}
	classes, numbers := make([]int32, len(u.Of)), map[string]int32{}
	for s, name := range u.Grammar.Nonterminals() {
		name = projection(name)
		if _, ok := numbers[name]; !ok {
			numbers[name] = int32(len(numbers))
		}
		classes[s] = numbers[name]
	}
	return classes
}

func newCoarse(ctx context.Context, f *form, opts Options) (*coarse, error) {
	u := newUsage(f.Form, opts.Costs)
	classes := project(ctx, u, opts.Projection)
	c := &coarse{symbols: make([]fineSymbol, len(f.Symbols)), tokens: make([]grammar.Token, len(f.Grammar.Terminals()))}
	var b grammar.Builder
	for x := range f.Symbols {
		s := &c.symbols[x]
		if *s = (fineSymbol{class: none}); f.Symbols[x].Stored && id(x) != f.Empty {
			name := strconv.Itoa(int(classes[f.Symbols[u.owner[x]].Nonterminal]))
			if u.isHelper(id(x)) {
				name += "'"
			}
			s.class = b.Nonterminal(name)
		}
	}
	c.index(f, u)
	c.neighbours = newNeighbours(u, c.symbols)
	terminals := make([]grammar.Symbol, len(c.tokens))
	for token, text := range f.Grammar.Terminals() {
		terminals[token] = b.Terminal(text)
	}
	b.SetStart(c.symbols[f.Start].class)
	for _, rule := range c.rules(u, terminals) {
		b.AddWeighted(rule.weight, rule.head, rule.body[:rule.length]...)
	}
	var err error
	if c.grammar, err = b.Build(); err != nil {
		return nil, err
	}
	for token, text := range f.Grammar.Terminals() {
		c.tokens[token] = c.grammar.Token(text)
	}
	return c, ctx.Err()
}

func (c *coarse) index(f *form, u *usage) {
	tokens, wrapped := rarest, make([]bool, len(f.Symbols))
	for i := range f.Edges {
		e := &f.Edges[i]
		left, right := e.Margins()
		tokens += u.outside[e.Head] * u.edgeMass(e) * float64(left+right)
		wrapped[e.Body] = wrapped[e.Body] || left+right > 0
	}
	c.rights = make([]float64, 1)
	for x := range id(len(c.symbols)) {
		if len(f.ByRight.Of(x)) > 0 {
			c.symbols[x].right, c.rights = int32(len(c.rights)), append(c.rights, min(math.Log(u.outside[x]/tokens), 0))
		}
	}
	for x := range id(len(c.symbols)) {
		if pairs := f.ByLeft.Of(x); u.isHelper(x) && len(pairs) == 1 && c.symbols[x].right == 0 && len(f.links.Of(x)) == 0 && !wrapped[x] {
			c.prefixes = append(c.prefixes, prefix{x, c.symbols[pairs[0].Other].right})
		}
	}
	c.links = weighted.NewLists(len(f.Symbols), func(yield func(id, fineLink)) {
		for x := range id(len(c.symbols)) {
			for _, l := range f.links.Of(x) {
				if class := c.symbols[l.head].class; class != none { // or else the body is the empty symbol
					yield(x, fineLink{l, class, float32(l.cost - math.Log(u.outside[l.head]/u.outside[x]))})
				}
			}
		}
	})
	for x := range id(len(c.symbols)) {
		slices.SortStableFunc(c.links.Of(x), func(a, b fineLink) int { return cmp.Compare(a.rarity, b.rarity) })
	}
	c.narrowPairs, c.widePairs = c.listPairs(f, true), c.listPairs(f, false)
}

func (c *coarse) listPairs(f *form, narrow bool) weighted.Lists[pair] {
	return weighted.NewLists(len(f.Symbols), func(yield func(id, pair)) {
		for x := range id(len(c.symbols)) {
			if s := &f.Symbols[x]; s.Left != none && narrow == (f.Symbols[s.Right].Width == 1) {
				class := c.symbols[x].class
				if links := c.links.Of(x); class == none && len(links) > 0 {
					class = links[0].class
				}
				if class != none {
					yield(s.Left, pair{x, c.symbols[s.Right].right, class})
				}
			}
		}
	})
}

type coarseShape struct {
	head   grammar.Symbol
	length int32
	body   [3]grammar.Symbol
}

func (s *coarseShape) add(symbol grammar.Symbol) {
	s.body[s.length] = symbol
	s.length++
}

type coarseRule struct {
	coarseShape
	weight float64
}

// rules projects the edges and the stored products.
func (c *coarse) rules(u *usage, terminals []grammar.Symbol) []coarseRule {
	rules, places := make([]coarseRule, 0, len(u.Edges)), make(map[coarseShape]int, len(u.Edges))
	counts := make([]float64, len(c.symbols)) // by class
	add := func(shape coarseShape, weight float64) {
		place, ok := places[shape]
		if !ok {
			place, places[shape], rules = len(rules), len(rules), append(rules, coarseRule{shape, 0})
		}
		rules[place].weight += weight
	}
	operands := func(shape *coarseShape, s *weighted.Symbol) {
		shape.add(c.symbols[s.Left].class)
		shape.add(c.symbols[s.Right].class)
	}
	for x, fine := range c.symbols {
		if fine.class == none {
			continue
		}
		s, weight := &u.Symbols[x], u.outside[x]
		if counts[fine.class] += weight * u.mass[x]; s.Nonterminal != none {
			weight *= u.totals[s.Nonterminal]
		}
		if s.Left != none {
			shape := coarseShape{head: fine.class}
			operands(&shape, s)
			add(shape, weight*u.mass[x])
		}
		for i := s.From; i < s.To; i++ {
			e, shape := &u.Edges[i], coarseShape{head: fine.class}
			if e.Left != none {
				shape.add(terminals[e.Left])
			}
			if body := c.symbols[e.Body].class; body != none {
				shape.add(body)
			} else if e.Body != u.Empty {
				operands(&shape, &u.Symbols[e.Body])
			}
			if e.Right != none {
				shape.add(terminals[e.Right])
			}
			add(shape, weight*u.edgeMass(e))
		}
	}
	for i := range rules {
		rules[i].weight = max(rules[i].weight/counts[rules[i].head], lightest)
	}
	return rules
}
