package graph

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
)

// A history says in which round each called item came to end at which vertices.
// That followed from calls of earlier rounds, so tracing calls back must end.
type history struct {
	vertices []int32 // by column
	gains    map[item][]gain
	last     *uint64 // the first word of the set that was booked last
}

type gain struct {
	round   int32
	columns set
}

func (h *history) record(m *meter.Meter, called item, round int32, gained sum) {
	if gained.count == 0 {
		return
	}
	if h.last != &gained.set[0] {
		h.last = &gained.set[0]
		m.Reserve(gained.bytes())
	}
	if h.gains[called] == nil {
		m.Reserve(meter.MapEntryBytes)
	}
	h.gains[called] = meter.Append(m, h.gains[called], gain{round, gained.set})
}

// A tracer finds witnesses by searching the product of the graph and the
// automaton. It keeps its searches, since the next pair often shares them.
type tracer struct {
	*automaton
	*history
	g      *grammar.Grammar
	edges  *adjacency
	budget meter.Budget

	lock     sync.Mutex
	meter    *meter.Meter // books the searches
	searches map[item]*search
	visits   int // in all searches
	steps    []step
}

// A search goes breadth first from one item, and takes the calls of a round only
// when those of earlier rounds lead nowhere new. It stops at each item that is
// asked for, and goes on from there for the next.
type search struct {
	visits   []visit
	numbers  map[item]int32
	expanded int
	returns  heap.Heap[pendingReturn]
	returned map[item]uint64 // by state and word: the columns at which calls were continued
}

// A visit is an item and the move by which it was reached.
type visit struct {
	item
	parent int32
	symbol grammar.Symbol // or epsilon
}

type pendingReturn struct {
	gain
	visit int32
	call  move
}

func (r pendingReturn) Before(other pendingReturn) bool {
	return r.round < other.round || r.round == other.round && r.visit < other.visit
}

const (
	searchBytes = 512
	visitBytes  = meter.MapEntryBytes + 32
)

// keptVisits is the most that searches hold before the next is begun. Tests lower it.
var keptVisits = 1 << 19

// A span says that a symbol derives a path between two vertices.
type span struct {
	symbol   grammar.Symbol
	from, to int32
}

// Witness returns a path for a pair in the set, which must have been made with
// [PathOptions.Witnesses]. The path is among the first that the query found: it
// is nested little, but need not be the shortest. It has no edges if from is to
// and the grammar derives the empty string.
func (s *PathSet) Witness(ctx context.Context, from, to int) ([]Edge, error) {
	t := s.answer.tracer
	switch {
	case t == nil:
		return nil, errors.New("the paths were found without the option Witnesses")
	case !s.Has(from, to):
		return nil, fmt.Errorf("no path from vertex number %d to %d spells a sentence", from, to)
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	// Even the shortest path can be exponential in the size of the grammar.
	m, path := meter.New(ctx, t.budget), []Edge{}
	defer m.Close()
	m.Err, t.meter.Ctx = ctx.Err(), ctx
	for stack := []span{{t.g.Start(), int32(from), int32(to)}}; len(stack) > 0 && m.Step(1); {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if top.symbol.IsTerminal() {
			label := cmp.Or(t.edges.labels[tokenEdge{top.from, int32(top.symbol.Token()), top.to}], t.g.Name(top.symbol))
			path = meter.Append(m, path, Edge{int(top.from), label, int(top.to)})
		} else if top.from != top.to || !t.g.Nullable(top.symbol) {
			stack, m.Err = t.pushParts(stack, top)
		}
	}
	if m.Err != nil {
		return nil, m.Err
	}
	return path, nil
}

// pushParts pushes the edges and calls that make up a span, the first on top.
func (t *tracer) pushParts(stack []span, whole span) ([]span, error) {
	root, goal := item{t.entries[whole.symbol], whole.from}, item{accepting, whole.to}
	kept := len(t.searches)
	s, at := t.searchFor(root, goal)
	if err := t.meter.Err; err != nil {
		if t.forget(); kept > 0 && t.meter.Ctx.Err() == nil {
			return t.pushParts(stack, whole) // the other searches may have been in the way
		}
		return nil, err
	}
	for v := s.visits[at]; v.parent >= 0; v = s.visits[v.parent] {
		if v.symbol != epsilon {
			stack = append(stack, span{v.symbol, s.visits[v.parent].vertex, v.vertex})
		}
	}
	return stack, nil
}

func (t *tracer) forget() {
	t.meter.Close()
	t.meter, t.searches, t.visits = meter.New(t.meter.Ctx, t.budget), map[item]*search{}, 0
}

// searchFor returns the search from root, and its visit of goal.
func (t *tracer) searchFor(root, goal item) (*search, int32) {
	s := t.searches[root]
	if s == nil {
		if t.visits > keptVisits {
			t.forget()
		}
		t.meter.Reserve(searchBytes)
		s = &search{numbers: map[item]int32{}, returned: map[item]uint64{}}
		t.searches[root] = s
		t.visit(s, visit{root, -1, epsilon})
	}
	for t.meter.Step(1) {
		if at, found := s.numbers[goal]; found {
			return s, at
		}
		if s.expanded < len(s.visits) {
			t.expand(s, int32(s.expanded))
			s.expanded++
		} else {
			t.resume(s, s.returns.Pop())
			t.meter.Reserve(-meter.Bytes[pendingReturn](2))
		}
	}
	return nil, 0
}

func (t *tracer) visit(s *search, v visit) {
	var first [1]step
	if q := &t.states[v.state]; v.state != accepting && q.readsFirst() && len(t.edges.appendSteps(first[:0], q.terminals, v.vertex, 1)) == 0 {
		return
	}
	if _, seen := s.numbers[v.item]; !seen && t.meter.Reserve(visitBytes) {
		s.numbers[v.item], s.visits = int32(len(s.visits)), append(s.visits, v)
		t.visits++
	}
}

func (t *tracer) expand(s *search, at int32) {
	it := s.visits[at].item
	q := &t.states[it.state]
	for _, next := range q.empty {
		t.visit(s, visit{item{next, it.vertex}, at, epsilon})
	}
	t.steps = t.edges.appendSteps(t.steps[:0], q.terminals, it.vertex, math.MaxInt)
	for _, next := range t.steps {
		t.visit(s, visit{next.item, at, grammar.Token(next.token).Symbol()})
	}
	for _, call := range q.calls {
		gains := t.gains[item{t.entries[call.symbol], it.vertex}]
		t.meter.Reserve(meter.Bytes[pendingReturn](2 * len(gains)))
		for _, g := range gains {
			s.returns.Push(pendingReturn{g, at, call})
		}
	}
}

func (t *tracer) resume(s *search, r pendingReturn) {
	for w, word := range r.columns.words() {
		key := item{r.call.to, w}
		before := s.returned[key]
		if word&^before == 0 || before == 0 && !t.meter.Reserve(meter.MapEntryBytes) {
			continue
		}
		s.returned[key] = before | word
		for column := range columnsOf(w, word&^before) {
			t.visit(s, visit{item{r.call.to, t.vertices[column]}, r.visit, grammar.Symbol(r.call.symbol)})
		}
	}
}
