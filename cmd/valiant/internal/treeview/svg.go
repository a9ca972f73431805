package treeview

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/valiant/valiant/forest"
)

// Lengths in pixels. A monospaced character is about 0.6 of the font size wide.
const (
	fontSize      = 15
	columnWidth   = 9
	levelHeight   = 42
	captionHeight = 28
	border        = 12
)

// A Figure is a tree with a caption, which may be empty.
type Figure struct {
	Tree    *forest.Tree
	Caption string
}

// WriteSVG draws trees, one under the other, as one picture. It has no XML
// declaration, style sheet or script, so a page can hold it inline.
func WriteSVG(w io.Writer, figures ...Figure) error {
	var body strings.Builder
	columns, top := 0, border
	for _, figure := range figures {
		if figure.Caption != "" {
			caption := visible(figure.Caption)
			fmt.Fprintf(&body, `<text x="%d" y="%d" text-anchor="start" fill="#555">%s</text>`+"\n", border, top+fontSize, html.EscapeString(caption))
			columns, top = max(columns, uniseg.StringWidth(caption)), top+captionHeight
		}
		boxes, depth := layOut(figure.Tree)
		drawTree(&body, boxes, depth, top)
		columns, top = max(columns, boxes[0].width+1), top+depth*levelHeight+fontSize+2*border
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" aria-label="parse tree"`+
		` font-family="monospace" font-size="%d" text-anchor="middle">`+"\n", columns*columnWidth+2*border, top, fontSize)
	out.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	out.WriteString(body.String())
	out.WriteString("</svg>\n")
	return out.Flush()
}

func drawTree(svg *strings.Builder, boxes []box, depth, top int) {
	x := func(b box) int { return border + (b.centre+1)*columnWidth }
	y := func(level int) int { return top + level*levelHeight } // of the top of a label
	svg.WriteString(`<g fill="none" stroke="#777">` + "\n")
	for _, b := range boxes[1:] {
		fmt.Fprintf(svg, `<path d="M%d %dL%d %d`, x(boxes[b.parent]), y(b.depth-1)+fontSize+5, x(b), y(b.depth))
		if b.leaf && b.depth < depth {
			fmt.Fprintf(svg, "V%d", y(depth))
		}
		svg.WriteString("\"/>\n")
	}
	svg.WriteString("</g>\n")
	for _, b := range boxes {
		level, style := b.depth, `fill="#14467d" font-weight="bold"`
		if b.leaf {
			level, style = depth, `fill="#111"`
		}
		fmt.Fprintf(svg, `<text x="%d" y="%d" %s>%s</text>`+"\n", x(b), y(level)+fontSize, style, html.EscapeString(b.label))
	}
}
