package weighted

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/isa"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/weightmat"
)

// An Order fills a table of several tiles by calling [Table.Multiply] and
// [Table.CloseLeaf], and then [Table.Reverse] for each of its [Table.Wavefronts].
type Order func(*Table)

// OneLeaf is the most posts that are filled as one triangle, by default.
const OneLeaf = 256

// Short is the most tokens for which a table is cheap however sparse it is. It
// takes no Boolean chart to choose it.
const Short = 80

// Check returns the error that a [chart.Scorer] should give for these arguments
// before it starts, or nil.
func Check(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options) error {
	switch {
	case !g.Weighted():
		return errors.New("scores need a grammar with weights")
	case scoring.Measure > chart.Posterior:
		return fmt.Errorf("there is no measure number %d", scoring.Measure)
	case scoring.MaxSpan < 0:
		return fmt.Errorf("the greatest span of a pair, %d, is negative", scoring.MaxSpan)
	}
	return cmp.Or(opts.Check(g, tokens), ctx.Err())
}

// Fill returns the table of an input.
//
// Sums are tried in the real ring, first as they come, and then with the growth
// that the first tokens show taken out. If weights still differ within one tile
// by more than that ring spans, they are summed as logarithms, which is exact at
// any range and many times slower.
func Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options, order Order) (*Table, error) {
	if err := Check(ctx, g, tokens, scoring, opts); err != nil {
		return nil, err
	}
	if scoring.MaxSpan >= len(tokens) {
		scoring.MaxSpan = 0
	}
	f, err := FormOf(ctx, g, scoring.Measure)
	if err != nil {
		return nil, err
	}
	j := job{ctx: ctx, tokens: tokens, scoring: scoring, options: opts, budget: &chart.Budget{Limit: opts.MaxMemory}, order: order}
	t, err := j.fill(f, f.FastestRing(), 0)
	if errors.Is(err, errRange) {
		t, err = j.fill(f, weightmat.Real, j.rate(f))
	}
	if errors.Is(err, errRange) {
		t, err = j.fill(f, weightmat.Log, 0)
	}
	return t, err
}

// FastestRing returns the fastest ring that may hold the form's scores.
func (f *Form) FastestRing() weightmat.Ring {
	switch {
	case !f.Sums:
		return weightmat.MaxPlus
	case f.wide:
		return weightmat.Log
	}
	return weightmat.Real
}

// rate returns the bonus for each token that makes the heaviest items among the
// first tokens keep their weight as they widen.
func (j job) rate(f *Form) float64 {
	const sample = 48
	j.tokens, j.scoring, j.options = j.tokens[:min(len(j.tokens), sample)], chart.Scoring{Measure: chart.Inside}, chart.Options{ISA: j.options.ISA}
	t, err := j.fill(f, weightmat.Log, 0)
	if err != nil {
		return 0 // the next table meets the same error
	}
	defer t.Close()
	m := meter.New(j.ctx, j.budget)
	defer m.Close()
	bonuses := f.Bind(m, j.tokens, weightmat.Real, 0, 0).Bonuses
	if m.Err != nil {
		return 0
	}
	heaviest, widest := make([]float64, len(j.tokens)+1), 0
	for width := 1; width <= len(j.tokens); width++ {
		heaviest[width] = nothing
		for _, x := range t.cells[0][0].live {
			for from := 0; from+width <= len(j.tokens); from++ {
				if weight, _ := t.weight(x, from, from+width); weight != nothing {
					heaviest[width], widest = max(heaviest[width], weight+bonuses[from+width]-bonuses[from]), width
				}
			}
		}
	}
	middle := widest / 2
	for middle > 0 && heaviest[middle] == nothing {
		middle--
	}
	return (heaviest[middle] - heaviest[widest]) / float64(max(widest-middle, 1))
}

func roundUp(lanes int) int { return (lanes + weightmat.Lanes - 1) &^ (weightmat.Lanes - 1) }

func (j job) fill(f *Form, ring weightmat.Ring, rate float64) (*Table, error) {
	set, _ := isa.Set(j.options.ISA).Resolve() // it has been checked
	t := &Table{Form: f, job: j, Kernels: weightmat.For(ring, set), keepAll: j.scoring.Measure == chart.Posterior}
	t.layOut()
	if err := t.allocate(rate); err != nil {
		t.Close()
		return nil, err
	}
	if t.OneLeaf() {
		t.CloseLeaf(0, 0, 0)
		for range t.Wavefronts() {
			t.Reverse(0, 0, 0)
		}
	} else {
		j.order(t)
	}
	for _, s := range t.sweeps {
		if s != nil {
			s.releaseTerms()
		}
	}
	if t.sweeps = nil; t.outside != nil && !t.Stopped() {
		t.fail(t.finishOutside())
	}
	if t.Stopped() {
		t.Close()
		return nil, *t.failure.Load()
	}
	t.advance(t.work)
	return t, nil
}

// layOut chooses the tiles and the threads.
func (t *Table) layOut() {
	if t.widths = t.unlimited; t.scoring.MaxSpan > 0 {
		t.widths = t.Form.widths(t.scoring.MaxSpan)
	}
	t.leaf, t.region = t.Posts(), region{tiles: 1, right: 1}
	if t.Posts() > max(cmp.Or(t.options.Leaf, OneLeaf), side) {
		t.leaf, t.region = side, t.regionFor(len(t.tokens), t.scoring.MaxSpan, t.widths)
	}
	t.stride = roundUp(t.leaf + weightmat.Lanes - 1)
	t.sweeps = make([]*sweep, min(cmp.Or(t.options.Threads, runtime.GOMAXPROCS(0)), t.tiles))
}

// need returns the most weights that the table can take, and its other bytes.
func (t *Table) need() (weights, bytes int64) {
	unbounded := t.squares(Unbounded)
	for x, width := range t.widths {
		s, squares := &t.Symbols[x], unbounded
		if int(width) <= t.band*side {
			squares = t.squares(width)
		}
		triangle := int64(min(int(width), t.leaf-1)+2) * int64(t.stride)
		kept := int64(t.tiles)*triangle + squares*side*side
		switch {
		case t.keepAll && s.Nonterminal != None: // and its posteriors
			weights += 2*kept + int64(len(t.sweeps))*triangle
		case t.keepAll:
			weights += kept + int64(len(t.sweeps))*triangle
		case s.Stored:
			weights += kept
		default: // the sums under way, in the recursion's largest square
			weights += (squares + 1) / 2 * side * side
			if !t.passesOn(ID(x)) {
				weights += int64(t.tiles) * triangle
			}
		}
		if !t.OneLeaf() {
			weights += int64(2*len(t.sweeps)) * squareSize
		}
	}
	cells := unbounded + int64(t.tiles)
	if t.keepAll {
		weights += cells*int64(t.leaf)*int64(t.leaf) + int64(t.tiles)*int64(len(t.Edges)+len(t.Symbols))
	}
	terms := int64(len(t.sweeps)) * (meter.Bytes[weightmat.Convolution](int(t.termsFrom[len(t.Symbols)])) + meter.Bytes[run](2*len(t.Symbols)))
	return weights, terms + (cells+int64(2*len(t.sweeps)))*(meter.Bytes[cell](1)+meter.Bytes[band](len(t.Symbols)))
}

func (t *Table) allocate(rate float64) error {
	weights, bytes := t.need()
	bytes += 8 * weights
	m := meter.New(t.ctx, t.budget)
	if t.booked = m; !m.Reserve(bytes) {
		hint := ""
		if t.scoring.MaxSpan > 0 && t.band == t.tiles {
			hint = ", since the limit on pairs does not bound this grammar's other items"
		}
		return fmt.Errorf("%w: the weighted chart of %d tokens takes up to %s%s", m.Err, len(t.tokens), sysmem.Format((bytes>>20+1)<<20), hint)
	}
	t.Terminals = t.Bind(m, t.tokens, t.Ring, rate, t.scoring.MaxSpan)
	if t.arena.expected = int(weights); m.Err != nil {
		return m.Err
	}
	if t.Lost {
		return errRange
	}
	t.wrapsFrom = make([]int32, len(t.Symbols)+1)
	for x, at := 0, 0; x <= len(t.Symbols); x++ {
		for at < len(t.Wraps) && int(t.Wraps[at].Body) < x {
			at++
		}
		t.wrapsFrom[x] = int32(at)
	}
	size := side * side
	if t.OneLeaf() {
		size = t.stride
	}
	t.needed = t.neededWidths(t.tokens, t.widths)
	t.zeros, t.ones = make([]float64, size), make([]float64, size)
	weightmat.Fill(t.zeros, t.Zero())
	weightmat.Fill(t.ones, t.FromLog(0))
	t.cells = make([][]cell, t.tiles)
	for row := range t.cells {
		t.cells[row] = make([]cell, t.rowLength(row))
		t.cells[row][0].bands = t.arena.bands(len(t.Symbols))
		for col := row; col < t.tiles; col = t.nextInRow(row, col) {
			t.work += t.tileWork(row, col)
		}
	}
	if t.keepAll {
		t.work *= 1 + outsideWork
	}
	return nil
}
