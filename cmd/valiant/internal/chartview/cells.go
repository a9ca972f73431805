// Package chartview shows a chart: as the textbook triangle, a list of cells,
// JSON, or a picture of its density.
package chartview

import (
	"bufio"
	"context"
	"encoding/json"
	"iter"
	"strconv"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A Cell is a span and the symbols that cover it.
type Cell struct {
	From, To int
	Symbols  []grammar.Symbol
}

// Cells yields the non-empty cells ordered by From, then To. A cell's Symbols
// are valid until the next cell is yielded.
func Cells(c *chart.Chart) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		var cell Cell
		for item := range c.All() {
			if item.From != cell.From || item.To != cell.To {
				if len(cell.Symbols) > 0 && !yield(cell) {
					return
				}
				cell = Cell{item.From, item.To, cell.Symbols[:0]}
			}
			cell.Symbols = append(cell.Symbols, item.Symbol)
		}
		if len(cell.Symbols) > 0 {
			yield(cell)
		}
	}
}

// writeEach writes the text that add appends for each non-empty cell. It holds
// one cell at a time, and stops at a failed write or when ctx ends.
func writeEach(ctx context.Context, w *bufio.Writer, c *chart.Chart, add func([]byte, Cell) []byte) error {
	var text []byte
	row := -1
	for cell := range Cells(c) {
		if cell.From != row {
			if row = cell.From; ctx.Err() != nil {
				return ctx.Err()
			}
		}
		text = add(text[:0], cell)
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// WriteJSON streams the non-empty cells as one JSON array, with no line break.
func WriteJSON(ctx context.Context, w *bufio.Writer, c *chart.Chart) error {
	names := c.Grammar().Nonterminals()
	quoted := make([][]byte, len(names)) // on first use: most symbols of a large grammar never occur
	separator := ""
	w.WriteByte('[')
	err := writeEach(ctx, w, c, func(text []byte, cell Cell) []byte {
		text = append(append(text, separator...), `{"from":`...)
		text = append(strconv.AppendInt(text, int64(cell.From), 10), `,"to":`...)
		text = append(strconv.AppendInt(text, int64(cell.To), 10), `,"symbols":[`...)
		for _, symbol := range cell.Symbols {
			if quoted[symbol] == nil {
				quoted[symbol], _ = json.Marshal(names[symbol]) // no string fails
			}
			text = append(append(text, quoted[symbol]...), ',')
		}
		separator = ","
		return append(text[:len(text)-1], "]}"...)
	})
	if err != nil {
		return err
	}
	return w.WriteByte(']')
}

// WriteList streams a line for each non-empty cell: its two posts and its symbols.
func WriteList(ctx context.Context, w *bufio.Writer, c *chart.Chart) error {
	names := c.Grammar().Nonterminals()
	shown := make([]string, len(names))
	digits := len(strconv.Itoa(c.Len()))
	return writeEach(ctx, w, c, func(text []byte, cell Cell) []byte {
		text = append(appendAligned(text, cell.From, digits), ' ')
		text = append(appendAligned(text, cell.To, digits), ' ')
		for _, symbol := range cell.Symbols {
			if shown[symbol] == "" {
				shown[symbol] = visible(names[symbol])
			}
			text = append(append(text, ' '), shown[symbol]...)
		}
		return append(text, '\n')
	})
}

func appendAligned(text []byte, number, digits int) []byte {
	for rest := number; rest >= 10; rest /= 10 {
		digits--
	}
	for range digits - 1 {
		text = append(text, ' ')
	}
	return strconv.AppendInt(text, int64(number), 10)
}
