package chartview

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/bits"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// AllSymbols asks [NewDensity] for the items of every nonterminal.
const AllSymbols grammar.Symbol = -1

// A Density is a chart seen from afar, as the upper triangular matrix that
// Valiant's algorithm works on: starts run down and ends across, in square bins.
type Density struct {
	Tokens    int
	Bin       int     // posts along a bin's side; a power of two
	Side      int     // bins along the matrix's side
	Items     int64   // in all bins
	Low, High float64 // the ends of the colour scale, in items per span
	counts    []int64 // of items, by row, then column
}

// NewDensity counts the items of one symbol, or of [AllSymbols], in the
// smallest bins of which at most side+1 cover the posts.
func NewDensity(c *chart.Chart, symbol grammar.Symbol, side int) *Density {
	shift := 0
	for c.Len()>>shift > side {
		shift++
	}
	d := &Density{Tokens: c.Len(), Bin: 1 << shift, Side: c.Len()>>shift + 1}
	d.counts = make([]int64, d.Side*d.Side)
	for block := range c.Blocks() {
		if symbol == AllSymbols || symbol == block.Symbol {
			d.add(block, shift)
		}
	}
	d.Low = math.Inf(1)
	for i, count := range d.counts {
		if count > 0 {
			mean := d.mean(i/d.Side, i%d.Side)
			d.Items, d.Low, d.High = d.Items+count, min(d.Low, mean), max(d.High, mean)
		}
	}
	// An even chart must look even, so the scale spans a factor of ten at least.
	d.Low = min(d.Low, d.High/10)
	return d
}

func (d *Density) add(block chart.Block, shift int) {
	if d.Bin >= 64 {
		count := 0
		for _, word := range block.Rows {
			count += bits.OnesCount64(word)
		}
		d.counts[block.From>>shift*d.Side+block.To>>shift] += int64(count)
		return
	}
	mask := uint64(1)<<d.Bin - 1
	for r, word := range block.Rows {
		for at := (block.From+r)>>shift*d.Side + block.To>>shift; word != 0; at++ {
			d.counts[at] += int64(bits.OnesCount64(word & mask))
			word >>= d.Bin
		}
	}
}

// spans returns how many spans of the input fall in a bin.
func (d *Density) spans(row, col int) int64 {
	posts := int64(min(d.Bin, d.Tokens+1-col*d.Bin))
	switch {
	case row > col:
		return 0
	case row == col:
		return posts * (posts - 1) / 2
	}
	return posts * int64(d.Bin)
}

func (d *Density) mean(row, col int) float64 {
	return float64(d.counts[row*d.Side+col]) / float64(d.spans(row, col))
}

// The levels of a bin, which index the palette.
const (
	outside   = 0 // holds no span
	empty     = 1 // holds no item
	faintest  = 2
	strongest = 255
)

// level places a bin on a logarithmic scale, so that a lone item still shows.
func (d *Density) level(row, col int) uint8 {
	switch {
	case d.spans(row, col) == 0:
		return outside
	case d.counts[row*d.Side+col] == 0:
		return empty
	}
	share := math.Log(d.mean(row, col)/d.Low) / math.Log(d.High/d.Low)
	return faintest + uint8(math.Round(share*(strongest-faintest)))
}

// palette runs from sand through teal to navy, darker all the way, so that it
// also reads in grey.
func palette() color.Palette {
	stops := [...][3]float64{{232, 200, 104}, {96, 176, 140}, {24, 116, 148}, {22, 42, 96}}
	colors := color.Palette{outside: color.RGBA{}, empty: color.RGBA{240, 242, 245, 255}}
	for level := faintest; level <= strongest; level++ {
		at := float64((level-faintest)*(len(stops)-1)) / (strongest - faintest)
		stop := min(int(at), len(stops)-2)
		mix := func(channel int) uint8 {
			from, to := stops[stop][channel], stops[stop+1][channel]
			return uint8(math.Round(from + (to-from)*(at-float64(stop))))
		}
		colors = append(colors, color.RGBA{mix(0), mix(1), mix(2), 255})
	}
	return colors
}

// Image returns the bare matrix with zoom × zoom pixels to a bin. It is
// transparent below the diagonal.
func (d *Density) Image(zoom int) *image.Paletted {
	picture := image.NewPaletted(image.Rect(0, 0, d.Side*zoom, d.Side*zoom), palette())
	for row := range d.Side {
		line := picture.Pix[row*zoom*picture.Stride:][:picture.Stride]
		for col := row; col < d.Side; col++ {
			level := d.level(row, col)
			for x := range zoom {
				line[col*zoom+x] = level
			}
		}
		for y := 1; y < zoom; y++ {
			copy(picture.Pix[(row*zoom+y)*picture.Stride:], line)
		}
	}
	return picture
}

// WriteSketch draws the matrix in shade characters, two to a bin, with the
// first start of each row on its right and a key underneath.
func (d *Density) WriteSketch(w *bufio.Writer) {
	shades := [...]string{"░░", "▒▒", "▓▓", "██"}
	for row := range d.Side {
		if row*d.Bin >= d.Tokens {
			break
		}
		for col := range d.Side {
			switch level := int(d.level(row, col)); level {
			case outside:
				w.WriteString("  ")
			case empty:
				w.WriteString(" ·")
			default:
				w.WriteString(shades[(level-faintest)*len(shades)/(strongest-faintest+1)])
			}
		}
		fmt.Fprintf(w, " %d\n", row*d.Bin)
	}
	fmt.Fprintf(w, "starts down, ends across, %d to a square", d.Bin)
	if d.Items > 0 {
		fmt.Fprintf(w, "; items per span: %.2g %s %.3g", d.Low, strings.Join(shades[:], ""), d.High)
	}
	w.WriteByte('\n')
}
