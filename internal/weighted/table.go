package weighted

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weightmat"
)

// A Table is the weighted chart of one input, in tiles of 64 × 64 spans. A short
// input is a single triangle.
//
// Sums run in the real ring, where a weight stands for itself times two to the
// scale of its tile, without its tokens' bonuses. Every weight must lie in
// [InRange], where no product of two can leave the range of a double. If one does
// not, the table is thrown away; see [Fill].
type Table struct {
	*Form
	job
	*weightmat.Kernels
	Terminals
	region
	widths    []int32 // by symbol, under the limit on pairs
	needed    []int32 // the same, for the items that can be part of a nonterminal's
	leaf      int     // the posts in a triangle
	stride    int     // between its diagonals
	keepAll   bool    // whether to store every symbol, as the outside pass needs
	cells     [][]cell
	sweeps    []*sweep  // by thread
	zeros     []float64 // a tile's worth at least
	ones      []float64
	wrapsFrom []int32 // by body: where its Wraps begin
	arena     arena
	booked    *meter.Meter
	outside   *outside

	failure  atomic.Pointer[error]
	reported sync.Mutex
	done     float64
	work     float64
}

// A job is what a table was asked for.
type job struct {
	ctx     context.Context
	tokens  []grammar.Token
	scoring chart.Scoring
	options chart.Options
	budget  *chart.Budget
	order   Order
	// gain, if set, is added to a wrap's weight over a span.
	gain func(w *Wrap, from, to int) float64
}

// A cell holds one tile of every symbol.
type cell struct {
	live []ID
	// By symbol. A triangle has bands and a square has tiles.
	bands []band
	tiles []tile
}

// A tile is first the sum of a product's terms so far, and then a symbol's scores.
type tile struct {
	weights *weightmat.Tile
	scale   int
}

// The range of the real ring.
const lowest, highest = 0x1p-480, 0x1p240

// InRange reports whether the real ring can hold weights from low to high.
func InRange(low, high float64) bool { return low >= lowest && high <= highest }

var errRange = errors.New("a weight is out of the range of the real ring")

// Posts returns the number of posts in the input.
func (t *Table) Posts() int { return len(t.tokens) + 1 }

// OneLeaf reports whether the table is a single triangle.
func (t *Table) OneLeaf() bool { return t.tiles == 1 }

// Threads returns how many threads may work on the table.
func (t *Table) Threads() int { return len(t.sweeps) }

// Skips reports whether no tile that is to be filled touches the spans with
// starts in top..bottom and ends in left..right.
func (t *Table) Skips(top, bottom, left, right int) bool {
	return !t.has(bottom/side, left/side) && !t.has(top/side, right/side)
}

func (t *Table) cell(row, col int) *cell {
	if !t.has(row, col) {
		return &cell{}
	}
	return &t.cells[row][t.place(row, col)]
}

func (c *cell) tile(x ID) tile {
	if c.tiles == nil {
		return tile{}
	}
	return c.tiles[x]
}

func (t *Table) wrapsOf(body ID) []Wrap { return t.Wraps[t.wrapsFrom[body]:t.wrapsFrom[body+1]] }

func (t *Table) fail(err error) {
	if err != nil {
		first := err
		t.failure.CompareAndSwap(nil, &first)
	}
}

// Stopped reports whether the work has failed or been cancelled.
func (t *Table) Stopped() bool {
	t.fail(t.ctx.Err())
	return t.failure.Load() != nil
}

// Meter returns a meter on the budget that holds the table.
func (t *Table) Meter(ctx context.Context) *meter.Meter { return meter.New(ctx, t.budget) }

// Close leaves the storage to later tables. The table must not be used again.
func (t *Table) Close() {
	t.arena.close()
	t.booked.Close()
	t.cells = nil
}

// factor returns a weight, given as such and as its logarithm, in the ring, for
// a term whose scale exceeds that of its sum by shift.
func (t *Table) factor(weight, log float64, shift int) float64 {
	switch {
	case t.Ring != weightmat.Real:
		return log
	case shift == 0:
		return weight
	}
	return math.Ldexp(weight, shift)
}

// weight returns the weight of an item that is stored, and its scale.
func (t *Table) weight(x ID, from, to int) (weight float64, scale int) {
	if to <= from {
		return t.Zero(), 0
	}
	row, col := 0, 0
	if !t.OneLeaf() {
		row, col = from/side, to/side
	}
	c := t.cell(row, col)
	if tile := c.tile(x); tile.weights != nil {
		return tile.weights[from%side*side+to%side], tile.scale
	}
	if c.bands != nil && c.bands[x].holds(to-from) {
		return *c.bands[x].at(to-from, from-row*side, t.stride), 0
	}
	return t.Zero(), 0
}

// Score returns the score of an item, whose span may be empty.
func (t *Table) Score(it Item) float64 {
	s := &t.Symbols[it.Symbol]
	switch {
	case it.From == it.To:
		return s.EmptyWeight
	case !s.Stored && !t.keepAll:
		return t.sumChoices(it)
	}
	weight, scale := t.weight(it.Symbol, int(it.From), int(it.To))
	if t.Ring != weightmat.Real {
		return weight
	}
	return math.Log(weight) + float64(scale)*math.Ln2 - (t.Bonuses[it.To] - t.Bonuses[it.From])
}

// Root returns the item of the whole input.
func (t *Table) Root() Item { return Item{t.Start, 0, int32(len(t.tokens))} }

// Total implements [chart.Scores].
func (t *Table) Total() float64 {
	if t.outside != nil {
		return t.outside.total
	}
	return t.Score(t.Root())
}

// At implements [chart.Scores].
func (t *Table) At(symbol grammar.Symbol, from, to int) float64 {
	switch {
	case symbol < 0 || int(symbol) >= len(t.Of) || t.Of[symbol] == None || from < 0 || to <= from || to > len(t.tokens):
		return nothing
	case t.outside != nil:
		return math.Log(t.posterior(t.Of[symbol], from, to))
	}
	return t.Score(Item{t.Of[symbol], int32(from), int32(to)})
}

// Multiply adds to the tile at (top, left) the products through the split points
// from ≤ k < to, which are whole tiles.
func (t *Table) Multiply(thread, top, left, from, to int) {
	row, col := top/side, left/side
	if !t.has(row, col) {
		return
	}
	s := t.sweep(thread)
	for k := t.nextInRow(row, from/side-1); k*side < to; k = t.nextInRow(row, k) {
		a, b := t.cell(row, k), t.cell(k, col)
		for _, x := range a.live {
			for _, p := range t.ByLeft.Of(x) {
				if left, right := a.tiles[x], b.tile(p.Other); right.weights != nil {
					s.products.add(p.Head, left.weights, right.weights, left.scale+right.scale)
				}
			}
		}
	}
	dst := t.cell(row, col)
	s.products.each(func(head ID, terms []weightmat.Term, scales []int) {
		if t.Stopped() {
			return
		}
		if dst.tiles == nil {
			dst.tiles = make([]tile, len(t.Symbols))
		}
		sum, scale := &dst.tiles[head], scales[0]
		for _, other := range scales {
			scale = max(scale, other)
		}
		if sum.weights == nil {
			*sum, dst.live = tile{t.arena.tile(), scale}, append(dst.live, head)
			weightmat.Fill(sum.weights[:], t.Zero())
		} else if scale > sum.scale {
			t.Convolve(&sum.weights[0], &t.zeros[0], &sum.weights[0], &t.ones[0], 0, 0, 1, side*side, t.factor(1, 0, sum.scale-scale))
			sum.scale = scale
		}
		for i := range terms {
			terms[i].Factor = t.factor(1, 0, scales[i]-sum.scale)
		}
		t.MulAdd(sum.weights, terms)
	})
}

// termLists collects the products of tiles by the symbol that they add to.
type termLists struct {
	symbols []ID
	place   map[ID]int
	terms   [][]weightmat.Term
	scales  [][]int
}

func (l *termLists) add(x ID, a, b *weightmat.Tile, scale int) {
	at, ok := l.place[x]
	if !ok {
		at = len(l.symbols)
		if l.place[x], l.symbols = at, append(l.symbols, x); at == len(l.terms) {
			l.terms, l.scales = append(l.terms, nil), append(l.scales, nil)
		}
	}
	l.terms[at], l.scales[at] = append(l.terms[at], weightmat.Term{A: a, B: b}), append(l.scales[at], scale)
}

// each visits the lists, and empties them.
func (l *termLists) each(visit func(x ID, terms []weightmat.Term, scales []int)) {
	for at, x := range l.symbols {
		visit(x, l.terms[at], l.scales[at])
		l.terms[at], l.scales[at] = l.terms[at][:0], l.scales[at][:0]
	}
	l.symbols = l.symbols[:0]
	clear(l.place)
}

// CloseLeaf finishes the tile at (top, left), which lacks only the split points
// within its own rows and columns.
func (t *Table) CloseLeaf(thread, top, left int) {
	row, col := top/side, left/side
	switch {
	case !t.has(row, col):
		return
	case row == col:
		t.sweep(thread).closeTriangle(row)
	default:
		t.sweep(thread).closeSquare(row, col)
	}
	t.advance(t.tileWork(row, col))
}

// tileWork is about the time that a tile takes, in products.
func (t *Table) tileWork(row, col int) float64 { return 10 + float64(min(col-row, t.band)) }

func (t *Table) advance(work float64) {
	if t.options.Progress != nil {
		t.reported.Lock()
		defer t.reported.Unlock()
		t.done += work
		t.options.Progress(min(t.done/t.work, 1))
	}
}
