package classic

import (
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/maskcache"
)

// none ends a list of symbols.
const none grammar.ID = -1

// An agenda holds the items of 64 neighbouring cells, a word for each symbol,
// and hands each item out once. It applies the unit relation itself. Its cost
// follows the symbols that are found, not those of the grammar.
type agenda struct {
	rules       *grammar.Binary
	symbols     []agendaEntry
	first, last grammar.ID // the queue of symbols with fresh items
	found       grammar.ID // the list of symbols with any item

	// For the masks: the cells share one post, their start unless inColumn.
	masks    maskcache.Cache
	inColumn bool
	shared   uint64 // its bit
}

type agendaEntry struct {
	all, fresh            uint64
	nextQueued, nextFound grammar.ID
}

func newAgenda(j *job, rules *grammar.Binary) agenda {
	a := agenda{rules: rules, symbols: allocate[agendaEntry](j, rules.Symbols()), first: none, found: none}
	if j.masks != nil && j.Reserve(int64(rules.Symbols())*maskcache.EntryBytes) {
		a.masks.Reset(j.masks, rules.Symbols())
	}
	return a
}

// moveInRow chooses the cells that start at from and end in the same word as to.
func (a *agenda) moveInRow(from, to int) {
	a.masks.Move(from, to)
	a.shared = 1 << (from & 63)
}

// moveInColumn chooses the cells that end at to and start in the same word as from.
func (a *agenda) moveInColumn(from, to int) {
	a.masks.Move(from, to)
	a.inColumn, a.shared = true, 1<<(to&63)
}

// cells returns the cells known to hold x.
func (a *agenda) cells(x grammar.ID) uint64 { return a.symbols[x].all }

// add puts x in some cells.
func (a *agenda) add(x grammar.ID, cells uint64) {
	if cells &^= a.symbols[x].all; cells != 0 {
		a.addNew(x, cells)
	}
}

// allowed returns those of the cells in which the masks allow x.
func (a *agenda) allowed(x grammar.ID, cells uint64) uint64 {
	if a.inColumn {
		cells, _ = a.masks.Keep(x, cells, a.shared)
	} else {
		_, cells = a.masks.Keep(x, a.shared, cells)
	}
	return cells
}

func (a *agenda) addNew(x grammar.ID, cells uint64) {
	entry := &a.symbols[x]
	if entry.all == 0 {
		entry.nextFound, a.found = a.found, x
	}
	if entry.fresh == 0 {
		if a.first == none {
			a.first = x
		} else {
			a.symbols[a.last].nextQueued = x
		}
		a.last, entry.nextQueued = x, none
	}
	entry.all |= cells
	entry.fresh |= cells
}

// pending reports whether [agenda.next] has something to return.
func (a *agenda) pending() bool { return a.first != none }

// next returns a symbol and those of its cells that it has not yet returned.
// The masks are applied here, so that a whole chart pays nothing for them in add.
// They may leave no cells.
func (a *agenda) next() (x grammar.ID, cells uint64) {
	x = a.first
	entry := &a.symbols[x]
	cells, entry.fresh, a.first = entry.fresh, 0, entry.nextQueued
	if a.masks.Masks != nil {
		if cells = a.allowed(x, cells); cells == 0 {
			return x, 0
		}
	}
	for _, parent := range a.rules.Parents(x) {
		a.add(parent, cells)
	}
	return x, cells
}

// prune forgets the items that the masks rule out. It comes before drain.
func (a *agenda) prune() {
	for link := &a.found; a.masks.Masks != nil && *link != none; {
		entry := &a.symbols[*link]
		if entry.all = a.allowed(*link, entry.all); entry.all == 0 {
			*link = entry.nextFound
		} else {
			link = &entry.nextFound
		}
	}
}

// drain yields each symbol with all its cells, and forgets it. Nothing may be
// pending.
func (a *agenda) drain(yield func(x grammar.ID, cells uint64) bool) {
	for a.found != none {
		x := a.found
		entry := &a.symbols[x]
		cells := entry.all
		entry.all, a.found = 0, entry.nextFound
		if !yield(x, cells) {
			return
		}
	}
}
