package crosscheck

import (
	"context"
	"errors"
	"math"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

// Searches returns those to check beside some engines: each engine that also
// scores, and with them the weighted CYK.
func Searches(engines []chart.Engine) (all []Search) {
	for _, engine := range engines {
		if scorer, ok := engine.(chart.Scorer); ok {
			all = append(all, scorerSearch(scorer))
		}
	}
	if len(all) > 0 {
		all = append(all, scorerSearch(classic.Weighted{}))
	}
	return all
}

// impossible is above the score of any tree with a rule of probability 0.
const impossible = -1e199

func scorerSearch(scorer chart.Scorer) Search {
	measures := map[Measure]chart.Measure{Best: chart.Viterbi, Cheapest: chart.LowestCost, Inside: chart.Inside}
	return Search{scorer.Name(), Measures(), func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, m Measure, opts chart.Options) (float64, error) {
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
