package graph

import "github.com/valiant/valiant/internal/meter"

// sort merges the rows of each cycle, drops repeated inclusions, and gives each
// row a level above those of the rows that it includes.
func (s *system) sort() {
	scratch := int64(len(s.rows))*(componentBytes+8) + meter.Bytes[int32](len(s.inclusions))
	if !s.meter.Reserve(scratch) {
		return
	}
	defer s.meter.Reserve(-scratch)
	sources := newLists[int32](len(s.rows))
	for _, in := range s.inclusions[1:] {
		sources.count(in.user)
	}
	sources.layOut()
	for _, in := range s.inclusions[1:] {
		sources.put(in.user, in.source)
	}
	order, first := components(sources)
	s.order, s.inclusions, s.levels, s.sorted = order, s.inclusions[:1], s.levels[:0], true
	for i := range s.rows {
		r := &s.rows[i]
		r.merged, r.users, r.level = first[r.merged], 0, 0
	}
	top := int32(0)
	for _, r := range order {
		user := first[r]
		if user != r {
			s.merge(user, r)
		}
		to := &s.rows[user]
		for _, source := range sources.of(r) {
			// A component's inclusions are made together, so a repeat heads the list.
			if source = first[source]; source != user && s.inclusions[s.rows[source].users].user != user {
				from := &s.rows[source]
				s.inclusions = append(s.inclusions, inclusion{user, source, from.users})
				from.users, to.level = int32(len(s.inclusions)-1), max(to.level, from.level+1)
			}
		}
		top = max(top, to.level)
	}
	s.byLevel = make([]int32, top+1)
	for r := len(s.rows) - 1; r > 0; r-- {
		if s.rows[r].inputs != 0 {
			s.schedule(int32(r))
		}
	}
	s.meter.Step(len(order))
}

// merge moves the sets of both rows to the inputs of the first. It will thus
// pass their union on to the users and the watchers of either.
func (s *system) merge(kept, gone int32) {
	a, b := &s.rows[kept], &s.rows[gone]
	for i := b.inputs; i != 0; {
		in := &s.inputs[i]
		i, in.next, a.inputs = in.next, a.inputs, i
	}
	for _, r := range [...]*row{a, b} {
		if r.set != 0 {
			a.inputs, r.set = push(s.meter, &s.inputs, input{r.set, a.inputs}), 0
		}
	}
	a.watched, b.inputs = a.watched || b.watched, 0
	s.merges++
}
