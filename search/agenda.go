package search

import (
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
)

// An agenda finishes items in the order of their cost plus an estimate of the
// cost outside them. No step lowers that sum, so the first cost with which an item
// comes up is its lowest (Knuth 1977; Klein and Manning 2003).
type agenda struct {
	*form
	wraps
	meter     *meter.Meter
	tokens    int32
	estimates *estimates // nil for estimates of 0
	queue     heap.Heap[queued]
	entries   []entry // number 0 stands for none
	anchors   []anchor
	rows      []int32 // entries, by anchor and width
}

// An entry is an item that has been reached.
type entry struct {
	weighted.Item
	choice weighted.Choice
	cost   float64
	// The finished entries of a symbol with the same start, or end, form a list.
	sameStart, sameEnd int32
	finished           bool
}

// An anchor is a symbol at a post.
type anchor struct {
	row              int   // where its entries that start here are in rows, or 0
	starting, ending int32 // the heads of the lists
}

type queued struct {
	priority float64
	entry    int32
}

func (q queued) Before(other queued) bool { return q.priority < other.priority }

func (r *run) bestFirst() error {
	m := meter.New(r.ctx, &chart.Budget{Limit: r.limits.MaxMemory})
	if len(r.tokens) == 0 {
		if r.form.emptyCost(r.form.Start) < infinite {
			r.derive(m, nil)
		}
		return m.Err
	}
	a := agenda{form: r.form, wraps: r.form.bind(m, r.tokens), meter: m, tokens: int32(len(r.tokens)), entries: make([]entry, 1), rows: make([]int32, 1)}
	if r.automaton != nil {
		a.estimates, r.CoarseWork = r.automaton.estimate(m, r.tokens)
	}
	if a.anchors = meter.Make[anchor](m, (len(r.tokens)+1)*len(a.Symbols)); m.Err != nil {
		return m.Err
	}
	for _, w := range a.ofEmpty {
		for post := int32(0); post <= a.tokens && m.Step(1); post++ {
			a.wrap(w, post, post, a.emptyCost(w.Body))
		}
	}
	for len(a.queue) > 0 && m.Step(16) {
		number := a.queue.Pop().entry
		if a.entries[number].finished {
			continue
		}
		if r.Work++; a.entries[number].Item == r.root() {
			r.derive(m, func(it weighted.Item) weighted.Choice {
				return a.entries[a.rows[a.anchor(it.Symbol, it.From).row+int(it.To-it.From)-1]].choice
			})
			break
		}
		a.finish(number)
	}
	return m.Err
}

func (a *agenda) anchor(x id, post int32) *anchor { return &a.anchors[int(post)*len(a.Symbols)+int(x)] }

// finish takes an entry's cost as final, and combines it with those before it.
func (a *agenda) finish(number int32) {
	e := &a.entries[number]
	x, from, to, cost := e.Symbol, e.From, e.To, e.cost
	start, end := a.anchor(x, from), a.anchor(x, to)
	e.finished, e.sameStart, e.sameEnd, start.starting, end.ending = true, start.starting, end.ending, number, number

	for _, l := range a.links.Of(x) {
		a.offer(l.head, from, to, cost+l.cost, l.choice(from, to))
	}
	for _, p := range a.ByLeft.Of(x) {
		for i := a.anchor(p.Other, to).starting; i != 0; i = a.entries[i].sameStart {
			a.offer(p.Head, from, a.entries[i].To, cost+a.entries[i].cost, to)
		}
	}
	for _, p := range a.ByRight.Of(x) {
		for i := a.anchor(p.Other, from).ending; i != 0; i = a.entries[i].sameEnd {
			a.offer(p.Head, a.entries[i].From, to, a.entries[i].cost+cost, from)
		}
	}
	if a.ofItems {
		for _, w := range a.byBody.Of(x) {
			a.wrap(w, from, to, cost)
		}
	}
}

// wrap offers what a wrap makes of its body over a span.
func (a *agenda) wrap(w *weighted.Wrap, from, to int32, cost float64) {
	if from, to = from-int32(w.Left), to+int32(w.Right); from >= 0 && to <= a.tokens {
		if cost += wrapCost(w, from, to); cost < infinite {
			a.offer(w.Head, from, to, cost, w.Choice(int(from), int(to)))
		}
	}
}

// offer queues an item, unless it has been reached as cheaply before.
func (a *agenda) offer(x id, from, to int32, cost float64, choice weighted.Choice) {
	m, start, number := a.meter, a.anchor(x, from), int32(0)
	if !m.Step(1) {
		return
	}
	if start.row != 0 {
		number = a.rows[start.row+int(to-from)-1]
		if e := &a.entries[number]; number != 0 && (e.cost <= cost || e.finished) {
			return
		}
	}
	priority := cost
	if a.estimates != nil {
		if priority += a.estimates.outside(x, from, to); priority == infinite {
			return
		}
	}
	if start.row == 0 {
		start.row = len(a.rows)
		for range min(a.Symbols[x].Width, a.tokens-from) {
			a.rows = meter.Append(m, a.rows, 0)
		}
	}
	if number == 0 {
		number = int32(len(a.entries))
		a.rows[start.row+int(to-from)-1] = number
		a.entries = meter.Append(m, a.entries, entry{Item: weighted.Item{Symbol: x, From: from, To: to}})
	}
	a.entries[number].cost, a.entries[number].choice = cost, choice
	a.queue = meter.Grow(m, a.queue)
	a.queue.Push(queued{priority, number})
}
