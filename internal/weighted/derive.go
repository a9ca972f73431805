package weighted

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weightmat"
)

// An Item is a symbol over a span, which may be empty.
type Item struct {
	Symbol   ID
	From, To int32
}

// A Choice says how an item is derived: by which edge, or for a product at which
// split point. The empty symbol has None.
type Choice = int32

// Children returns the items that a choice leads to.
func (f *Form) Children(it Item, c Choice) (children [2]Item, count int) {
	switch s := &f.Symbols[it.Symbol]; {
	case it.Symbol == f.Empty:
		return children, 0
	case s.Left != None:
		return [2]Item{{s.Left, it.From, c}, {s.Right, c, it.To}}, 2
	}
	left, right := f.Edges[c].Margins()
	return [2]Item{{f.Edges[c].Body, it.From + int32(left), it.To - int32(right)}}, 1
}

// EdgeScore returns what taking an edge adds to the score of an item.
func (t *Table) EdgeScore(it Item, c Choice) float64 {
	e := &t.Edges[c]
	if t.gain == nil || e.plain() {
		return e.Weight
	}
	w := Wrap{Pair: e.Pair}
	w.Left, w.Right = e.Margins()
	return e.Weight + t.gain(&w, int(it.From), int(it.To))
}

// Choices yields each choice that derives an item, with its score.
func (t *Table) Choices(it Item, yield func(c Choice, score float64)) {
	offer := func(c Choice, score float64) {
		if score != nothing {
			yield(c, score)
		}
	}
	s, width := &t.Symbols[it.Symbol], it.To-it.From
	if s.Left != None {
		t.splits(it, offer)
		return
	}
	pairFits := t.scoring.MaxSpan == 0 || int(width) <= t.scoring.MaxSpan
	try := func(left, right grammar.Token) {
		wanted := Edge{Left: left, Right: right}
		first, _ := slices.BinarySearchFunc(t.EdgesOf(it.Symbol), wanted, byTerminals)
		for c := s.From + int32(first); c < s.To && t.Edges[c].Left == left && t.Edges[c].Right == right; c++ {
			children, _ := t.Children(it, c)
			if body := children[0]; body.To-body.From <= t.widths[body.Symbol] && (pairFits || !t.Edges[c].Pair) {
				offer(c, t.EdgeScore(it, c)+t.Score(body))
			}
		}
	}
	if try(None, None); width == 0 {
		return
	}
	first, last := t.tokens[it.From], t.tokens[it.To-1]
	if last != grammar.Unknown {
		try(None, last)
	}
	if first != grammar.Unknown {
		if try(first, None); last != grammar.Unknown && width > 1 {
			try(first, last)
		}
	}
}

// splits offers each split point of a product.
func (t *Table) splits(it Item, offer func(c Choice, score float64)) {
	s := &t.Symbols[it.Symbol]
	if t.lacks(s.Left) || t.lacks(s.Right) {
		return
	}
	if t.OneLeaf() && t.Ring != weightmat.Real && t.Symbols[s.Left].EmptyWeight == nothing && t.Symbols[s.Right].EmptyWeight == nothing {
		left, right, from, width := &t.cells[0][0].bands[s.Left], &t.cells[0][0].bands[s.Right], int(it.From), int(it.To-it.From)
		for k := max(int(left.first), width-int(right.last)); k <= min(int(left.last), width-int(right.first)); k++ {
			offer(Choice(from+k), *left.at(k, from, t.stride)+*right.at(width-k, from+k, t.stride))
		}
		return
	}
	row, col := int(it.From)/side, int(it.To)/side
	for k, last := max(it.From, it.To-t.widths[s.Right]), min(it.To, it.From+t.widths[s.Left]); k <= last; k++ {
		if middle := int(k) / side; k%side == 0 && row < middle && middle < col && !t.OneLeaf() && t.Ring != weightmat.Real {
			// A whole tile of splits is read in one loop, so that its cache misses overlap.
			if left, right := t.cell(row, middle).tile(s.Left).weights, t.cell(middle, col).tile(s.Right).weights; left != nil && right != nil {
				var scores [side]float64
				for i := range scores {
					scores[i] = left[int(it.From)%side*side+i] + right[i*side+int(it.To)%side]
				}
				for i := range min(side, last-k+1) {
					offer(k+i, scores[i])
				}
			}
			k += side - 1
		} else if left := t.Score(Item{s.Left, it.From, k}); left != nothing {
			offer(k, left+t.Score(Item{s.Right, k, it.To}))
		}
	}
}

// lacks reports whether it is plain that a stored symbol has no items.
func (t *Table) lacks(x ID) bool {
	return t.OneLeaf() && t.cells[0][0].bands[x].weights == nil && t.Symbols[x].EmptyWeight == nothing
}

// sumChoices returns the score of an item that is not stored.
func (t *Table) sumChoices(it Item) float64 {
	ring, sum := weightmat.MaxPlus, nothing
	if t.Sums {
		ring = weightmat.Log
	}
	t.Choices(it, func(_ Choice, score float64) { sum = ring.Plus(sum, score) })
	return sum
}

// EmptyChoice returns the choice that begins the best derivation of an empty item.
func (f *Form) EmptyChoice(it Item) Choice {
	switch s := &f.Symbols[it.Symbol]; {
	case it.Symbol == f.Empty:
		return None
	case s.Left != None:
		return it.From
	default:
		return s.emptyChoice
	}
}

// A Decoder finds the best choices in a table of best scores.
type Decoder struct {
	*Table
	inCycle map[Item]Choice // following these never goes round
}

// NewDecoder returns a decoder, which one goroutine may use.
func NewDecoder(t *Table) *Decoder { return &Decoder{t, map[Item]Choice{}} }

// A detour is a path of choices within one span, ending in a choice at an item.
type detour struct {
	slack    float64 // how far it falls short of the best score
	number   int
	previous int // the detour that leads to the item, or None
	item     Item
	choice   Choice
}

func (d detour) Before(other detour) bool {
	return d.slack < other.slack || d.slack == other.slack && d.number < other.number
}

// Best returns the choice that begins the best derivation of an item.
func (d *Decoder) Best(it Item) Choice {
	s := &d.Symbols[it.Symbol]
	switch c, known := d.inCycle[it]; {
	case known:
		return c
	case it.From == it.To:
		return d.EmptyChoice(it)
	}
	if s.Cycle == None {
		choice, best := Choice(None), nothing
		d.Choices(it, func(c Choice, score float64) {
			if score > best {
				choice, best = c, score
			}
		})
		return choice
	}
	// Scores alone cannot tell how to leave a cycle, which may cost nothing. So
	// this is Dijkstra's search for the way out that loses least.
	var open heap.Heap[detour]
	var taken []detour
	seen, numbers := map[ID]bool{}, 0
	expand := func(from detour, previous int, it Item) {
		seen[it.Symbol] = true
		exit, best := detour{choice: None}, d.Score(it)
		d.Choices(it, func(c Choice, score float64) {
			numbers++
			next := detour{from.slack + max(best-score, 0), numbers, previous, it, c}
			if _, stays := d.childInCycle(it, c); stays {
				open.Push(next)
			} else if exit.choice == None || next.slack < exit.slack {
				exit = next
			}
		})
		if exit.choice != None {
			open.Push(exit)
		}
	}
	for expand(detour{}, None, it); ; {
		next := open.Pop()
		child, stays := d.childInCycle(next.item, next.choice)
		if _, known := d.inCycle[child]; stays && !known {
			if !seen[child.Symbol] {
				taken = append(taken, next)
				expand(next, len(taken)-1, child)
			}
			continue
		}
		for ; ; next = taken[next.previous] {
			if d.inCycle[next.item] = next.choice; next.previous == None {
				break
			}
		}
		return next.choice
	}
}

// childInCycle returns the child with the same span and cycle, if a choice has one.
func (f *Form) childInCycle(it Item, c Choice) (Item, bool) {
	if cycle := f.Symbols[it.Symbol].Cycle; cycle != None {
		children, count := f.Children(it, c)
		for _, child := range children[:count] {
			if child.From == it.From && child.To == it.To && f.Symbols[child.Symbol].Cycle == cycle {
				return child, true
			}
		}
	}
	return Item{}, false
}

// Draw returns a choice at random, in proportion to its share of an inside score.
func (t *Table) Draw(it Item, random *rand.Rand) Choice {
	chosen, rest, total := Choice(None), random.Float64(), t.Score(it)
	t.Choices(it, func(c Choice, score float64) {
		// Rounding may leave a little over; the last choice with a share gets it.
		if share := math.Exp(score - total); rest >= 0 && share > 0 {
			chosen, rest = c, rest-share
		}
	})
	return chosen
}

// A Derivation turns choices, given in preorder, into the rules of a leftmost
// derivation in the grammar as written.
type Derivation struct {
	Rules   []int32
	waiting []int // the places of nonterminals whose rule has not been met
}

// Add takes the next choice.
func (d *Derivation) Add(m *meter.Meter, f *Form, it Item, c Choice) {
	s := &f.Symbols[it.Symbol]
	if s.Nonterminal != None {
		d.waiting = meter.Append(m, d.waiting, len(d.Rules))
		d.Rules = meter.Append(m, d.Rules, None)
	}
	if last := len(d.waiting) - 1; s.Left == None && c != None && f.Edges[c].Rule != None {
		d.Rules[d.waiting[last]], d.waiting = f.Edges[c].Rule, d.waiting[:last]
	}
}

// Derive returns the leftmost derivation of an item that makes the given choices.
func (f *Form) Derive(m *meter.Meter, root Item, choose func(Item) Choice) []int32 {
	var d Derivation
	for stack := meter.Append(m, []Item(nil), root); len(stack) > 0 && m.Step(64); {
		it := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		c := choose(it)
		d.Add(m, f, it, c)
		children, count := f.Children(it, c)
		for _, child := range slices.Backward(children[:count]) {
			stack = meter.Append(m, stack, child)
		}
	}
	return d.Rules
}
