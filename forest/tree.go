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

	// The caller may set these two, which change only how the tree is shown.
	Words        []string // one for each token, shown in place of the terminals' names
	StripParents bool     // show the nonterminal NP^S as NP
}

// A Node is a nonterminal or a token of a tree.
type Node struct {
	Symbol   grammar.Symbol
	From, To int // the posts between which it lies
	Rule     int // an index into the grammar's rules; -1 for a token
	Parent   int // an index into the tree's nodes; -1 for the root
}

// Label returns what is shown for a node: the name of its symbol, unless Words or
// StripParents say otherwise. A ^ that starts a name is no parent mark.
func (t *Tree) Label(n Node) string {
	name := t.Grammar.Name(n.Symbol)
	switch {
	case n.Symbol.IsTerminal() && n.From < len(t.Words):
		return t.Words[n.From]
	case !n.Symbol.IsTerminal() && t.StripParents && name != "":
		if mark := strings.IndexByte(name[1:], '^'); mark >= 0 {
			return name[:1+mark]
		}
	}
	return name
}

// String returns the tree in brackets on one line, as NLTK's Tree.fromstring
// reads it: (S (NP she) (VP eats)).
//
// That notation has no quoting. In a name or token, ( and ) become -LRB- and
// -RRB-, as in the Penn Treebank, a space becomes -SP-, and other white space and
// control characters become their code, as in -U+0009-. A space parts a backslash
// from a closing bracket, which it would escape.
func (t *Tree) String() string { return t.brackets(false) }

// Penn is like [Tree.String], in the stricter form that evalb reads as well. A
// token that has siblings gets a bracket of its own, named for its terminal.
// Subtrees that cover no token are left out. A backslash that ends a label
// becomes -U+005C-.
func (t *Tree) Penn() string { return t.brackets(true) }

func (t *Tree) brackets(penn bool) string {
	var text strings.Builder
	write := func(label string) {
		if penn && strings.HasSuffix(label, `\`) {
			label = label[:len(label)-1] + "-U+005C-"
		}
		writeEscaped(&text, label)
	}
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
		if i > 0 {
			if penn && n.From == n.To {
				continue
			}
			closeUpTo(n.Parent)
			text.WriteByte(' ')
		}
		switch {
		case !n.Symbol.IsTerminal():
			text.WriteByte('(')
			open = i
		case penn && i > 0 && t.Nodes[n.Parent].To-t.Nodes[n.Parent].From > 1:
			text.WriteByte('(')
			write(t.Grammar.Name(n.Symbol))
			text.WriteByte(' ')
			open = i
		}
		write(t.Label(n))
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
