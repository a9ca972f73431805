package valiant

import (
	"math/bits"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// Under a rule such as List → List Item a leaf gains one Item in each round, and
// may need 64 rounds. When a leaf sees a symbol extend itself again and again, it
// works out where any number of such steps lead, and takes them all at once.

// maxSingleSteps is how many times symbols may extend themselves, in a row of a
// triangle or in a square, before that happens. Tests lower it.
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
		closeSteps(&r.closed, k)
	}
	return beyond(&r.closed, ends)
}

// repeatInSquare applies a symbol's left-recursive rules, or its right-recursive
// ones, any number of times. The triangle that they draw on is at place.
func (w *worker) repeatInSquare(symbol grammar.ID, leftRecursive bool, place int) {
	rules, triangle := w.rules.WithRight(symbol), &w.left
	if leftRecursive {
		rules, triangle = w.rules.WithLeft(symbol), &w.right
	}
	steps := &w.square.steps
	clear(steps[:])
	for _, rule := range rules {
		other := rule.Left
		if leftRecursive {
			other = rule.Right
		}
		if t := triangle.tiles[other]; rule.Head == symbol && t.Occupied()>>place&1 != 0 {
			for k, word := range t.Patch(place).Bits {
				steps[k] |= word
			}
		}
	}
	for k := len(steps) - 1; k >= 0; k-- {
		closeSteps(steps, k)
	}
	if items := w.dst.tiles[symbol].Patch(w.square.place); leftRecursive {
		w.addProduct(symbol, items, w.mul.Outline(steps))
	} else {
		w.addProduct(symbol, w.mul.Outline(steps), items)
	}
}
