package valiant

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// A table holds the matrices of all symbols, tile by tile, in a quadtree that has
// nodes only above the cells in use. Threads may open different cells at once.
type table struct {
	side int // in tiles, a power of two
	root node
}

type node struct {
	quarters [4]atomic.Pointer[node] // upper left, upper right, lower left, lower right
	cell                             // at the lowest level
}

// A cell is one tile of every matrix. It lists just the symbols that have items
// in it, so a large grammar costs nothing where its symbols do not occur. The
// blocks at one place are either all in the tiles or all in a packed leaf. One
// worker at a time may change a cell.
type cell struct {
	live     []entry
	removals int           // how often live has lost entries; otherwise it only grows
	leaves   []*packedLeaf // in the order of their places
	packed   uint64        // those places
	occupied uint64        // the places at which some symbol may have a block
}

type entry struct {
	symbol grammar.ID
	tile   *boolmat.Tile
}

// noCell stands for each cell that is not in use. It is never written.
var noCell cell

// leafAt returns the packed leaf at a place, or nil.
func (c *cell) leafAt(place int) *packedLeaf {
	if bit := uint64(1) << (place & 63); c.packed&bit != 0 {
		return c.leaves[bits.OnesCount64(c.packed&(bit-1))]
	}
	return nil
}

func (c *cell) addLeaf(place int, leaf *packedLeaf) {
	bit := uint64(1) << (place & 63)
	c.leaves = slices.Insert(c.leaves, bits.OnesCount64(c.packed&(bit-1)), leaf)
	c.packed, c.occupied = c.packed|bit, c.occupied|bit
}

// quarter returns the quarter that holds a tile, in a node of side 2·half.
func (n *node) quarter(row, col, half int) *atomic.Pointer[node] {
	return &n.quarters[(2*min(row&half, 1)+min(col&half, 1))&3]
}

// at returns the cell in a tile row and a tile column, for reading.
func (t *table) at(row, col int) *cell {
	n := &t.root
	for half := t.side >> 1; half > 0; half >>= 1 {
		if n = n.quarter(row, col, half).Load(); n == nil {
			return &noCell
		}
	}
	return &n.cell
}

// open is at for writing.
func (t *table) open(row, col int, m *meter.Meter) *cell {
	n := &t.root
	for half := t.side / 2; half > 0; half /= 2 {
		quarter := n.quarter(row, col, half)
		if quarter.Load() == nil && quarter.CompareAndSwap(nil, new(node)) {
			m.Reserve(meter.Bytes[node](1))
		}
		n = quarter.Load()
	}
	return &n.cell
}

// holding returns the cell that holds the span from i to j, for reading.
func (t *table) holding(i, j int) *cell { return t.at(i/boolmat.TileSide, j/boolmat.TileSide) }

// placeOf returns the place in its cell of the block that holds a span.
func placeOf(i, j int) int { return int(uint(i)/boolmat.BlockSide%8*8 + uint(j)/boolmat.BlockSide%8) }

// inTile returns the part of s that lies in a tile row or column, counted from
// the tile's edge.
func inTile(s boolmat.Span, tile int) boolmat.Span {
	edge := tile * boolmat.TileSide
	return boolmat.Span{From: max(s.From-edge, 0), To: min(s.To-edge, boolmat.TileSide)}
}

// tilesOf returns the tile rows or columns that a span of posts touches.
func tilesOf(s boolmat.Span) boolmat.Span {
	return boolmat.Span{From: s.From / boolmat.TileSide, To: (s.To + boolmat.TileSide - 1) / boolmat.TileSide}
}

// A cellVisitor is given a cell with its tile row and column, and reports whether
// to go on.
type cellVisitor func(c *cell, row, col int) bool

// each visits the cells in use that touch rows × cols, those of one tile row from
// left to right. It reports whether it came to the end.
func (t *table) each(rows, cols boolmat.Span, visit cellVisitor) bool {
	return t.root.each(0, 0, t.side, tilesOf(rows), tilesOf(cols), visit)
}

func (n *node) each(top, left, side int, rows, cols boolmat.Span, visit cellVisitor) bool {
	if side == 1 {
		return visit(&n.cell, top, left)
	}
	side /= 2
	for number := range n.quarters {
		quarter, row, col := n.quarters[number].Load(), top+number/2*side, left+number%2*side
		if quarter != nil && touches(rows, row, side) && touches(cols, col, side) && !quarter.each(row, col, side, rows, cols, visit) {
			return false
		}
	}
	return true
}

func touches(s boolmat.Span, from, side int) bool { return from < s.To && s.From < from+side }

// empty reports whether no symbol has a block that touches rows × cols.
func (t *table) empty(rows, cols boolmat.Span) bool {
	if row, col := rows.From/boolmat.TileSide, cols.From/boolmat.TileSide; (rows.From^(rows.To-1))|(cols.From^(cols.To-1)) < boolmat.TileSide {
		return t.at(row, col).occupied&boolmat.Places(inTile(rows, row), inTile(cols, col)) == 0
	}
	return t.each(rows, cols, func(c *cell, row, col int) bool {
		return c.occupied&boolmat.Places(inTile(rows, row), inTile(cols, col)) == 0
	})
}

// A cellPair is the operands of a product through the tile of split points k.
type cellPair struct {
	left, right *cell
	k           int
}

// pairs appends the cells (row, k) and (k, col) for each k in the tiles inner at
// which both are in use.
func (t *table) pairs(found []cellPair, row, col int, inner boolmat.Span) []cellPair {
	var descend func(left, right *node, k, side int)
	descend = func(left, right *node, k, side int) {
		if side == 1 {
			found = append(found, cellPair{&left.cell, &right.cell, k})
			return
		}
		for half, end := side/2, k+side; k < end; k += half {
			if a, b := left.quarter(row, k, half).Load(), right.quarter(k, col, half).Load(); a != nil && b != nil && touches(inner, k, half) {
				descend(a, b, k, half)
			}
		}
	}
	descend(&t.root, &t.root, 0, t.side)
	return found
}

// A view finds the tiles of one cell by symbol in constant time.
type view struct {
	cell     *cell
	removals int
	tiles    []*boolmat.Tile // by symbol
	loaded   []grammar.ID    // what tiles holds
}

// show points the view at a cell, or catches up with the cell's changes.
func (v *view) show(c *cell) {
	if v.cell != c || v.removals != c.removals || len(v.loaded) != len(c.live) {
		v.load(c)
	}
}

func (v *view) load(c *cell) {
	if v.cell != c || v.removals != c.removals {
		v.hide()
		v.cell, v.removals = c, c.removals
	}
	for _, e := range c.live[len(v.loaded):] {
		v.tiles[e.symbol], v.loaded = e.tile, append(v.loaded, e.symbol)
	}
}

func (v *view) hide() {
	for _, symbol := range v.loaded {
		v.tiles[symbol] = nil
	}
	v.cell, v.loaded = nil, v.loaded[:0]
}
