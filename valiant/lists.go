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
		if t.masks != nil {
			_, r.closed[k] = t.masks.Keep(r.symbol, 1<<(i&63), r.closed[k])
		}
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
	longest   int          // the most rules in a cycle
	effort    int          // the products still to be tried
	rows      uint64       // of steps that are not empty; if none is, steps is stale
	steps     boolmat.Block
	reach     *boolmat.Tile // by length of path: how far it moves a post
}

// A search follows cycles of up to maxCycle rules and tries up to maxEffort
// products, and a square stops after maxFailures that find nothing. Any
// steps that they miss are taken in rounds.
const maxCycle, maxEffort, maxFailures = 8, 12, 2

// thin is the most posts that a round adds to a list, on the side that moves.
const thin = 4

// closeDirectLists is told that a symbol has extended some items of its own. A
// list that ran through one square is likely to run through the next, so that
// one does not wait.
func (w *worker) closeDirectLists(symbol grammar.ID, items boolmat.Patch, rightward, leftward bool) {
	s, state := &w.square, &w.square.state[symbol]
	narrow := rightward && bits.OnesCount64(items.Cols) <= thin || leftward && bits.OnesCount64(items.Rows) <= thin
	if s.extensions++; s.extensions <= maxSingleSteps && (!state.isList || !narrow || state.rounds > 1) {
		return
	}
	s.extensions = 0
	grew := rightward && w.closeList(symbol, true, 1)
	grew = leftward && w.closeList(symbol, false, 1) || grew
	state.isList = grew && narrow
}

// searchLists looks for indirect recursion, if a symbol has gained thin items in
// many rounds. It waits twice as long each time, since nesting looks the same.
func (w *worker) searchLists(symbol grammar.ID, items boolmat.Patch) {
	s := &w.square
	if rounds := s.state[symbol].rounds - 1; rounds&(rounds-1) != 0 || s.failures >= maxFailures {
		return
	}
	rightward, leftward := bits.OnesCount64(items.Cols) <= thin, bits.OnesCount64(items.Rows) <= thin
	grew := rightward && w.closeList(symbol, true, maxCycle)
	grew = leftward && w.closeList(symbol, false, maxCycle) || grew
	if (rightward || leftward) && !grew {
		s.failures++
	}
}

// closeList extends the items of a symbol by any number of steps on one side, and
// reports whether they grew.
func (w *worker) closeList(symbol grammar.ID, rightward bool, longest int) (grew bool) {
	s, c := &w.square, &w.square.list
	c.symbol, c.rightward, c.longest, c.effort, c.rows = symbol, rightward, longest, maxEffort, 0
	if !w.followCycles(symbol, boolmat.Patch{Rows: ^uint64(0), Cols: ^uint64(0)}) {
		return false
	}
	for steps, k := &c.steps, bits.Len64(c.rows)-1; k >= 0; k-- {
		closeSteps(steps, k&63)
	}
	if items := w.dst.tiles[symbol].Patch(s.place); rightward {
		grew = w.addProduct(symbol, items, w.mul.Outline(&c.steps))
	} else {
		grew = w.addProduct(symbol, w.mul.Outline(&c.steps), items)
	}
	return grew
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
		len(c.path) < c.longest && w.square.state[next].rounds >= maxSingleSteps/2 && !slices.Contains(c.path, next))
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
	if steps, more := &c.steps, moves.Bits; c.rows == 0 {
		*steps = *more
	} else {
		for k := range steps {
			steps[k] |= more[k]
		}
	}
	c.rows |= moves.Rows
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
	if c.reach == nil {
		c.reach = w.mul.NewTemporaryTile()
	}
	place := len(c.path)
	if w.mul.Trim(c.reach, place, 0, 0); b.Bits == nil {
		w.mul.OrWithin(c.reach, place, a, rows, cols, nil)
	} else {
		w.mul.OrProductWithin(c.reach, place, a, b, rows, cols, nil)
	}
	return c.reach.Patch(place)
}
