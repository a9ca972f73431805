// Package figure draws panels of curves with gonum/plot, at the width of a page.
//
// It uses that library's canvases and text, but not its root package, which
// parses twelve fonts when any program that imports it starts.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats returns the file formats, by their extensions.
func Formats() []string { return []string{"svg", "png", "pdf"} }

// A Figure is a grid of panels, two abreast.
type Figure struct {
	Panels []Panel
	// OwnLegends gives each panel a legend, in place of one for all.
	OwnLegends bool
	// Tall gives each row of panels the height of a panel that stands alone.
	Tall bool
	// Keys, if set, make the legend. They need no points.
	Keys []Curve
}

// A Panel is one pair of axes. The x axis is logarithmic.
type Panel struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	// Level, unless 0, is a height to draw a line at.
	Level float64
	// Crossings are marked with a ring and a bar.
	Crossings []Crossing
	// Bars, if set, take the place of curves and of the y axis.
	Bars []Bar
}

// A Curve is points with positive coordinates, by rising x.
type Curve struct {
	Name   string
	Style  Style
	Points []Point
	// Cut marks the last point as the one after which the rival dropped out.
	Cut bool
}

// A Point has an interval of y.
type Point struct{ X, Y, Low, High float64 }

// A Crossing has an interval of x.
type Crossing struct{ X, Y, Low, High float64 }

// Lengths are in points.
const (
	pageWidth   = 500
	panelHeight = 150
	lonePanel   = 260 // the height of a panel that has the figure to itself
	margin      = 6
	fontSize    = 8
	pngDPI      = 200
)

// Render returns the figure in one of [Formats], the same bytes every time.
func (f Figure) Render(format string) ([]byte, error) {
	width, height := vg.Length(pageWidth), f.height()
	var file io.WriterTo
	switch format {
	case "svg":
		canvas := vgsvg.New(width, height)
		f.draw(draw.New(canvas))
		file = canvas
	case "png":
		canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))
		f.draw(draw.New(canvas))
		file = vgimg.PngCanvas{Canvas: canvas}
	case "pdf":
		// vgpdf hides its document, so these can only be set for all documents.
		fpdf.SetDefaultCreationDate(time.Unix(0, 0).UTC())
		fpdf.SetDefaultModificationDate(time.Unix(0, 0).UTC())
		fpdf.SetDefaultCatalogSort(true)
		canvas := vgpdf.New(width, height)
		f.draw(draw.New(westernPDF{canvas}))
		file = canvas
	default:
		return nil, fmt.Errorf("unknown plot format %q", format)
	}
	var out bytes.Buffer
	if _, err := file.WriteTo(&out); err != nil || format != "svg" {
		return out.Bytes(), err
	}
	return compactSVG(out.String()), nil
}

// westernPDF encodes text for the Windows-1252 fonts that vgpdf embeds.
type westernPDF struct{ *vgpdf.Canvas }

func (c westernPDF) FillString(face font.Face, at vg.Point, text string) {
	if encoded, err := encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder()).String(text); err == nil {
		c.Canvas.FillString(face, at, encoded)
	}
}

// compactSVG states the font once, with others of the same widths to fall back on.
func compactSVG(svg string) []byte {
	return []byte(strings.NewReplacer(
		"\n\tstyle=\"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;", ` style="`,
		"<svg ", `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif" `,
	).Replace(svg))
}

func (f Figure) columns() int { return min(len(f.Panels), 2) }
func (f Figure) rows() int    { return (len(f.Panels) + 1) / 2 }

func (f Figure) panelWidth() vg.Length { return (pageWidth - margin) / vg.Length(f.columns()) }

// rowHeight returns the height of each row of panels, and of the legends in it.
func (f Figure) rowHeight() (row, legends vg.Length) {
	if f.OwnLegends {
		for _, p := range f.Panels {
			legends = max(legends, newLegend(f.panelWidth()-2*margin, p).height())
		}
	}
	if len(f.Panels) == 1 || f.Tall {
		return lonePanel + legends, legends
	}
	return panelHeight + legends, legends
}

func (f Figure) sharedLegend() legend {
	if f.OwnLegends {
		return legend{}
	}
	return newLegend(pageWidth-2*margin, append([]Panel{{Curves: f.Keys}}, f.Panels...)...)
}

func (f Figure) height() vg.Length {
	row, _ := f.rowHeight()
	return vg.Length(f.rows())*row + f.sharedLegend().height() + margin
}

func (f Figure) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	shared := f.sharedLegend()
	shared.draw(c, vg.Point{X: pageWidth / 2, Y: c.Max.Y - margin})
	row, legends := f.rowHeight()
	for number, panels := range slices.Collect(slices.Chunk(f.Panels, 2)) {
		top := c.Max.Y - shared.height() - vg.Length(number)*row - margin
		for column, p := range panels {
			left := vg.Length(column)*f.panelWidth() + margin
			area := vg.Rectangle{Min: vg.Point{X: left, Y: top - row + margin + legends}, Max: vg.Point{X: left + f.panelWidth() - 2*margin, Y: top}}
			p.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: area})
			if f.OwnLegends {
				newLegend(f.panelWidth()-2*margin, p).draw(c, vg.Point{X: left + f.panelWidth()/2, Y: area.Min.Y - 2})
			}
		}
	}
}
