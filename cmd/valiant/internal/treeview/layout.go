// Package treeview draws parse trees and packed forests: as text, SVG, DOT and
// JSON. Nothing in it recurses, so a tree may be of any depth.
package treeview

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/valiant/valiant/forest"
)

// visible quotes a name that would not show, or that XML or a terminal cannot hold.
func visible(name string) string {
	hidden := strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsGraphic(r) })
	if hidden || !utf8.ValidString(name) || strings.TrimSpace(name) != name || uniseg.StringWidth(name) == 0 {
		return strconv.Quote(name)
	}
	return name
}

// labelsOf returns what a node of a packed forest shows for each of its symbols.
func labelsOf(f *forest.Forest, node forest.PackedNode, words []string) []string {
	shown, labels := forest.Tree{Grammar: f.Chart().Grammar()}, make([]string, len(node.Symbols))
	if len(labels) == 1 { // a partial node does not fix where its terminals lie
		shown.Words = words
	}
	for i, s := range node.Symbols {
		labels[i] = shown.Label(forest.Node{Symbol: s, From: node.From})
	}
	return labels
}

// A box is a node of a tree, or the ε under an empty rule, with its place.
// Lengths are in columns.
type box struct {
	label         string
	leaf          bool
	parent, depth int
	first, last   int // children

	labelWidth, width int // width is the whole subtree's
	centre            int
}

func (b *box) labelStart() int { return b.centre - (b.labelWidth-1)/2 }

const gap = 2 // between subtrees

// boxesOf lists a tree in preorder, with no places yet.
func boxesOf(t *forest.Tree) []box {
	boxes := make([]box, 0, len(t.Nodes))
	add := func(label string, leaf bool, parent int) {
		b := box{label: label, leaf: leaf, parent: parent}
		if parent >= 0 {
			above := &boxes[parent]
			if b.depth, above.last = above.depth+1, len(boxes); above.first == 0 {
				above.first = len(boxes)
			}
		}
		boxes = append(boxes, b)
	}
	places := make([]int, len(t.Nodes))
	for i, n := range t.Nodes {
		parent := -1
		if places[i] = len(boxes); i > 0 {
			parent = places[n.Parent]
		}
		add(visible(t.Label(n)), n.Symbol.IsTerminal(), parent)
		if !n.Symbol.IsTerminal() && len(t.Grammar.Rules()[n.Rule].Body) == 0 {
			add("ε", true, places[i])
		}
	}
	return boxes
}

// layOut puts subtrees side by side and each parent over the middle of its
// children, as far as its label lets it. It also returns the greatest depth.
func layOut(t *forest.Tree) (boxes []box, depth int) {
	boxes = boxesOf(t)
	below := make([]int, len(boxes)) // the children's widths, each with a gap
	for i := range slices.Backward(boxes) {
		b := &boxes[i]
		b.labelWidth = uniseg.StringWidth(b.label)
		b.width, depth = max(b.labelWidth, below[i]-gap), max(depth, b.depth)
		if i > 0 {
			below[b.parent] += b.width + gap
		}
	}
	left, next := make([]int, len(boxes)), make([]int, len(boxes)) // next is where the next child starts
	for i, b := range boxes {
		if i > 0 {
			left[i] = next[b.parent]
			next[b.parent] += b.width + gap
		}
		next[i] = left[i] + (b.width-1)/2 - (below[i]-gap-1)/2
	}
	for i := range slices.Backward(boxes) {
		b := &boxes[i]
		lowest, highest := left[i]+(b.labelWidth-1)/2, left[i]+b.width-1-b.labelWidth/2
		if b.centre = lowest; !b.leaf {
			b.centre = min(max((boxes[b.first].centre+boxes[b.last].centre)/2, lowest), highest)
		}
	}
	return boxes, depth
}
