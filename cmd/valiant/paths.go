package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/cmd/valiant/internal/pathview"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
	"github.com/valiant/valiant/internal/textio"
)

type pathsFlags struct {
	commonFlags
	from, to                     []string
	labelLast, inverse, costs    bool
	count, witness, intersection bool
}

func newPathsCommand() *cobra.Command {
	var flags pathsFlags
	cmd := &cobra.Command{
		Use:   "paths GRAMMAR GRAPH",
		Short: "Find the vertex pairs joined by a path that spells a sentence",
		Long: `Print the pairs of vertices that are joined by a path whose labels spell a
sentence of the grammar. GRAPH is a file, or - for standard input, with one edge
to a line: from label to. It may also be a spreadsheet's CSV, DOT, N-Triples, a
graph of POCR's with an index column, or a folder of MatrixMarket files, gzipped
or not. GRAMMAR may be in POCR's notation, with indexed symbols such as call_i.

With both --from and --to the graph is a word lattice or an automaton: each pair
comes with a path, and the exit code is 1 if there is none.`,
		Example: `  valiant paths examples/same-generation.cfg examples/family.graph
  valiant paths examples/fish.cfg examples/fish-lattice.graph --from 0 --to 4
  valiant paths examples/alias.cnf examples/pointers.graph --inverse --from s`,
		Args: needsFiles("GRAMMAR", "GRAPH"),
		RunE: func(cmd *cobra.Command, args []string) error { return runPaths(cmd, &flags, args[0], args[1]) },
	}
	flags.register(cmd)
	set := cmd.Flags()
	set.StringArrayVar(&flags.from, "from", nil, "start only at these `vertices`; repeat the flag or use commas")
	set.StringArrayVar(&flags.to, "to", nil, "end only at these `vertices`")
	set.BoolVar(&flags.labelLast, "label-last", false, `the columns are "from to label", as in CFPQ_Data`)
	set.BoolVar(&flags.inverse, "inverse", false, "add the reverse of each edge, labelled x_r for x and x_r_i for x_i")
	set.BoolVar(&flags.count, "count", false, "print only the number of pairs")
	set.BoolVar(&flags.witness, "witness", false, "print a path for each pair (default with both --from and --to)")
	set.BoolVar(&flags.intersection, "intersection", false, "print a grammar for the sentences that the paths spell")
	set.BoolVar(&flags.costs, "costs", false, "with --intersection: the weights are costs")
	cmd.MarkFlagsMutuallyExclusive("count", "witness", "intersection")
	// Every command with a grammar takes these, but a graph has no spans to recurse on
	// and no tiles to multiply.
	for _, name := range []string{"algo", "leaf", "kernel", "isa"} {
		set.Lookup(name).Hidden = true
	}
	return cmd
}

func runPaths(cmd *cobra.Command, flags *pathsFlags, grammarPath, graphPath string) error {
	if grammarPath == "-" && graphPath == "-" {
		return errors.New("the grammar and the graph cannot both come from standard input")
	}
	if flags.algo != "valiant" || flags.leaf != 0 {
		warn(cmd, "--algo and --leaf do not apply to graphs")
	}
	if flags.kernel != boolmat.Auto {
		warn(cmd, "--kernel does not apply to graphs")
	}
	source, arrowless, err := flags.readGrammar(cmd, grammarPath)
	if err != nil {
		return err
	}
	in, err := flags.readGraph(cmd, graphPath, arrowless)
	if err != nil {
		return err
	}
	if flags.inverse {
		in.AddInverse()
	}
	for _, warning := range pathview.Warnings(source.Grammar, in, flags.labelLast, flags.inverse) {
		warn(cmd, "%s", warning)
	}
	opts := graph.PathOptions{
		Costs: flags.costs, Kernel: flags.kernel, ISA: flags.isa, Threads: flags.threads, MaxMemory: int64(flags.maxMemory),
	}
	if opts.From, err = findVertices(in, "--from", flags.from); err != nil {
		return err
	}
	if opts.To, err = findVertices(in, "--to", flags.to); err != nil {
		return err
	}
	automaton := len(opts.From) > 0 && len(opts.To) > 0
	opts.Witnesses = flags.witness || automaton && !flags.count && !cmd.Flags().Changed("witness")

	answer := flags.printPairs
	if flags.intersection {
		answer = flags.printIntersection
	}
	found, err := answer(cmd, source.Grammar, in, opts)
	if err == nil && automaton && !found {
		fmt.Fprintln(cmd.ErrOrStderr(), "rejected: no path between these vertices spells a sentence")
		return errRejected
	}
	return err
}

// findVertices looks up a flag's values, each a name or a list with commas.
func findVertices(in *graph.Graph, flag string, values []string) ([]int, error) {
	var vertices []int
	for _, value := range values {
		value = textio.Clean(value)
		if v, ok := in.Vertex(value); ok {
			vertices = append(vertices, v)
			continue
		}
		for name := range strings.SplitSeq(value, ",") {
			v, ok := in.Vertex(strings.TrimSpace(name))
			if !ok {
				return nil, fmt.Errorf("%s: the graph has no vertex %q", flag, name)
			}
			vertices = append(vertices, v)
		}
	}
	return vertices, nil
}

// printPairs runs the query, prints its answer and reports whether it has a pair.
func (f *pathsFlags) printPairs(cmd *cobra.Command, g *grammar.Grammar, in *graph.Graph, opts graph.PathOptions) (bool, error) {
	wipe := showPathProgress(&opts)
	set, err := graph.Paths(cmd.Context(), g, in, opts)
	if wipe(); err != nil {
		return false, err
	}
	printer, count := pathview.Printer{Out: stdout(cmd), Graph: in, Witnesses: opts.Witnesses}, set.Count()
	switch {
	case f.count && f.json:
		fmt.Fprintf(stdout(cmd), "{\"count\":%d}\n", count)
	case f.count:
		fmt.Fprintln(stdout(cmd), count)
	case f.json:
		printer.QuoteJSON = quoteJSON
		fallthrough
	default:
		err = printer.Print(cmd.Context(), set)
	}
	return count > 0, err
}

// printIntersection prints the grammar of the paths and reports whether there are any.
func (f *pathsFlags) printIntersection(cmd *cobra.Command, g *grammar.Grammar, in *graph.Graph, opts graph.PathOptions) (bool, error) {
	wipe := showPathProgress(&opts)
	both, err := graph.Intersect(cmd.Context(), g, in, opts)
	if wipe(); err != nil {
		return false, explainNormalError(err)
	}
	found := len(both.Nonterminals()) > 1 // an empty intersection is S → S S
	if f.json {
		return found, writeJSON(cmd, intersectionJSON{both.String(), sizeOf(both)})
	}
	fmt.Fprint(stdout(cmd), both)
	return found, nil
}

type intersectionJSON struct {
	Grammar string `json:"grammar"`
	sizeJSON
}

// showPathProgress makes a long query count its pairs on a terminal, since how
// many remain is unknown. It returns the function that wipes the line.
func showPathProgress(opts *graph.PathOptions) (wipe func()) {
	bar := newProgress("following paths")
	if bar.visible {
		opts.Progress = func(found int64) { bar.count(found, "pairs of all symbols") }
	}
	return bar.clear
}
