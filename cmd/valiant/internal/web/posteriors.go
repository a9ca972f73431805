package web

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/valiant/valiant/cmd/valiant/internal/posteriorview"
	"github.com/valiant/valiant/forest"
)

const (
	leastPosterior = 0.01
	maxPosteriors  = 200 // items listed
)

// posteriors has no items if the sentence has no probability, and a structure and
// a dot plot only if some pair is likely.
type posteriors struct {
	Items     []posterior `json:"items"`
	More      int         `json:"more"`
	Structure string      `json:"structure,omitempty"`
	SVG       string      `json:"svg,omitempty"`
}

type posterior struct {
	Symbol string  `json:"symbol"`
	From   int     `json:"from"`
	To     int     `json:"to"`
	Text   string  `json:"text"`
	P      float64 `json:"p"`
}

func answerPosteriors(ctx context.Context, j *job) (any, error) {
	if !j.grammar.Weighted() || j.costs() {
		return nil, errors.New("posteriors need a grammar with probabilities, as in S -> S S [0.4] | 'a' [0.6]")
	}
	p, err := forest.Weighted{Grammar: j.grammar, Tokens: j.input.Tokens, Options: forest.Options{MaxMemory: 2 * j.share, Threads: 1}}.Posteriors(ctx)
	if err != nil {
		return nil, err
	}
	answer := posteriors{Items: []posterior{}}
	for item, expected := range p.Items(leastPosterior) {
		answer.Items = append(answer.Items, posterior{Symbol: clip(j.grammar.Name(item.Symbol)), From: item.From, To: item.To, P: expected})
	}
	// Rounding keeps the certain items, which differ in their last digits, widest first.
	slices.SortStableFunc(answer.Items, func(a, b posterior) int {
		return cmp.Or(cmp.Compare(math.Round(1000*b.P), math.Round(1000*a.P)), cmp.Compare(b.To-b.From, a.To-a.From))
	})
	answer.More = max(len(answer.Items)-maxPosteriors, 0)
	answer.Items = answer.Items[:len(answer.Items)-answer.More]
	for i, item := range answer.Items {
		answer.Items[i].Text = clip(j.input.Text(item.From, item.To))
	}
	for range p.Pairs(leastPosterior) {
		tree, _, err := p.MostAccurate(ctx, 1)
		if err != nil {
			return nil, err
		}
		var svg strings.Builder
		posteriorview.View{Input: j.input, Posteriors: p, Least: leastPosterior}.WriteDotPlot(&svg, "", tree.Structure())
		answer.Structure, answer.SVG = tree.Structure(), svg.String()
		break
	}
	return answer, nil
}
