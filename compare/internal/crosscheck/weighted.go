package crosscheck

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

// A Measure is a score of a whole input. Each is −Inf where there is no tree.
type Measure string

// The measures, by their stored names.
const (
	Best     Measure = "best"     // the logarithm of the best tree's probability
	Cheapest Measure = "cheapest" // the cost of the cheapest tree, negated
	Inside   Measure = "inside"   // the logarithm of the sum over all trees
)

// Measures returns them all.
func Measures() []Measure { return []Measure{Best, Cheapest, Inside} }

// A Search is an exact way to score an input. Each is held to the forest of the
// referee's chart. To add one, list it in [Searches].
type Search struct {
	Name     string
	Measures []Measure // those that it knows
	// BestFirst says that it may refuse any rule that makes a tree better.
	BestFirst bool
	// Score returns NaN if it refuses the weights.
	Score func(context.Context, *grammar.Grammar, []grammar.Token, Measure, chart.Options) (float64, error)
}

// drawWeights returns g with weights that suit the measure, unless it has its own.
func drawWeights(r *rand.Rand, g *grammar.Grammar, m Measure) *grammar.Grammar {
	switch {
	case g.Weighted():
		return g
	case m == Best:
		return randgram.Probabilities(r, g)
	case m == Cheapest:
		return randgram.Costs(r, g)
	}
	return randgram.Summable(r, g)
}

// plainlyDefined reports whether a search has no reason to refuse the weights of g.
func plainlyDefined(g *grammar.Grammar, m Measure, bestFirst bool) bool {
	sums := make([]float64, len(g.Nonterminals()))
	for _, rule := range g.Rules() {
		mayCycle := bestFirst || !randgram.HasTerminal(rule)
		if mayCycle {
			sums[rule.Head] += rule.Weight
		}
		if rule.Weight < 0 && (m != Cheapest || mayCycle) || m == Best && mayCycle && rule.Weight > 1 || m == Inside && sums[rule.Head] > 0.95 {
			return false
		}
	}
	return true
}

// answers are what a forest says of an input.
type answers struct {
	count string
	score float64 // NaN if the weights leave it undefined; 0 without a measure
}

// answersOf goes item by item for the referee, which must share nothing with a search.
func (l Limits) answersOf(ctx context.Context, c *chart.Chart, m Measure, referee bool) (answers, error) {
	f := forest.New(c, forest.Options{Costs: m == Cheapest, NoProducts: referee, MaxMemory: l.MaxMemory, Threads: 1})
	count, err := f.Count(ctx)
	a := answers{count: count.String()}
	if err == nil && m != "" {
		a.score, err = forestScore(ctx, f, m)
	}
	if undefined := new(forest.WeightError); errors.As(err, &undefined) || math.IsInf(a.score, 1) {
		a.score, err = math.NaN(), nil
	}
	return a, err
}

func forestScore(ctx context.Context, f *forest.Forest, m Measure) (float64, error) {
	if m == Inside {
		return f.LogProb(ctx)
	}
	for tree, err := range f.Trees(ctx) {
		switch {
		case err != nil:
			return 0, err
		case m == Cheapest:
			return -tree.Cost, nil
		}
		return tree.LogProb, nil
	}
	return math.Inf(-1), nil
}

// rightAnswers returns those of the whole chart, which are worked out once.
func (l Limits) rightAnswers(ctx context.Context, t Trial, want *expected) (answers, error) {
	if want.answers == nil {
		right, fault, err := guard(ctx, l, t, func(ctx context.Context) (answers, error) {
			return l.answersOf(ctx, want.chart, t.Tuning.Measure, true)
		})
		if fault != nil {
			err = fmt.Errorf("%w\ngrammar:\n%vinput: %q", refereeError(t, fault), t.Grammar, Words(t.Grammar, t.Tokens))
		}
		if err != nil {
			return right, err
		}
		want.answers = &right
	}
	return *want.answers, nil
}

// errUndefined says that a search rightly gave no score, so nothing was compared.
var errUndefined = errors.New("the weights leave the score undefined")

func (l Limits) compareScore(ctx context.Context, t Trial, want *expected) (*Fault, error) {
	right, err := l.rightAnswers(ctx, t, want)
	if err != nil {
		return nil, err
	}
	got, fault, err := guard(ctx, l, t, func(ctx context.Context) (float64, error) {
		return t.Search.Score(ctx, t.Grammar, t.Tokens, t.Tuning.Measure, l.options(t.Tuning))
	})
	switch {
	case fault != nil || err != nil:
		return fault, err
	case math.IsNaN(got) && !plainlyDefined(t.Grammar, t.Tuning.Measure, t.Search.BestFirst):
		return nil, errUndefined
	}
	return scoreFault(t.Tuning.Measure, got, right.score), nil
}

func scoreFault(m Measure, got, want float64) *Fault {
	if SameScore(got, want) {
		return nil
	}
	what := map[Measure]string{Best: "the best tree's log probability", Cheapest: "the lowest cost", Inside: "the log of the inside sum"}[m]
	if m == Cheapest {
		got, want = 0-got, 0-want
	}
	return &Fault{Kind: WrongAnswer, Message: fmt.Sprintf("it gives %.15g for %s, and the referee %.15g", got, what, want)}
}

// SameScore reports whether the probabilities behind two scores agree to a relative
// 1e-8, but for the rounding of logarithms that are very large.
func SameScore(a, b float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) || math.IsNaN(a) {
		return a == b || math.IsNaN(a) && math.IsNaN(b)
	}
	return math.Abs(a-b) <= 1e-8+1e-12*math.Abs(b)
}

// forestOdds returns how many times its allowance the forest of a chart and a dense
// search may cost.
func forestOdds(c *chart.Chart) float64 {
	const allowance = 1e7
	n := float64(c.Len())
	return float64(c.Grammar().Size()) * n * (float64(c.Items()) + n*n/100) / allowance
}
