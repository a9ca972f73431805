package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/textio"
	"github.com/valiant/valiant/search"
)

// searchFlags choose how the best tree is searched for.
type searchFlags struct {
	method     search.Method
	threshold  float64
	projection string

	cmd   *cobra.Command
	table map[string]string // the projection's file, once it is read

	preparing sync.Mutex
	parsers   map[*grammar.Grammar]*search.Parser
}

// searchJSON is what a search adds to an input's line of JSON.
type searchJSON struct {
	Search     string `json:"search"`
	Work       int64  `json:"work"`
	CoarseWork *int64 `json:"coarse_work,omitempty"`
}

func (f *searchFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.Var(named[search.Method]{&f.method, search.ParseMethod}, "search", "how to find the best tree: chart, agenda, astar or coarse-to-fine")
	set.Float64Var(&f.threshold, "threshold", search.DefaultThreshold, "coarse-to-fine drops items whose estimated posterior is below `P`")
	set.StringVar(&f.projection, "projection", "", "the coarse symbols: ^ to drop what follows ^, or a `file` of two columns,\nfine and coarse (default merge all phrases, and tags with similar words)")
	f.cmd = cmd
}

// active reports whether --search was given.
func (f *searchFlags) active() bool { return f.cmd.Flags().Changed("search") }

func (f *searchFlags) check() error {
	for _, flag := range []string{"threshold", "projection"} {
		if f.cmd.Flags().Changed(flag) && f.method != search.CoarseToFine {
			return fmt.Errorf("--%s needs --search coarse-to-fine", flag)
		}
	}
	if !(f.threshold > 0 && f.threshold <= 1) {
		return fmt.Errorf("--threshold %v: give a probability above 0 and at most 1", f.threshold)
	}
	if f.cmd.Flags().Changed("projection") && f.projection == "" {
		return errors.New("--projection: give ^ or the name of a file")
	}
	return nil
}

// best returns the tree that the search finds, or nil if the input is rejected. The
// fields are complete only with json, since counting a chart's items takes time. It
// is safe for concurrent use, and costs and json must be the same in every call.
func (f *searchFlags) best(ctx context.Context, in *input.Input, costs, json bool, options chart.Options) (*forest.Tree, searchJSON, error) {
	parser, err := f.parser(ctx, in.Grammar, search.Options{Method: f.method, Threshold: f.threshold, Costs: costs, CountCharts: json})
	if err != nil {
		return nil, searchJSON{}, err
	}
	result, err := parser.Parse(ctx, in.Tokens, options)
	fields := searchJSON{Search: f.method.String(), Work: result.Work}
	if f.method == search.AStar || f.method == search.CoarseToFine {
		fields.CoarseWork = &result.CoarseWork
	}
	return result.Tree, fields, err
}

// parser prepares a grammar the first time that it is seen.
func (f *searchFlags) parser(ctx context.Context, g *grammar.Grammar, options search.Options) (p *search.Parser, err error) {
	f.preparing.Lock()
	defer f.preparing.Unlock()
	if p = f.parsers[g]; p != nil {
		return p, nil
	}
	if options.Projection, err = f.project(g); err != nil {
		return nil, err
	}
	if p, err = search.New(ctx, g, options); err != nil {
		return nil, err
	}
	if f.parsers == nil {
		f.parsers = map[*grammar.Grammar]*search.Parser{}
	}
	f.parsers[g] = p
	return p, nil
}

// project returns the projection that the flag names, or nil for the automatic one.
func (f *searchFlags) project(g *grammar.Grammar) (func(string) string, error) {
	switch f.projection {
	case "":
		return nil, nil
	case "^":
		return search.DropParents, nil
	}
	if f.table == nil {
		file, err := os.Open(f.projection)
		if err != nil {
			return nil, fmt.Errorf("--projection: %w", err)
		}
		defer func() { _ = file.Close() }() // nothing was written
		if f.table, err = readProjection(file, f.projection, g); err != nil {
			return nil, err
		}
	}
	return func(name string) string { return cmp.Or(f.table[name], name) }, nil
}

// readProjection reads lines of a nonterminal and its coarse name.
func readProjection(r io.Reader, path string, g *grammar.Grammar) (map[string]string, error) {
	table, lines, number := map[string]string{}, bufio.NewScanner(textio.NewReader(r)), 0
	for lines.Scan() {
		number++
		fields := strings.FieldsFunc(lines.Text(), textio.IsSpace)
		if len(fields) == 0 {
			continue
		}
		_, known := g.Nonterminal(fields[0])
		if len(fields) > 2 && strings.HasPrefix(fields[2], "#") {
			fields = fields[:2]
		}
		switch {
		case !known && strings.HasPrefix(fields[0], "#"):
		case len(fields) != 2:
			return nil, fmt.Errorf("%s: expected two columns with spaces or tabs between: a nonterminal and its coarse name", place(path, number))
		case !known:
			return nil, fmt.Errorf("%s: %q is no nonterminal of the grammar", place(path, number), fields[0])
		case cmp.Or(table[fields[0]], fields[1]) != fields[1]:
			return nil, fmt.Errorf("%s: %s already has the coarse name %s", place(path, number), fields[0], table[fields[0]])
		default:
			table[fields[0]] = fields[1]
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", place(path, number+1), err)
	}
	if len(table) == 0 {
		return nil, fmt.Errorf("%s: the projection names no nonterminal", place(path, 0))
	}
	return table, nil
}
