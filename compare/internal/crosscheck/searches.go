package crosscheck

import (
	"context"
	"errors"
	"math"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/search"
)

// Searches returns those to check beside some engines: each engine that also
// scores, and with them the weighted CYK, the agenda and A*.
func Searches(engines []chart.Engine) (all []Search) {
	for _, engine := range engines {
		if scorer, ok := engine.(chart.Scorer); ok {
			all = append(all, scorerSearch(scorer))
		}
	}
	if len(all) > 0 {
		all = append(all, scorerSearch(classic.Weighted{}), bestFirst(search.Agenda), bestFirst(search.AStar))
	}
	return all
}

func bestFirst(method search.Method) Search {
	score := func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, m Measure, opts chart.Options) (float64, error) {
		parser, err := search.New(ctx, g, search.Options{Method: method, Costs: m == Cheapest})
		if errors.Is(err, chart.ErrWeights) {
			return math.NaN(), nil
		} else if err != nil {
			return 0, err
		}
		found, err := parser.Parse(ctx, tokens, opts)
		switch {
		case err != nil || found.Tree == nil:
			return math.Inf(-1), err
		case m == Cheapest:
			return -found.Tree.Cost, nil
		}
		return found.Tree.LogProb, nil
	}
	return Search{Name: method.String(), Measures: []Measure{Best, Cheapest}, BestFirst: true, Score: score}
}

// impossible is above the score of any tree with a rule of probability 0.
const impossible = -1e199

func scorerSearch(scorer chart.Scorer) Search {
	measures := map[Measure]chart.Measure{Best: chart.Viterbi, Cheapest: chart.LowestCost, Inside: chart.Inside}
	return Search{Name: scorer.Name(), Measures: Measures(), Score: func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, m Measure, opts chart.Options) (float64, error) {
		scores, err := scorer.Score(ctx, g, tokens, chart.Scoring{Measure: measures[m]}, opts)
		switch {
		case errors.Is(err, chart.ErrWeights):
			return math.NaN(), nil
		case err != nil:
			return 0, err
		case math.IsNaN(scores.Total()):
			return 0, errors.New("its score is not a number")
		case m == Best && scores.Total() < impossible:
			return math.Inf(-1), nil
		}
		return scores.Total(), nil
	}}
}
