package classic

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/isa"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
)

// Weighted is CYK with weights, in the order of [Rows]: each finished item
// (B, i, k) adds its multiple of row k of C to row i of the product B·C. It has the
// grammar's form and the vector code of the weighted recursion, and one thread.
//
// It gives no posteriors. A limit on pairs saves it neither time nor memory.
type Weighted struct{}

// Name returns "cyk".
func (Weighted) Name() string { return "cyk" }

// Score implements [chart.Scorer]. Sums are real numbers, scaled row by row. If
// that leaves the range of a double, they are done again as logarithms.
func (Weighted) Score(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options) (chart.Scores, error) {
	if err := weighted.Check(ctx, g, tokens, scoring, opts); err != nil {
		return nil, err
	}
	if scoring.Measure == chart.Posterior {
		return nil, fmt.Errorf("the weighted CYK gives no posteriors: %w", errors.ErrUnsupported)
	}
	form, err := weighted.FormOf(ctx, g, scoring.Measure)
	if err != nil {
		return nil, err
	}
	set, _ := isa.Set(opts.ISA).Resolve() // it has been checked
	for ring := form.FastestRing(); ; ring = weightmat.Log {
		m := meter.New(ctx, &chart.Budget{Limit: opts.MaxMemory})
		t := &weightedRows{Form: form, Kernels: weightmat.For(ring, set), n: len(tokens)}
		if t.Terminals = form.Bind(m, tokens, ring, 0, scoring.MaxSpan); m.Err == nil {
			t.fill(m, opts.Progress)
		}
		if m.Err != nil {
			return nil, m.Err
		}
		if !t.Lost {
			return t, nil
		}
	}
}

// weightedRows is a weighted chart. In the real ring the item (x, i, j) is its
// weight times two to the power of scales[i] − scales[j].
type weightedRows struct {
	*weighted.Form
	*weightmat.Kernels
	weighted.Terminals
	n       int
	rows    [][][]float64 // by start and symbol; entry 0 is the span of one token; nil if all are zero
	scales  []int
	factors []float64 // by token: what its row was multiplied by

	current [][]float64 // by symbol: the row being filled, by end
	used    []bool      // by symbol: whether that has an item
	ones    []float64
	live    []weighted.ID // the symbols that are used
}

func (t *weightedRows) fill(m *meter.Meter, progress func(float64)) {
	n, length := t.n, t.n+1+weightmat.Lanes
	need := meter.Bytes[[]float64](len(t.Symbols))*int64(n+1) + 8*int64(length)*int64(len(t.Symbols)+1)
	for _, s := range t.Symbols {
		if width := int64(min(int(s.Width), n)); s.Stored {
			need += 8 * (width*(2*int64(n)-width+1)/2 + int64(n)*weightmat.Lanes)
		}
	}
	if !m.Reserve(need) {
		m.Err = fmt.Errorf("%w: the weighted chart of %d tokens takes up to %s", m.Err, n, sysmem.Format((need>>20+1)<<20))
		return
	}
	t.rows, t.scales, t.factors = make([][][]float64, n+1), make([]int, n+1), make([]float64, n)
	t.current, t.used, t.ones = make([][]float64, len(t.Symbols)), make([]bool, len(t.Symbols)), make([]float64, length)
	weightmat.Fill(t.ones, t.FromLog(0))
	for x := range t.current {
		t.current[x] = make([]float64, length)
		weightmat.Fill(t.current[x], t.Zero())
	}
	var storage []float64
	for i := n - 1; i >= 0 && !t.Lost && m.Err == nil; i-- {
		t.rows[i] = make([][]float64, len(t.Symbols))
		for j := i + 1; j <= n && m.Step(len(t.Symbols)+n-j); j++ {
			if err := t.closeCell(i, j); err != nil {
				m.Err = err
			}
		}
		storage = t.keepRow(i, storage, int(need/8))
		if progress != nil {
			progress(math.Pow(float64(n-i)/float64(n), 3))
		}
	}
}

func (t *weightedRows) add(x weighted.ID, j int, weight float64) {
	t.current[x][j] = t.Plus(t.current[x][j], weight)
}

func (t *weightedRows) factor(link *weighted.Link) float64 {
	if t.Ring == weightmat.Real {
		return link.Factor
	}
	return link.Weight
}

// closeCell finishes the span from i to j, which has all its products, and adds
// its own products to the wider spans of the row.
func (t *weightedRows) closeCell(i, j int) error {
	zero := t.Zero()
	for at := range t.Wraps {
		w := &t.Wraps[at]
		var body float64
		weight := w.Weight(i, j, zero)
		switch from, to := i+w.Left, j-w.Right; {
		case weight == zero || to < from:
			continue
		case to == from:
			body = t.FromLog(t.Symbols[w.Body].EmptyWeight)
		case from == i:
			body = t.current[w.Body][to]
		default:
			body = t.weight(w.Body, from, to)
		}
		// The last token has been scaled. The first will be when its row is done.
		if weight = t.Times(weight, body); t.Ring == weightmat.Real && w.Right > 0 && j-1 > i {
			weight = t.Scale(weight, t.factors[j-1])
		}
		t.add(w.Head, j, weight)
	}
	for x := range weighted.ID(len(t.Symbols)) {
		if cycle := t.Symbols[x].Cycle; cycle != weighted.None && t.Cycles[cycle].From == x {
			if err := t.closeCycle(&t.Cycles[cycle], j); err != nil {
				return err
			}
		}
		weight := t.current[x][j]
		if weight == zero {
			continue
		}
		if t.Lost = t.Lost || t.Ring == weightmat.Real && !weighted.InRange(weight, weight); !t.used[x] {
			t.used[x], t.live = true, append(t.live, x)
		}
		links := t.Links.Of(x)
		for at := range links {
			t.add(links[at].Head, j, t.Scale(weight, t.factor(&links[at])))
		}
		for _, p := range t.ByLeft.Of(x) {
			if j < t.n && t.rows[j][p.Other] != nil {
				right, dst := t.rows[j][p.Other], &t.current[p.Head][j+1]
				t.Convolve(dst, dst, &right[0], &t.ones[0], 0, 0, 1, len(right), weight)
			}
		}
	}
	return nil
}

func (t *weightedRows) closeCycle(c *weighted.Cycle, j int) error {
	for x := c.From; c.Err != nil && x < c.To; x++ {
		if t.current[x][j] != t.Zero() {
			return c.Err
		}
	}
	for at := range c.Steps {
		step := &c.Steps[at]
		switch body := &t.current[step.Body][j]; {
		case *body == t.Zero():
		case step.Head == step.Body:
			*body = t.Scale(*body, t.factor(step))
		default:
			t.add(step.Head, j, t.Scale(*body, t.factor(step)))
		}
	}
	return nil
}

// keepRow moves row i to storage, and returns what is left of that. Each of the
// row's items holds token i once, so they may all be scaled alike: by what makes
// the heaviest of the widest about 1.
func (t *weightedRows) keepRow(i int, storage []float64, need int) []float64 {
	heaviest := 0.0
	for j := t.n; t.Ring == weightmat.Real && j > i && heaviest == 0; j-- {
		for _, x := range t.live {
			heaviest = max(heaviest, t.current[x][j])
		}
	}
	_, shift := math.Frexp(heaviest)
	t.scales[i], t.factors[i] = t.scales[i+1]+shift, math.Ldexp(1, -shift)
	for _, x := range t.live {
		row := t.current[x][i+1:]
		if t.Symbols[x].Stored {
			lanes := (min(int(t.Symbols[x].Width), t.n-i) + weightmat.Lanes - 1) &^ (weightmat.Lanes - 1)
			if len(storage) < lanes {
				storage = sysmem.Make[float64](max(lanes, min(need, 1<<19)))
			}
			kept := storage[:lanes:lanes]
			copy(kept, row)
			if t.rows[i][x], storage = kept, storage[lanes:]; shift != 0 {
				for j := range kept {
					kept[j] = t.Scale(kept[j], t.factors[i])
				}
				t.Lost = t.Lost || !weighted.InRange(t.Range(&kept[0], lanes))
			}
		}
		weightmat.Fill(row, t.Zero())
		t.used[x] = false
	}
	t.live = t.live[:0]
	return storage
}

func (t *weightedRows) weight(x weighted.ID, from, to int) float64 {
	if row := t.rows[from][x]; to-from <= len(row) {
		return row[to-from-1]
	}
	return t.Zero()
}

// At implements [chart.Scores].
func (t *weightedRows) At(symbol grammar.Symbol, from, to int) float64 {
	if symbol < 0 || int(symbol) >= len(t.Of) || t.Of[symbol] == weighted.None || from < 0 || to <= from || to > t.n {
		return math.Inf(-1)
	}
	return t.ToLog(t.weight(t.Of[symbol], from, to)) + float64(t.scales[from]-t.scales[to])*math.Ln2 - (t.Bonuses[to] - t.Bonuses[from])
}

// Total implements [chart.Scores].
func (t *weightedRows) Total() float64 {
	if t.n == 0 {
		return t.Symbols[t.Start].EmptyWeight
	}
	return t.At(t.Grammar.Start(), 0, t.n)
}
