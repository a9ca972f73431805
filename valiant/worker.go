package valiant

import (
	"sync"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/maskcache"
	"github.com/valiant/valiant/internal/meter"
)

// A worker is what one thread needs to work on a run.
type worker struct {
	*run
	*workspace
	mul      *boolmat.Multiplier
	meter    meter.Meter
	row, col int // of the destination cell
}

// A workspace holds a worker's arrays by symbol. It is left clean and reused,
// so that a short input costs nothing for the symbols that it does not meet.
type workspace struct {
	symbols             int
	dst, left, right    view
	leftLeaf, rightLeaf leafView
	cache               maskcache.Cache
	finished            blockList
	pairs               []cellPair
	terms               []boolmat.Term
	triangle            triangle
	square              square
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func newWorkspace(rules *grammar.Binary, masks *grammar.Masks) *workspace {
	s := workspaces.Get().(*workspace)
	if symbols := rules.Symbols(); s.symbols < symbols {
		*s = workspace{symbols: symbols, triangle: newTriangle(symbols)}
	}
	s.cache.Reset(masks, rules.Symbols())
	return s
}

func (s *workspace) free() {
	s.cache.Masks = nil
	workspaces.Put(s)
}

func (w *worker) open(r *run) {
	w.run, w.workspace, w.meter = r, newWorkspace(r.rules, r.masks), meter.Meter{Ctx: r.ctx, Budget: &r.budget}
	if w.dst.tiles == nil {
		for _, v := range []*view{&w.dst, &w.left, &w.right} {
			v.tiles = make([]*boolmat.Tile, w.symbols)
		}
		w.leftLeaf.number, w.rightLeaf.number = make([]int32, w.symbols), make([]int32, w.symbols)
		w.square = newSquare(w.symbols)
	}
	w.leftLeaf.booked, w.rightLeaf.booked = 0, 0
	// The options have been checked.
	w.mul, _ = boolmat.NewMultiplier(boolmat.Options{Kernel: r.opts.Kernel, ISA: r.opts.ISA, Ops: r.opts.Ops, NoShortcuts: r.opts.NoShortcuts, Reserve: w.reserve})
}

func (w *worker) reserve(bytes int64) error {
	w.meter.Reserve(bytes)
	return w.meter.Err
}

// close leaves nothing of the table in the workspace.
func (w *worker) close() {
	if w.run == nil {
		return
	}
	w.dst.hide()
	w.left.hide()
	w.right.hide()
	w.leftLeaf.hide()
	w.rightLeaf.hide()
	clear(w.pairs[:cap(w.pairs)])
	clear(w.terms[:cap(w.terms)])
	if list := &w.square.list; list.reach != nil {
		w.mul.Release(list.reach)
		list.reach = nil
	}
	w.mul.Close()
	w.free()
}

// aim makes the block that holds a span the destination. Its cell is not opened
// until something is written.
func (w *worker) aim(i, j int) {
	w.cache.Move(i, j)
	row, col, c := int(uint(i)/boolmat.TileSide), int(uint(j)/boolmat.TileSide), w.dst.cell
	if row != w.row || col != w.col || c == nil || c == &noCell {
		w.row, w.col, c = row, col, w.table.at(row, col)
	}
	w.dst.show(c)
}

// destination returns the destination cell, for writing.
func (w *worker) destination() *cell {
	if w.dst.cell == &noCell {
		w.dst.show(w.table.open(w.row, w.col, &w.meter))
	}
	return w.dst.cell
}

// target returns a symbol's tile in the destination cell, new if need be.
func (w *worker) target(symbol grammar.ID) *boolmat.Tile {
	if t := w.dst.tiles[symbol]; t != nil {
		return t
	}
	return w.newTarget(symbol)
}

func (w *worker) newTarget(symbol grammar.ID) *boolmat.Tile {
	var t *boolmat.Tile
	if symbol < w.own {
		t = w.mul.NewTile()
	} else {
		t = w.mul.NewTemporaryTile()
	}
	c := w.destination()
	c.live = append(c.live, entry{symbol, t})
	w.dst.show(c)
	return t
}

// allowed returns those of some rows and columns of the block aimed at that the
// masks leave to a symbol. If either is empty, both are.
func (s *workspace) allowed(symbol grammar.ID, rows, cols uint64) (uint64, uint64) {
	if s.cache.Masks != nil {
		rows, cols = s.cache.Keep(symbol, rows, cols)
	}
	return rows, cols
}

// stores reports whether a symbol's items are ever looked at again. Those of a
// terminal that stands only in unit rules are not.
func (r *run) stores(symbol grammar.ID) bool {
	return symbol < r.own || len(r.rules.WithLeft(symbol))+len(r.rules.WithRight(symbol)) > 0
}

// A queue lists symbols first in, first out, each at most once at a time.
type queue struct {
	ring       []grammar.ID // a power of two long
	head, tail int
}

func newQueue(symbols int) queue {
	size := 1
	for size <= symbols {
		size *= 2
	}
	return queue{ring: make([]grammar.ID, size)}
}

func (q *queue) empty() bool { return q.head == q.tail }

func (q *queue) push(symbol grammar.ID) {
	q.ring[q.tail] = symbol
	q.tail = (q.tail + 1) & (len(q.ring) - 1)
}

func (q *queue) pop() grammar.ID {
	symbol := q.ring[q.head]
	q.head = (q.head + 1) & (len(q.ring) - 1)
	return symbol
}
