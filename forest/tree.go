package forest

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar"
)

// A Tree is one parse. It is a flat list, so that no depth needs recursion.
type Tree struct {
	Grammar *grammar.Grammar
	// Nodes is in preorder: the root is first, and each node is followed by its
	// children's subtrees from left to right.
	Nodes []Node
	// LogProb is the natural logarithm of the product of the rules' weights, if
	// they are probabilities. Cost is their sum, if they are costs.
	LogProb, Cost float64
}

// A Node is a nonterminal or a token of a tree.
type Node struct {
	Symbol   grammar.Symbol
	From, To int // the posts between which it lies
	Rule     int // an index into the grammar's rules; -1 for a token
	Parent   int // an index into the tree's nodes; -1 for the root
}

// String returns the tree in brackets on one line, as NLTK's Tree.fromstring
// reads it: (S (NP she) (VP eats)).
//
// That notation has no quoting. In a name or token, ( and ) become -LRB- and
// -RRB-, as in the Penn Treebank, a space becomes -SP-, and other white space and
// control characters become their code, as in -U+0009-. A space parts a backslash
// from a closing bracket, which it would escape.
func (t *Tree) String() string {
	var text strings.Builder
	open := -1
	closeUpTo := func(parent int) {
		for ; open != parent; open = t.Nodes[open].Parent {
			if strings.HasSuffix(text.String(), `\`) {
				text.WriteByte(' ')
			}
			text.WriteByte(')')
		}
	}
	for i, n := range t.Nodes {
		closeUpTo(n.Parent)
		if i > 0 {
			text.WriteByte(' ')
		}
		if !n.Symbol.IsTerminal() {
			text.WriteByte('(')
			open = i
		}
		writeEscaped(&text, t.Grammar.Name(n.Symbol))
	}
	closeUpTo(-1)
	return text.String()
}

func writeEscaped(text *strings.Builder, name string) {
	if name == "" {
		text.WriteString("-NONE-")
	}
	for _, r := range name {
		switch {
		case r == '(':
			text.WriteString("-LRB-")
		case r == ')':
			text.WriteString("-RRB-")
		case r == ' ':
			text.WriteString("-SP-")
		case unicode.IsSpace(r) || unicode.IsControl(r):
			fmt.Fprintf(text, "-U+%04X-", r)
		default:
			text.WriteRune(r)
		}
	}
}
