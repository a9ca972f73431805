package main

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	treesearch "github.com/valiant/valiant/search"
)

// searchFlags choose how the best tree is searched for.
type searchFlags struct {
	method     treesearch.Method
	threshold  float64
	projection string

	changed func(flag string) bool

	preparing sync.Mutex
	parsers   map[*grammar.Grammar]*treesearch.Parser
}

// searchJSON is what a search adds to an input's line of JSON.
type searchJSON struct {
	Search     string `json:"search"`
	Work       int64  `json:"work"`
	CoarseWork *int64 `json:"coarse_work,omitempty"`
}

func (f *searchFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.Var(named[treesearch.Method]{&f.method, treesearch.ParseMethod}, "search", "how to find the best tree: chart, agenda, astar or coarse-to-fine")
	set.Float64Var(&f.threshold, "threshold", treesearch.DefaultThreshold, "coarse-to-fine drops items whose estimated posterior is below `P`")
	set.StringVar(&f.projection, "projection", "", "the coarse symbols: ^ to drop what follows ^, or a `file` of two columns,\nfine and coarse (default merge nonterminals with similar rules)")
	f.changed = set.Changed
}

// active reports whether --search was given.
func (f *searchFlags) active() bool { return f.changed("search") }

func (f *searchFlags) check() error {
	for _, flag := range []string{"threshold", "projection"} {
		if f.changed(flag) && f.method != treesearch.CoarseToFine {
			return fmt.Errorf("--%s needs --search coarse-to-fine", flag)
		}
	}
	if !(f.threshold > 0 && f.threshold <= 1) {
		return fmt.Errorf("--threshold %v: give a probability above 0 and at most 1", f.threshold)
	}
	if f.changed("projection") && f.projection == "" {
		return errors.New("--projection: give ^ or the name of a file")
	}
	return nil
}

// best returns the tree that the search finds, or nil if the input is rejected. The
// fields are complete only with json, since counting a chart's items takes time. It
// is safe for concurrent use, and costs and json must be the same in every call.
func (f *searchFlags) best(ctx context.Context, in *input.Input, costs, json bool, options chart.Options) (*forest.Tree, searchJSON, error) {
	parser, err := f.parser(ctx, in.Grammar, treesearch.Options{Method: f.method, Threshold: f.threshold, Costs: costs, CountCharts: json})
	if err != nil {
		return nil, searchJSON{}, err
	}
	result, err := parser.Parse(ctx, in.Tokens, options)
	fields := searchJSON{Search: f.method.String(), Work: result.Work}
	if f.method == treesearch.AStar || f.method == treesearch.CoarseToFine {
		fields.CoarseWork = &result.CoarseWork
	}
	return result.Tree, fields, err
}

// parser prepares a grammar the first time that it is seen.
func (f *searchFlags) parser(ctx context.Context, g *grammar.Grammar, options treesearch.Options) (p *treesearch.Parser, err error) {
	f.preparing.Lock()
	defer f.preparing.Unlock()
	if p = f.parsers[g]; p != nil {
		return p, nil
	}
	if p, err = treesearch.New(ctx, g, options); err != nil {
		return nil, err
	}
	if f.parsers == nil {
		f.parsers = map[*grammar.Grammar]*treesearch.Parser{}
	}
	f.parsers[g] = p
	return p, nil
}
