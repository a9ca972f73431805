package web

import (
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/chartview"
	"github.com/valiant/valiant/grammar"
)

const (
	maxCellSymbols = 8   // shown in a table; explaining the cell gives them all
	pictureSide    = 400 // squares
)

// A board is a chart as the page draws it: cells, or else a picture.
type board struct {
	Start   string      `json:"start"`
	Unknown []int       `json:"unknown"` // indices of tokens
	Cells   []boardCell `json:"cells"`
	Picture *picture    `json:"picture,omitempty"`
}

type boardCell struct {
	From    int      `json:"from"`
	To      int      `json:"to"`
	Symbols []string `json:"symbols"`
	More    int      `json:"more,omitempty"`
}

type picture struct {
	URL   string  `json:"url"`
	Scale string  `json:"scale"` // the URL of the colour scale, from Low to High
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Posts int     `json:"posts"` // along the side
	Items int64   `json:"items"`
}

// newBoard returns a table for up to tableTokens tokens, and a picture for more.
func newBoard(c *chart.Chart, tableTokens int) (b board, err error) {
	g := c.Grammar()
	b = board{Start: clip(g.Name(g.Start())), Unknown: []int{}, Cells: []boardCell{}}
	if c.Len() > tableTokens {
		b.Picture, err = newPicture(c)
		return b, err
	}
	for i, token := range c.Tokens() {
		if token == grammar.Unknown {
			b.Unknown = append(b.Unknown, i)
		}
	}
	for cell := range chartview.Cells(c) {
		shown := boardCell{From: cell.From, To: cell.To}
		for i, symbol := range cell.Symbols {
			if i < maxCellSymbols || symbol == g.Start() {
				shown.Symbols = append(shown.Symbols, clip(g.Name(symbol)))
			}
		}
		shown.More = len(cell.Symbols) - len(shown.Symbols)
		b.Cells = append(b.Cells, shown)
	}
	return b, nil
}

func newPicture(c *chart.Chart) (*picture, error) {
	density := chartview.NewDensity(c, chartview.AllSymbols, pictureSide)
	matrix, err := chartview.DataURL(density.Image(1))
	if err != nil {
		return nil, err
	}
	scale, err := chartview.DataURL(chartview.Scale())
	return &picture{matrix, scale, density.Low, density.High, density.Side * density.Bin, density.Items}, err
}
