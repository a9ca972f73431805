package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/treeview"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/input"
)

// One picture holds all trees, and they wait in memory until the last is known.
const maxPictureNodes = 1 << 20

// A parseRun is the flags of parse, and what it has shown so far.
type parseRun struct {
	forestFlags
	limit, width int
	format       string
	packed       bool

	cmd          *cobra.Command
	shown        int // inputs
	figures      []treeview.Figure
	pictureNodes int
}

func newParseCommand() *cobra.Command {
	var run parseRun
	cmd := &cobra.Command{
		Use:   "parse GRAMMAR [SENTENCE...]",
		Short: "Print parse trees, best first, or the packed forest",
		Long: `Print a parse tree of each input, or several with --limit. With weights the best
comes first. With --forest, print all parses at once, as a grammar that
generates just this input.

` + inputHelp,
		Example: `  valiant parse examples/telescope.pcfg "she saw the owl with a telescope" --limit 5
  valiant parse examples/fish.cfg "she eats a fish" --format tree
  valiant parse examples/telescope.pcfg "she saw the owl on a hill" --forest`,
		Args: needsGrammar,
		RunE: run.execute,
	}
	run.register(cmd)
	set := cmd.Flags()
	set.IntVar(&run.limit, "limit", 1, "print at most `K` trees of each input; 0 for all")
	set.StringVar(&run.format, "format", "", "the `name` of the form: brackets (default), tree, dot, svg or json;\nwith --forest: grammar (default), dot or json")
	set.BoolVar(&run.packed, "forest", false, "print the shared packed forest")
	set.IntVar(&run.width, "width", 0, "draw a tree wider than `N` columns as an outline (default the terminal's)")
	return cmd
}

func (r *parseRun) check() error {
	formats, with := []string{"brackets", "tree", "dot", "svg", "json"}, ""
	if r.packed {
		formats, with = []string{"grammar", "dot", "json"}, "with --forest, "
	}
	switch {
	case r.format != "" && !slices.Contains(formats, r.format):
		return fmt.Errorf("--format %q: %schoose one of %s", r.format, with, strings.Join(formats, ", "))
	case r.json && r.format != "" && r.format != "json":
		return fmt.Errorf("give --json or --format %s, not both", r.format)
	case r.limit < 0:
		return fmt.Errorf("--limit %d: give a number of trees, or 0 for all", r.limit)
	case r.width < 0:
		return fmt.Errorf("--width %d: there must be at least 1 column", r.width)
	}
	r.json = r.json || r.format == "json"
	return nil
}

func (r *parseRun) execute(cmd *cobra.Command, args []string) error {
	if err := r.check(); err != nil {
		return err
	}
	r.cmd = cmd
	err := r.eachForest(cmd, args, r.show)
	if len(r.figures) > 0 && (err == nil || errors.Is(err, errRejected)) {
		if err := treeview.WriteSVG(stdout(cmd), r.figures...); err != nil {
			return err
		}
	}
	return err
}

func (r *parseRun) show(in *input.Input, f *forest.Forest) error {
	if r.json {
		return r.showJSON(in, f)
	}
	out := stdout(r.cmd)
	if r.shown++; r.shown > 1 && r.format != "svg" && (r.limit != 1 || r.packed || r.format == "tree") {
		out.WriteByte('\n')
	}
	switch {
	case !f.Chart().Accepted() && (r.packed || r.format == "dot" || r.format == "svg"):
		return printVerdictAside(r.cmd, in, f.Chart())
	case !f.Chart().Accepted():
		printVerdict(out, in, f.Chart())
	case !r.packed:
		return r.eachTree(f, r.showTree)
	case r.format == "dot":
		return treeview.WriteForestDOT(r.cmd.Context(), out, f)
	default:
		g, err := f.Grammar(r.cmd.Context())
		if err != nil {
			return err
		}
		out.WriteString(g.String())
	}
	return nil
}

// eachTree shows the trees up to the limit, each with its number from 1.
func (r *parseRun) eachTree(f *forest.Forest, show func(number int, tree *forest.Tree) error) error {
	if r.limit == 0 {
		if infinite, err := f.Infinite(r.cmd.Context()); err != nil {
			return err
		} else if infinite {
			return errors.New("--limit 0: the input has infinitely many trees; give a limit, or use --forest")
		}
	}
	number := 0
	for tree, err := range f.Trees(r.cmd.Context()) {
		if err != nil {
			return err
		}
		number++
		if err := show(number, tree); err != nil || number == r.limit {
			return err
		}
	}
	return nil
}

func (r *parseRun) showTree(number int, tree *forest.Tree) error {
	out, score := stdout(r.cmd), ""
	if r.costs {
		score = fmt.Sprintf("cost=%.12g", tree.Cost)
	} else if tree.Grammar.Weighted() {
		score = logProb(tree.LogProb).String()
	}
	switch r.format {
	case "svg":
		if r.pictureNodes += len(tree.Nodes); r.pictureNodes > maxPictureNodes {
			return fmt.Errorf("a picture holds at most %d nodes; lower --limit, or choose another --format", maxPictureNodes)
		}
		r.figures = append(r.figures, treeview.Figure{Tree: tree, Caption: score})
	case "dot":
		treeview.WriteDOT(out, treeview.Figure{Tree: tree, Caption: score})
	case "tree":
		if number > 1 {
			out.WriteByte('\n')
		}
		if score != "" {
			fmt.Fprintln(out, score)
		}
		treeview.WriteText(out, tree, columns(r.width))
	default:
		if out.WriteString(tree.String()); score != "" {
			out.WriteString("\t" + score)
		}
		out.WriteByte('\n')
	}
	_, err := out.Write(nil) // an earlier write may have failed
	return err
}

type parseJSON struct {
	Tree    string              `json:"tree"`
	LogProb *logProb            `json:"logprob,omitempty"`
	Cost    *float64            `json:"cost,omitempty"`
	Nodes   []treeview.NodeJSON `json:"nodes,omitempty"`
}

// showJSON streams the trees and the forest, which may be of any size. It prints
// nothing until the first tree is known, so that a refusal leaves no broken line.
func (r *parseRun) showJSON(in *input.Input, f *forest.Forest) error {
	out := stdout(r.cmd)
	pending, err := compactJSON(struct {
		Accepted bool `json:"accepted"`
		inputJSON
	}{f.Chart().Accepted(), describeInput(in)})
	if err != nil {
		return err
	}
	pending = append(pending[:len(pending)-1], `,"parses":[`...)
	err = r.eachTree(f, func(number int, tree *forest.Tree) error {
		text, err := compactJSON(r.describeTree(tree))
		if err != nil {
			return err
		}
		if number > 1 {
			out.WriteByte(',')
		}
		_, err = out.Write(append(pending, text...))
		pending = nil
		return err
	})
	if err != nil {
		return err
	}
	out.Write(append(pending, ']'))
	if r.packed {
		out.WriteString(`,"forest":`)
		if err := treeview.WriteForestJSON(r.cmd.Context(), out, f); err != nil {
			return err
		}
	}
	out.WriteString("}\n")
	return nil
}

func (r *parseRun) describeTree(tree *forest.Tree) parseJSON {
	parse := parseJSON{Tree: tree.String()}
	if r.costs {
		parse.Cost = &tree.Cost
	} else if tree.Grammar.Weighted() {
		parse.LogProb = new(logProb(tree.LogProb))
	}
	if r.format == "json" {
		parse.Nodes = treeview.Nodes(tree)
	}
	return parse
}
