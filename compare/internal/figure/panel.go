package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The room around a panel's data.
const (
	titleRoom  = 13
	bottomRoom = 23
	leftRoom   = 42
	tickLength = 3
)

// spans returns the ranges of a panel's data.
func (p Panel) spans() (xs, ys span) {
	xs, ys = span{math.Inf(1), 0}, span{math.Inf(1), 0}
	for _, curve := range p.Curves {
		for _, point := range curve.Points {
			xs.include(point.X)
			// One wild sample must not flatten the curves.
			ys.include(max(point.Low, point.Y/2))
			ys.include(min(point.High, point.Y*2))
		}
	}
	if p.Level > 0 {
		ys.include(p.Level)
	}
	return xs, ys
}

// A frame places data on a canvas.
type frame struct {
	draw.Canvas
	xs, ys span
}

func (f frame) at(x, y float64) vg.Point {
	return snap(vg.Point{X: f.X(f.xs.share(x)), Y: f.Y(f.ys.share(y))})
}

// drawAxes draws the title, the grid and the axes with their labels.
func (p Panel) drawAxes(f frame) {
	var grid, axes vg.Path
	left, bottom := f.xs.low, f.ys.low
	for _, x := range p.X.ticks(f.xs) {
		foot := f.at(x, bottom)
		segment(&grid, foot, f.at(x, f.ys.high))
		segment(&axes, foot, foot.Add(vg.Point{Y: -tickLength}))
		f.FillText(textStyle(fontSize-1, draw.XCenter, draw.YTop), foot.Add(vg.Point{Y: -tickLength - 1}), p.X.Tick(x))
	}
	for _, y := range p.Y.ticks(f.ys) {
		foot := f.at(left, y)
		segment(&grid, foot, f.at(f.xs.high, y))
		segment(&axes, foot, foot.Add(vg.Point{X: -tickLength}))
		f.FillText(textStyle(fontSize-1, draw.XRight, draw.YCenter), foot.Add(vg.Point{X: -tickLength - 2, Y: 1}), p.Y.Tick(y))
	}
	segment(&axes, f.at(left, f.ys.high), f.at(left, bottom))
	axes.Line(f.at(f.xs.high, bottom))
	stroke(f.Canvas, grid, color.Gray{Y: 228}, 0.4)
	stroke(f.Canvas, axes, color.Black, 0.5)

	centre, upright := f.Center(), textStyle(fontSize, draw.XCenter, draw.YTop)
	upright.Rotation = math.Pi / 2
	f.FillText(textStyle(fontSize+1, draw.XCenter, draw.YTop), vg.Point{X: centre.X, Y: f.Max.Y + titleRoom}, p.Title)
	f.FillText(textStyle(fontSize, draw.XCenter, draw.YBottom), vg.Point{X: centre.X, Y: f.Min.Y - bottomRoom + 2}, p.X.Label)
	f.FillText(upright, vg.Point{X: f.Min.X - leftRoom, Y: centre.Y}, p.Y.Label)
}

// draw draws each curve as a few long paths, not a shape for each point, which
// keeps an SVG small.
func (p Panel) draw(c draw.Canvas) {
	if len(p.Bars) > 0 {
		p.drawBars(c)
		return
	}
	xs, ys := p.spans()
	f := frame{draw.Crop(c, leftRoom, 0, bottomRoom, -titleRoom), p.X.widen(xs), p.Y.widen(ys)}
	p.drawAxes(f)
	if p.Level > 0 {
		var level vg.Path
		segment(&level, f.at(f.xs.low, p.Level), f.at(f.xs.high, p.Level))
		stroke(c, level, color.Gray{Y: 120}, 0.6)
	}
	// The first curve is the main one, and goes on top.
	for i := len(p.Curves) - 1; i >= 0; i-- {
		p.Curves[i].draw(c, f.at)
	}
	var rings, bars vg.Path
	for _, crossing := range p.Crossings {
		ring(&rings, f.at(crossing.X, crossing.Y))
		segment(&bars, f.at(crossing.Low, crossing.Y), f.at(crossing.High, crossing.Y))
	}
	stroke(c, bars, color.Black, 0.4)
	stroke(c, rings, color.Black, 0.7)
}

func (curve Curve) draw(c draw.Canvas, at func(x, y float64) vg.Point) {
	var line, bars, markers, end vg.Path
	for i, point := range curve.Points {
		centre := at(point.X, point.Y)
		if i == 0 {
			line.Move(centre)
		} else {
			line.Line(centre)
		}
		// A shorter bar would hide behind its marker.
		if low, high := at(point.X, point.Low), at(point.X, point.High); high.Y-centre.Y > 1 || centre.Y-low.Y > 1 {
			segment(&bars, low, high)
		}
		if curve.Cut && i == len(curve.Points)-1 {
			cross(&end, centre)
		} else {
			curve.Style.marker(&markers, centre)
		}
	}
	stroke(c, line, curve.Style.Color, 0.9, curve.Style.dashes()...)
	stroke(c, bars, curve.Style.Color, 0.5)
	stroke(c, end, curve.Style.Color, 0.9)
	fill(c, markers, curve.Style.Color)
}

// snap rounds to a tenth of a point, which is finer than print and keeps the
// last bits of a logarithm out of the file.
func snap(p vg.Point) vg.Point {
	return vg.Point{X: vg.Length(math.Round(float64(p.X)*10) / 10), Y: vg.Length(math.Round(float64(p.Y)*10) / 10)}
}

func segment(path *vg.Path, from, to vg.Point) {
	path.Move(from)
	path.Line(to)
}

func stroke(c draw.Canvas, path vg.Path, ink color.Color, width vg.Length, dashes ...vg.Length) {
	if len(path) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: ink, Width: width, Dashes: dashes})
		c.Stroke(path)
	}
}

func fill(c draw.Canvas, path vg.Path, ink color.Color) {
	if len(path) > 0 {
		c.SetColor(ink)
		c.Fill(path)
	}
}
