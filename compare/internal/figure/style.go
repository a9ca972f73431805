package figure

import (
	"image/color"
	"math"
	"slices"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

var fonts = sync.OnceValue(func() *font.Cache {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("figure: the embedded font is damaged: " + err.Error())
	}
	return font.NewCache(font.Collection{{Font: sans(0), Face: face}})
})

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), XAlign: x, YAlign: y, Handler: text.Plain{Fonts: fonts()}}
}

// A Style tells curves apart, by marker as well as colour for print in grey.
type Style struct {
	Color  color.RGBA
	Marker int
	Dashed bool
}

// NthStyle returns one of eight styles, in Okabe and Ito's colours for the colour
// blind with grey in place of their yellow. Further ones are dashed.
func NthStyle(n int) Style {
	colours := [...]uint32{0xD55E00, 0x0072B2, 0x009E73, 0x555555, 0xE69F00, 0xCC79A7, 0x56B4E9, 0x000000}
	rgb := colours[n%len(colours)]
	return Style{color.RGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}, n, n >= len(colours)}
}

func (s Style) dashes() []vg.Length {
	if s.Dashed {
		return []vg.Length{3, 1.5}
	}
	return nil
}

func (s Style) marker(path *vg.Path, centre vg.Point) {
	shapes := [...]struct {
		corners      int
		turn, radius float64
	}{{8, 0, 1.7}, {4, 0.125, 1.9}, {3, 0.25, 2.2}, {4, 0, 2}, {3, 0.75, 2.2}, {3, 0, 2.2}, {3, 0.5, 2.2}}
	shape := shapes[s.Marker%len(shapes)]
	polygon(path, centre, shape.corners, shape.turn, shape.radius)
}

func polygon(path *vg.Path, centre vg.Point, corners int, turn, radius float64) {
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/float64(corners)))
		corner := snap(centre).Add(snap(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)}))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
}

// ring marks a crossover.
func ring(path *vg.Path, centre vg.Point) { polygon(path, centre, 16, 0, 3.6) }

// cross marks a drop-out.
func cross(path *vg.Path, centre vg.Point) {
	const arm = 2.4
	segment(path, centre.Add(vg.Point{X: -arm, Y: -arm}), centre.Add(vg.Point{X: arm, Y: arm}))
	segment(path, centre.Add(vg.Point{X: -arm, Y: arm}), centre.Add(vg.Point{X: arm, Y: -arm}))
}

// A legend is centred lines of keys.
type legend struct{ lines [][]key }

type key struct {
	name   string
	style  Style
	symbol func(*vg.Path, vg.Point) // in place of a style's line and marker
}

const (
	legendLine = 11
	keySample  = 18
	keyGap     = 9
)

func legendText() text.Style { return textStyle(fontSize, draw.XLeft, draw.YCenter) }

func (k key) width() vg.Length { return keySample + legendText().Width(k.name) + keyGap }

func newLegend(width vg.Length, panels ...Panel) legend {
	var keys []key
	var cut, crossed, estimated bool
	for _, p := range panels {
		crossed = crossed || len(p.Crossings) > 0
		estimated = estimated || slices.ContainsFunc(p.Bars, func(b Bar) bool { return b.Estimated })
		for _, curve := range p.Curves {
			cut = cut || curve.Cut
			if !slices.ContainsFunc(keys, func(k key) bool { return k.name == curve.Name }) {
				keys = append(keys, key{name: curve.Name, style: curve.Style})
			}
		}
	}
	if crossed {
		keys = append(keys, key{name: "crossover", symbol: ring})
	}
	if cut {
		keys = append(keys, key{name: "drops out", symbol: cross})
	}
	if estimated {
		keys = append(keys, key{name: "extrapolated as cubic", symbol: func(path *vg.Path, centre vg.Point) { polygon(path, centre, 12, 0, 2) }})
	}
	var l legend
	var used vg.Length
	for _, k := range keys {
		if used += k.width(); len(l.lines) == 0 || used > width {
			l.lines, used = append(l.lines, nil), k.width()
		}
		l.lines[len(l.lines)-1] = append(l.lines[len(l.lines)-1], k)
	}
	return l
}

func (l legend) height() vg.Length {
	if len(l.lines) == 0 {
		return 0
	}
	return vg.Length(len(l.lines))*legendLine + 6
}

// draw hangs the legend below a point.
func (l legend) draw(c draw.Canvas, top vg.Point) {
	for number, keys := range l.lines {
		at := vg.Point{X: top.X + keyGap/2.0, Y: top.Y - (vg.Length(number)+0.5)*legendLine}
		for _, k := range keys {
			at.X -= k.width() / 2
		}
		for _, k := range keys {
			k.drawSample(c, snap(at))
			c.FillText(legendText(), snap(at.Add(vg.Point{X: keySample, Y: 0.7})), k.name)
			at.X += k.width()
		}
	}
}

func (k key) drawSample(c draw.Canvas, left vg.Point) {
	var line, marker vg.Path
	if k.symbol != nil {
		k.symbol(&line, left.Add(vg.Point{X: keySample - 7}))
		stroke(c, line, color.Black, 0.7)
		return
	}
	segment(&line, left, left.Add(vg.Point{X: keySample - 4}))
	k.style.marker(&marker, left.Add(vg.Point{X: keySample/2 - 2}))
	stroke(c, line, k.style.Color, 0.9, k.style.dashes()...)
	fill(c, marker, k.style.Color)
}
