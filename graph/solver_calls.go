package graph

import (
	"math/bits"
	"slices"

	"github.com/valiant/valiant/internal/meter"
)

// calls is the part of the solver that multiplies. In each round the columns
// that a called row has gained, and only those, select the rows that its callers
// come to include.
//
// The rows that one word selects are united once, in a row of their own that all
// callers share, and so are those of a whole set. These are the tables of the
// Four Russians, made on demand: the rows of real graphs are much alike.
type calls struct {
	callees []callee // index 0 of these two is no entry
	callers []caller
	byRow   []calleeLinks
	grown   []int32 // callees
	linked  int     // the system's merges when the lists of callees were made
	round   int32

	resumed  []resumption // by state
	wordRows map[wordKey]int32
	setRows  map[setKey]int32

	history *history // with witnesses only
}

// A callee is an item that is called.
type callee struct {
	item
	row      int32
	returned setID // the columns that its callers have been continued at
	callers  int32 // a list
	next     int32 // the next callee of the same merged row
	grown    bool
}

// A caller is a row that continues in a state where its callee ends.
type caller struct{ row, state, next int32 }

type calleeLinks struct {
	own    int32 // the callee of the row's item
	merged int32 // a list of the callees that the row stands for
}

// A resumption is what is known of a state in which callers continue. It keeps the
// last answer, since callees that gained the same columns come one after another.
type resumption struct {
	starts     setID // the columns at which the state has an edge to read; -1 if unknown
	columns    setID // the last asked for
	restricted setID // those of them that are starts
	shared     int32 // the row for those, or 0 if they are few
}

type wordKey struct {
	state, number int32
	word          uint64
}

type setKey struct {
	state int32
	set   setID
}

// fewColumns are followed one by one, and not through a shared row. Tests lower it.
var fewColumns = 3

func (s *solver) prepareCalls(witnesses bool) {
	s.callees, s.callers = make([]callee, 1), make([]caller, 1)
	s.resumed = slices.Repeat([]resumption{{starts: -1}}, len(s.states))
	s.wordRows, s.setRows = map[wordKey]int32{}, map[setKey]int32{}
	if s.changed = s.noteGrowth; witnesses {
		s.history = &history{gains: map[item][]gain{}}
	}
}

// call makes the row r continue in a state wherever the called item ends.
func (s *solver) call(r int32, called item, state int32) {
	if !s.isLive(called) {
		return
	}
	own := s.rowOf(called)
	for len(s.byRow) < len(s.rows) {
		push(s.meter, &s.byRow, calleeLinks{})
	}
	if s.byRow[own].own == 0 {
		s.byRow[own].own = push(s.meter, &s.callees, callee{item: called, row: own})
		s.link(s.byRow[own].own)
		if s.rows[s.rows[own].merged].set != 0 {
			s.queue(s.byRow[own].own)
		}
	}
	c := &s.callees[s.byRow[own].own]
	c.callers = push(s.meter, &s.callers, caller{r, state, c.callers})
	s.resume(r, state, c.returned)
}

// link lists a callee under the row that stands for its own.
func (s *solver) link(c int32) {
	r := s.rows[s.callees[c].row].merged
	s.rows[r].watched = true
	s.callees[c].next, s.byRow[r].merged = s.byRow[r].merged, c
}

func (s *solver) queue(c int32) {
	if !s.callees[c].grown {
		s.callees[c].grown = true
		push(s.meter, &s.grown, c)
	}
}

// relink renews the lists of callees if rows have been merged.
func (s *solver) relink() {
	if s.linked == s.merges {
		return
	}
	s.linked = s.merges
	for r := range s.byRow {
		s.byRow[r].merged = 0
	}
	for len(s.byRow) < len(s.rows) {
		push(s.meter, &s.byRow, calleeLinks{})
	}
	for c := 1; c < len(s.callees); c++ {
		s.link(int32(c))
	}
}

func (s *solver) noteGrowth(r int32) {
	s.relink()
	for c := s.byRow[r].merged; c != 0; c = s.callees[c].next {
		s.queue(c)
	}
}

// returnFromCalls continues the callers at what their callees have gained, and
// reports whether there were any callees to look at.
func (s *solver) returnFromCalls() bool {
	var now, before, gained setID
	s.round++
	for _, number := range s.grown {
		c := &s.callees[number]
		c.grown = false
		set := s.rows[s.rows[c.row].merged].set
		if set == c.returned || s.meter.Err != nil {
			continue
		}
		if set != now || c.returned != before {
			now, before, gained = set, c.returned, s.difference(set, c.returned)
		}
		if c.returned = set; s.history != nil {
			s.history.record(s.meter, c.item, s.round, s.sets.sets[gained].sum)
		}
		for i := c.callers; i != 0; i = s.callers[i].next {
			s.resume(s.callers[i].row, s.callers[i].state, gained)
		}
	}
	some := len(s.grown) > 0
	s.grown = s.grown[:0]
	return some
}

func (s *solver) difference(a, b setID) setID {
	if b == 0 {
		return a
	}
	sum := s.scratch()
	sum.addDifference(s.sets.sets[a].set, s.sets.sets[b].set)
	return s.sets.intern(sum.take())
}

// resume makes the row r hold the rows of a state at each of some columns.
func (s *solver) resume(r, state int32, columns setID) {
	if columns == 0 || !s.meter.Step(1) {
		return
	}
	if int(s.sets.sets[columns].count) > fewColumns {
		last := &s.resumed[state]
		if last.columns != columns {
			last.columns, last.restricted = columns, s.restrict(columns, state)
			last.shared = s.sharedRow(state, last.restricted)
		}
		if columns = last.restricted; last.shared != 0 {
			s.include(r, last.shared)
			return
		}
	}
	for w, word := range s.sets.sets[columns].words() {
		s.followWord(r, state, w, word)
	}
}

// sharedRow returns the union of a state's rows at some columns, or 0 if those are few.
func (s *solver) sharedRow(state int32, columns setID) int32 {
	if int(s.sets.sets[columns].count) <= fewColumns {
		return 0
	}
	shared, known := s.setRows[setKey{state, columns}]
	if !known {
		s.meter.Reserve(meter.MapEntryBytes)
		shared = s.newRowAt(0)
		s.setRows[setKey{state, columns}] = shared
		for w, word := range s.sets.sets[columns].words() {
			s.includeWord(shared, state, w, word)
		}
	}
	return shared
}

// restrict drops the columns at which a state has no edge to read.
func (s *solver) restrict(columns setID, state int32) setID {
	q := &s.states[state]
	if state == accepting || !q.readsFirst() {
		return columns
	}
	starts := &s.resumed[state].starts
	if *starts < 0 {
		sum := s.scratch()
		for _, m := range q.terminals {
			edges := s.edges.byToken.of(m.symbol)
			for _, e := range edges {
				sum.addColumn(s.numbers.columns[e.from] - 1)
			}
			s.meter.Step(len(edges))
		}
		*starts = s.sets.intern(sum.take())
	}
	sum := s.scratch()
	sum.addIntersection(s.sets.sets[columns].set, s.sets.sets[*starts].set)
	return s.sets.intern(sum.take())
}

func (s *solver) includeWord(r, state, w int32, word uint64) {
	if bits.OnesCount64(word) <= fewColumns {
		s.followWord(r, state, w, word)
		return
	}
	shared, known := s.wordRows[wordKey{state, w, word}]
	if !known {
		s.meter.Reserve(meter.MapEntryBytes)
		shared = s.newRowAt(0)
		s.wordRows[wordKey{state, w, word}] = shared
		s.followWord(shared, state, w, word)
	}
	s.include(r, shared)
}

func (s *solver) followWord(r, state, w int32, word uint64) {
	for column := range columnsOf(w, word) {
		s.follow(r, item{state, s.numbers.vertices[column]})
	}
	s.meter.Step(bits.OnesCount64(word))
}

// markCallSets is the calls' part of a sweep.
func (s *solver) markCallSets() {
	for _, c := range s.callees {
		s.sets.mark(c.returned)
	}
	for state, last := range s.resumed {
		s.sets.mark(max(last.starts, 0))
		s.resumed[state] = resumption{starts: last.starts}
	}
	for key := range s.setRows {
		s.sets.mark(key.set)
	}
}

// endCalls drops what only the first pass needs.
func (s *solver) endCalls() {
	s.meter.Reserve(-meter.MapEntryBytes*int64(len(s.wordRows)+len(s.setRows)) -
		meter.Bytes[callee](cap(s.callees)-1) - meter.Bytes[caller](cap(s.callers)-1) - meter.Bytes[calleeLinks](cap(s.byRow)))
	if s.calls = (calls{history: s.history}); s.history != nil {
		s.history.vertices = s.numbers.vertices
	}
}
