package grammar

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// Masks tell where in one input an item of a symbol may start and end, if it is
// to be in a parse: the token before it must be able to precede the symbol in
// some sentential form, and the token after it to follow. The two ends of the
// input count as tokens. [Unknown] rules nothing out.
//
// Posts are given a word at a time: bit b of word w is the post 64w + b. The
// word must hold a post of the input, and any past its end are ruled out.
// Masks are safe to share, and nil ones allow everything.
type Masks struct {
	*neighbours
	classes []class // of the tokens, with an edge at each end; post p lies between p and p+1
	words   groups[classPosts]
}

// classPosts holds the posts of a word that a token of some class follows.
type classPosts struct {
	posts uint64
	class class
}

// Masks returns the masks of an input. The first call analyses the grammar.
func (g *Grammar) Masks(tokens []Token) *Masks {
	known, ok := g.derived.neighbours.Load(g.start)
	if !ok {
		known, _ = g.derived.neighbours.LoadOrStore(g.start, findNeighbours(g))
	}
	m := &Masks{neighbours: known.(*neighbours), classes: make([]class, len(tokens)+2)}
	for i, token := range tokens {
		m.classes[i+1] = m.classOf[token+1]
	}
	m.words.starts = make([]int32, 1, len(tokens)/64+2)
	posts := make([]uint64, 64*m.width) // by class
	for word := range slices.Chunk(m.classes[1:], 64) {
		for bit, c := range word {
			posts[c] |= 1 << bit
		}
		for _, c := range word {
			if posts[c] != 0 {
				m.words.items, posts[c] = append(m.words.items, classPosts{posts[c], c}), 0
			}
		}
		m.words.starts = append(m.words.starts, int32(len(m.words.items)))
	}
	return m
}

// Starts returns those of the posts at which an item of x may start.
func (m *Masks) Starts(x ID, word int, posts uint64) uint64 {
	if m == nil {
		return posts
	}
	return m.keep(x, word, posts, before)
}

// Ends returns those of the posts at which an item of x may end.
func (m *Masks) Ends(x ID, word int, posts uint64) uint64 {
	if m == nil {
		return posts
	}
	return m.keep(x, word, posts, after)
}

// keep goes post by post or class by class, whichever are fewer.
func (m *Masks) keep(x ID, word int, posts uint64, s side) (kept uint64) {
	set, classes := m.set(m.beside[s], x), m.classes[64*word+int(s):]
	if len(classes) < 66 {
		posts &= 1<<(len(m.classes)-1-64*word) - 1
	}
	if posts&(posts-1) == 0 && posts != 0 {
		return posts * set.bit(classes[bits.TrailingZeros64(posts)])
	}
	present := m.words.of(ID(word))
	if bits.OnesCount64(posts) < len(present) {
		for ; posts != 0; posts &= posts - 1 {
			kept |= posts & -posts * set.bit(classes[bits.TrailingZeros64(posts)])
		}
		return kept
	}
	for _, p := range present {
		kept |= p.posts * set.bit(p.class)
	}
	if s == before {
		kept = kept<<1 | set.bit(classes[0])
	}
	return kept & posts
}

// A side is that of a symbol on which a token stands.
type side int

const (
	before side = iota
	after
)

// A class numbers terminals that the analysis does not tell apart: the words of a
// lexicon that have the same categories, and any that a limit forces together.
// Joining classes only ever allows more.
type class uint16

const (
	edgeClass class = iota // the two ends of the input
	unknownClass
	firstClass
)

// A classSet is a window on one array that holds a set for each symbol. A
// bitset's header would be larger than most of them.
type classSet []uint64

func (s classSet) bit(c class) uint64 { return s[c/64] >> (c % 64) & 1 }
func (s classSet) add(c class)        { s[c/64] |= 1 << (c % 64) }

// include adds another set and reports whether that changed anything.
func (s classSet) include(other classSet) bool {
	var added uint64
	for w, word := range other {
		added |= word &^ s[w]
		s[w] |= word
	}
	return added != 0
}

// A set has at most maxSetWords, and fewer if those of all symbols would pass
// maxTableWords.
const maxSetWords, maxTableWords = 8, 1 << 20

// neighbours holds the tokens that can stand on each side of each symbol of the
// binary form, for one start symbol.
type neighbours struct {
	classOf []class // by token, from Unknown
	width   int     // words in a set
	beside  [2][]uint64
}

func (n *neighbours) set(table []uint64, x ID) classSet {
	return table[int(x)*n.width : (int(x)+1)*n.width]
}

func findNeighbours(g *Grammar) *neighbours {
	b, n := g.Binary(), new(neighbours)
	n.classify(b, len(g.Terminals()))
	var units []unitRule
	for child := range ID(b.Symbols()) {
		for _, parent := range b.Parents(child) {
			units = append(units, unitRule{parent, child})
		}
	}
	// The corners of a head are the symbols that it can begin with, or end with.
	corners := [2][]unitRule{slices.Clone(units), units}
	for _, p := range b.Pairs() {
		corners[before] = append(corners[before], unitRule{p.Head, p.Left})
		corners[after] = append(corners[after], unitRule{p.Head, p.Right})
	}
	reached := reachedFrom(ID(g.start), group(b.Symbols(), slices.Concat(corners[:]...), unitRule.down))
	for _, s := range []side{before, after} {
		// What a symbol can end with precedes its right sibling, and so the other way.
		outermost := make([]uint64, b.Symbols()*n.width)
		for token, c := range n.classOf[1:] {
			n.set(outermost, b.Terminal(Token(token))).add(c)
		}
		n.propagate(outermost, group(b.Symbols(), corners[1-s], unitRule.up))

		beside := make([]uint64, b.Symbols()*n.width)
		n.set(beside, ID(g.start)).add(edgeClass)
		for _, p := range b.Pairs() {
			if siblings := [2]ID{p.Left, p.Right}; reached.Test(uint(p.Head)) {
				n.set(beside, siblings[1-s]).include(n.set(outermost, siblings[s]))
			}
		}
		n.propagate(beside, group(b.Symbols(), corners[s], unitRule.down))
		for x := range ID(b.Symbols()) {
			n.set(beside, x).add(unknownClass)
		}
		n.beside[s] = beside
	}
	return n
}

func (u unitRule) down() (from, to ID) { return u.parent, u.child }
func (u unitRule) up() (from, to ID)   { return u.child, u.parent }

func (n *neighbours) classify(b *Binary, terminals int) {
	room := 64*min(max(maxTableWords/b.Symbols(), 1), maxSetWords) - int(firstClass)
	n.classOf = append(make([]class, 0, terminals+1), unknownClass)
	numbers := map[string]int{}
	var key []byte
	for token := range Token(terminals) {
		x := b.Terminal(token)
		alike := b.Parents(x)
		if len(b.WithLeft(x))+len(b.WithRight(x)) > 0 {
			alike = []ID{x}
		}
		key = key[:0]
		for _, y := range alike {
			key = binary.LittleEndian.AppendUint32(key, uint32(y))
		}
		number, ok := numbers[string(key)]
		if !ok {
			number = len(numbers)
			numbers[string(key)] = number
		}
		n.classOf = append(n.classOf, firstClass+class(number%room))
	}
	n.width = (int(firstClass) + min(len(numbers), room) + 63) / 64
}

// propagate adds each symbol's set to those of all that its edges lead to.
func (n *neighbours) propagate(table []uint64, edges groups[ID]) {
	queued := bitset.New(uint(len(table) / n.width)).SetAll()
	queue := make([]ID, queued.Len())
	for x := range queue {
		queue[x] = ID(x)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		queued.Clear(uint(from))
		for _, to := range edges.of(from) {
			if n.set(table, to).include(n.set(table, from)) && !queued.Test(uint(to)) {
				queued.Set(uint(to))
				queue = append(queue, to)
			}
		}
	}
}

func reachedFrom(start ID, edges groups[ID]) *bitset.BitSet {
	reached := bitset.New(uint(len(edges.starts))).Set(uint(start))
	for queue := []ID{start}; len(queue) > 0; queue = queue[1:] {
		for _, to := range edges.of(queue[0]) {
			if !reached.Test(uint(to)) {
				reached.Set(uint(to))
				queue = append(queue, to)
			}
		}
	}
	return reached
}
