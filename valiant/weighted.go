package valiant

import (
	"context"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
)

// Score implements [chart.Scorer]. It is the same recursion over tiles of 64 × 64
// weights, with max-plus or real products. An input of at most 256 posts is one
// leaf; [chart.Options.Leaf] sets that number, from 64 up.
func (Engine) Score(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options) (chart.Scores, error) {
	return score(ctx, g, tokens, scoring, opts, (*schedule).recurse)
}

// Score implements [chart.Scorer] as [Engine.Score] does, in the order of CYK.
func (Tiled) Score(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options) (chart.Scores, error) {
	return score(ctx, g, tokens, scoring, opts, (*schedule).sweep)
}

func score(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options, order func(*schedule)) (chart.Scores, error) {
	table, err := weighted.Fill(ctx, g, tokens, scoring, opts, func(t *weighted.Table) {
		const side = weightmat.Side
		s := &schedule{filler: weightedFiller{t}, posts: t.Posts(), leaf: side, tile: side, band: t.Posts(), threads: t.Threads()}
		order(s)
		for diagonal, rows := range t.Wavefronts() {
			s.share(len(rows), func(job int) {
				thread := s.acquire()
				t.Reverse(thread, rows[job], rows[job]+diagonal)
				s.release(thread, 0)
			})
		}
	})
	if err != nil {
		return nil, err
	}
	return table, nil
}

type weightedFiller struct{ *weighted.Table }

func (f weightedFiller) closeLeaf(thread int, rows, cols boolmat.Span) {
	f.CloseLeaf(thread, rows.From, cols.From)
}

func (f weightedFiller) multiply(thread int, w boolmat.Window) {
	f.Multiply(thread, w.Rows.From, w.Cols.From, w.Inner.From, w.Inner.To)
}

// empty does not look at the items: a terminal can carry one into an empty tile.
func (f weightedFiller) empty(rows, cols boolmat.Span) bool {
	return f.Skips(rows.From, rows.To-1, cols.From, cols.To-1)
}

func (f weightedFiller) stopped() bool { return f.Stopped() }
