package classic

import "github.com/valiant/valiant/grammar"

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

	// Where the cells are, for the masks: they share one post, their start unless
	// inColumn, and their other posts make up a word.
	masks      *grammar.Masks
	inColumn   bool
	post, word int
}

type agendaEntry struct {
	all, fresh            uint64
	nextQueued, nextFound grammar.ID
}

func newAgenda(j *job, rules *grammar.Binary) agenda {
	return agenda{rules: rules, masks: j.masks, symbols: allocate[agendaEntry](j, rules.Symbols()), first: none, found: none}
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
	switch shared := uint64(1) << (a.post & 63); {
	case a.inColumn && a.masks.Ends(x, a.post/64, shared) != 0:
		return a.masks.Starts(x, a.word, cells)
	case !a.inColumn && a.masks.Starts(x, a.post/64, shared) != 0:
		return a.masks.Ends(x, a.word, cells)
	}
	return 0
}

func (a *agenda) addNew(x grammar.ID, cells uint64) {
	if a.masks != nil {
		if cells = a.allowed(x, cells); cells == 0 {
			return
		}
	}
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
func (a *agenda) next() (x grammar.ID, cells uint64) {
	x = a.first
	entry := &a.symbols[x]
	cells, entry.fresh, a.first = entry.fresh, 0, entry.nextQueued
	for _, parent := range a.rules.Parents(x) {
		a.add(parent, cells)
	}
	return x, cells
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
