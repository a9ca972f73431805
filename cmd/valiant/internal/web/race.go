package web

import (
	"context"
	"fmt"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/valiant"
)

const (
	maxRaceTokens   = 1024
	raceTableTokens = 16   // longer inputs are animated as pictures
	cykSteps        = 4000 // about the most that are sent; past it they are grouped
	usualLeaves     = 32   // along the diagonal, unless the user chooses
	mostLeaves      = 128
)

// A race is what the two engines did with one input.
type race struct {
	CYK        lane   `json:"cyk"`
	Valiant    lane   `json:"valiant"`
	Equal      bool   `json:"equal"`
	Difference string `json:"difference,omitempty"`
	Items      int64  `json:"items"`
	Rules      int    `json:"rules"` // binary ones, each tested at every split tried
	Leaf       int    `json:"leaf"`
	Leaves     []int  `json:"leaves"` // the sizes to choose from
}

// A lane is one engine's own chart and steps.
type lane struct {
	Chart board  `json:"chart"`
	Steps []step `json:"steps"`
}

// A step is a [chart.Step], and Repeats-1 more that each lie one post further
// down the diagonal.
type step struct {
	Rows    [2]int `json:"rows"`
	Splits  [2]int `json:"splits"`
	Cols    [2]int `json:"cols"`
	Repeats int    `json:"repeats"`
	Tried   int64  `json:"tried"` // pairs of a span and a split, in all repeats
	Cells   int64  `json:"cells"` // completed, in all repeats; 0 for a product
}

func answerRace(ctx context.Context, j *job) (any, error) {
	return runRace(ctx, j, classic.Textbook{}, valiant.Engine{})
}

func runRace(ctx context.Context, j *job, byCell, byBlock chart.Engine) (*race, error) {
	n := len(j.input.Tokens)
	if n > maxRaceTokens {
		return nil, fmt.Errorf("the sentence has %d tokens and the animation's limit is %d", n, maxRaceTokens)
	}
	r := &race{Rules: len(j.grammar.Binary().Pairs())}
	r.Leaves, r.Leaf = leafSizes(n)
	if j.Leaf != 0 {
		if r.Leaf = j.Leaf; !slices.Contains(r.Leaves, r.Leaf) {
			return nil, fmt.Errorf("the leaf size for %d tokens must be one of %v", n, r.Leaves)
		}
	}
	first, err := r.CYK.record(ctx, j, byCell, 0, n*(n+1)/2/cykSteps+1)
	if err != nil {
		return nil, err
	}
	second, err := r.Valiant.record(ctx, j, byBlock, r.Leaf, 1)
	if err != nil {
		return nil, err
	}
	r.Equal, r.Items = first.Equal(second), first.Items()
	if item, differ := first.FirstDifference(second); differ {
		r.Difference = fmt.Sprintf("only one has %s in cell %d–%d", clip(j.grammar.Name(item.Symbol)), item.From, item.To)
	}
	return r, nil
}

// leafSizes returns the sizes that give n tokens a watchable number of steps.
func leafSizes(n int) (sizes []int, usual int) {
	for leaf := 1; leaf <= max(n, 1); leaf *= 2 {
		if n <= leaf*mostLeaves {
			sizes = append(sizes, leaf)
		}
		if usual == 0 && n <= leaf*usualLeaves {
			usual = leaf
		}
	}
	return sizes, usual
}

// record runs an engine and keeps its steps, up to repeats of them in one.
func (l *lane) record(ctx context.Context, j *job, engine chart.Engine, leaf, repeats int) (*chart.Chart, error) {
	l.Steps = []step{}
	trace := func(s chart.Step) { l.add(s, repeats) }
	c, err := engine.Fill(ctx, j.grammar, j.input.Tokens, chart.Options{Leaf: leaf, Threads: 1, MaxMemory: j.share, Trace: trace})
	if err != nil {
		return nil, err
	}
	l.Chart, err = newBoard(c, raceTableTokens)
	return c, err
}

func (l *lane) add(s chart.Step, repeats int) {
	tried, cells := work(s)
	if tried+cells == 0 {
		return
	}
	if len(l.Steps) > 0 {
		if last := &l.Steps[len(l.Steps)-1]; last.Repeats < repeats && last.continuesWith(s) {
			last.Repeats, last.Tried, last.Cells = last.Repeats+1, last.Tried+tried, last.Cells+cells
			return
		}
	}
	l.Steps = append(l.Steps, step{ends(s.Rows, 0), ends(s.Splits, 0), ends(s.Cols, 0), 1, tried, cells})
}

func (last *step) continuesWith(s chart.Step) bool {
	back := -last.Repeats
	return s.Final == (last.Cells > 0) && ends(s.Rows, back) == last.Rows && ends(s.Splits, back) == last.Splits && ends(s.Cols, back) == last.Cols
}

// ends returns a range moved by shift. All empty ranges are alike.
func ends(r chart.Range, shift int) [2]int {
	if r.To <= r.From {
		return [2]int{}
	}
	return [2]int{r.From + shift, r.To + shift}
}

// work returns how many pairs of a span and a split a step stands for, and how
// many cells it completes. Over a whole run each pair counts once, whatever the
// engine. A leaf names no splits: it answers for those among its own posts.
func work(s chart.Step) (tried, cells int64) {
	size := func(r chart.Range) int64 { return int64(max(r.To-r.From, 0)) }
	rows, splits, cols := size(s.Rows), size(s.Splits), size(s.Cols)
	switch {
	case !s.Final:
		return rows * splits * cols, 0
	case splits > 0:
		return rows * splits * cols, rows * cols
	case s.Rows == s.Cols:
		return rows * (rows - 1) * (rows - 2) / 6, rows * (rows - 1) / 2
	}
	return rows * cols * (rows + cols - 2) / 2, rows * cols
}
