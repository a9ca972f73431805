package web

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/treeview"
	"github.com/valiant/valiant/forest"
)

const (
	maxTrees      = 64
	maxDrawnBytes = 4 << 10   // of a tree's labels and brackets
	maxTreeBytes  = 128 << 10 // the same, for it to be sent at all
	maxSymbolWays = 50        // for one symbol of a cell
	maxCellWays   = 500
)

func (j *job) forest(ctx context.Context) (*forest.Forest, error) {
	c, err := j.fill(ctx)
	if err != nil {
		return nil, err
	}
	return forest.New(c, forest.Options{Costs: j.costs(), MaxMemory: 2 * j.share, Threads: 1}), nil
}

type count struct {
	Trees  string `json:"trees"`
	Weight string `json:"weight,omitempty"` // in words
}

func answerCount(ctx context.Context, j *job) (any, error) {
	f, err := j.forest(ctx)
	if err != nil {
		return nil, err
	}
	trees, err := f.Count(ctx)
	if err != nil {
		return nil, err
	}
	answer := count{Trees: trees.String()}
	if j.grammar.Weighted() && !j.costs() && f.Chart().Accepted() {
		// The count stands whatever becomes of the total.
		if total, err := f.LogProb(ctx); err != nil {
			answer.Weight = "no total probability: " + inPageTerms(err.Error())
		} else {
			answer.Weight = "total probability " + probability(total)
		}
	}
	return answer, nil
}

// probability writes e to the given power, even where no float64 holds that.
func probability(logProb float64) string {
	const safeExponent = 700
	switch {
	case math.IsInf(logProb, 1):
		return "infinite"
	case math.IsInf(logProb, -1) || math.Abs(logProb) < safeExponent:
		return fmt.Sprintf("%.4g", math.Exp(logProb))
	}
	power := math.Floor(logProb / math.Ln10)
	return fmt.Sprintf("%.4ge%+.0f", math.Exp(logProb-power*math.Ln10), power)
}

type trees struct {
	Trees []tree `json:"trees"`
	More  bool   `json:"more"`
	Limit int    `json:"limit"` // the most that may be asked for
}

// A tree lacks its drawing if it is large, and its brackets too if it is huge.
type tree struct {
	Weight   string `json:"weight"` // in words
	Brackets string `json:"brackets,omitempty"`
	SVG      string `json:"svg,omitempty"`
}

func answerTrees(ctx context.Context, j *job) (any, error) {
	f, err := j.forest(ctx)
	if err != nil {
		return nil, err
	}
	answer := trees{Trees: []tree{}, Limit: maxTrees}
	for next, err := range f.Trees(ctx) {
		if err != nil {
			return nil, err
		}
		if answer.More = len(answer.Trees) >= min(max(j.Limit, 1), maxTrees); answer.More {
			break
		}
		shown, err := j.showTree(next)
		if err != nil {
			return nil, err
		}
		answer.Trees = append(answer.Trees, shown)
	}
	return answer, nil
}

func (j *job) showTree(t *forest.Tree) (shown tree, err error) {
	if j.costs() {
		shown.Weight = fmt.Sprintf("cost %.6g", t.Cost)
	} else if j.grammar.Weighted() {
		shown.Weight = "probability " + probability(t.LogProb)
	}
	size := 0
	t.Words = j.input.Words()
	for _, node := range t.Nodes {
		size += len(t.Label(node)) + len("( )")
	}
	if size <= maxTreeBytes {
		shown.Brackets = t.String()
	}
	if size <= maxDrawnBytes {
		var svg strings.Builder
		err = treeview.WriteSVG(&svg, treeview.Figure{Tree: t})
		shown.SVG = svg.String()
	}
	return shown, err
}

// A cell lists the rules and splits that made each of its symbols.
type cell struct {
	From int   `json:"from"`
	To   int   `json:"to"`
	Ways []way `json:"ways"`
	More bool  `json:"more"`
}

type way struct {
	Rule  string `json:"rule"`
	Posts []int  `json:"posts"` // between the symbols of the body
}

func answerCell(ctx context.Context, j *job) (any, error) {
	if n := len(j.input.Tokens); j.From < 0 || j.To <= j.From || j.To > n {
		return nil, fmt.Errorf("there is no cell %d–%d: a cell ends after it starts, within 0–%d", j.From, j.To, n)
	}
	f, err := j.forest(ctx)
	if err != nil {
		return nil, err
	}
	answer := cell{From: j.From, To: j.To, Ways: []way{}}
	for _, symbol := range f.Chart().Cell(j.From, j.To) {
		limit := min(len(answer.Ways)+maxSymbolWays, maxCellWays)
		for next, err := range f.Ways(ctx, chart.Item{Symbol: symbol, From: j.From, To: j.To}) {
			if err != nil {
				return nil, err
			}
			if len(answer.Ways) == limit {
				answer.More = true
				break
			}
			rule := j.grammar.Rules()[next.Rule]
			posts := append([]int(nil), next.Posts[:min(len(next.Posts), maxBodySymbols+1)]...)
			answer.Ways = append(answer.Ways, way{ruleText(j.grammar, rule), posts})
		}
	}
	return answer, nil
}
