package valiant

import (
	"cmp"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A table holds the matrices of all symbols, tile by tile. Each cell lists just
// the symbols that have items in it, so a large grammar costs nothing where its
// symbols do not occur.
type table struct {
	side  int    // in tiles
	cells []cell // the upper triangle, column by column
}

// A cell is one tile of every matrix. One worker at a time may change it.
type cell struct {
	live     []entry // only ever appended to
	occupied uint64  // the places at which some symbol has a block
}

type entry struct {
	symbol grammar.ID
	tile   *boolmat.Tile
}

func (t *table) init(posts int, budget *chart.Budget) error {
	t.side = (posts + boolmat.TileSide - 1) / boolmat.TileSide
	count := t.side * (t.side + 1) / 2
	if err := budget.Reserve(int64(count) * int64(unsafe.Sizeof(cell{}))); err != nil {
		return err
	}
	t.cells = make([]cell, count)
	return nil
}

// at returns the cell in a tile row and a tile column, where row ≤ col.
func (t *table) at(row, col int) *cell { return &t.cells[col*(col+1)/2+row] }

// holding returns the cell that holds the span from i to j.
func (t *table) holding(i, j int) *cell { return t.at(i/boolmat.TileSide, j/boolmat.TileSide) }

// placeOf returns the place in its cell of the block that holds a span.
func placeOf(i, j int) int { return int(uint(i)/boolmat.BlockSide%8*8 + uint(j)/boolmat.BlockSide%8) }

// inTile returns the part of s that lies in a tile row or column, counted from
// the tile's edge.
func inTile(s boolmat.Span, tile int) boolmat.Span {
	edge := tile * boolmat.TileSide
	return boolmat.Span{From: max(s.From-edge, 0), To: min(s.To-edge, boolmat.TileSide)}
}

// empty reports whether no symbol has a block that touches rows × cols.
func (t *table) empty(rows, cols boolmat.Span) bool {
	for col := cols.From / boolmat.TileSide; col*boolmat.TileSide < cols.To; col++ {
		for row := rows.From / boolmat.TileSide; row*boolmat.TileSide < rows.To; row++ {
			if occupied := t.at(row, col).occupied; occupied != 0 && occupied&boolmat.Places(inTile(rows, row), inTile(cols, col)) != 0 {
				return false
			}
		}
	}
	return true
}

// indexBytes is about what the chart spends to index a block, slack included.
const indexBytes = 64

// chart hands the blocks of the grammar's own nonterminals over to a chart, in
// the chart's order.
func (t *table) chart(g *grammar.Grammar, tokens []grammar.Token, budget *chart.Budget) (*chart.Chart, error) {
	type located struct {
		entry
		col int
	}
	builder := chart.NewBuilder(g, tokens)
	found := make([]located, 0, 32)
	for row := range t.side {
		found = found[:0]
		blocks := 0
		for col := row; col < t.side; col++ {
			for _, e := range t.at(row, col).live {
				if int(e.symbol) < len(g.Nonterminals()) {
					found = append(found, located{e, col})
					blocks += bits.OnesCount64(e.tile.Occupied())
				}
			}
		}
		if err := budget.Reserve(int64(blocks) * indexBytes); err != nil {
			return nil, err
		}
		slices.SortFunc(found, func(a, b located) int { return cmp.Or(cmp.Compare(a.symbol, b.symbol), cmp.Compare(a.col, b.col)) })
		for _, f := range found {
			for places := f.tile.Occupied(); places != 0; places &= places - 1 {
				place := bits.TrailingZeros64(places)
				builder.AddBlock(chart.Block{
					Symbol: grammar.Symbol(f.symbol),
					From:   row*boolmat.TileSide + place/8*boolmat.BlockSide,
					To:     f.col*boolmat.TileSide + place%8*boolmat.BlockSide,
					Rows:   f.tile.Patch(place).Bits[:],
				})
			}
		}
	}
	return builder.Chart(), nil
}

// A view finds the tiles of one cell by symbol in constant time.
type view struct {
	cell   *cell
	tiles  []*boolmat.Tile // by symbol
	loaded []entry         // what tiles holds
}

// show points the view at a cell, or catches up with what the cell has gained.
func (v *view) show(c *cell) {
	if v.cell != c {
		v.hide()
		v.cell = c
	}
	if len(v.loaded) < len(c.live) {
		for _, e := range c.live[len(v.loaded):] {
			v.tiles[e.symbol] = e.tile
		}
		v.loaded = c.live
	}
}

func (v *view) hide() {
	for _, e := range v.loaded {
		v.tiles[e.symbol] = nil
	}
	v.cell, v.loaded = nil, nil
}
