package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Bar is a positive value on a panel's x axis, with its interval. Since that
// axis is logarithmic, it is drawn as a mark and not as a length from zero.
type Bar struct {
	Label, Note      string // on its left and on its right
	Value, Low, High float64
	Style            Style
	Estimated        bool // drawn hollow
}

// The room beside the bars for their labels and notes.
const (
	labelRoom = 72
	noteRoom  = 62
)

// drawBars draws a row for each bar, from the top, and joins each to the last.
func (p Panel) drawBars(c draw.Canvas) {
	xs := span{math.Inf(1), 0}
	for _, bar := range p.Bars {
		xs.include(bar.Value)
	}
	f := frame{draw.Crop(c, labelRoom, -noteRoom, bottomRoom, -titleRoom), p.X.widen(xs), span{1, 2}}
	p.X.most = 3
	p.drawAxes(f)
	row := func(i int) float64 { return math.Exp2(1 - (float64(i)+0.5)/float64(len(p.Bars))) }
	for i, bar := range p.Bars {
		var step, mark, interval vg.Path
		at := f.at(bar.Value, row(i))
		if i > 0 {
			from, thickness := f.at(p.Bars[i-1].Value, row(i)), vg.Point{Y: 3.5}
			step = vg.Rectangle{Min: from.Sub(thickness), Max: at.Add(thickness)}.Path()
			fill(c, step, bar.Style.Color)
		}
		segment(&interval, f.at(bar.Low, row(i)), f.at(bar.High, row(i)))
		stroke(c, interval, color.Black, 0.5)
		if polygon(&mark, at, 12, 0, 2); bar.Estimated {
			fill(c, mark, color.White)
			stroke(c, mark, color.Black, 0.6)
		} else {
			fill(c, mark, color.Black)
		}
		c.FillText(textStyle(fontSize-1, draw.XRight, draw.YCenter), vg.Point{X: f.Min.X - 4, Y: at.Y + 1}, bar.Label)
		c.FillText(textStyle(fontSize-1, draw.XLeft, draw.YCenter), vg.Point{X: f.Max.X + 4, Y: at.Y + 1}, bar.Note)
	}
}
