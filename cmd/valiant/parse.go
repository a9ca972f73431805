package main

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/treeview"
	"github.com/valiant/valiant/forest"
)

type parseFlags struct {
	forestFlags
	search               searchFlags
	limit, width, sample int
	format, decode       string
	packed, stripParents bool
	gamma                float64
	seed                 uint64

	picture treeview.Picture // of all inputs, for --format svg
}

func newParseCommand() *cobra.Command {
	var flags parseFlags
	cmd := &cobra.Command{
		Use:   "parse GRAMMAR [SENTENCE...]",
		Short: "Print parse trees, best first, or the packed forest",
		Long: `Print a parse tree of each input, or several with --limit. With weights the best
comes first; --sample draws trees at random instead, and --decode mea finds the
one whose pairs are most accurate. With --forest, print all parses at once, as a
grammar that generates just this input.

` + inputHelp,
		Example: `  valiant parse examples/telescope.pcfg "she saw the owl with a telescope" --limit 5
  valiant parse examples/fish.cfg "she eats a fish" --format tree
  valiant parse examples/rna.pcfg GGGCGCAAGCCUAGCUUCGGCU --decode mea
  valiant parse examples/telescope.pcfg "she saw the owl on a hill" --forest`,
		Args: needsGrammar,
		RunE: flags.execute,
	}
	flags.register(cmd)
	flags.search.register(cmd)
	set := cmd.Flags()
	set.IntVar(&flags.limit, "limit", 1, "print at most `K` trees of each input; 0 for all")
	set.StringVar(&flags.format, "format", "", "the `name` of the form: brackets (default), penn, structure, tree, dot, svg or json;\nwith --forest: grammar (default), dot or json")
	set.BoolVar(&flags.packed, "forest", false, "print the shared packed forest")
	set.IntVar(&flags.width, "width", 0, "draw a tree wider than `N` columns as an outline (default the terminal's)")
	set.BoolVar(&flags.stripParents, "strip-parents", false, "show the nonterminal NP^S as NP")
	set.StringVar(&flags.decode, "decode", "best", "which tree to find, by `name`: best, or mea for maximum expected accuracy")
	set.Float64Var(&flags.gamma, "gamma", 1, "with --decode mea, how much a paired token counts beside an unpaired one")
	set.IntVar(&flags.sample, "sample", 0, "draw `K` trees of each input, in proportion to their probability")
	set.Uint64Var(&flags.seed, "seed", 1, "with --sample, the `number` that decides the draws")
	return cmd
}

// check returns the flag that needs probabilities, if one is given.
func (f *parseFlags) check(cmd *cobra.Command) (string, error) {
	formats, with, given := []string{"brackets", "penn", "structure", "tree", "dot", "svg", "json"}, "", cmd.Flags().Changed
	if f.packed {
		formats, with = []string{"grammar", "dot", "json"}, "with --forest, "
	}
	var ways []string // to choose the trees
	for way, chosen := range map[string]bool{"--decode mea": f.decode == "mea", "--sample": given("sample"), "--forest": f.packed, "--search": f.search.active()} {
		if chosen {
			ways = append(ways, way)
		}
	}
	if slices.Sort(ways); f.limit != 1 && len(ways) > 0 && !f.packed {
		ways = append(ways, "--limit")
	}
	switch {
	case f.format != "" && !slices.Contains(formats, f.format):
		return "", fmt.Errorf("--format %q: %schoose one of %s", f.format, with, strings.Join(formats, ", "))
	case f.json && f.format != "" && f.format != "json":
		return "", fmt.Errorf("give --json or --format %s, not both", f.format)
	case f.limit < 0:
		return "", fmt.Errorf("--limit %d: give a number of trees, or 0 for all", f.limit)
	case f.width < 0:
		return "", fmt.Errorf("--width %d: there must be at least 1 column", f.width)
	case f.decode != "best" && f.decode != "mea":
		return "", fmt.Errorf("--decode %q: choose best or mea", f.decode)
	case given("sample") && f.sample < 1:
		return "", fmt.Errorf("--sample %d: draw at least 1 tree", f.sample)
	case len(ways) > 1:
		return "", fmt.Errorf("give %s or %s, not both", ways[0], ways[1])
	case given("gamma") && f.decode != "mea":
		return "", errors.New("--gamma needs --decode mea")
	case !(f.gamma >= 0):
		return "", fmt.Errorf("--gamma %v: it must be 0 or more", f.gamma)
	case given("seed") && f.sample == 0:
		return "", errors.New("--seed needs --sample")
	case f.maxSpan > 0 && (f.packed || f.limit == 0 || f.search.active()):
		return "", errors.New("--max-span does not go with --forest, --search or --limit 0")
	case f.format == "penn" && (f.limit != 1 || f.sample > 1):
		return "", errors.New("--format penn has room for one tree of each input")
	}
	f.json, f.limit = f.json || f.format == "json", cmp.Or(f.sample, f.limit)
	switch {
	case f.decode == "mea":
		f.format = cmp.Or(f.format, "structure")
		return ways[0], nil
	case f.sample > 0:
		return ways[0], nil
	}
	return "", nil
}

func (f *parseFlags) execute(cmd *cobra.Command, args []string) error {
	what, err := f.check(cmd)
	if err = cmp.Or(err, f.search.check()); err != nil {
		return err
	}
	err = f.eachForestJob(cmd, args, what, f.format == "svg", func(j *job, w forest.Weighted) error {
		found, err := f.find(j, w)
		if err != nil {
			return err
		}
		if found.stop != nil {
			defer found.stop()
		}
		return f.show(j, &found)
	})
	if err == nil || errors.Is(err, errRejected) {
		return cmp.Or(f.picture.Write(stdout(cmd)), err)
	}
	return err
}

// parses is what has been found of one input.
type parses struct {
	first  *forest.Tree // nil if none is to be shown
	next   func() (*forest.Tree, error, bool)
	stop   func()
	forest *forest.Forest // if the chart has been filled

	Accuracy  *float64 `json:"accuracy,omitempty"`
	Structure *string  `json:"structure,omitempty"`
	*searchJSON
}

// start finds the first of some trees.
func (p *parses) start(trees iter.Seq2[*forest.Tree, error]) (err error) {
	p.next, p.stop = iter.Pull2(trees)
	if p.first, err, _ = p.next(); p.first == nil {
		p.stop()
	}
	return err
}

// find goes as far as the first tree, so that a refusal leaves no broken output.
func (f *parseFlags) find(j *job, w forest.Weighted) (p parses, err error) {
	ctx := j.cmd.Context()
	switch {
	case f.decode == "mea":
		var posteriors *forest.Posteriors
		if posteriors, err = w.Posteriors(ctx); err != nil {
			return p, err
		}
		var accuracy float64
		if p.first, accuracy, err = posteriors.MostAccurate(ctx, f.gamma); p.first != nil {
			p.Accuracy, p.Structure = &accuracy, new(p.first.Structure())
		}
	case f.search.active():
		p.searchJSON = new(searchJSON)
		p.first, *p.searchJSON, err = f.search.best(ctx, j.Input, f.costs, f.json, j.options)
	case f.sample > 0:
		err = p.start(w.Sample(ctx, f.seed))
	case f.maxSpan > 0:
		err = p.start(w.Trees(ctx))
	case f.needsNoChart(j) && !f.packed && f.limit > 0 && p.start(w.Trees(ctx)) == nil && p.first != nil:
	default:
		return f.findInChart(j, w.Options)
	}
	if err == nil && p.first == nil {
		err = f.reject(j)
	}
	return p, err
}

func (f *parseFlags) findInChart(j *job, options forest.Options) (p parses, err error) {
	if err := j.fill(); err != nil {
		return p, err
	}
	switch p.forest = forest.New(j.filled, options); {
	case j.rejected, f.packed && !f.json:
		return p, nil
	case f.limit == 0:
		if infinite, err := p.forest.Infinite(j.cmd.Context()); err != nil {
			return p, err
		} else if infinite {
			return p, errors.New("--limit 0: the input has infinitely many trees; give a limit, or use --forest")
		}
	}
	err = p.start(p.forest.Trees(j.cmd.Context()))
	return p, err
}
