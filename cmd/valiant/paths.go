package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
	"github.com/valiant/valiant/valiant"
)

type pathsFlags struct {
	commonFlags
	from, to                     []string
	labelLast, costs             bool
	count, witness, intersection bool
}

func newPathsCommand() *cobra.Command {
	var flags pathsFlags
	cmd := &cobra.Command{
		Use:   "paths GRAMMAR GRAPH",
		Short: "Find the vertex pairs joined by a path that spells a sentence",
		Long: `Print the pairs of vertices that are joined by a path whose labels spell a
sentence of the grammar. GRAPH is a file, or - for standard input, with one edge
to a line: from label to.

With both --from and --to the graph is a word lattice or an automaton: each pair
comes with a path, and the exit code is 1 if there is none.`,
		Example: `  valiant paths examples/same-generation.cfg examples/family.graph
  valiant paths examples/fish.cfg examples/fish-lattice.graph --from 0 --to 4`,
		Args: needsFiles("GRAMMAR", "GRAPH"),
		RunE: func(cmd *cobra.Command, args []string) error { return runPaths(cmd, &flags, args[0], args[1]) },
	}
	flags.register(cmd)
	set := cmd.Flags()
	set.StringArrayVar(&flags.from, "from", nil, "start only at these `vertices`; repeat the flag or use commas")
	set.StringArrayVar(&flags.to, "to", nil, "end only at these `vertices`")
	set.BoolVar(&flags.labelLast, "label-last", false, `the columns are "from to label", as in CFPQ_Data`)
	set.BoolVar(&flags.count, "count", false, "print only the number of pairs")
	set.BoolVar(&flags.witness, "witness", false, "print a path for each pair (default with both --from and --to)")
	set.BoolVar(&flags.intersection, "intersection", false, "print a grammar for the sentences that the paths spell")
	set.BoolVar(&flags.costs, "costs", false, "with --intersection: the weights are costs")
	cmd.MarkFlagsMutuallyExclusive("count", "witness", "intersection")
	// Every command with a grammar takes these, but a graph has no spans to recurse on.
	set.Lookup("algo").Hidden, set.Lookup("leaf").Hidden = true, true
	return cmd
}

func runPaths(cmd *cobra.Command, flags *pathsFlags, grammarPath, graphPath string) error {
	if grammarPath == "-" && graphPath == "-" {
		return errors.New("the grammar and the graph cannot both come from standard input")
	}
	if flags.algo != "valiant" || flags.leaf != 0 {
		warn(cmd, "--algo and --leaf do not apply to graphs")
	}
	source, err := flags.load(cmd, grammarPath)
	if err != nil {
		return err
	}
	graph, err := flags.readGraph(cmd, graphPath)
	if err != nil {
		return err
	}
	flags.warnAboutLabels(cmd, source.Grammar, graph)
	opts := valiant.PathOptions{
		Costs: flags.costs, Kernel: flags.kernel, ISA: flags.isa, Threads: flags.threads, MaxMemory: int64(flags.maxMemory),
	}
	if opts.From, err = findVertices(graph, "--from", flags.from); err != nil {
		return err
	}
	if opts.To, err = findVertices(graph, "--to", flags.to); err != nil {
		return err
	}
	automaton := len(opts.From) > 0 && len(opts.To) > 0
	opts.Witnesses = flags.witness || automaton && !flags.count && !cmd.Flags().Changed("witness")

	answer := flags.printPairs
	if flags.intersection {
		answer = flags.printIntersection
	}
	found, err := answer(cmd, source.Grammar, graph, opts)
	if err == nil && automaton && !found {
		fmt.Fprintln(cmd.ErrOrStderr(), "rejected: no path between these vertices spells a sentence")
		return errRejected
	}
	return err
}

func (f *pathsFlags) readGraph(cmd *cobra.Command, path string) (*valiant.Graph, error) {
	file, err := openInput(cmd, path)
	if err != nil {
		return nil, err
	}
	defer file.close()
	return valiant.ReadGraph(file, valiant.GraphOptions{Name: place(path, 0), LabelLast: f.labelLast, MaxMemory: int64(f.maxMemory)})
}

// warnAboutLabels points out what is likely a misreading. That some labels are
// no terminals is normal: a query is about a few of a database's relations.
func (f *pathsFlags) warnAboutLabels(cmd *cobra.Command, g *grammar.Grammar, graph *valiant.Graph) {
	matched, matchedIfSwapped := 0, 0
	unknown := map[string]bool{}
	for _, e := range graph.Edges() {
		if g.Token(e.Label) != grammar.Unknown {
			matched++
		} else {
			unknown[e.Label] = true
		}
		if g.Token(graph.Vertices()[e.To]) != grammar.Unknown {
			matchedIfSwapped++
		}
	}
	switch {
	case len(graph.Edges()) == 0:
		warn(cmd, "the graph has no edges")
	case matchedIfSwapped > 2*matched && f.labelLast:
		warn(cmd, `the second column holds more terminals than the third: if the order is "from label to", leave out --label-last`)
	case matchedIfSwapped > 2*matched:
		warn(cmd, `the third column holds more terminals than the second: if the order is "from to label", say --label-last`)
	case matched == 0:
		warn(cmd, "no label is a terminal of the grammar; the first is %q", graph.Edges()[0].Label)
	default:
		warnNearLabels(cmd, g, unknown)
	}
}

// warnNearLabels names the first unknown label that was probably meant to match.
func warnNearLabels(cmd *cobra.Command, g *grammar.Grammar, unknown map[string]bool) {
	byLowerCase := map[string]string{}
	for _, terminal := range g.Terminals() {
		byLowerCase[strings.ToLower(terminal)] = terminal
	}
	for _, label := range slices.Sorted(maps.Keys(unknown)) {
		if slices.Contains([]string{"ε", "ϵ", "λ", "eps", "epsilon", "<eps>", "<epsilon>"}, label) {
			warn(cmd, "edges labelled %q are ignored: a graph cannot have empty moves", label)
			return
		}
		if terminal, ok := byLowerCase[strings.ToLower(label)]; ok {
			warn(cmd, "edges labelled %q are ignored: the grammar has only %q", label, terminal)
			return
		}
	}
}

// findVertices looks up a flag's values, each a name or a list with commas.
func findVertices(graph *valiant.Graph, flag string, values []string) ([]int, error) {
	var vertices []int
	for _, value := range values {
		value = textio.Clean(value)
		if v, ok := graph.Vertex(value); ok {
			vertices = append(vertices, v)
			continue
		}
		for name := range strings.SplitSeq(value, ",") {
			v, ok := graph.Vertex(strings.TrimSpace(name))
			if !ok {
				return nil, fmt.Errorf("%s: the graph has no vertex %q", flag, name)
			}
			vertices = append(vertices, v)
		}
	}
	return vertices, nil
}

// showPathProgress makes a long query count its pairs on a terminal, since how
// many remain is unknown. It returns the function that wipes the line.
func showPathProgress(opts *valiant.PathOptions) (wipe func()) {
	next, width := time.Now().Add(progressDelay), 0
	if isTerminal(os.Stderr) {
		opts.Progress = func(found int64) {
			if now := time.Now(); now.After(next) {
				width, _ = fmt.Fprintf(os.Stderr, "\rfollowing paths: %d pairs of all symbols", found)
				next = now.Add(100 * time.Millisecond)
			}
		}
	}
	return func() {
		if width > 0 {
			fmt.Fprintf(os.Stderr, "\r%*s\r", width, "")
		}
	}
}
