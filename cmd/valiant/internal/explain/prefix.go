package explain

import (
	"encoding/binary"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/grammar"
)

// A prefixReader finds the longest prefix of an input with which some sentence
// begins. A chart cannot tell, as it does not know what is wanted where.
//
// It is Earley's recogniser on the binary form, which has no empty rules. It looks
// one token ahead, which keeps right recursion linear.
type prefixReader struct {
	*grammar.Binary
	productive *bitset.BitSet // symbols that derive some tokens
	corners    [][]grammar.ID // by symbol: those it can begin with in one step

	waiting   [][]waiter       // by post, ordered by wanted
	predicted []*bitset.BitSet // by post: the symbols that may start there

	beginning   map[grammar.Token]*bitset.BitSet // the symbols that can begin with a token
	predictions map[string]*bitset.BitSet        // by the symbols wanted
	steps       int                              // left
}

// A waiter is a rule whose left symbol is done.
type waiter struct {
	wanted grammar.ID
	then   ended
}

// An ended symbol reaches from a post to the current one.
type ended struct {
	symbol grammar.ID
	from   int32
}

// sentence stands above the start symbol.
var sentence = ended{symbol: -1}

// An ambiguous input takes cubic time, so the reader gives up after this many steps.
var baseSteps, stepsPerToken = 1 << 20, 256

// A fault is the first post at which an input cannot go on as it does.
type fault struct {
	post     int
	expected []grammar.Token
	mayEnd   bool // a sentence can end at the post
}

// firstFault reports false if the input is a sentence, or takes too many steps.
func firstFault(g *grammar.Grammar, tokens []grammar.Token, masks *grammar.Masks) (fault, bool) {
	r := newPrefixReader(g)
	r.steps = baseSteps + stepsPerToken*len(tokens)
	waiting, mayEnd := []waiter{{grammar.ID(g.Start()), sentence}}, g.Nullable(g.Start())
	post := 0
	for ; post < len(tokens); post++ {
		if !r.shift(waiting, tokens[post]) {
			break
		}
		if waiting, _ = r.complete(tokens[post], masks); r.steps < 0 {
			return fault{}, false
		}
	}
	if post > 0 {
		waiting, mayEnd = r.complete(tokens[post-1], nil) // for any next token
	}
	found, predicted := fault{post: post, mayEnd: mayEnd}, r.predict(waiting)
	for token := range grammar.Token(len(g.Terminals())) {
		if predicted.Test(uint(r.Terminal(token))) {
			found.expected = append(found.expected, token)
		}
	}
	return found, r.steps >= 0 && (post < len(tokens) || !mayEnd)
}

func newPrefixReader(g *grammar.Grammar) *prefixReader {
	r := &prefixReader{
		Binary: g.Binary(), productive: new(bitset.BitSet), corners: make([][]grammar.ID, g.Binary().Symbols()),
		beginning: map[grammar.Token]*bitset.BitSet{}, predictions: map[string]*bitset.BitSet{},
	}
	var terminals []grammar.ID
	for token := range grammar.Token(len(g.Terminals())) {
		terminals = append(terminals, r.Terminal(token))
	}
	r.reach(r.productive, terminals, func(x grammar.ID, add func(grammar.ID)) {
		r.eachBeginningWith(x, add)
		for _, p := range r.WithRight(x) {
			if r.productive.Test(uint(p.Left)) {
				add(p.Head)
			}
		}
	})
	for x := range r.productive.EachSet() {
		r.eachBeginningWith(grammar.ID(x), func(head grammar.ID) { r.corners[head] = append(r.corners[head], grammar.ID(x)) })
	}
	return r
}

// eachBeginningWith yields the symbols that can begin with x in one step.
func (r *prefixReader) eachBeginningWith(x grammar.ID, yield func(grammar.ID)) {
	for _, parent := range r.Parents(x) {
		yield(parent)
	}
	for _, p := range r.WithLeft(x) {
		if r.productive.Test(uint(p.Right)) {
			yield(p.Head)
		}
	}
}

// reach adds to a set all that some symbols lead to, and returns it.
func (r *prefixReader) reach(set *bitset.BitSet, from []grammar.ID, next func(x grammar.ID, add func(grammar.ID))) *bitset.BitSet {
	var stack []grammar.ID
	add := func(x grammar.ID) {
		if r.steps--; !set.Test(uint(x)) {
			set.Set(uint(x))
			stack = append(stack, x)
		}
	}
	for _, x := range from {
		add(x)
	}
	for len(stack) > 0 {
		x := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		next(x, add)
	}
	r.steps -= r.Symbols() / 8 // for the set's bytes
	return set
}

// shift keeps the waiters that can go on with a token, and reports whether any can.
func (r *prefixReader) shift(waiting []waiter, token grammar.Token) bool {
	if r.beginning[token] == nil {
		r.beginning[token] = r.reach(new(bitset.BitSet), []grammar.ID{r.Terminal(token)}, r.eachBeginningWith)
	}
	var kept []waiter
	for _, w := range waiting {
		if r.beginning[token].Test(uint(w.wanted)) {
			kept = append(kept, w)
		}
	}
	if len(kept) == 0 {
		return false
	}
	r.steps -= 12 * len(kept) // for their bytes
	slices.SortFunc(kept, func(a, b waiter) int { return int(a.wanted - b.wanted) })
	r.waiting, r.predicted = append(r.waiting, kept), append(r.predicted, r.predict(kept))
	return true
}

// predict returns the symbols with which those wanted can begin.
func (r *prefixReader) predict(waiting []waiter) *bitset.BitSet {
	var wanted []grammar.ID
	var key []byte
	for i, w := range waiting {
		if i == 0 || w.wanted != waiting[i-1].wanted {
			wanted, key = append(wanted, w.wanted), binary.AppendUvarint(key, uint64(w.wanted))
		}
	}
	if r.predictions[string(key)] == nil {
		r.predictions[string(key)] = r.reach(new(bitset.BitSet), wanted, func(x grammar.ID, add func(grammar.ID)) {
			for _, corner := range r.corners[x] {
				add(corner)
			}
		})
	}
	return r.predictions[string(key)]
}

// complete returns what waits after the token shifted last, and whether a sentence ends there.
func (r *prefixReader) complete(token grammar.Token, masks *grammar.Masks) (waiting []waiter, mayEnd bool) {
	post := len(r.waiting)
	completed := make(map[ended]bool)
	stack := []ended{{r.Terminal(token), int32(post - 1)}}
	add := func(c ended) {
		if mayEnd = mayEnd || c == sentence; c != sentence && !completed[c] && masks.Ends(c.symbol, post/64, 1<<(post%64)) != 0 {
			completed[c], stack = true, append(stack, c)
		}
	}
	for len(stack) > 0 && r.steps >= 0 {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		before, predicted := r.waiting[c.from], r.predicted[c.from]
		at, _ := slices.BinarySearchFunc(before, c.symbol, func(w waiter, x grammar.ID) int { return int(w.wanted - x) })
		for ; at < len(before) && before[at].wanted == c.symbol; at++ {
			add(before[at].then)
			r.steps--
		}
		for _, parent := range r.Parents(c.symbol) {
			if predicted.Test(uint(parent)) {
				add(ended{parent, c.from})
			}
		}
		for _, p := range r.WithLeft(c.symbol) {
			if predicted.Test(uint(p.Head)) {
				waiting = append(waiting, waiter{p.Right, ended{p.Head, c.from}})
			}
		}
		r.steps -= 1 + len(r.Parents(c.symbol)) + len(r.WithLeft(c.symbol))
	}
	return waiting, mayEnd
}
