package treeview

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"slices"

	"github.com/valiant/valiant/forest"
)

// A NodeJSON is a node of a tree or a packed forest. Nodes refer to each other by
// their place in one list, because readers of JSON limit its nesting.
type NodeJSON struct {
	Symbol   *string      `json:"symbol,omitempty"`
	Token    *string      `json:"token,omitempty"`
	Partial  []string     `json:"partial,omitempty"`
	From     int          `json:"from"`
	To       int          `json:"to"`
	Children []int        `json:"children,omitzero"`
	Branches []branchJSON `json:"branches,omitempty"`
}

type branchJSON struct {
	Rule     *int  `json:"rule,omitempty"`
	Children []int `json:"children"`
}

func nodeJSON(labels []string, token bool, from, to int) NodeJSON {
	node := NodeJSON{From: from, To: to}
	switch {
	case len(labels) > 1:
		node.Partial = labels
	case token:
		node.Token = &labels[0]
	default:
		node.Symbol = &labels[0]
	}
	return node
}

// WriteNodesJSON streams the list of a tree's nodes, the root first.
func WriteNodesJSON(out *bufio.Writer, t *forest.Tree) error {
	sizes := make([]int, len(t.Nodes)) // of the subtrees
	for i, n := range slices.Backward(t.Nodes) {
		if sizes[i]++; i > 0 {
			sizes[n.Parent] += sizes[i]
		}
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	separator, children := "[", []int{}
	for i, n := range t.Nodes {
		node := nodeJSON([]string{t.Label(n)}, n.Symbol.IsTerminal(), n.From, n.To)
		if children = children[:0]; !n.Symbol.IsTerminal() {
			for child := i + 1; child < i+sizes[i]; child += sizes[child] {
				children = append(children, child)
			}
			node.Children = children
		}
		text.Reset()
		text.WriteString(separator)
		if err := encoder.Encode(&node); err != nil {
			return err
		}
		if _, err := out.Write(text.Bytes()[:text.Len()-1]); err != nil { // without the line break
			return err
		}
		separator = ","
	}
	return out.WriteByte(']')
}

// WriteForestJSON streams the list of a packed forest's nodes, the root first.
// Words, if given, are shown for the tokens.
func WriteForestJSON(ctx context.Context, out *bufio.Writer, f *forest.Forest, words ...string) error {
	out.WriteByte('[')
	separator := ""
	for packed, err := range f.Packed(ctx) {
		if err != nil {
			return err
		}
		node := nodeJSON(labelsOf(f, packed, words), packed.Symbols[0].IsTerminal(), packed.From, packed.To)
		for _, branch := range packed.Branches {
			b := branchJSON{Children: branch.Children}
			if branch.Rule >= 0 {
				b.Rule = &branch.Rule
			}
			node.Branches = append(node.Branches, b)
		}
		text, err := json.Marshal(node)
		if err != nil {
			return err
		}
		out.WriteString(separator)
		if _, err := out.Write(text); err != nil {
			return err
		}
		separator = ","
	}
	return out.WriteByte(']')
}
