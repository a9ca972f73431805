// Package weighted holds the weighted chart: the form of a grammar that it runs
// on, the arithmetic of its leaves and products, the outside pass, and the way
// back from scores to derivations. Package valiant gives the order of the work.
//
// Weights are natural logarithms, and the highest is best, unless they are said
// to be in a ring.
package weighted

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"
	"weak"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weights"
)

// An ID numbers a symbol of a form. Within one span, a symbol depends only on
// lower numbers and on its own cycle.
type ID int32

// None stands for no symbol, and for no terminal or rule of an edge.
const None = -1

// Unbounded is the width of a symbol that can cover any number of tokens.
const Unbounded = math.MaxInt32 / 4

// Impossible is the best score of a rule of probability 0. It is finite, so that
// its trees still have an order.
const Impossible = -1e200

// accuracy weighs each possible rule as 1. The tokens then bring the scores.
const accuracy = chart.Posterior + 1

// A Form is a weighted grammar cut up for products. Its derivations match the
// trees of the grammar as written one to one. Unlike [grammar.Binary] it keeps
// terminals out of the products, and shares products among rules.
//
// A symbol is either the product of two others, or the sum of its edges.
type Form struct {
	Grammar *grammar.Grammar
	Sums    bool // whether derivations are added up, or else the best is taken
	Symbols []Symbol
	Edges   []Edge // ordered by head, then by terminals
	Start   ID
	Empty   ID   // derives the empty string, and nothing else
	Of      []ID // by nonterminal; None if the start symbol cannot reach it

	ByLeft, ByRight Lists[Product]
	Links           Lists[Link] // by body; those that stay in a cycle are left out
	Cycles          []Cycle

	byToken   Lists[int32] // the edges with terminals, by the first of them
	bounds    boundPlan
	termsFrom []int32 // by symbol: where a leaf lists its terms
	unlimited []int32 // the Width of each symbol
	wide      bool    // some weight is too far from 1 for the real ring
}

// A Symbol is a nonterminal of the grammar, or a helper.
type Symbol struct {
	Nonterminal grammar.Symbol // None for a helper
	Left, Right ID             // None unless it is a product
	From, To    int32          // its Edges
	Cycle       int32          // None if it cannot derive itself over one span
	Width       int32          // the most tokens that it can cover
	// Stored is false for a product that is only the body of edges without
	// terminals. A chart need not keep it.
	Stored bool

	emptyChoice int32   // begins the best derivation of the empty string
	EmptyWeight float64 // the score of the empty string
}

// An Edge derives Head as Body, with a terminal on either side, both or neither.
type Edge struct {
	Head, Body  ID
	Left, Right grammar.Token
	Rule        int32 // the rule that is applied by taking this edge, or None
	Pair        bool  // Left and Right are the ends of that rule
	Weight      float64
}

// IsPair reports whether a rule has a terminal at each of its two ends.
func IsPair(rule grammar.Rule) bool {
	return len(rule.Body) > 1 && rule.Body[0].IsTerminal() && rule.Body[len(rule.Body)-1].IsTerminal()
}

// Margins returns the number of tokens on each side of the body.
func (e *Edge) Margins() (left, right int) {
	return int(min(e.Left, 0) + 1), int(min(e.Right, 0) + 1)
}

// A Product says that Head is the product of some symbol with Other.
type Product struct{ Head, Other ID }

// A Link says that Head covers whatever Body does: by an edge without
// terminals, or as a product whose other operand is empty.
type Link struct {
	Head, Body ID
	edge       int32 // or None
	empty      ID    // or None
	Weight     float64
	Factor     float64 // e to the Weight
}

// A Cycle is the symbols From ≤ x < To, which derive one another over one span.
type Cycle struct {
	From, To ID
	Links    []Link
	// Steps close the cycle if they are taken in order. Each adds its body to its
	// head, or where those are the same, multiplies the head by its weight.
	Steps []Link
	Err   error // if they cannot
}

// Lists holds a list for each number, in one array.
type Lists[T any] struct {
	starts []int32
	items  []T
}

// Of returns one list.
func (l *Lists[T]) Of(x ID) []T { return l.items[l.starts[x]:l.starts[x+1]] }

// NewLists sorts the items that each yields, which it calls twice, by their keys.
func NewLists[T any](keys int, each func(yield func(ID, T))) Lists[T] {
	starts := make([]int32, keys+2)
	each(func(key ID, _ T) { starts[key+2]++ })
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]T, starts[keys+1])
	each(func(key ID, item T) {
		items[starts[key+1]] = item
		starts[key+1]++
	})
	return Lists[T]{starts[:keys+1], items}
}

// A RuleError blames a rule for [chart.ErrWeights].
type RuleError struct {
	Rule    grammar.Rule
	message string
}

func (e *RuleError) Error() string { return e.message }
func (e *RuleError) Unwrap() error { return chart.ErrWeights }

// What a [RuleError] can say, with a place for the rule.
const (
	Improving = "there is no best tree: %s lies on a cycle that makes a tree better each time round"
	diverging = "the total probability diverges: %s lies on a cycle that weighs 1 or more in all"
)

// Blame returns the error that a format spells for a rule.
func Blame(g *grammar.Grammar, rule grammar.Rule, format string) *RuleError {
	name := "a rule for " + g.Name(rule.Head)
	if rule.Line > 0 {
		name += fmt.Sprintf(" on line %d", rule.Line)
	}
	return &RuleError{rule, fmt.Sprintf(format, name)}
}

// Negative returns the error for a rule whose weight is no probability.
func Negative(g *grammar.Grammar, rule grammar.Rule) *RuleError {
	return Blame(g, rule, fmt.Sprintf("%%s has the negative weight %v, which can be a cost but not a probability", rule.Weight))
}

// cached holds the forms of one grammar. They do not refer to it, so that it can go.
type cached struct {
	sync.Mutex
	forms [accuracy + 1]*Form
}

var cache sync.Map // weak.Pointer[grammar.Grammar] → *cached

// FormOf returns the form of g for a measure, which is kept for as long as g lives.
func FormOf(ctx context.Context, g *grammar.Grammar, measure chart.Measure) (*Form, error) {
	if measure == chart.Posterior {
		measure = chart.Inside
	}
	key := weak.Make(g)
	entry, ok := cache.Load(key)
	if !ok {
		if entry, ok = cache.LoadOrStore(key, new(cached)); !ok {
			runtime.AddCleanup(g, func(key weak.Pointer[grammar.Grammar]) { cache.Delete(key) }, key)
		}
	}
	c := entry.(*cached)
	c.Lock()
	defer c.Unlock()
	if c.forms[measure] == nil {
		f, err := compile(ctx, g, measure)
		if err != nil {
			return nil, err
		}
		f.Grammar, c.forms[measure] = nil, f
	}
	f := *c.forms[measure]
	f.Grammar = g
	return &f, nil
}

// maxCost keeps every sum of costs far from overflow.
const maxCost = 1e290

// ruleWeights returns −Inf for the rules that play no part.
func ruleWeights(g *grammar.Grammar, measure chart.Measure) ([]float64, error) {
	scores := make([]float64, len(g.Rules()))
	for r, rule := range g.Rules() {
		switch {
		case measure == chart.LowestCost && math.Abs(rule.Weight) > maxCost:
			return nil, Blame(g, rule, "the cost of %s is too near the end of the range of floating-point numbers")
		case measure == chart.LowestCost:
			scores[r] = 0 - rule.Weight
		case rule.Weight < 0:
			return nil, Negative(g, rule)
		case measure == chart.Viterbi:
			scores[r] = max(math.Log(rule.Weight), Impossible)
		case measure == chart.Inside || rule.Weight == 0:
			scores[r] = math.Log(rule.Weight)
		}
	}
	return scores, nil
}

func compile(ctx context.Context, g *grammar.Grammar, measure chart.Measure) (*Form, error) {
	scores, err := ruleWeights(g, measure)
	if err != nil {
		return nil, err
	}
	f := binarize(g, scores)
	f.Sums = measure == chart.Inside
	components := f.sortSymbols()
	f.index()
	f.unlimited = f.widths(0)
	for x, width := range f.unlimited {
		f.Symbols[x].Width = width
	}
	if err := f.close(ctx, components); err != nil {
		return nil, err
	}
	f.bounds, f.termsFrom = f.planBounds(), f.placeTerms()
	return f, nil
}

// EdgesOf returns the edges of a symbol.
func (f *Form) EdgesOf(x ID) []Edge { return f.Edges[f.Symbols[x].From:f.Symbols[x].To] }

// semiring returns how cycles are solved, and the sign that a weight has there.
func (f *Form) semiring() (weights.Semiring, float64) {
	if f.Sums {
		return weights.Log, 1
	}
	return weights.Cost, -1
}
