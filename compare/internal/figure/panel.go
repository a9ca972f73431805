package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

func (p Panel) draw(c draw.Canvas) {
	out := plot.New()
	out.BackgroundColor = nil
	out.Title.Text, out.Title.TextStyle.Font, out.Title.Padding = p.Title, textStyle(fontSize+1).Font, 3
	xs, ys := span{math.Inf(1), 0}, span{math.Inf(1), 0}
	for _, curve := range p.Curves {
		for _, point := range curve.Points {
			xs.include(point.X)
			ys.include(point.Y)
			// One wild sample must not flatten the curves.
			ys.include(max(point.Low, point.Y/2))
			ys.include(min(point.High, point.Y*2))
		}
	}
	if p.Level > 0 {
		ys.include(p.Level)
	}
	p.X.apply(&out.X, xs)
	p.Y.apply(&out.Y, ys)
	out.Add(contents{p})

	// On a log axis gonum/plot misplaces its label's box, and shrinks the panel to fit.
	out.Y.Label.Text = ""
	label, rest := textStyle(fontSize), draw.Crop(c, fontSize+5, 0, 0, 0)
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	inside := out.DataCanvas(rest)
	c.FillText(label, snap(vg.Point{X: c.Min.X, Y: inside.Center().Y}), p.Y.Label)
	out.Draw(rest)
}

// contents draws what is inside a panel's axes. Each curve is a few long paths,
// not a shape for each point, which keeps an SVG small.
type contents struct{ Panel }

func (p contents) Plot(c draw.Canvas, axes *plot.Plot) {
	toX, toY := axes.Transforms(&c)
	at := func(x, y float64) vg.Point {
		x, y = min(max(x, axes.X.Min), axes.X.Max), min(max(y, axes.Y.Min), axes.Y.Max)
		return snap(vg.Point{X: toX(x), Y: toY(y)})
	}
	var grid, level vg.Path
	for _, tick := range axes.X.Tick.Marker.Ticks(axes.X.Min, axes.X.Max) {
		segment(&grid, at(tick.Value, axes.Y.Min), at(tick.Value, axes.Y.Max))
	}
	for _, tick := range axes.Y.Tick.Marker.Ticks(axes.Y.Min, axes.Y.Max) {
		segment(&grid, at(axes.X.Min, tick.Value), at(axes.X.Max, tick.Value))
	}
	stroke(c, grid, color.Gray{Y: 228}, 0.4)
	if p.Level > 0 {
		segment(&level, at(axes.X.Min, p.Level), at(axes.X.Max, p.Level))
		stroke(c, level, color.Gray{Y: 90}, 0.7)
	}
	// The first curve is the main one, and goes on top.
	for i := len(p.Curves) - 1; i >= 0; i-- {
		p.Curves[i].draw(c, at)
	}
	var rings, bars vg.Path
	for _, crossing := range p.Crossings {
		ring(&rings, at(crossing.X, crossing.Y))
		segment(&bars, at(crossing.Low, crossing.Y), at(crossing.High, crossing.Y))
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
