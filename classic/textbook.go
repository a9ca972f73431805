package classic

import (
	"context"
	"math"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic/internal/vector"
	"github.com/valiant/valiant/grammar"
)

// Textbook is CYK as the papers give it: for each span, shortest first, for each
// split, for each rule, with a set of symbols in each cell. Its one shortcut is
// to pass over a split at which a needed symbol is absent. It takes cubic time
// and 8n² bytes or more, whatever the chart holds.
//
// It traces one final step for each cell, and counts one operation for each
// span, split and binary rule.
type Textbook struct{}

// Name returns "textbook".
func (Textbook) Name() string { return "textbook" }

// Fill implements [chart.Engine].
func (Textbook) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	j := new(job)
	if !j.start(ctx, g, tokens, opts) {
		return nil, j.Err
	}
	n, pairs := len(tokens), len(g.Binary().Pairs())
	table, sets := newCellTable(j), newSymbolSets(j, opts.Ops != nil)
	for length := 1; length <= n; length++ {
		for from, to := 0, length; to <= n; from, to = from+1, to+1 {
			work := (length - 1) * (1 + pairs/vector.Line)
			if length == 1 {
				work = n // the system clears a row's pages when it is first touched
			}
			if !j.spend(stepCost + work) {
				return nil, j.Err
			}
			if length > 1 {
				left, right := table.splits(from, to)
				table.set(from, to, sets.combine(left, right, from, to))
			} else if tokens[from] != grammar.Unknown {
				table.set(from, to, sets.ofToken(from))
			}
			if opts.Ops != nil {
				*opts.Ops += int64(length-1) * int64(pairs)
			}
			if opts.Trace != nil {
				opts.Trace(cellStep(from, to))
			}
		}
		share := float64(length) / float64(n)
		j.done = share * share * (3 - 2*share) // of all splits
	}
	return table.chart(j, sets)
}

func cellStep(from, to int) chart.Step {
	return chart.Step{
		Rows:   chart.Range{From: from, To: from + 1},
		Cols:   chart.Range{From: to, To: to + 1},
		Splits: chart.Range{From: from + 1, To: to},
		Final:  true,
	}
}

// A cellTable holds cell (i, j) in both row i and row j, so that the two halves
// of a span's splits are each read in sequence.
type cellTable struct {
	cells  []uint64
	stride int
}

func newCellTable(j *job) cellTable {
	// A row ends in a spare line, and is an odd number of lines long so that
	// rows do not compete for the same cache sets.
	posts := len(j.tokens) + 1
	stride := vector.WholeLines(posts+vector.Line) | vector.Line
	cells := min(int64(posts)*int64(stride), math.MaxInt)
	return cellTable{allocate[uint64](j, int(cells)), stride}
}

func (t cellTable) set(from, to int, cell uint64) {
	if cell != 0 {
		t.cells[from*t.stride+to], t.cells[to*t.stride+from] = cell, cell
	}
}

// splits returns the left and the right halves of a span's splits, rounded up
// to whole lines. The extra left cells are of spans not yet filled, so empty.
func (t cellTable) splits(from, to int) (left, right []uint64) {
	count := vector.WholeLines(to - from - 1)
	return t.cells[from*t.stride+from+1:][:count], t.cells[to*t.stride+from+1:][:count]
}

// chart turns the cells into blocks.
func (t cellTable) chart(j *job, sets symbolSets) (*chart.Chart, error) {
	n, out := len(j.tokens), newOutput(j)
	blocks := allocate[[]uint64](j, int(out.nonterminals)) // those at one place, by symbol
	var symbols []grammar.ID
	for band := 0; 64*band < n; band++ {
		for word := band; 64*word <= n; word++ {
			if !j.spend(64*64 + len(blocks)) {
				return nil, j.Err
			}
			clear(blocks)
			for from := 64 * band; from < min(64*band+64, n); from++ {
				for to := max(64*word, from+1); to <= min(64*word+63, n); to++ {
					symbols = sets.members(symbols[:0], t.cells[from*t.stride+to])
					for _, x := range symbols {
						if !out.shows(x) {
							break
						}
						if blocks[x] == nil {
							if blocks[x] = out.newBlock(j, x, band, word); blocks[x] == nil {
								return nil, j.Err
							}
						}
						blocks[x][from%64] |= 1 << (to % 64)
					}
					j.work += len(symbols)
				}
			}
		}
	}
	return j.finish(out.builder)
}
