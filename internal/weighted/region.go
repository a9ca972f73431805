package weighted

import "github.com/valiant/valiant/internal/weightmat"

const side = weightmat.Side

// A region is the tiles that are filled: a band along the diagonal, the first
// rows and the last columns. Without a limit on pairs it is all of them.
type region struct {
	tiles int // along one side
	band  int // tiles with col − row ≤ band
	top   int // tiles with row < top
	right int // tiles with col ≥ right
}

func (r region) has(row, col int) bool { return col-row <= r.band || row < r.top || col >= r.right }

// rowLength returns the number of tiles in a row.
func (r region) rowLength(row int) int {
	if row < r.top {
		return r.tiles - row
	}
	return min(r.tiles-row, r.band+1+r.tiles-r.right)
}

// place returns where a tile of the region stands in its row.
func (r region) place(row, col int) int {
	if col-row <= r.band || row < r.top {
		return col - row
	}
	return r.rowLength(row) - (r.tiles - col)
}

// nextInRow returns the first column after col with a tile in this row.
func (r region) nextInRow(row, col int) int {
	if r.has(row, col+1) {
		return col + 1
	}
	return r.right
}

// nextInColumn returns the first row after row with a tile in this column.
func (r region) nextInColumn(row, col int) int {
	if r.has(row+1, col) {
		return row + 1
	}
	return col - r.band
}

// nextOnDiagonal returns the first row after row with a tile on this diagonal.
func (r region) nextOnDiagonal(row, diagonal int) int {
	if r.has(row+1, row+1+diagonal) {
		return row + 1
	}
	return r.right - diagonal
}

// squares returns the number of tiles off the diagonal that can hold a span of
// at most width tokens.
func (r region) squares(width int32) (count int64) {
	reach := (int(width) + side - 1) / side
	if reach > r.band {
		for row := range r.tiles {
			count += int64(r.rowLength(row) - 1)
		}
		return count
	}
	reach = min(reach, r.tiles-1)
	return int64(reach) * int64(2*r.tiles-reach-1) / 2
}

// A distance bounds the tokens before an item and after it.
type distance struct{ before, after int32 }

// regionFor returns the tiles that hold every item of every parse, given the
// widths of the symbols under a limit on pairs.
//
// Only symbols of unbounded width have items outside the band, and only those
// that stand outside all pairs. Under S → L S, with L bounded, each such S
// reaches the end of the input, and under S → S L the start. Under S → S S it can
// lie anywhere, and nothing is saved.
func (f *Form) regionFor(tokens, maxSpan int, widths []int32) region {
	tiles := tokens/side + 1
	whole := region{tiles, tiles, 0, tiles}
	if maxSpan == 0 {
		return whole
	}
	widest := int32(maxSpan)
	for _, width := range widths {
		if width < Unbounded {
			widest = max(widest, width)
		}
	}
	// By symbol, and by which of its distances are unbounded: the greatest of the others.
	type place struct {
		symbol              ID
		farStart, farFinish bool
	}
	found, queue, anywhere := map[place]distance{}, []place{}, false
	reach := func(x ID, d distance) {
		at := place{x, d.before > 2*widest, d.after > 2*widest}
		if widths[x] < Unbounded {
			return
		}
		old, seen := found[at]
		d = distance{min(max(d.before, old.before), 2*widest+1), min(max(d.after, old.after), 2*widest+1)}
		if !seen || d != old {
			found[at], queue, anywhere = d, append(queue, at), anywhere || at.farStart && at.farFinish
		}
	}
	for reach(f.Start, distance{}); len(queue) > 0 && !anywhere; queue = queue[1:] {
		x, d := queue[0].symbol, found[queue[0]]
		if s := &f.Symbols[x]; s.Left != None {
			reach(s.Left, distance{d.before, d.after + widths[s.Right]})
			reach(s.Right, distance{d.before + widths[s.Left], d.after})
		}
		for _, e := range f.EdgesOf(x) {
			if left, right := e.Margins(); !e.Pair {
				reach(e.Body, distance{d.before + int32(left), d.after + int32(right)})
			}
		}
	}
	if anywhere {
		return whole
	}
	r := region{tiles, min((int(widest)+side-1)/side, tiles), 0, tiles}
	for at := range found {
		if at.farFinish {
			r.top = max(r.top, int(found[at].before)/side+1)
		}
	}
	for at, d := range found {
		if !at.farFinish && (at.farStart || int(d.before) >= r.top*side) {
			r.right = min(r.right, max(tokens-int(d.after), 0)/side)
		}
	}
	return r
}
