package chartview

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

const (
	maxListedCells = 1000 // a longer list is printed only on request
	sketchSide     = 32   // squares
)

// WriteText shows a chart as a "triangle", a "list" or a "density" sketch of the
// counted symbol. The format "auto" is the first of those that fits.
func WriteText(ctx context.Context, out *bufio.Writer, filled *chart.Chart, word func(int) string, format string, width int, counted grammar.Symbol) error {
	n, auto := filled.Len(), format == "auto"
	if format == "triangle" && n > MaxTriangle {
		return fmt.Errorf("a triangle holds at most %d tokens and this input has %d; try --picture or --format list", MaxTriangle, n)
	}
	if format == "triangle" || auto && n <= MaxTriangle {
		words := make([]string, n)
		for i := range words {
			words[i] = word(i)
		}
		if triangle := NewTriangle(filled, words, width); !auto || triangle.Width() <= width {
			triangle.Write(out)
			return nil
		}
	}
	if auto {
		fmt.Fprintf(out, "No triangle fits in %d columns; see --format, --width and --picture.\n", width)
	}
	if format == "list" || auto && hasFewCells(filled) {
		return WriteList(ctx, out, filled)
	}
	NewDensity(filled, counted, sketchSide).WriteSketch(out)
	return nil
}

func hasFewCells(filled *chart.Chart) bool {
	cells := 0
	for range Cells(filled) {
		if cells++; cells > maxListedCells {
			return false
		}
	}
	return true
}

// Save draws the density in a file, as SVG if it is so named and else as PNG.
func (d *Density) Save(path string) error {
	write := d.WritePNG
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		write = d.WriteSVG
	}
	var picture bytes.Buffer
	if err := write(&picture); err != nil {
		return err
	}
	return os.WriteFile(path, picture.Bytes(), 0o666)
}
