package grammar

// An ID numbers a symbol of the binary form. The grammar's nonterminals come
// first and keep their [Symbol] numbers; terminals and helpers follow.
type ID int32

// A Pair is the binary rule Head → Left Right.
type Pair struct{ Head, Left, Right ID }

// Binary is the compiled form of a grammar, after Lange and Leiß: rules of two
// symbols and a unit relation that absorbs unit rules and nullable symbols. Its
// size is linear in the grammar's. Over non-empty spans, a symbol X covers
//
//   - a token, if X is that token's [Binary.Terminal];
//   - two adjacent spans that Y and Z cover, if X → Y Z is a [Pair];
//   - whatever Y covers, if X is among the [Binary.Parents] of Y.
//
// A long rule A → X Y Z becomes H → X Y and A → H Z. Rules that begin alike
// share their helpers.
type Binary struct {
	nonterminals int
	byLeft       groups[Pair]
	byRight      groups[Pair]
	parents      groups[ID]
}

// Binary compiles the grammar on first use and returns the result.
func (g *Grammar) Binary() *Binary {
	g.derived.binaryOnce.Do(func() { g.derived.binary = compile(g) })
	return g.derived.binary
}

// Symbols returns the number of IDs.
func (b *Binary) Symbols() int { return len(b.parents.starts) - 1 }

// Terminal returns the ID of a token, which must not be [Unknown].
func (b *Binary) Terminal(t Token) ID { return ID(b.nonterminals) + ID(t) }

// Pairs returns all binary rules, ordered by left symbol.
func (b *Binary) Pairs() []Pair { return b.byLeft.items }

// WithLeft returns the binary rules whose left symbol is x.
func (b *Binary) WithLeft(x ID) []Pair { return b.byLeft.of(x) }

// WithRight returns the binary rules whose right symbol is x.
func (b *Binary) WithRight(x ID) []Pair { return b.byRight.of(x) }

// Parents returns the symbols that derive x in one step, by a unit rule or by
// a binary rule whose other symbol is nullable. The relation is not closed,
// since its closure can be quadratic, and it may have cycles and repeats.
func (b *Binary) Parents(x ID) []ID { return b.parents.of(x) }

// Size returns the number of symbols in all binary and unit rules.
func (b *Binary) Size() int { return 3*len(b.byLeft.items) + 2*len(b.parents.items) }

type unitRule struct{ parent, child ID }

// A compiler splits the rules of one grammar.
type compiler struct {
	nonterminals int
	nullable     []bool // by ID; grows with each helper
	helpers      map[uint64]ID
	pairs        []Pair
	units        []unitRule
}

func compile(g *Grammar) *Binary {
	c := compiler{
		nonterminals: len(g.Nonterminals()),
		nullable:     make([]bool, len(g.Nonterminals())+len(g.Terminals())),
		helpers:      make(map[uint64]ID, len(g.rules)),
		pairs:        make([]Pair, 0, 2*len(g.rules)),
	}
	for s := range c.nonterminals {
		c.nullable[s] = g.Nullable(Symbol(s))
	}
	for _, rule := range g.rules {
		c.addRule(ID(rule.Head), rule.Body)
	}
	symbols := len(c.nullable)
	return &Binary{
		nonterminals: c.nonterminals,
		byLeft:       group(symbols, c.pairs, func(p Pair) (ID, Pair) { return p.Left, p }),
		byRight:      group(symbols, c.pairs, func(p Pair) (ID, Pair) { return p.Right, p }),
		parents:      group(symbols, c.units, func(u unitRule) (ID, ID) { return u.child, u.parent }),
	}
}

func (c *compiler) id(s Symbol) ID {
	if s.IsTerminal() {
		return ID(c.nonterminals) + ID(s.Token())
	}
	return ID(s)
}

func (c *compiler) addRule(head ID, body []Symbol) {
	switch len(body) {
	case 0:
	case 1:
		c.addUnit(head, c.id(body[0]))
	default:
		prefix := c.id(body[0])
		for _, s := range body[1 : len(body)-1] {
			prefix = c.helper(prefix, c.id(s))
		}
		c.addPair(head, prefix, c.id(body[len(body)-1]))
	}
}

// helper returns the symbol that stands for left followed by right.
func (c *compiler) helper(left, right ID) ID {
	key := uint64(left)<<32 | uint64(right)
	helper, ok := c.helpers[key]
	if !ok {
		helper = ID(len(c.nullable))
		c.helpers[key] = helper
		c.nullable = append(c.nullable, c.nullable[left] && c.nullable[right])
		c.addPair(helper, left, right)
	}
	return helper
}

func (c *compiler) addPair(head, left, right ID) {
	c.pairs = append(c.pairs, Pair{head, left, right})
	if c.nullable[right] {
		c.addUnit(head, left)
	}
	if c.nullable[left] {
		c.addUnit(head, right)
	}
}

func (c *compiler) addUnit(parent, child ID) {
	if parent != child {
		c.units = append(c.units, unitRule{parent, child})
	}
}

// groups holds a list for each ID in one array.
type groups[T any] struct {
	starts []int32
	items  []T
}

func (g *groups[T]) of(x ID) []T { return g.items[g.starts[x]:g.starts[x+1]] }

// group is a stable counting sort of what split returns.
func group[S, T any](symbols int, all []S, split func(S) (ID, T)) groups[T] {
	starts := make([]int32, symbols+2)
	for _, s := range all {
		key, _ := split(s)
		starts[key+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]T, len(all))
	for _, s := range all {
		key, item := split(s)
		items[starts[key+1]] = item
		starts[key+1]++
	}
	return groups[T]{starts[:symbols+1], items}
}
