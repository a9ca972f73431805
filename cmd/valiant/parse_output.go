package main

import (
	"fmt"
	"strings"

	"github.com/valiant/valiant/cmd/valiant/internal/treeview"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

func (f *parseFlags) show(j *job, p *parses) error {
	if f.json {
		return f.showJSON(j, p)
	}
	out := stdout(j.cmd)
	if j.number > 1 && f.format != "svg" && (f.limit != 1 || f.packed || f.format == "tree") {
		out.WriteByte('\n')
	}
	switch {
	case j.rejected && f.format == "penn":
		fmt.Fprintln(out, treeview.Flat(j.Grammar.Name(j.Grammar.Start()), j.Words()).Penn())
		fallthrough
	case j.rejected && (f.packed || f.format == "dot" || f.format == "svg"):
		return j.writeVerdict(j.cmd.ErrOrStderr())
	case j.rejected:
		return j.writeVerdict(out)
	case !f.packed:
		return f.eachTree(j, p, f.showTree)
	case f.format == "dot":
		return treeview.WriteForestDOT(j.cmd.Context(), out, p.forest, f.words(j)...)
	default:
		g, err := p.forest.Grammar(j.cmd.Context())
		if err != nil {
			return err
		}
		out.WriteString(g.String())
	}
	return nil
}

// words returns the tokens as typed. Unless the words themselves are asked for,
// case follows the terminals.
func (f *parseFlags) words(j *job) []string {
	if f.splitting.Unknown != "" || f.splitting.Tagged || f.format == "penn" {
		return j.Words()
	}
	words := j.Words()
	for i, token := range j.Tokens {
		if token != grammar.Unknown && strings.EqualFold(words[i], j.Grammar.Name(token.Symbol())) {
			words[i] = j.Grammar.Name(token.Symbol())
		}
	}
	return words
}

// eachTree shows the trees up to the limit, each with its number from 1.
func (f *parseFlags) eachTree(j *job, p *parses, show func(j *job, p *parses, number int, tree *forest.Tree) error) (err error) {
	words, tree := f.words(j), p.first
	for number := 1; tree != nil; number++ {
		tree.Words, tree.StripParents = words, f.stripParents
		if err := show(j, p, number, tree); err != nil || number == f.limit {
			return err
		}
		if _, err := stdout(j.cmd).Write(nil); err != nil { // an earlier write may have failed
			return err
		}
		tree, err, _ = p.next()
	}
	return err
}

func (f *parseFlags) showTree(j *job, p *parses, number int, tree *forest.Tree) error {
	out, score := stdout(j.cmd), ""
	switch {
	case p.Accuracy != nil:
		score = fmt.Sprintf("accuracy=%.6f", *p.Accuracy)
	case f.costs:
		score = fmt.Sprintf("cost=%.12g", tree.Cost)
	case tree.Grammar.Weighted():
		score = logProb(tree.LogProb).String()
	}
	line := func(text string) { fmt.Fprintln(out, strings.TrimSuffix(text+"\t"+score, "\t")) }
	switch f.format {
	case "svg":
		if err := f.picture.Add(treeview.Figure{Tree: tree, Caption: score}); err != nil {
			return fmt.Errorf("%w; lower --limit, or choose another --format", err)
		}
	case "dot":
		treeview.WriteDOT(out, treeview.Figure{Tree: tree, Caption: score})
	case "tree":
		if number > 1 {
			out.WriteByte('\n')
		}
		if score != "" {
			fmt.Fprintln(out, score)
		}
		treeview.WriteText(out, tree, columns(f.width))
	case "penn":
		fmt.Fprintln(out, tree.Penn())
	case "structure":
		if number == 1 && j.Name != "" {
			fmt.Fprintf(out, ">%s\n", inputLabel(j.Input))
		}
		if number == 1 && j.Mode == input.Chars {
			fmt.Fprintln(out, j.Text(0, len(j.Tokens)))
		}
		line(tree.Structure())
	default:
		line(tree.String())
	}
	return nil
}

type parseJSON struct {
	Tree      string   `json:"tree"`
	LogProb   *logProb `json:"logprob,omitempty"`
	Cost      *float64 `json:"cost,omitempty"`
	Structure *string  `json:"structure,omitempty"`
}

// showJSON streams the trees and the forest, which may be of any size.
func (f *parseFlags) showJSON(j *job, p *parses) error {
	out := stdout(j.cmd)
	err := openJSON(out, struct {
		Accepted bool `json:"accepted"`
		inputJSON
		*parses
	}{!j.rejected, j.describe(), p})
	if err != nil {
		return err
	}
	out.WriteString(`,"parses":[`)
	if err := f.eachTree(j, p, f.showTreeJSON); err != nil {
		return err
	}
	if out.WriteByte(']'); f.packed {
		out.WriteString(`,"forest":`)
		if err := treeview.WriteForestJSON(j.cmd.Context(), out, p.forest, f.words(j)...); err != nil {
			return err
		}
	}
	out.WriteString("}\n")
	return nil
}

func (f *parseFlags) showTreeJSON(j *job, _ *parses, number int, tree *forest.Tree) error {
	out, parse := stdout(j.cmd), parseJSON{Tree: tree.String()}
	if f.costs {
		parse.Cost = &tree.Cost
	} else if tree.Grammar.Weighted() {
		parse.LogProb = new(logProb(tree.LogProb))
	}
	if f.pairs && tree.Grammar.Weighted() {
		parse.Structure = new(tree.Structure())
	}
	if number > 1 {
		out.WriteByte(',')
	}
	if err := openJSON(out, parse); err != nil {
		return err
	}
	if f.format == "json" {
		out.WriteString(`,"nodes":`)
		if err := treeview.WriteNodesJSON(out, tree); err != nil {
			return err
		}
	}
	return out.WriteByte('}')
}
