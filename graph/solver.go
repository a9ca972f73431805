package graph

// A query is answered on the product of the graph and the grammar's automaton.
// The item (q, u) has a row: the vertices at which a path from u can end if it
// spells a word of the state q. The rows are the least that satisfy
//
//	row(accepting, u) ∋ u
//	row(q, u) ⊇ row(r, u)   for an empty move from q to r
//	row(q, u) ⊇ row(r, w)   for a move from q to r over t, and an edge u -t-> w
//	row(q, u) ⊇ row(r, w)   for a call from q to r of e, and w in row(e, u)
//
// The last is a row of a Boolean product, and is the only one that adds
// inclusions as rows grow: the summary edges of Reps, Horwitz and Sagiv. Items
// are made when a row that is asked for depends on them.
//
// There are two passes. The first finds all inclusions, and keeps only the
// columns at which a call can be continued. The second is one transitive
// closure, with the columns in depth-first order so that rows are mostly runs.
// Where the first would keep most columns it keeps all, and is the only one.

import (
	"iter"
	"math"
	"runtime"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

type solver struct {
	system
	*automaton
	calls
	edges    *adjacency
	vertices int
	sources  *bitset.BitSet // those at which a path may start, and can
	progress func(found int64)
	batches  int // batches done

	items    []itemTable // by state
	vertexOf []int32     // by row, for those of items
	todo     []newItem
	ends     []end
	numbers  numbering
	onePass  bool
	steps    []step
}

// A newItem has a row, and still lacks its inclusions.
type newItem struct {
	item
	row int32
}

// An end says that a row holds a vertex by itself, and through no other row.
type end struct{ row, vertex int32 }

func (s *solver) newNumbering() numbering {
	return numbering{meter.Make[int32](s.meter, s.vertices)[:0], meter.Make[int32](s.meter, s.vertices)}
}

// newSolver prepares a query. A literal one keeps the row of every nonterminal
// at every vertex where a derivation can need it.
func newSolver(m *meter.Meter, g *grammar.Grammar, graph *Graph, matches lists[match], opts PathOptions, literal bool) (*solver, error) {
	s := &solver{vertices: len(graph.vertices), progress: opts.Progress}
	if s.edges = newAdjacency(m, g, graph, matches, opts); m.Err != nil {
		return nil, m.Err
	}
	if s.automaton = compile(m, g, s.edges, literal); m.Err != nil {
		return nil, m.Err
	}
	if opts.Threads == 0 {
		opts.Threads = runtime.GOMAXPROCS(0)
	}
	s.sources = vertexSet(s.vertices, opts.From)
	if q := &s.states[s.start]; s.start != accepting && q.readsFirst() {
		live := bitset.New(uint(s.vertices))
		for _, m := range q.terminals {
			s.edges.addSources(live, m.symbol)
		}
		s.sources.InPlaceIntersection(live)
	}
	rows := 8 + int(s.sources.Count()*3/2)
	s.init(m, opts.Threads, rows)
	s.vertexOf = append(meter.Make[int32](m, rows)[:0], 0)
	if s.items, s.numbers = meter.Make[itemTable](m, len(s.states)), s.newNumbering(); m.Err != nil {
		return nil, m.Err
	}
	s.prepareCalls(opts.Witnesses)
	s.chooseColumns(g, len(opts.To) == 0 || literal)
	return s, m.Err
}

// smallGraph is the most vertices at which fewer columns save nothing. Tests lower it.
var smallGraph = 1 << 10

// chooseColumns gives a column to each vertex at which a call may be continued.
// If that saves little, and paths may end anywhere, the others get theirs as they
// are reached.
func (s *solver) chooseColumns(g *grammar.Grammar, endAnywhere bool) {
	tokens, accepts := s.afterCalls(g)
	needed, others := bitset.New(uint(s.vertices)), bitset.New(uint(s.vertices))
	for token := range int32(s.edges.byToken.keys()) {
		if tokens.Test(uint(token)) {
			s.edges.addSources(needed, token)
		} else {
			s.edges.addSources(others, token)
		}
	}
	if accepts {
		needed.SetAll()
	}
	for v := range needed.EachSet() {
		s.numbers.add(int32(v))
	}
	if s.onePass = endAnywhere && (s.vertices <= smallGraph || needed.Count() > others.DifferenceCardinality(needed)); s.onePass {
		s.setColumns(s.vertices)
	} else {
		s.setColumns(len(s.numbers.vertices))
	}
}

// summarise is the first pass.
func (s *solver) summarise() {
	for v := range s.sources.EachSet() {
		if s.rowOf(item{s.start, int32(v)}); s.meter.Err != nil {
			return
		}
		s.expand()
	}
	for s.meter.Err == nil {
		if s.propagate(); !s.returnFromCalls() {
			return
		}
		s.expand()
	}
}

// close is the second pass. It fills the watched rows with the target vertices.
func (s *solver) close(targets *bitset.BitSet, watched iter.Seq[int32]) {
	if s.endCalls(); s.onePass || s.meter.Err != nil {
		return
	}
	for r := range s.rows {
		s.rows[r].set, s.rows[r].watched = 0, false
	}
	s.markSets()
	s.sets.sweep()
	if !s.sorted || len(s.order) < len(s.rows) {
		s.sort()
	}
	for r := range watched {
		s.rows[s.rows[r].merged].watched = true
	}
	if s.last, s.numbers = true, s.newNumbering(); s.meter.Err != nil {
		return
	}
	for _, e := range s.ends {
		if targets.Test(uint(e.vertex)) && s.meter.Err == nil {
			s.addColumn(e.row, e.vertex)
		}
	}
	for _, r := range s.order {
		for i := s.rows[r].inputs; i != 0; i = s.inputs[i].next {
			s.inputs[i].value = ^s.numbers.add(^s.inputs[i].value)
		}
	}
	s.meter.Reserve(-meter.Bytes[end](cap(s.ends)))
	s.ends = nil
	s.setColumns(len(s.numbers.vertices))
	s.sets.expect(len(s.numbers.vertices))
	s.propagate()
}

// answerOf returns the columns of a watched item after the second pass.
func (s *solver) answerOf(it item) sum { return s.sets.sets[s.rows[s.rows[s.find(it)].merged].set].sum }

// progressBatches is the number of batches between reports of progress.
const progressBatches = 64

func (s *solver) propagate() {
	for s.waiting() && s.meter.Err == nil {
		if s.advance(); s.progress != nil {
			if s.batches++; s.batches%progressBatches == 1 {
				s.progress(s.found)
			}
		}
		if s.sets.needsSweep(len(s.rows)) {
			s.markSets()
			s.markCallSets()
			s.sets.sweep()
		}
	}
}

// isLive reports whether an item may have a path. It looks one move ahead.
func (s *solver) isLive(it item) bool {
	q := &s.states[it.state]
	if it.state == accepting || !q.readsFirst() {
		return true
	}
	var first [1]step
	return len(s.edges.appendSteps(first[:0], q.terminals, it.vertex, 1)) > 0
}

// maxSkipped bounds the items that follow passes over, which might form a cycle.
const maxSkipped = 4

// follow makes a row hold that of an item. An item with no step needs no row,
// and one with a single step can be passed over.
func (s *solver) follow(r int32, it item) {
	for skipped := 0; ; skipped++ {
		q := &s.states[it.state]
		if it.state == accepting {
			s.addEnd(r, it.vertex)
			return
		}
		if !q.readsFirst() || q.pinned || skipped == maxSkipped {
			break
		}
		var first [2]step
		steps := s.edges.appendSteps(first[:0], q.terminals, it.vertex, len(first))
		if len(steps) == 0 {
			return
		}
		if len(steps) > 1 {
			break
		}
		it = steps[0].item
	}
	s.include(r, s.rowOf(it))
}

func (s *solver) addEnd(r, vertex int32) {
	if s.onePass {
		s.addColumn(r, s.numbers.add(vertex))
		return
	}
	push(s.meter, &s.ends, end{r, vertex})
	if column := s.numbers.columns[vertex]; column != 0 {
		s.addColumn(r, column-1)
	}
}

// expand gives the new items their inclusions, which may make more items.
func (s *solver) expand() {
	for len(s.todo) > 0 && s.meter.Err == nil {
		it := s.todo[len(s.todo)-1]
		s.todo = s.todo[:len(s.todo)-1]
		q := &s.states[it.state]
		if it.state == accepting {
			s.addEnd(it.row, it.vertex)
		}
		for _, next := range q.empty {
			s.follow(it.row, item{next, it.vertex})
		}
		s.steps = s.edges.appendSteps(s.steps[:0], q.terminals, it.vertex, math.MaxInt)
		for _, next := range s.steps {
			s.follow(it.row, next.item)
		}
		for _, call := range q.calls {
			s.call(it.row, item{s.entries[call.symbol], it.vertex}, call.to)
		}
		s.meter.Step(1 + len(q.empty) + len(s.steps) + len(q.calls))
	}
}
