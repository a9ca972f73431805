package randgram

import (
	"math/rand/v2"

	"github.com/valiant/valiant/grammar"
)

// A Sampler draws inputs for one grammar, up to a limit on their length. It
// knows which lengths each symbol derives, so it never has to try again. It is
// safe to share between goroutines.
type Sampler struct {
	g        *grammar.Grammar
	words    int      // in each symbol's set of lengths
	lengths  []uint64 // by ID of the binary form: bit n is set if it derives n ≥ 1 tokens
	byHead   [][]grammar.Pair
	children [][]grammar.ID // the inverse of Binary.Parents
}

// NewSampler prepares for inputs of at most limit tokens.
func NewSampler(g *grammar.Grammar, limit int) *Sampler {
	binary := g.Binary()
	s := &Sampler{
		g:        g,
		words:    limit/64 + 1,
		byHead:   make([][]grammar.Pair, binary.Symbols()),
		children: make([][]grammar.ID, binary.Symbols()),
	}
	s.lengths = make([]uint64, binary.Symbols()*s.words)
	for _, pair := range binary.Pairs() {
		s.byHead[pair.Head] = append(s.byHead[pair.Head], pair)
	}
	for x := range grammar.ID(binary.Symbols()) {
		for _, parent := range binary.Parents(x) {
			s.children[parent] = append(s.children[parent], x)
		}
	}
	for t := range grammar.Token(len(g.Terminals())) {
		s.lengthsOf(binary.Terminal(t))[0] = 1 << 1
	}
	for n := 1; n <= limit; n++ {
		s.propagate(n)
	}
	return s
}

// propagate draws the consequences of all symbols that derive n tokens.
func (s *Sampler) propagate(n int) {
	binary := s.g.Binary()
	var found []grammar.ID
	for x := range grammar.ID(binary.Symbols()) {
		if s.has(x, n) {
			found = append(found, x)
		}
	}
	for i := 0; i < len(found); i++ {
		for _, parent := range binary.Parents(found[i]) {
			if !s.has(parent, n) {
				s.lengthsOf(parent)[n/64] |= 1 << (n % 64)
				found = append(found, parent)
			}
		}
	}
	for _, x := range found {
		for _, pair := range binary.WithLeft(x) {
			orShifted(s.lengthsOf(pair.Head), s.lengthsOf(pair.Right), n)
		}
		for _, pair := range binary.WithRight(x) {
			orShifted(s.lengthsOf(pair.Head), s.lengthsOf(pair.Left), n)
		}
	}
}

// orShifted ORs src << shift into dst, which may be src.
func orShifted(dst, src []uint64, shift int) {
	words, bits := shift/64, shift%64
	for w := len(dst) - 1; w > words; w-- {
		dst[w] |= src[w-words]<<bits | src[w-words-1]>>(64-bits)
	}
	dst[words] |= src[0] << bits
}

func (s *Sampler) lengthsOf(x grammar.ID) []uint64 { return s.lengths[int(x)*s.words:][:s.words] }

func (s *Sampler) has(x grammar.ID, n int) bool { return s.lengthsOf(x)[n/64]>>(n%64)&1 != 0 }

// Derives reports whether the language has a sentence of n tokens, for n up to
// the sampler's limit.
func (s *Sampler) Derives(n int) bool {
	if n == 0 {
		return s.g.Nullable(s.g.Start())
	}
	return s.has(grammar.ID(s.g.Start()), n)
}

// longestPhrase returns the greatest length up to n that x derives, or 0.
func (s *Sampler) longestPhrase(x grammar.ID, n int) int {
	for n > 0 && !s.has(x, n) {
		n--
	}
	return n
}

// appendPhrase appends n ≥ 1 tokens that x derives. There must be some.
func (s *Sampler) appendPhrase(r *rand.Rand, tokens []grammar.Token, x grammar.ID, n int) []grammar.Token {
	var pairs []grammar.Pair
	var words []grammar.Token
	for _, y := range s.standIns(x, n) {
		pairs = append(pairs, s.byHead[y]...)
		if t := int(y) - len(s.g.Nonterminals()); t >= 0 && t < len(s.g.Terminals()) {
			words = append(words, grammar.Token(t))
		}
	}
	if n == 1 {
		return append(tokens, words[r.IntN(len(words))])
	}
	r.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	first := r.IntN(n - 1)
	for _, pair := range pairs {
		for step := range n - 1 {
			if split := 1 + (first+step)%(n-1); s.has(pair.Left, split) && s.has(pair.Right, n-split) {
				return s.appendPhrase(r, s.appendPhrase(r, tokens, pair.Left, split), pair.Right, n-split)
			}
		}
	}
	panic("randgram: a symbol does not derive a length in its set")
}

// standIns returns x and the symbols that it derives by unit steps, as far as
// they derive n tokens.
func (s *Sampler) standIns(x grammar.ID, n int) []grammar.ID {
	found := []grammar.ID{x}
	if len(s.children[x]) == 0 {
		return found
	}
	seen := map[grammar.ID]bool{x: true}
	for i := 0; i < len(found); i++ {
		for _, child := range s.children[found[i]] {
			if s.has(child, n) && !seen[child] {
				seen[child] = true
				found = append(found, child)
			}
		}
	}
	return found
}
