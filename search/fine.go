package search

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/isa"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
)

// A pass that finds no tree is repeated with the threshold times widening. After
// so many passes the whole chart decides.
const widening, finePasses = 1e-2, 3

func (r *run) coarseToFine() error {
	if err := r.prunedPasses(); err != nil || r.derivation != nil {
		return err
	}
	return r.wholeChart()
}

func (r *run) prunedPasses() error {
	if len(r.tokens) == 0 || slices.Contains(r.tokens, grammar.Unknown) {
		return nil
	}
	tokens := make([]grammar.Token, len(r.tokens))
	for i, token := range r.tokens {
		tokens[i] = r.coarse.tokens[token]
	}
	table, err := r.fill(r.coarse.grammar, tokens, chart.Posterior)
	if errors.Is(err, chart.ErrWeights) || errors.Is(err, errors.ErrUnsupported) {
		return nil // sums round a cycle can diverge, or be too large to solve, where a best tree exists
	} else if err != nil {
		return err
	}
	defer table.Close()
	if r.options.CountCharts {
		m := table.Meter(r.ctx)
		r.CoarseWork, err = table.Work(m), m.Err
		m.Close()
	}
	threshold := r.options.Threshold
	for pass := 0; pass < finePasses && err == nil && r.derivation == nil && table.Total() > -infinite; pass++ {
		err, threshold = r.finePass(table, max(threshold, weighted.Negligible)), threshold*widening
	}
	return err
}

// A fine pass is CYK over the spans that have a likely coarse item.
//
// The posterior of a coarse item goes to the best fine item of its class and span, by
// merit: its cost, less the estimate of its outside weight from its neighbours. The others
// get less in proportion, and those that get less than the threshold are dropped.
//
// Spans are taken from the last start to the first, so all that can follow an item is
// known. A prefix is weighed by how likely the symbol that it needs is to follow.
type fine struct {
	*form
	*coarse
	wraps
	*fineLists
	meter     *meter.Meter
	cells     []cell  // by end, then start
	threshold float64 // its logarithm
	booked    int64   // bytes, for the lists that grow
	waited    int     // the wide products of the current start

	// Of the current span.
	from, to      int32
	before, after []float64 // by symbol: the gains on its two sides
	rights        []float64 // by right operand: its cost over one span, or infinite
	beams         []beam    // by class
	changed       []uint64  // the symbols whose links are yet to be followed
}

// fineLists is the storage that a pass leaves to the next.
type fineLists struct {
	likely []likely
	scored []scored // all items, for the way back
	kept   []kept
	gains  []float64 // by post and symbol; post 0 has those before the current start
	// By start and right operand: the logarithm of how much likelier it is there than
	// anywhere, or −Inf if none was kept.
	ahead []float64
	// By end: the products whose left operand has the current start. The narrow ones
	// have a right operand of one token, and so only the last end needs a list.
	wide   [][]waiting
	narrow []waiting
	within []int32 // places in one of those lists

	best    []reached // by symbol, over the current span
	touched []id      // the symbols that have a cost there
}

var finePool = sync.Pool{New: func() any { return new(fineLists) }}

// filled returns a list of equal values, and books it.
func filled[T any](m *meter.Meter, list []T, length int, value T) []T {
	if !m.Reserve(meter.Bytes[T](length)) {
		return nil
	}
	list = slices.Grow(list[:0], length)[:length]
	for i := range list {
		list[i] = value
	}
	return list
}

// A cell is a span's parts of the lists.
type cell struct {
	likely, scored, kept part
}

type part struct{ from, to int32 }

type likely struct {
	class grammar.Symbol
	slack float64 // the logarithm of its posterior over the threshold
}

type scored struct {
	symbol id
	choice weighted.Choice
}

type kept struct {
	symbol id
	right  int32
	cost   float64
}

// A waiting is a pair with the cost of its left operand, and that less the gain before it.
type waiting struct {
	pair
	cost, merit float64
}

type reached struct {
	cost   float64
	choice weighted.Choice
}

// A beam admits the items of a class whose merit is at most its limit, which is the
// least merit so far plus the slack.
type beam struct{ slack, limit float64 }

func (f *fine) cell(from, to int32) *cell { return &f.cells[int(to)*int(to-1)/2+int(from)] }

func (r *run) finePass(table *weighted.Table, threshold float64) error {
	m, n, symbols, rights := table.Meter(r.ctx), len(r.tokens), len(r.form.Symbols), len(r.coarse.rights)
	defer m.Close()
	f := fine{
		form: r.form, coarse: r.coarse, wraps: r.form.bind(m, r.tokens), meter: m, fineLists: finePool.Get().(*fineLists),
		cells: meter.Make[cell](m, n*(n+1)/2), threshold: math.Log(threshold), changed: make([]uint64, symbols/64+1),
		rights: filled(m, nil, rights, infinite), beams: filled(m, nil, len(r.coarse.grammar.Nonterminals()), beam{limit: -infinite}),
	}
	defer finePool.Put(f.fineLists)
	f.likely, f.scored, f.kept, f.touched = f.likely[:0], f.scored[:0], f.kept[:0], slices.Grow(f.touched[:0], symbols)
	f.best, f.ahead = filled(m, f.best, symbols, reached{cost: infinite}), filled(m, f.ahead, (n+1)*rights, -infinite)
	for it, posterior := range table.Items(threshold) {
		if !m.Step(1) {
			break
		}
		c := &f.cell(int32(it.From), int32(it.To)).likely
		if c.from == c.to {
			c.from = int32(len(f.likely))
		}
		f.likely = append(f.likely, likely{it.Symbol, math.Log(posterior / threshold)})
		c.to = int32(len(f.likely))
		f.book()
	}
	if gains := (n + 1) * len(f.neighbours.nothing); m.Reserve(meter.Bytes[float64](gains)) {
		f.gains, f.wide = slices.Grow(f.gains[:0], gains)[:gains], slices.Grow(f.wide[:0], n+1)[:n+1]
		set, _ := isa.Set(r.limits.ISA).Resolve() // it has been checked
		f.sweep(table, weightmat.For(weightmat.MaxPlus, set))
	}
	r.Work += int64(len(f.scored))
	if m.Err == nil && f.find(r.root()) != nil {
		r.derive(m, func(it weighted.Item) weighted.Choice { return f.find(it).choice })
	}
	return m.Err
}

// book keeps at least twice the size of the growing lists on the meter, for their spare room.
func (f *fine) book() {
	size := meter.Bytes[likely](len(f.likely)) + meter.Bytes[scored](len(f.scored)) + meter.Bytes[kept](len(f.kept)) + meter.Bytes[waiting](f.waited)
	if 2*size > f.booked {
		f.meter.Reserve(3*size - f.booked)
		f.booked = 3 * size
	}
}

// row returns a post's part of a list by post.
func row(list []float64, post int32, length int) []float64 { return list[int(post)*length:][:length] }

func (f *fine) sweep(table *weighted.Table, kernels *weightmat.Kernels) {
	posts, length := int32(table.Posts()), len(f.neighbours.nothing)
	f.before = row(f.gains, 0, length)
	for f.from = posts - 2; f.from >= 0 && f.meter.Step(length); f.from-- {
		f.neighbours.estimate(f.before, before, int(f.from), table, kernels)
		gains, ahead := row(f.gains, f.from+1, length), row(f.ahead, f.from+1, len(f.rights))
		f.neighbours.estimate(gains, after, int(f.from+1), table, kernels)
		f.waited = 0
		for _, p := range f.prefixes {
			gains[p.helper] = ahead[p.right]
		}
		for f.to = f.from + 1; f.to < posts && f.meter.Step(1); f.to++ {
			f.wide[f.to], f.after = f.wide[f.to][:0], row(f.gains, f.to, length)
			if c := f.cell(f.from, f.to); c.likely.from < c.likely.to {
				f.fill(c)
				f.waited += len(f.wide[f.to])
				f.book()
			} else {
				f.narrow = f.narrow[:0]
			}
		}
	}
}

func (f *fine) find(it weighted.Item) *scored {
	c := f.cell(it.From, it.To)
	for i := c.scored.from; i < c.scored.to; i++ {
		if f.scored[i].symbol == it.Symbol {
			return &f.scored[i]
		}
	}
	return nil
}
