package main

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/posteriorview"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/internal/atomicfile"
)

type posteriorFlags struct {
	forestFlags
	least         float64
	list, picture string
}

func newPosteriorCommand() *cobra.Command {
	var flags posteriorFlags
	cmd := &cobra.Command{
		Use:   "posterior GRAMMAR [SENTENCE...]",
		Short: "Say how probable each item, pair and rule is",
		Long: `Print the total probability of each input, and then what to expect of a tree
that is drawn in proportion to its probability: its items, its pairs, its
unpaired tokens or its rules. --json has all four. A pair is the two terminals
at the ends of one rule. Positions are the posts between tokens, from 0.

` + inputHelp,
		Example: `  valiant posterior examples/telescope.pcfg "she saw the owl with a telescope"
  valiant posterior examples/rna.pcfg GGGCGCAAGCCUAGCUUCGGCU --list pairs --picture pairs.svg`,
		Args: needsGrammar,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case !(flags.least >= 0):
				return fmt.Errorf("--min %v: a posterior is 0 or more", flags.least)
			case !slices.Contains(posteriorview.Lists, flags.list):
				return fmt.Errorf("--list %q: choose one of %s", flags.list, strings.Join(posteriorview.Lists, ", "))
			case flags.picture != "" && !strings.EqualFold(filepath.Ext(flags.picture), ".svg"):
				return fmt.Errorf("--picture %q: the name must end in .svg", flags.picture)
			}
			return flags.eachForestJob(cmd, args, "posterior", flags.picture != "", flags.show)
		},
	}
	flags.register(cmd)
	set := cmd.Flags()
	set.Float64Var(&flags.least, "min", 0.01, "leave out the items and pairs with a posterior below `P`")
	set.StringVar(&flags.list, "list", "items", "the `name` of what to print: items, pairs, unpaired or rules")
	set.StringVar(&flags.picture, "picture", "", "draw a dot plot of the pairs in `FILE`.svg; later inputs get FILE-2 and so on")
	set.Lookup("costs").Hidden = true
	cmd.MarkFlagsMutuallyExclusive("json", "list")
	return cmd
}

type posteriorJSON struct {
	Accepted bool `json:"accepted"`
	inputJSON
	LogProb *logProb `json:"logprob,omitempty"`
	Picture string   `json:"picture,omitempty"`
}

func (f *posteriorFlags) show(j *job, w forest.Weighted) error {
	p, err := w.Posteriors(j.cmd.Context())
	if err != nil {
		return err
	}
	view := posteriorview.View{Input: j.Input, Posteriors: p, Least: f.least, Quote: quoteJSON}
	out, head := stdout(j.cmd), posteriorJSON{}
	if math.IsInf(p.LogProb(), -1) {
		err = f.reject(j)
	} else if head.Accepted, head.LogProb = true, new(logProb(p.LogProb())); f.picture != "" {
		head.Picture = numbered(f.picture, j.number)
		err = f.draw(j, view, head.Picture)
	}
	if err != nil {
		return err
	}
	if f.json {
		head.inputJSON = j.describe()
		if err := openJSON(out, head); err != nil {
			return err
		}
		view.WriteJSONFields(out)
		out.WriteString("}\n")
		return nil
	}
	if j.number > 1 {
		out.WriteByte('\n')
	}
	if j.rejected {
		return j.writeVerdict(out)
	}
	fmt.Fprintf(out, "# %s\t%v\n", inputLabel(j.Input), head.LogProb)
	view.WriteList(out, f.list)
	if head.Picture != "" {
		fmt.Fprintln(out, "# picture:", head.Picture)
	}
	return nil
}

func (f *posteriorFlags) draw(j *job, view posteriorview.View, path string) error {
	tree, _, err := view.MostAccurate(j.cmd.Context(), 1)
	if err != nil {
		return err
	}
	var picture bytes.Buffer
	view.WriteDotPlot(&picture, inputLabel(j.Input), tree.Structure())
	return atomicfile.Write(path, picture.Bytes())
}
