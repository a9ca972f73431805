package search

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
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
// The posterior of a coarse item goes to the best fine item of its class and span,
// by inside weight times the symbol's outside weight in any sentence. The others get
// less in proportion, and those that get less than the threshold are dropped.
//
// Spans are taken from the last start to the first, so all that can follow an item is
// known. A helper that needs one symbol to follow is weighed by how likely that is.
type fine struct {
	*form
	*coarse
	wraps
	meter  *meter.Meter
	posts  int32
	cells  []cell // by end, then start
	likely []likely
	scored []scored // all items, for the way back
	kept   []kept
	// By start and right operand: minus the logarithm of how much likelier it is there
	// than anywhere. That is 0 for operand 0, and infinite if none was kept.
	ahead     []float64
	threshold float64 // its logarithm
	// By end: the products whose left operand has the current start.
	waiting [][]waiting

	// Of the current span.
	from, to int32
	next     []float64 // the part of ahead at its end
	rights   []float64 // by right operand: its cost over one span, or infinite
	beams    []beam    // by class
	best     []reached // by symbol
	changed  []uint64  // the symbols whose links are yet to be followed
	touched  []id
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

type waiting struct {
	pair
	cost float64
}

type reached struct {
	cost   float64
	choice weighted.Choice
}

// A beam admits the items of a class whose cost and rarity add up to at most its
// limit, which is the least such sum so far plus the slack.
type beam struct{ slack, limit float64 }

func (f *fine) cell(from, to int32) *cell { return &f.cells[int(to)*int(to-1)/2+int(from)] }

func (r *run) finePass(table *weighted.Table, threshold float64) error {
	m, n, rights := table.Meter(r.ctx), len(r.tokens), len(r.coarse.rights)
	defer m.Close()
	f := fine{
		form: r.form, coarse: r.coarse, wraps: r.form.bind(m, r.tokens), meter: m, posts: int32(n + 1),
		cells: meter.Make[cell](m, n*(n+1)/2), ahead: meter.Make[float64](m, (n+1)*rights), waiting: meter.Make[[]waiting](m, n+1),
		rights: slices.Repeat([]float64{infinite}, rights), threshold: math.Log(threshold),
		beams:   slices.Repeat([]beam{{limit: -infinite}}, len(r.coarse.grammar.Nonterminals())),
		best:    slices.Repeat([]reached{{cost: infinite}}, len(r.form.Symbols)),
		changed: make([]uint64, len(r.form.Symbols)/64+1),
	}
	for it, posterior := range table.Items(threshold) {
		if !m.Step(1) {
			break
		}
		c := &f.cell(int32(it.From), int32(it.To)).likely
		if c.from == c.to {
			c.from = int32(len(f.likely))
		}
		f.likely = meter.Append(m, f.likely, likely{it.Symbol, math.Log(posterior / threshold)})
		c.to = int32(len(f.likely))
	}
	weightmat.Fill(f.ahead, infinite)
	for f.from = f.posts - 2; f.from >= 0 && m.Err == nil; f.from-- {
		for f.to = f.from + 1; f.to < f.posts && m.Step(1); f.to++ {
			f.waiting[f.to] = f.waiting[f.to][:0]
			if c := f.cell(f.from, f.to); c.likely.from < c.likely.to {
				f.fill(c)
			}
		}
	}
	r.Work += int64(len(f.scored))
	if m.Err == nil && f.find(r.root()) != nil {
		r.derive(m, func(it weighted.Item) weighted.Choice { return f.find(it).choice })
	}
	return m.Err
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

func (f *fine) fill(c *cell) {
	classes := f.likely[c.likely.from:c.likely.to]
	f.next = f.ahead[int(f.to)*len(f.rights):][:len(f.rights)]
	f.next[0] = 0
	for _, l := range classes {
		f.beams[l.class] = beam{l.slack, math.MaxFloat64}
	}
	f.multiply()
	f.wrap()
	f.followLinks()
	f.store(c)
	for _, l := range classes {
		f.beams[l.class].limit = -infinite
	}
}

// offer takes a way to derive a symbol over the current span, if it is within the beam.
func (f *fine) offer(x id, cost float64, choice weighted.Choice) {
	best := &f.best[x]
	if cost >= best.cost {
		return
	}
	if s := &f.symbols[x]; s.class != none {
		b, merit := &f.beams[s.class], cost+s.rarity+f.next[s.needs]
		if merit > b.limit {
			return
		}
		if limit := merit + b.slack; limit < b.limit {
			b.limit = limit
		}
	}
	if best.cost == infinite {
		f.touched = append(f.touched, x)
	}
	*best = reached{cost, choice}
	if f.symbols[x].class == none {
		f.follow(x) // at once, to narrow the beams for the products after it
	} else {
		f.changed[x>>6] |= 1 << (x & 63)
	}
}

// follow offers the heads of a symbol's links.
func (f *fine) follow(x id) {
	cost, links, next, beams := f.best[x].cost, f.coarse.links.Of(x), f.next, f.beams
	for i := range links {
		if l := &links[i]; cost+l.merit+next[l.needs] <= beams[l.class].limit && cost+l.cost < f.best[l.head].cost {
			f.offer(l.head, cost+l.cost, l.choice(f.from, f.to))
		}
	}
}

func (f *fine) multiply() {
	rights, beams := f.rights, f.beams
	for split := f.from + 1; split < f.to; split++ {
		c, lefts := f.cell(split, f.to).kept, f.waiting[split]
		if c.from == c.to || len(lefts) == 0 {
			continue
		}
		for _, k := range f.kept[c.from:c.to] {
			rights[k.right] = k.cost
		}
		for i := range lefts {
			left := &lefts[i]
			if cost := left.cost + rights[left.right]; cost+float64(left.merit) <= beams[left.class].limit && cost < f.best[left.head].cost {
				f.offer(left.head, cost, split)
			}
		}
		for _, k := range f.kept[c.from:c.to] {
			rights[k.right] = infinite
		}
		f.meter.Step(len(lefts))
	}
}

func (f *fine) wrap() {
	try := func(w *weighted.Wrap, cost float64) {
		f.offer(w.Head, cost+wrapCost(w, f.from, f.to), w.Choice(int(f.from), int(f.to)))
	}
	for i := 0; f.to-f.from <= 2 && i < len(f.ofEmpty); i++ {
		if w := f.ofEmpty[i]; w.Left+w.Right == int(f.to-f.from) {
			try(w, f.emptyCost(w.Body))
		}
	}
	for _, margins := range [...][2]int{{0, 1}, {1, 0}, {1, 1}} {
		if from, to := f.from+int32(margins[0]), f.to-int32(margins[1]); f.ofItems && from < to {
			inner := f.cell(from, to).kept
			for _, body := range f.kept[inner.from:inner.to] {
				for _, w := range f.byBody.Of(body.symbol) {
					if margins == [2]int{w.Left, w.Right} {
						try(w, body.cost)
					}
				}
			}
		}
	}
}

// margin returns the logarithm of a symbol's estimated posterior over the threshold.
func (f *fine) margin(x id) float64 {
	s := &f.symbols[x]
	if s.class == none {
		return -infinite
	}
	return f.beams[s.class].limit - (f.best[x].cost + s.rarity + f.next[s.needs])
}

// followLinks goes through the symbols children first. Only a cycle takes more than
// one round, and since no link lowers a cost, the choices never lead round it.
func (f *fine) followLinks() {
	for again := true; again && f.meter.Step(len(f.touched)); {
		again = false
		for word := range f.changed {
			for ahead := ^uint64(0); f.changed[word]&ahead != 0; again = true {
				bit := bits.TrailingZeros64(f.changed[word] & ahead)
				ahead = ^uint64(1) << bit
				f.changed[word] &^= 1 << bit
				if x := id(word<<6 + bit); f.margin(x) >= 0 {
					f.follow(x)
				}
			}
		}
	}
}

// store moves the current span's items to its cell.
func (f *fine) store(c *cell) {
	c.scored.from, c.kept.from = int32(len(f.scored)), int32(len(f.kept))
	ahead, lefts := f.ahead[int(f.from)*len(f.rights):][:len(f.rights)], f.waiting[f.to]
	for _, x := range f.touched {
		s, best := &f.symbols[x], &f.best[x]
		f.scored = push(f.meter, f.scored, scored{x, best.choice})
		if margin := f.margin(x); margin >= 0 {
			for _, p := range f.pairs.Of(x) {
				if f.next[p.right] < infinite {
					lefts = push(f.meter, lefts, waiting{p, best.cost})
				}
			}
			if s.right != 0 {
				ahead[s.right] = min(ahead[s.right], f.coarse.rights[s.right]-(f.threshold+margin))
			}
			if s.right != 0 || f.ofItems {
				f.kept = push(f.meter, f.kept, kept{x, s.right, best.cost})
			}
		}
		best.cost = infinite
	}
	f.waiting[f.to] = lefts
	c.scored.to, c.kept.to, f.touched = int32(len(f.scored)), int32(len(f.kept)), f.touched[:0]
}

// push is [meter.Append] with no call while the list has room.
func push[T any](m *meter.Meter, list []T, value T) []T {
	if len(list) == cap(list) {
		list = meter.Grow(m, list)
	}
	return append(list, value)
}
