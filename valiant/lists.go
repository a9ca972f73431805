package valiant

import (
	"math/bits"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// Under a rule such as List → List Item a leaf gains one Item in each round, and
// may need 64 rounds. When a leaf sees a symbol extend itself again and again, it
// works out where any number of such steps lead, and takes them all at once.
//
// The masks need only be applied to the end that moves. At the other end they are
// the same for all symbols of a cycle of left recursion, or of right recursion.

// maxSingleSteps is how many times symbols may extend themselves in a row of a
// triangle, or one may grow in a square, before that happens. Tests lower it.
var maxSingleSteps = 4

// closeSteps turns row k of an upper triangular block from the posts one step
// away into those any number of steps away. The rows below must be closed.
func closeSteps(steps *boolmat.Block, k int) {
	steps[k] |= beyond(steps, steps[k])
}

// beyond returns the OR of the closed rows that posts selects.
func beyond(closed *boolmat.Block, posts uint64) uint64 {
	var found uint64
	for posts != 0 {
		// A post that has been reached adds nothing of its own.
		found |= closed[bits.TrailingZeros64(posts)&63]
		posts &= (posts - 1) &^ found
	}
	return found
}

// A repetition holds, for a symbol A of a triangle, where the right symbols of
// the rules A → A C lead when repeated, for the rows from a given one on.
type repetition struct {
	symbol grammar.ID
	from   int
	closed boolmat.Block
}

// maxRepetitions bounds what a triangle spends on them.
const maxRepetitions = 8

// startRepeating gives a symbol a repetition, if there is room.
func (t *triangle) startRepeating(symbol grammar.ID) {
	if t.state[symbol].repetition == 0 && len(t.repetitions) < maxRepetitions {
		t.repetitions = append(t.repetitions, repetition{symbol: symbol, from: t.tokens})
		t.state[symbol].repetition = uint8(len(t.repetitions))
	}
}

// repeat returns the ends that follow from ends in row i by repetition.
func (t *triangle) repeat(r *repetition, i int, ends uint64) uint64 {
	for ; r.from > i+1; r.from-- {
		k := r.from - 1
		for _, rule := range t.rules.WithLeft(r.symbol) {
			if right := &t.state[rule.Right]; rule.Head == r.symbol && right.starts != 0 {
				r.closed[k] |= right.rows[k]
			}
		}
		r.closed[k] = t.masks.Ends(r.symbol, t.word, r.closed[k])
		closeSteps(&r.closed, k)
	}
	return beyond(&r.closed, ends)
}

// A listClosure finds the steps by which a symbol of a square extends itself on
// one side, through any cycle of rules: A → H Item with H → A ',' is one.
type listClosure struct {
	symbol    grammar.ID
	rightward bool         // whether the recursion is left, so that the ends move
	path      []grammar.ID // the symbols of the cycle so far
	effort    int          // the products still to be tried
	steps     boolmat.Block
	reach     [maxCycle]boolmat.Block // by length of path: how far it moves a post
}

// A search follows cycles of up to maxCycle rules, and tries up to maxEffort
// products. Any steps that it misses are taken in rounds.
const maxCycle, maxEffort = 8, 32

// closeLists extends the items of a symbol by any number of steps on either side.
// It waits twice as long each time, since nesting also takes many rounds.
func (w *worker) closeLists(symbol grammar.ID) {
	s, c := &w.square, &w.square.list
	if rounds := s.state[symbol].rounds - 1; rounds&(rounds-1) != 0 {
		return
	}
	for _, c.rightward = range [...]bool{true, false} {
		c.symbol, c.path, c.effort = symbol, c.path[:0], maxEffort
		if !w.followCycles(symbol, boolmat.Patch{Rows: ^uint64(0), Cols: ^uint64(0)}) {
			continue
		}
		for k := len(c.steps) - 1; k >= 0; k-- {
			closeSteps(&c.steps, k)
		}
		if items := w.dst.tiles[symbol].Patch(s.place); c.rightward {
			w.addProduct(symbol, items, w.mul.Outline(&c.steps))
		} else {
			w.addProduct(symbol, w.mul.Outline(&c.steps), items)
		}
		c.steps = boolmat.Block{}
	}
}

// followCycles goes on from a symbol, which the path has reached by the given
// moves, or with no Bits by none. It reports whether it found any step.
func (w *worker) followCycles(from grammar.ID, moves boolmat.Patch) (found bool) {
	c := &w.square.list
	c.path = append(c.path, from)
	for _, parent := range w.rules.Parents(from) {
		if w.onCycle(parent) {
			found = w.arrive(parent, moves) || found
		}
	}
	rules := w.rules.WithRight(from)
	if c.rightward {
		rules = w.rules.WithLeft(from)
	}
	for _, rule := range rules {
		if !w.onCycle(rule.Head) {
			continue
		}
		if right, ok := w.rightLeaf.startingAt(rule.Right, moves.Cols); ok && c.rightward {
			found = w.arrive(rule.Head, w.compose(rule.Head, moves, w.operand(&w.rightLeaf, right))) || found
		} else if left, ok := w.leftLeaf.endingAt(rule.Left, moves.Rows); ok && !c.rightward {
			found = w.arrive(rule.Head, w.compose(rule.Head, w.operand(&w.leftLeaf, left), moves)) || found
		}
	}
	c.path = c.path[:len(c.path)-1]
	return found
}

// onCycle reports whether the path is worth taking on to a symbol: that ends the
// cycle, or is new to it and keeps growing too.
func (w *worker) onCycle(next grammar.ID) bool {
	c := &w.square.list
	return c.effort > 0 && (next == c.symbol ||
		w.square.state[next].rounds >= maxSingleSteps/2 && len(c.path) < maxCycle && !slices.Contains(c.path, next))
}

func (w *worker) arrive(at grammar.ID, moves boolmat.Patch) bool {
	c := &w.square.list
	c.effort--
	switch {
	case moves.Rows == 0:
		return false
	case at != c.symbol:
		return w.followCycles(at, moves)
	case moves.Bits == nil: // a cycle of unit rules
		return false
	}
	for k, word := range moves.Bits {
		c.steps[k] |= word
	}
	return true
}

// compose returns the moves a and then b, as far as the masks allow a symbol there.
func (w *worker) compose(symbol grammar.ID, a, b boolmat.Patch) boolmat.Patch {
	s, c := &w.square, &w.square.list
	if a.Bits == nil {
		a, b = b, a
	}
	rows, cols := a.Rows, b.Cols
	if b.Bits == nil {
		cols = a.Cols
	}
	if c.rightward {
		cols = w.masks.Ends(symbol, s.left/boolmat.BlockSide, cols)
	} else {
		rows = w.masks.Starts(symbol, s.top/boolmat.BlockSide, rows)
	}
	if b.Bits == nil && rows == a.Rows && cols == a.Cols {
		return a
	}
	product := &c.reach[len(c.path)-1]
	*product = boolmat.Block{}
	for ; rows != 0; rows &= rows - 1 {
		r := bits.TrailingZeros64(rows) & 63
		word := a.Bits[r]
		if b.Bits != nil {
			word = orRows(w.mul, word&b.Rows, b.Bits)
		}
		product[r] = word & cols
	}
	return w.mul.Outline(product)
}
