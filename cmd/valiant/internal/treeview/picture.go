package treeview

import (
	"fmt"
	"io"

	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
)

// Trees wait in memory until the last of a picture is known.
const maxPictureNodes = 1 << 20

// A Picture collects trees to draw as one SVG.
type Picture struct {
	figures []Figure
	nodes   int
}

// Add adds a tree, unless the picture is full.
func (p *Picture) Add(figure Figure) error {
	if p.nodes += len(figure.Tree.Nodes); p.nodes > maxPictureNodes {
		return fmt.Errorf("a picture holds at most %d nodes", maxPictureNodes)
	}
	p.figures = append(p.figures, figure)
	return nil
}

// Write draws the trees, if there are any.
func (p *Picture) Write(w io.Writer) error {
	if len(p.figures) == 0 {
		return nil
	}
	return WriteSVG(w, p.figures...)
}

// Flat returns the tree that stands in for a missing parse: each word under the
// tag X, and all those under the root.
func Flat(root string, words []string) *forest.Tree {
	var b grammar.Builder
	start, tag, word := b.Nonterminal(root), b.Nonterminal("X"), b.Terminal("x")
	b.Add(start, tag)
	b.Add(tag, word)
	g, _ := b.Build() // these rules are sound
	tree := &forest.Tree{Grammar: g, Words: words, Nodes: []forest.Node{{Symbol: start, To: len(words), Parent: -1}}}
	for i := range words {
		tree.Nodes = append(tree.Nodes,
			forest.Node{Symbol: tag, From: i, To: i + 1, Rule: 1},
			forest.Node{Symbol: word, From: i, To: i + 1, Rule: -1, Parent: len(tree.Nodes)})
	}
	return tree
}
