package posteriorview

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/cmd/valiant/internal/chartview"
)

// Measures of a dot plot, in pixels.
const (
	plotSide    = 720
	margin      = 64
	smallestDot = 2 // the side of a certain pair, however long the input
	letteredDot = 7 // from this size on, the axes show the tokens
)

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder takes anything
	return escaped.String()
}

// WriteDotPlot draws the pairs as an SVG. Above the diagonal each has a square
// whose area is its probability. Below it are those of a dot-bracket structure.
func (v View) WriteDotPlot(w io.Writer, title, structure string) {
	n := len(v.Tokens)
	step := plotSide / float64(max(n, 1))
	at := func(token int) float64 { return margin + (float64(token)+0.5)*step }
	dot := func(row, col int, p float64) {
		size := max(0.92*step, smallestDot) * math.Sqrt(min(p, 1))
		fmt.Fprintf(w, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2[3]f\"/>\n", at(col)-size/2, at(row)-size/2, size)
	}
	text := func(x, y float64, anchor, content string) {
		fmt.Fprintf(w, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=%q>%s</text>\n", x, y, anchor, escape(content))
	}
	const side, end = plotSide + 2*margin, plotSide + margin
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%[1]d" viewBox="0 0 %[1]d %[1]d" font-family="sans-serif" font-size="13">`+"\n", side)
	fmt.Fprintf(w, "<rect width=\"%d\" height=\"%[1]d\" fill=\"white\"/>\n", side)
	text(side/2, 24, "middle", title)
	text(side/2, side-14, "middle", "above: each pair, with its probability as its area; below: the pairs of the most accurate structure")
	every := chartview.RoundStep(n / 10)
	for number := every; number <= n; number += every {
		fmt.Fprintf(w, "<path d=\"M%.2f %dV%dM%[2]d %.2[1]fH%[3]d\" stroke=\"#e4e4e4\"/>\n", at(number-1), margin, end)
		text(at(number-1), end+18, "middle", fmt.Sprint(number))
		text(end+6, at(number-1)+4, "start", fmt.Sprint(number))
	}
	fmt.Fprintf(w, "<path d=\"M%d %[1]dH%dV%[2]dH%[1]dV%[1]dL%d %[2]d\" fill=\"none\" stroke=\"#777\"/>\n", margin, end)
	fmt.Fprintf(w, "<g font-family=\"monospace\" font-size=\"%.1f\">\n", min(1.2*step, 14))
	for token := 0; step >= letteredDot && token < n; token++ {
		if word := v.Word(token); utf8.RuneCountInString(word) <= min(max(int(step/9), 1), 6) {
			text(at(token), margin-6, "middle", word)
			text(margin-6, at(token)+min(0.4*step, 5), "end", word)
		}
	}
	fmt.Fprintln(w, `</g><g fill="#1f5fa8">`)
	for pair, p := range v.Pairs(max(v.Least, 1e-4)) { // a smaller square would not show
		dot(pair.Left, pair.Right, p)
	}
	fmt.Fprintln(w, `</g><g fill="#c2571a">`)
	var open []int
	for token, mark := range structure {
		if mark == '(' {
			open = append(open, token)
		} else if last := len(open) - 1; mark == ')' {
			dot(token, open[last], 1)
			open = open[:last]
		}
	}
	fmt.Fprintln(w, "</g></svg>")
}
