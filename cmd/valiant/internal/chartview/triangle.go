package chartview

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/valiant/valiant/chart"
)

// MaxTriangle is the most tokens that a [Triangle] lays out.
const MaxTriangle = 500

// A Triangle is the table of the textbooks: a column for each token, a row for
// each length of span, the whole input at the top and the words underneath.
type Triangle struct {
	words  []label
	cells  [][][]label // by start, then length-1
	widths []int       // of each column's text
}

// A label is text and the terminal columns that it takes.
type label struct {
	text  string
	width int
}

func newLabel(text string) label {
	text = visible(text)
	return label{text, uniseg.StringWidth(text)}
}

// visible quotes text that a terminal would hide, obey or show as two symbols.
func visible(text string) string {
	hidden := func(r rune) bool {
		const nonJoiner, joiner = '\u200c', '\u200d' // part of ordinary Persian words and emoji
		return unicode.IsSpace(r) || !unicode.IsPrint(r) && r != nonJoiner && r != joiner
	}
	switch {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, hidden):
		return strconv.Quote(text)
	case uniseg.StringWidth(text) == 0:
		return strconv.QuoteToASCII(text)
	}
	return text
}

// NewTriangle lays out a chart of 1 to [MaxTriangle] tokens over its words. It
// wraps crowded cells to come as near to width terminal columns as it can.
func NewTriangle(c *chart.Chart, words []string, width int) *Triangle {
	n := c.Len()
	t := &Triangle{words: make([]label, n), cells: make([][][]label, n), widths: make([]int, n)}
	narrowest := make([]int, n)
	for i, word := range words {
		t.words[i], t.cells[i] = newLabel(word), make([][]label, n-i)
		narrowest[i] = max(t.words[i].width, len(strconv.Itoa(i))-2)
		t.widths[i] = narrowest[i]
	}
	names := c.Grammar().Nonterminals()
	labels := make([]label, len(names))
	for cell := range Cells(c) {
		content, unwrapped := make([]label, len(cell.Symbols)), len(cell.Symbols)-1
		for i, symbol := range cell.Symbols {
			if labels[symbol].text == "" {
				labels[symbol] = newLabel(names[symbol])
			}
			content[i] = labels[symbol]
			unwrapped += content[i].width
			narrowest[cell.From] = max(narrowest[cell.From], content[i].width)
		}
		t.cells[cell.From][cell.To-cell.From-1] = content
		t.widths[cell.From] = max(t.widths[cell.From], unwrapped)
	}
	for limit := min(slices.Max(t.widths), width); limit > 0 && t.Width() > width; limit-- {
		for i := range t.widths {
			t.widths[i] = max(narrowest[i], min(t.widths[i], limit))
		}
	}
	return t
}

// margin returns the columns left of the table, where the lengths stand.
func (t *Triangle) margin() int { return len(strconv.Itoa(len(t.words))) + 1 }

// Width returns the terminal columns of the longest line.
func (t *Triangle) Width() int {
	width := t.margin() + len(strconv.Itoa(len(t.words))) // the last post's number
	for _, column := range t.widths {
		width += column + len("|  ")
	}
	return width
}

// Write draws the triangle. Lengths stand on its left and posts under it.
func (t *Triangle) Write(w *bufio.Writer) {
	n := len(t.words)
	t.writeRule(w, 1, "┌", "", "┐")
	for length := n; length >= 1; length-- {
		t.writeRow(w, length)
		if length > 1 {
			t.writeRule(w, n-length+2, "├", "┼", "┐")
		}
	}
	t.writeRule(w, n, "└", "┴", "┘")

	posts, words := strings.Repeat(" ", t.margin()), strings.Repeat(" ", t.margin())
	for i, word := range t.words {
		posts += fmt.Sprintf("%-*d", t.widths[i]+3, i)
		words += "  " + word.text + strings.Repeat(" ", t.widths[i]-word.width+1)
	}
	fmt.Fprintf(w, "%s\n%s%d\n", strings.TrimRight(words, " "), posts, n)
}

func (t *Triangle) writeRule(w *bufio.Writer, columns int, left, joint, right string) {
	dashes := make([]string, columns)
	for i := range dashes {
		dashes[i] = strings.Repeat("─", t.widths[i]+2)
	}
	fmt.Fprintf(w, "%*s%s%s%s\n", t.margin(), "", left, strings.Join(dashes, joint), right)
}

func (t *Triangle) writeRow(w *bufio.Writer, length int) {
	columns, height := make([][]label, len(t.words)-length+1), 1
	for from := range columns {
		columns[from] = wrap(t.cells[from][length-1], t.widths[from])
		height = max(height, len(columns[from]))
	}
	heading := strconv.Itoa(length)
	for line := range height {
		fmt.Fprintf(w, "%*s │", t.margin()-1, heading)
		for from, lines := range columns {
			var shown label
			if line < len(lines) {
				shown = lines[line]
			}
			fmt.Fprintf(w, " %s%*s │", shown.text, t.widths[from]-shown.width, "")
		}
		w.WriteByte('\n')
		heading = ""
	}
}

// wrap joins labels into lines of at most width columns.
func wrap(labels []label, width int) []label {
	var lines []label
	for _, next := range labels {
		if last := len(lines) - 1; last >= 0 && lines[last].width+1+next.width <= width {
			lines[last] = label{lines[last].text + " " + next.text, lines[last].width + 1 + next.width}
		} else {
			lines = append(lines, next)
		}
	}
	return lines
}
