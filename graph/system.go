package graph

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
)

// A system is a growing collection of inclusions between rows, each a set of
// columns. It finds the least rows that satisfy them, by passing sets on in
// topological order. Rows on a cycle are equal, and are merged.
//
// Any order gives the same rows, so it is renewed only when the work done in an
// outdated one would have paid for that.
type system struct {
	meter   *meter.Meter
	sets    setTable
	workers []*accumulator
	threads int
	columns int

	// Index 0 of these is no entry, and ends a list.
	rows       []row
	inclusions []inclusion
	inputs     []input
	freeInputs int32

	byLevel []int32 // the first waiting row of each level
	levels  heap.Heap[level]
	order   []int32 // the rows as they were last sorted
	sorted  bool    // no inclusion has been added since
	work    int     // inputs sent since one was, and a share of their words
	merges  int     // rows merged so far

	// changed is told of a watched row that has grown.
	changed func(r int32)
	// last says that no inclusion will be added, so that a row which is not
	// watched can drop its set once that is passed on.
	last  bool
	found int64 // the columns of all rows together

	jobs     []job
	operands []int32
}

type row struct {
	merged  int32 // the row that stands for this one, often itself
	set     setID
	level   int32 // above that of the rows that it includes, when last sorted
	users   int32 // a list of inclusions
	inputs  int32 // a list of what it has still to take in
	next    int32 // the next waiting row of its level
	watched bool
}

// An inclusion says that user holds all of source.
type inclusion struct{ user, source, next int32 }

// An input is a set, or if negative the complement of one column.
type input struct{ value, next int32 }

type level int32

func (l level) Before(other level) bool { return l < other }

// A job is the union of a row's set and its inputs.
type job struct {
	row      int32
	from, to int32 // in operands; one set is its own union
	result   sum
}

// A batch holds up to batchJobs with batchWords of operands, and takes a thread for
// each parallelWords. Tests lower them.
var (
	batchJobs     = 1 << 11
	batchWords    = 1 << 18
	parallelWords = 1 << 14
)

// errTooLarge is the error of a list that its 32-bit links could not follow.
var errTooLarge = errors.New("the query is too large: it needs more than 2³⁰ rows or inclusions")

// push appends to a list within the budget, and returns the value's index.
func push[T any](m *meter.Meter, list *[]T, value T) int32 {
	n := len(*list)
	if n == cap(*list) {
		if n >= 1<<30 {
			m.Err = cmp.Or(m.Err, errTooLarge)
		}
		*list = meter.Grow(m, *list)
	}
	*list = append(*list, value)
	return int32(n)
}

// init prepares the system for so many rows, which is no limit.
func (s *system) init(m *meter.Meter, threads, rows int) {
	s.meter, s.threads, s.sets = m, threads, newSetTable(m)
	s.rows = append(meter.Make[row](m, rows)[:0], row{})
	s.inclusions = append(meter.Make[inclusion](m, rows)[:0], inclusion{})
	s.inputs = append(meter.Make[input](m, rows/2)[:0], input{})
	s.byLevel, s.sorted = make([]int32, 1), true
	s.jobs, s.operands = make([]job, 0, min(rows/2, batchJobs)), make([]int32, 0, min(rows, batchJobs))
}

// setColumns fixes the width of the sets that are made from now on.
func (s *system) setColumns(columns int) {
	s.columns, s.workers = columns, nil
	s.addWorker()
}

func (s *system) addWorker() {
	a := newAccumulator(s.columns)
	s.meter.Reserve(meter.Bytes[accumulatorBlock](len(a.blocks)))
	s.workers = append(s.workers, &a)
}

// scratch returns an empty accumulator. Its sums last until the next call.
func (s *system) scratch() *accumulator {
	s.workers[0].reset()
	return s.workers[0]
}

func (s *system) newRow() int32 {
	return push(s.meter, &s.rows, row{merged: int32(len(s.rows))})
}

// include makes the row user hold all of the row source, now and later.
func (s *system) include(user, source int32) {
	if user, source = s.rows[user].merged, s.rows[source].merged; user == source {
		return
	}
	from := &s.rows[source]
	if s.inclusions[from.users].user == user {
		return
	}
	from.users = push(s.meter, &s.inclusions, inclusion{user, source, from.users})
	if s.sorted {
		s.sorted, s.work = false, 0
	}
	if from.set != 0 {
		s.send(user, from.set)
	}
}

func (s *system) addColumn(r, column int32) { s.send(s.rows[r].merged, ^column) }

// send gives an input to a row that stands for itself.
func (s *system) send(r, value int32) {
	to := &s.rows[r]
	switch {
	case to.set == value:
		return
	case to.inputs == 0:
		s.schedule(r)
	case s.inputs[to.inputs].value == value:
		return
	}
	s.work++
	if i := s.freeInputs; i != 0 {
		s.freeInputs, s.inputs[i], to.inputs = s.inputs[i].next, input{value, to.inputs}, i
	} else {
		to.inputs = push(s.meter, &s.inputs, input{value, to.inputs})
	}
}

func (s *system) schedule(r int32) {
	l := s.rows[r].level
	if s.byLevel[l] == 0 {
		s.levels.Push(level(l))
	}
	s.rows[r].next, s.byLevel[l] = s.byLevel[l], r
}

func (s *system) waiting() bool { return len(s.levels) > 0 }

// advance does one batch of the waiting rows. It depends only on the inclusions
// and their order, not on the number of threads.
func (s *system) advance() {
	if !s.sorted && s.work > (len(s.rows)+len(s.inclusions))/sortedPerInput {
		if s.sort(); s.meter.Err != nil {
			return
		}
	}
	l, words := s.levels[0], 0
	s.jobs, s.operands = s.jobs[:0], s.operands[:0]
	for r := s.byLevel[l]; r != 0 && words < batchWords && len(s.jobs) < batchJobs; r = s.byLevel[l] {
		s.byLevel[l] = s.rows[r].next
		words += s.gather(r)
	}
	if s.byLevel[l] == 0 {
		s.levels.Pop()
	}
	s.unite(words)
	for i := range s.jobs {
		s.commit(&s.jobs[i])
	}
	s.work += words / wordsPerInput
	s.meter.Step(len(s.jobs) + words/wordsPerInput)
}

const (
	// sortedPerInput rows or inclusions are sorted in the time that one input is taken in.
	sortedPerInput = 2
	// wordsPerInput words are ORed in that time.
	wordsPerInput = 16
)

// gather makes a job of a row's inputs, without the sets that are known to lie
// within others. It returns the words to be read.
func (s *system) gather(r int32) (words int) {
	to, from := &s.rows[r], len(s.operands)
	s.sets.unmarkAll()
	if s.sets.mark(0); s.sets.mark(to.set) {
		s.operands = append(s.operands, to.set)
	}
	for i := to.inputs; i != 0; {
		in := &s.inputs[i]
		if in.value < 0 || s.sets.mark(in.value) {
			s.operands = append(s.operands, in.value)
		}
		i, in.next, s.freeInputs = in.next, s.freeInputs, i
	}
	to.inputs = 0
	kept := s.operands[:from]
	for _, value := range s.operands[from:] {
		if value < 0 {
			kept, words = append(kept, value), words+blockHeader+1
		} else if e := &s.sets.sets[value]; e.superset == 0 || s.sets.sets[e.superset].mark != s.sets.epoch {
			kept, words = append(kept, value), words+len(e.set)
		}
	}
	s.operands, s.jobs = kept, append(s.jobs, job{row: r, from: int32(from), to: int32(len(kept))})
	if s.isCopy(&s.jobs[len(s.jobs)-1]) {
		return blockHeader
	}
	return words
}

func (s *system) isCopy(j *job) bool { return j.to == j.from+1 && s.operands[j.from] > 0 }

// unite computes the results of the jobs.
func (s *system) unite(words int) {
	threads := min(s.threads, len(s.jobs), 1+words/parallelWords)
	if threads == 1 {
		s.uniteJobs(s.scratch(), s.jobs)
		return
	}
	for len(s.workers) < threads {
		s.addWorker()
	}
	var next atomic.Int64
	var group sync.WaitGroup
	jobs, share := int64(len(s.jobs)), int64(1+len(s.jobs)/(8*threads))
	work := func(a *accumulator) {
		a.reset()
		for end := next.Add(share); end-share < jobs; end = next.Add(share) {
			s.uniteJobs(a, s.jobs[end-share:min(end, jobs)])
		}
	}
	for _, a := range s.workers[1:threads] {
		group.Go(func() { work(a) })
	}
	work(s.workers[0])
	group.Wait()
}

func (s *system) uniteJobs(a *accumulator, jobs []job) {
	for i := range jobs {
		if j := &jobs[i]; !s.isCopy(j) {
			for _, value := range s.operands[j.from:j.to] {
				if value < 0 {
					a.addColumn(^value)
				} else {
					a.add(s.sets.sets[value].set)
				}
			}
			j.result = a.take()
		}
	}
}

// commit gives a row its new set, and passes that on.
func (s *system) commit(j *job) {
	id := s.operands[j.from]
	if !s.isCopy(j) {
		id = s.sets.intern(j.result)
		for _, value := range s.operands[j.from:j.to] {
			if value > 0 && value != id {
				s.sets.sets[value].superset = id
			}
		}
	}
	r := &s.rows[j.row]
	if id == r.set || id == 0 {
		return
	}
	s.found += int64(s.sets.sets[id].count - s.sets.sets[r.set].count)
	if r.watched || !s.last {
		r.set = id
	}
	if r.watched && !s.last {
		s.changed(j.row)
	}
	for i := r.users; i != 0; i = s.inclusions[i].next {
		s.send(s.inclusions[i].user, id)
	}
}

// markSets starts a sweep: it marks the sets that rows hold or wait for.
func (s *system) markSets() {
	s.sets.unmarkAll()
	for r := range s.rows {
		s.sets.mark(s.rows[r].set)
		for i := s.rows[r].inputs; i != 0; i = s.inputs[i].next {
			s.sets.mark(max(s.inputs[i].value, 0))
		}
	}
}
