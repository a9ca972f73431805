// Package search finds the best tree of a weighted grammar without scoring every
// item: by an agenda, by A*, or coarse to fine. All work on the same cut-up form
// of the grammar as the weighted chart, so their counts of work can be compared.
//
// Fewer items need not mean less time. The chart scores its items in vector
// lanes, and a search scores them one by one.
package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/valiant"
)

// A Method is a way to find the best tree.
type Method uint8

const (
	// Chart scores every item. It is exact.
	Chart Method = iota
	// Agenda scores items best first, until it meets the whole input: Knuth's
	// generalisation of Dijkstra's algorithm. It is exact.
	Agenda
	// AStar is Agenda with a bound on what the rest of the input adds to each
	// item. The bound comes from a finite automaton made from the grammar. It is exact.
	AStar
	// CoarseToFine parses with a smaller grammar first, and then keeps only the
	// items that are likely by that. It finds a tree if there is one, but may miss
	// the best.
	CoarseToFine
)

var methodNames = []string{"chart", "agenda", "astar", "coarse-to-fine"}

// String returns the name that [ParseMethod] reads.
func (m Method) String() string {
	if int(m) >= len(methodNames) {
		return fmt.Sprintf("Method(%d)", m)
	}
	return methodNames[m]
}

// ParseMethod returns the method with this name.
func ParseMethod(name string) (Method, error) {
	if i := slices.Index(methodNames, name); i >= 0 {
		return Method(i), nil
	}
	return 0, fmt.Errorf("there is no search %q: choose one of %s", name, strings.Join(methodNames, ", "))
}

// DefaultThreshold is the [Options.Threshold] that 0 stands for.
const DefaultThreshold = 2e-5

// Options choose a search.
type Options struct {
	Method Method
	// Costs reads the weights as costs, which add up and are best when low.
	// Otherwise they are probabilities, which multiply and are best when high.
	Costs bool
	// CountCharts counts the items of whole charts, fine or coarse, in a [Result].
	// That takes a pass of its own. All other work is always counted.
	CountCharts bool

	// Threshold is the estimated posterior, at most 1, below which CoarseToFine drops
	// an item. If that leaves no tree it is lowered, and in the end nothing is dropped.
	Threshold float64
	// Projection gives CoarseToFine the coarse name of each nonterminal. If it is
	// nil, all phrases are merged, and so are tags with similar words.
	Projection func(nonterminal string) string
}

// DropParents is the projection that drops what follows ^, so NP^S becomes NP. A ^
// that starts a name is no parent mark.
func DropParents(nonterminal string) string {
	if mark := strings.IndexByte(nonterminal[min(1, len(nonterminal)):], '^'); mark >= 0 {
		return nonterminal[:1+mark]
	}
	return nonterminal
}

// A Result is what a search found.
type Result struct {
	Tree *forest.Tree // nil if the input is rejected
	// Work is the number of (symbol, span) items that were given a final score,
	// helper symbols included and empty spans not. Passes that failed count too.
	Work int64
	// CoarseWork is the same for the coarse grammar of CoarseToFine. For AStar it is
	// the (state, position) pairs that its automaton reached.
	CoarseWork int64
}

// A Parser is a grammar prepared for one search. It is safe for concurrent use.
type Parser struct {
	options   Options
	form      *form
	automaton *automaton // for AStar
	coarse    *coarse    // for CoarseToFine
}

// New prepares a search. Every method but Chart relies on no rule making a tree
// better, so it refuses a probability above 1 or a negative cost, with an error
// that names the rule and wraps [chart.ErrWeights].
func New(ctx context.Context, g *grammar.Grammar, opts Options) (*Parser, error) {
	switch {
	case !g.Weighted():
		return nil, errors.New("a search for the best tree needs a grammar with weights")
	case opts.Method > CoarseToFine:
		return nil, fmt.Errorf("there is no search number %d", opts.Method)
	case !(opts.Threshold >= 0 && opts.Threshold <= 1):
		return nil, fmt.Errorf("the threshold %v is not between 0 and 1", opts.Threshold)
	}
	opts.Threshold = cmp.Or(opts.Threshold, DefaultThreshold)
	shared, err := weighted.FormOf(ctx, g, opts.measure())
	if err != nil {
		return nil, err
	}
	p := &Parser{options: opts, form: &form{Form: shared}}
	if opts.Method == Chart {
		return p, nil
	}
	if err := checkWeights(shared, opts); err != nil {
		return nil, err
	}
	p.form.index()
	switch opts.Method {
	case AStar:
		p.automaton = newAutomaton(shared)
	case CoarseToFine:
		if p.coarse, err = newCoarse(ctx, p.form, opts); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (o Options) measure() chart.Measure {
	if o.Costs {
		return chart.LowestCost
	}
	return chart.Viterbi
}

// checkWeights blames the first rule in reach of the start symbol that improves a tree.
func checkWeights(f *weighted.Form, opts Options) error {
	for _, rule := range f.Grammar.Rules() {
		fault := ""
		switch {
		case f.Of[rule.Head] == none:
		case opts.Costs && rule.Weight < 0:
			fault = "the negative cost %v"
		case !opts.Costs && rule.Weight > 1:
			fault = "the weight %v, above 1"
		}
		if fault != "" {
			return weighted.Blame(f.Grammar, rule, fmt.Sprintf("%%s has "+fault+
				": the %s search is sound only if no rule makes a tree better; the chart search has no such limit", rule.Weight, opts.Method))
		}
	}
	return nil
}

// Parse searches for the best tree of an input. It stops promptly with the
// context's error when that ends, and with a [*chart.LimitError] past
// opts.MaxMemory. The other options apply to the charts that it fills.
func (p *Parser) Parse(ctx context.Context, tokens []grammar.Token, opts chart.Options) (Result, error) {
	if err := weighted.Check(ctx, p.form.Grammar, tokens, chart.Scoring{Measure: p.options.measure()}, opts); err != nil {
		return Result{}, err
	}
	r := run{Parser: p, ctx: ctx, tokens: tokens, limits: opts}
	var err error
	switch p.options.Method {
	case Agenda, AStar:
		err = r.bestFirst()
	case CoarseToFine:
		err = r.coarseToFine()
	default:
		err = r.wholeChart()
	}
	if err == nil && r.derivation != nil {
		r.Tree, err = forest.NewTree(ctx, p.form.Grammar, r.derivation, forest.Options{Costs: p.options.Costs, MaxMemory: opts.MaxMemory})
	}
	if err != nil {
		return Result{}, err
	}
	return r.Result, nil
}

// A run is one call of Parse.
type run struct {
	*Parser
	Result
	ctx        context.Context
	tokens     []grammar.Token
	limits     chart.Options
	derivation []int32 // nil until a tree is found
}

func (r *run) root() weighted.Item {
	return weighted.Item{Symbol: r.form.Start, To: int32(len(r.tokens))}
}

func (r *run) fill(g *grammar.Grammar, tokens []grammar.Token, measure chart.Measure) (*weighted.Table, error) {
	scores, err := valiant.Engine{}.Score(r.ctx, g, tokens, chart.Scoring{Measure: measure}, r.limits)
	if err != nil {
		return nil, err
	}
	return scores.(*weighted.Table), nil
}

func (r *run) wholeChart() error {
	table, err := r.fill(r.form.Grammar, r.tokens, r.options.measure())
	if err != nil {
		return err
	}
	defer table.Close()
	m := table.Meter(r.ctx)
	if !math.IsInf(table.Total(), -1) {
		r.derivation = table.Derive(m, r.root(), weighted.NewDecoder(table).Best)
	}
	if r.options.CountCharts {
		r.Work += table.Work(m)
	}
	return m.Err
}

// derive follows the choices that a search made for items of one token or more.
func (r *run) derive(m *meter.Meter, choice func(weighted.Item) weighted.Choice) {
	r.derivation = r.form.Derive(m, r.root(), func(it weighted.Item) weighted.Choice {
		if it.From == it.To {
			return r.form.EmptyChoice(it)
		}
		return choice(it)
	})
}
