package treeview

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/valiant/valiant/forest"
)

// Graphviz refuses a string of more than 16,384 bytes, and nodes that are wider
// than a few thousand characters. So a label is cut into lines of this many.
const labelColumns = 200

// Graphviz reads both escapes and entities in a label.
var escapeDOT = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// quoteDOT makes a label, with a string for each line.
func quoteDOT(text string) string {
	var lines []string
	for line := range slices.Chunk([]rune(text), labelColumns) {
		lines = append(lines, escapeDOT.Replace(string(line)))
	}
	return `"` + strings.Join(lines, `\n" + "`) + `"`
}

// WriteDOT prints a tree as a Graphviz graph.
func WriteDOT(out *bufio.Writer, figure Figure) {
	out.WriteString("digraph tree {\n  ordering=out\n  node [shape=plaintext, height=0.3]\n  edge [arrowhead=none]\n")
	if figure.Caption != "" {
		fmt.Fprintf(out, "  label=%s\n", quoteDOT(visible(figure.Caption)))
	}
	for i, b := range boxesOf(figure.Tree) {
		shape := ""
		if b.leaf {
			shape = ", shape=box"
		}
		fmt.Fprintf(out, "  n%d [label=%s%s]\n", i, quoteDOT(b.label), shape)
		if i > 0 {
			fmt.Fprintf(out, "  n%d -> n%d\n", b.parent, i)
		}
	}
	out.WriteString("}\n")
}

// WriteForestDOT prints a packed forest as a Graphviz graph. Where a node has
// several branches, each is a dot. Words, if given, are shown for the tokens.
func WriteForestDOT(ctx context.Context, out *bufio.Writer, f *forest.Forest, words ...string) error {
	out.WriteString("digraph forest {\n  ordering=out\n  node [shape=box, style=rounded, height=0.3]\n  edge [arrowsize=0.6]\n")
	number := 0
	for node, err := range f.Packed(ctx) {
		if err != nil {
			return err
		}
		names := labelsOf(f, node, words)
		for i, name := range names {
			names[i] = visible(name)
		}
		style := ""
		switch {
		case len(names) > 1:
			style = `, style="rounded,dashed"`
		case node.Symbols[0].IsTerminal():
			style = ", style=filled, fillcolor=gray92"
		}
		label := fmt.Sprintf("%s %d-%d", strings.Join(names, " "), node.From, node.To)
		if _, err := fmt.Fprintf(out, "  n%d [label=%s%s]\n", number, quoteDOT(label), style); err != nil {
			return err
		}
		writeBranches(out, number, node.Branches)
		number++
	}
	out.WriteString("}\n")
	return nil
}

func writeBranches(out *bufio.Writer, number int, branches []forest.Branch) {
	for i, branch := range branches {
		from := fmt.Sprintf("n%d", number)
		if len(branches) > 1 {
			from = fmt.Sprintf("n%d_%d", number, i)
			fmt.Fprintf(out, "  %s [shape=point, width=0.1, height=0.1]\n  n%d -> %[1]s [arrowhead=none]\n", from, number)
		}
		for _, child := range branch.Children {
			fmt.Fprintf(out, "  %s -> n%d\n", from, child)
		}
		if len(branch.Children) == 0 {
			fmt.Fprintf(out, "  e%d [label=\"ε\", shape=plaintext]\n  %s -> e%[1]d\n", number, from)
		}
	}
}
