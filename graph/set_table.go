package graph

import (
	"slices"

	"github.com/valiant/valiant/internal/meter"
)

// A setID names a set in a table. Equal sets have one ID, and 0 is the empty set.
type setID = int32

// A setTable keeps one copy of each set in use.
type setTable struct {
	meter *meter.Meter
	sets  []setEntry
	slots []setID // a hash table, at most half full
	free  []setID
	epoch uint32 // for marks

	bytes, liveBytes int64 // now, and after the last sweep
}

type setEntry struct {
	sum
	mark     uint32 // the epoch in which it was last marked
	superset setID  // a larger set that holds this one, or 0
}

// sweepBytes is the least growth after which unused sets are dropped. Tests lower it.
var sweepBytes int64 = 256 << 10

func newSetTable(m *meter.Meter) setTable {
	return setTable{meter: m, sets: make([]setEntry, 1, 32), slots: make([]setID, 64)}
}

func (s sum) bytes() int64 {
	const sizeClassSlack = 8
	return meter.Bytes[uint64](len(s.set)+len(s.set)/sizeClassSlack) + meter.Bytes[setID](4)
}

// expect makes room for so many more sets.
func (t *setTable) expect(sets int) {
	if room := len(t.sets) + sets - len(t.free); room > cap(t.sets) && t.meter.Reserve(meter.Bytes[setEntry](room-cap(t.sets))) {
		t.sets = append(make([]setEntry, 0, room), t.sets...)
	}
}

// intern returns the ID of a set, which it copies if it is new.
func (t *setTable) intern(s sum) setID {
	if s.count == 0 {
		return 0
	}
	mask := uint32(len(t.slots) - 1)
	slot := s.hash & mask
	for ; t.slots[slot] != 0; slot = (slot + 1) & mask {
		if e := &t.sets[t.slots[slot]]; e.hash == s.hash && slices.Equal(e.set, s.set) {
			return t.slots[slot]
		}
	}
	if !t.meter.Reserve(s.bytes()) {
		return 0
	}
	t.bytes += s.bytes()
	words := make(set, len(s.set))
	copy(words, s.set)
	s.set = words
	id := setID(len(t.sets))
	if last := len(t.free) - 1; last >= 0 {
		id, t.free = t.free[last], t.free[:last]
		t.sets[id] = setEntry{sum: s}
	} else {
		push(t.meter, &t.sets, setEntry{sum: s})
	}
	if t.slots[slot] = id; 2*len(t.sets) > len(t.slots) {
		t.slots = make([]setID, 2*len(t.slots))
		t.fillSlots()
	}
	return id
}

func (t *setTable) fillSlots() {
	mask := uint32(len(t.slots) - 1)
	for id := range t.sets {
		if e := &t.sets[id]; e.count > 0 {
			slot := e.hash & mask
			for t.slots[slot] != 0 {
				slot = (slot + 1) & mask
			}
			t.slots[slot] = setID(id)
		}
	}
}

// unmarkAll starts a new epoch.
func (t *setTable) unmarkAll() {
	if t.epoch++; t.epoch == 0 {
		for id := range t.sets {
			t.sets[id].mark = 0
		}
		t.epoch = 1
	}
}

// mark reports whether the set was not marked before.
func (t *setTable) mark(id setID) bool {
	e := &t.sets[id]
	fresh := e.mark != t.epoch
	e.mark = t.epoch
	return fresh
}

// needsSweep reports whether the sets have grown enough to pay for marking so
// many references.
func (t *setTable) needsSweep(references int) bool {
	return t.bytes-t.liveBytes > max(sweepBytes, t.liveBytes/2+8*int64(references))
}

// sweep drops the sets that are not marked.
func (t *setTable) sweep() {
	before := t.bytes
	for id := range t.sets {
		e := &t.sets[id]
		if t.sets[e.superset].mark != t.epoch {
			e.superset = 0
		}
		if e.mark != t.epoch && e.count > 0 {
			t.bytes -= e.bytes()
			*e, t.free = setEntry{}, append(t.free, setID(id))
		}
	}
	t.liveBytes = t.bytes
	t.meter.Reserve(t.bytes - before)
	clear(t.slots)
	t.fillSlots()
}
