package treeview

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/valiant/valiant/forest"
)

// WriteText draws a tree with the root on top and the tokens on the last line. If
// that is wider than width, it draws an outline with a node on each line.
func WriteText(out *bufio.Writer, t *forest.Tree, width int) {
	boxes, depth := layOut(t)
	if boxes[0].width > width {
		writeOutline(out, boxes)
		return
	}
	levels := make([][]int, depth+1)
	for i, b := range boxes {
		levels[b.depth] = append(levels[b.depth], i)
	}
	line := make([]string, boxes[0].width)
	var hanging []int // leaves on their way to the last line
	write := func() {
		for _, i := range hanging {
			line[boxes[i].centre] = "│"
		}
		out.WriteString(strings.TrimRight(strings.Join(line, ""), " "))
		out.WriteByte('\n')
		blank(line)
	}
	blank(line)
	for d, level := range levels {
		if d == depth {
			level, hanging = append(level, hanging...), nil
		}
		for _, i := range level {
			if b := &boxes[i]; b.leaf && d < depth {
				hanging = append(hanging, i)
			} else {
				clear(line[b.labelStart():][:b.labelWidth])
				line[b.labelStart()] = b.label
			}
		}
		write()
		if d < depth {
			drawForks(line, boxes, levels[d+1])
			write()
		}
	}
}

func blank(line []string) {
	for i := range line {
		line[i] = " "
	}
}

// The directions in which lines leave a cell.
const (
	up = 1 << iota
	down
	west
	east
)

// drawForks joins the nodes of one level to their parents.
func drawForks(line []string, boxes []box, level []int) {
	joints := make([]int, len(line))
	for _, i := range level {
		child, parent := boxes[i].centre, boxes[boxes[i].parent].centre
		joints[child] |= down
		joints[parent] |= up
		for x := min(child, parent); x < max(child, parent); x++ {
			joints[x] |= east
			joints[x+1] |= west
		}
	}
	shapes := []rune(" ╵╷│╴┘┐┤╶└┌├─┴┬┼") // by directions
	for x, joint := range joints {
		line[x] = string(shapes[joint])
	}
}

// An outline indents this many levels and then starts again at the margin, so
// that its size stays linear in the tree's.
const outlineLevels = 32

func writeOutline(out *bufio.Writer, boxes []box) {
	var margin []string // by depth: what a node puts before its descendants
	for i, b := range boxes {
		branch, under := "├─ ", "│  "
		if i == 0 {
			branch, under = "", ""
		} else if boxes[b.parent].last == i {
			branch, under = "└─ ", "   "
		}
		margin = append(margin[:b.depth], under)
		skipped := b.depth / outlineLevels * outlineLevels
		if skipped > 0 {
			fmt.Fprintf(out, "[+%d] ", skipped)
		}
		for _, piece := range margin[skipped:b.depth] {
			out.WriteString(piece)
		}
		fmt.Fprintln(out, branch+b.label)
	}
}
