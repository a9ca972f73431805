package chartview

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

// A figure is a density picture with its axes and key, laid out once for both
// formats. Its text is ASCII of our own making, so nothing needs escaping.
type figure struct {
	size   image.Point
	images []placedImage
	ticks  []image.Rectangle
	texts  []placedText
}

type placedImage struct {
	at    image.Point
	image *image.Paletted
}

type placedText struct {
	at   image.Point // the left end of the baseline
	text string
}

// Measures of a figure, in pixels.
const (
	glyphWidth  = 7
	lineHeight  = 18
	tickLength  = 5
	padding     = 16
	minMatrix   = 512 // leaves the key room below the diagonal
	tickSpacing = 72  // at least
	keyWidth    = 160
)

func (f *figure) text(x, y int, text string) {
	f.texts = append(f.texts, placedText{image.Pt(x, y), text})
}

func (d *Density) figure() *figure {
	zoom := (minMatrix + d.Side - 1) / d.Side
	matrix := d.Image(zoom)
	box := matrix.Rect.Add(image.Pt(padding, padding+2*lineHeight))
	f := &figure{size: box.Max.Add(image.Pt(padding+9*glyphWidth, padding)), images: []placedImage{{box.Min, matrix}}}

	f.text(box.Min.X, padding+lineHeight/2, "end")
	f.text(box.Max.X+2*tickLength, padding+lineHeight/2, "start")
	for post, step := 0, RoundStep(tickSpacing*d.Bin/zoom); post <= d.Tokens; post += step {
		offset, number := (2*post+1)*zoom/(2*d.Bin), strconv.Itoa(post)
		x, y := box.Min.X+offset, box.Min.Y+offset
		f.ticks = append(f.ticks, image.Rect(x, box.Min.Y-tickLength, x+1, box.Min.Y), image.Rect(box.Max.X, y, box.Max.X+tickLength, y+1))
		f.text(x-len(number)*glyphWidth/2, box.Min.Y-2*tickLength, number)
		f.text(box.Max.X+2*tickLength, y+4, number)
	}
	d.addKey(f, image.Pt(box.Min.X, box.Max.Y))
	return f
}

// RoundStep returns the least of 1, 2, 5, 10, 20, … that is no less than step.
func RoundStep(step int) int {
	for power := 1; ; power *= 10 {
		for _, factor := range [...]int{1, 2, 5} {
			if factor*power >= step {
				return factor * power
			}
		}
	}
}

// addKey puts the totals and the colour scale above and right of corner.
func (d *Density) addKey(f *figure, corner image.Point) {
	f.text(corner.X, corner.Y-6*lineHeight, fmt.Sprintf("tokens: %d", d.Tokens))
	f.text(corner.X, corner.Y-5*lineHeight, fmt.Sprintf("items:  %d", d.Items))
	f.text(corner.X, corner.Y-4*lineHeight, fmt.Sprintf("square: %d x %d spans", d.Bin, d.Bin))
	if d.Items == 0 {
		return
	}
	high := fmt.Sprintf("%.3g", d.High)
	f.text(corner.X, corner.Y-2*lineHeight, "items per span, log scale")
	f.images = append(f.images, placedImage{corner.Sub(image.Pt(0, lineHeight*5/3)), Scale()})
	f.text(corner.X, corner.Y-2, fmt.Sprintf("%.2g", d.Low))
	f.text(corner.X+keyWidth-len(high)*glyphWidth, corner.Y-2, high)
}

// Scale returns the colours of a [Density] from Low to High, as a bar.
func Scale() *image.Paletted {
	scale := image.NewPaletted(image.Rect(0, 0, keyWidth, lineHeight*2/3), palette())
	for i := range scale.Pix {
		scale.Pix[i] = uint8(faintest + i%keyWidth*(strongest-faintest)/(keyWidth-1))
	}
	return scale
}

// WritePNG writes the picture with its axes and key.
func (d *Density) WritePNG(w io.Writer) error {
	f := d.figure()
	canvas := image.NewRGBA(image.Rectangle{Max: f.size})
	draw.Draw(canvas, canvas.Rect, image.White, image.Point{}, draw.Src)
	for _, placed := range f.images {
		draw.Draw(canvas, placed.image.Rect.Add(placed.at), placed.image, image.Point{}, draw.Over)
	}
	ink := image.NewUniform(color.Gray{0x33})
	for _, tick := range f.ticks {
		draw.Draw(canvas, tick, ink, image.Point{}, draw.Src)
	}
	for _, placed := range f.texts {
		pen := font.Drawer{Dst: canvas, Src: ink, Face: basicfont.Face7x13, Dot: fixed.P(placed.at.X, placed.at.Y)}
		pen.DrawString(placed.text)
	}
	return png.Encode(w, canvas)
}

// WriteSVG writes the picture with its axes and key. The matrix is an embedded
// bitmap, since a million rectangles would defeat most viewers.
func (d *Density) WriteSVG(w io.Writer) error {
	f := d.figure()
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%d" height="%d" `+
		`viewBox="0 0 %[1]d %[2]d" font-family="monospace" font-size="11.6" fill="#333">`+"\n", f.size.X, f.size.Y)
	svg.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	for _, placed := range f.images {
		url, err := DataURL(placed.image)
		if err != nil {
			return err
		}
		fmt.Fprintf(&svg, `<image x="%d" y="%d" width="%d" height="%d" image-rendering="optimizeSpeed" xlink:href="%s"/>`+"\n",
			placed.at.X, placed.at.Y, placed.image.Rect.Dx(), placed.image.Rect.Dy(), url)
	}
	for _, tick := range f.ticks {
		fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%d" height="%d"/>`+"\n", tick.Min.X, tick.Min.Y, tick.Dx(), tick.Dy())
	}
	for _, placed := range f.texts {
		fmt.Fprintf(&svg, `<text x="%d" y="%d" xml:space="preserve">%s</text>`+"\n", placed.at.X, placed.at.Y, placed.text)
	}
	svg.WriteString("</svg>\n")
	_, err := svg.WriteTo(w)
	return err
}

// DataURL returns a picture as a PNG in a data: URL.
func DataURL(picture image.Image) (string, error) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		return "", err
	}
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes()), nil
}
