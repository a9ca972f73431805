// Package valiant recognises context-free languages by Boolean matrix
// multiplication. [Engine] fills the same chart as CYK; [Find] and [Paths] use
// the same products to search long texts and graphs.
package valiant

import (
	"cmp"
	"context"
	"math/bits"
	"runtime"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// Engine is Valiant's algorithm. It honours every field of [chart.Options].
//
// The recursion halves powers of two, so a leaf size is rounded down to one.
// Leaf size 1 is the algorithm of the papers. A leaf is word-parallel CYK. Up to
// 64 posts it is the same whatever the kernel, and Ops leaves its work out.
type Engine struct{}

// Name returns "valiant".
func (Engine) Name() string { return "valiant" }

// Fill implements [chart.Engine].
func (Engine) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	return fill(ctx, g, tokens, len(tokens), opts, (*schedule).recurse)
}

// Tiled is CYK over tiles of 512 × 512 spans, and within a tile over leaves. It
// shares its kernels, leaves, shortcuts and threads with [Engine], and differs
// only in the order of the products. It honours every field of [chart.Options].
type Tiled struct{}

// Name returns "tiled".
func (Tiled) Name() string { return "tiled" }

// Fill implements [chart.Engine].
func (Tiled) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	return fill(ctx, g, tokens, len(tokens), opts, (*schedule).sweep)
}

// fill returns a chart that is complete for spans of up to band tokens, and may
// lack longer ones.
func fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, band int, opts chart.Options, order func(*schedule)) (*chart.Chart, error) {
	if err := opts.Check(g, tokens); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	leaf := boolmat.BlockSide
	if opts.Leaf > 0 {
		leaf = 1 << (bits.Len(uint(min(opts.Leaf, 2*chart.MaxTokens))) - 1)
	}
	var masks *grammar.Masks
	if opts.Prune {
		masks = g.Masks(tokens)
	}
	if len(tokens) < min(leaf, boolmat.BlockSide) && opts.Trace == nil {
		return fillOneLeaf(ctx, g, tokens, masks, opts)
	}
	r := &run{
		ctx: ctx, grammar: g, rules: g.Binary(), tokens: tokens, masks: masks, opts: opts,
		own: grammar.ID(len(g.Nonterminals())), posts: len(tokens) + 1, leaf: leaf,
		shortcuts: opts.Ops == nil && opts.Trace == nil && !opts.NoShortcuts,
		budget:    chart.Budget{Limit: opts.MaxMemory},
		table:     table{side: 1 << bits.Len(uint(len(tokens)/boolmat.TileSide))},
	}
	r.packs = r.shortcuts && opts.Kernel == boolmat.Auto
	threads := 1
	if opts.Ops == nil && opts.Trace == nil && r.posts > 2*boolmat.TileSide {
		threads = min(cmp.Or(opts.Threads, runtime.GOMAXPROCS(0)), r.table.side*r.table.side/2, maxThreads)
	}
	r.workers = make([]worker, threads)
	s := &schedule{
		filler: r, posts: r.posts, leaf: leaf, tile: boolmat.TileSide, band: band, threads: threads,
		whole: !r.worker(0).mul.Tiled(), progress: opts.Progress, trace: opts.Trace,
	}
	if r.posts > 16*firstLevel && band >= len(tokens) {
		s.milestone = r.checkCourse
	}
	order(s)
	return r.finish()
}

// maxThreads bounds the workers that a mistyped number sets aside.
const maxThreads = 1 << 12

// fillOneLeaf handles an input that fits one word. It needs no tiles.
func fillOneLeaf(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, masks *grammar.Masks, opts chart.Options) (*chart.Chart, error) {
	mul, err := boolmat.NewMultiplier(boolmat.Options{ISA: opts.ISA})
	if err != nil {
		return nil, err
	}
	defer mul.Close()
	s := newWorkspace(g.Binary(), masks)
	defer s.free()
	m := meter.New(ctx, &chart.Budget{Limit: opts.MaxMemory})
	s.cache.Move(0, 0)
	s.triangle.fill(g.Binary(), tokens, &s.cache, mul, m)
	filled := newResult(g, tokens, opts, m)
	filled.addTriangle(&s.triangle)
	return filled.chart()
}
