package forest

import (
	"cmp"
	"slices"
	"sort"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// A table maps ids to numbers. Emptying it takes constant time, and a plan
// recycles its tables, so an input costs nothing for the symbols it does not use.
type table struct {
	entries []tableEntry
	round   uint64
}

type tableEntry struct {
	round uint64
	value int
}

func (p *plan) newTable() *table {
	if t, ok := p.tables.Get().(*table); ok {
		t.clear()
		return t
	}
	return &table{make([]tableEntry, p.ids()), 1}
}

func (t *table) clear()               { t.round++ }
func (t *table) set(x id, value int)  { t.entries[x] = tableEntry{t.round, value} }
func (t *table) get(x id) (int, bool) { return t.entries[x].value, t.entries[x].round == t.round }

// A finder reads from the chart how a goal can be derived. The chart holds no
// sequences, so it works out where they end, for one start at a time. It is
// fastest when asked in order of start.
type finder struct {
	*plan
	index *index
	chart *chart.Chart
	meter *meter.Meter

	from  int32
	known *table  // id → its place in sets
	sets  []posts // where ids that start at from end; they lie in arena
	arena posts

	union   []uint64 // by index; all zero between calls
	touched []int32
	chain   []id
	found   posts
	usable  []choice

	// What took many tries to find. Ends are kept, by id and start, only for a
	// caller that comes back to a start and so makes that map.
	costlyRules map[goal][]choice
	costlyEnds  map[uint64]posts
}

var manyTries = 32

func (f *Forest) newFinder(m *meter.Meter) *finder {
	return &finder{
		plan: f.plan, index: f.index, chart: f.chart, meter: m,
		known: f.plan.newTable(), union: make([]uint64, f.chart.Len()/64+2), costlyRules: map[goal][]choice{},
	}
}

func (f *finder) close() { f.tables.Put(f.known) }

// ends returns the posts at which x ends if it starts at from. The result is
// valid until a call with another start.
func (f *finder) ends(x id, from int32) posts {
	if from != f.from {
		f.from, f.sets, f.arena = from, f.sets[:0], f.arena[:0]
		f.known.clear()
	}
	start := [1]word{wordOf(from)}
	var set posts
	for f.chain = f.chain[:0]; ; x = f.sequence(x).prefix {
		if at, ok := f.known.get(x); ok {
			set = f.sets[at]
			break
		}
		if !f.isSequence(x) {
			set = f.remember(x, start[:], x)
			break
		}
		f.chain = append(f.chain, x)
	}
	for i := len(f.chain) - 1; i >= 0 && len(set) > 0; i-- {
		set = f.remember(f.chain[i], set, f.sequence(f.chain[i]).last)
	}
	return set
}

// remember returns the ends of x, whose last symbol starts at one of starts.
func (f *finder) remember(x id, starts posts, last id) posts {
	var set posts
	if f.costlyEnds != nil {
		set = f.costlyEnds[pairKey(int32(x), f.from)]
	}
	if tried := 0; set == nil {
		set, tried = f.advance(starts, last)
		if f.meter.Step(tried) && tried > manyTries && f.costlyEnds != nil && f.meter.Reserve(meter.MapEntryBytes+meter.Bytes[word](len(set))) {
			f.costlyEnds[pairKey(int32(x), f.from)] = append(posts{}, set...)
		}
	}
	f.known.set(x, len(f.sets))
	f.sets = meter.Append(f.meter, f.sets, set)
	return set
}

// advance returns the posts at which a symbol ends if it starts at one of starts,
// and how many words and blocks it tried.
func (f *finder) advance(starts posts, symbol id) (ends posts, tried int) {
	for _, w := range starts {
		if !f.isNonterminal(symbol) {
			for post := range w.all() {
				if f.terminalAt(post) == symbol {
					f.include((post+1)>>6, 1<<((post+1)&63))
				}
			}
			continue
		}
		if f.nullable[symbol] {
			f.include(w.index, w.bits)
		}
		blocks := f.index.byRow.of(symbol, w.index)
		for _, b := range blocks {
			f.include(b.column, b.ends(w.bits))
		}
		tried += len(blocks)
	}
	if len(f.touched) > 1 {
		slices.Sort(f.touched)
	}
	first := len(f.arena)
	for _, index := range f.touched {
		if f.meter.Err == nil {
			f.arena = meter.Append(f.meter, f.arena, word{index: index, bits: f.union[index]})
		}
		f.union[index] = 0
	}
	f.touched = f.touched[:0]
	return f.arena[first:], tried + len(starts)
}

func (f *finder) include(index int32, set uint64) {
	if set != 0 && f.union[index] == 0 {
		f.touched = append(f.touched, index)
	}
	f.union[index] |= set
}

// splits returns the split points of a sequence, or with all false just some of
// them. The result is valid until the next call.
func (f *finder) splits(g goal, all bool) posts {
	s := f.sequence(g.id)
	f.found = f.found[:0]
	if !f.isNonterminal(s.last) {
		if g.to > g.from && f.covers(goal{s.last, g.to - 1, g.to}) {
			f.addIfEnd(goal{s.prefix, g.from, g.to - 1})
		}
		return f.found
	}
	blocks := f.index.byColumn.of(s.last, g.to>>6)
	var ends posts
	if len(blocks) > 0 {
		ends = f.ends(s.prefix, g.from)
	}
	for len(blocks) > 0 && len(ends) > 0 {
		switch b, w := blocks[0], ends[0]; {
		case w.index < b.row:
			ends = ends.from(b.row)
		case w.index > b.row:
			blocks = blocks[sort.Search(len(blocks), func(i int) bool { return blocks[i].row >= w.index }):]
		default:
			if w.bits = b.starts(w.bits, g.to&63, f.meter.Budget); w.bits != 0 {
				if f.found = append(f.found, w); !all {
					return f.found
				}
			}
			blocks, ends = blocks[1:], ends[1:]
		}
	}
	if f.nullable[s.last] {
		f.addIfEnd(goal{s.prefix, g.from, g.to})
	}
	return f.found
}

// addIfEnd adds the end of prefix, which is past all splits found, if it is one.
func (f *finder) addIfEnd(prefix goal) {
	w := wordOf(prefix.to)
	ends := f.ends(prefix.id, prefix.from).from(w.index)
	if len(ends) == 0 || ends[0].index != w.index || ends[0].bits&w.bits == 0 {
		return
	}
	if last := len(f.found) - 1; last >= 0 && f.found[last].index == w.index {
		f.found[last].bits |= w.bits
	} else {
		f.found = append(f.found, w)
	}
}

// covers reports whether a goal can be derived.
func (f *finder) covers(g goal) bool {
	switch {
	case g.from == g.to:
		return f.nullable[g.id]
	case f.isNonterminal(g.id):
		return f.chart.Has(grammar.Symbol(g.id), int(g.from), int(g.to))
	case f.isSequence(g.id):
		return len(f.splits(g, false)) > 0
	}
	return g.to == g.from+1 && g.id != f.empty && f.terminalAt(g.from) == g.id
}

// terminalAt returns the terminal that starts at a post, or else the empty body,
// which no rule has as its first symbol.
func (f *finder) terminalAt(post int32) id {
	if tokens := f.chart.Tokens(); int(post) < len(tokens) && tokens[post] != grammar.Unknown {
		return f.terminals + id(tokens[post])
	}
	return f.empty
}

// usableRules returns the rules that derive a nonterminal's goal, in the order
// written, and how many it tried. The result is valid until the next call.
func (f *finder) usableRules(g goal) (rules []choice, tried int) {
	f.usable = f.usable[:0]
	try := func(a alternative) {
		if f.covers(goal{f.body[a.rule], g.from, g.to}) {
			f.usable = append(f.usable, a.rule)
		}
	}
	rest, tried := f.alternativesOf(g.id), 1
	for ; len(rest) > 0 && f.isNonterminal(rest[0].first); rest, tried = rest[1:], tried+1 {
		if a := rest[0]; !f.isSequence(f.body[a.rule]) || len(f.ends(a.first, g.from)) > 0 {
			try(a)
		}
	}
	// Of a lexicon, however large, only the rules for the next token are seen.
	next := f.terminalAt(g.from)
	at, _ := slices.BinarySearchFunc(rest, next, func(a alternative, x id) int { return cmp.Compare(a.first, x) })
	for ; at < len(rest) && rest[at].first == next; at, tried = at+1, tried+1 {
		try(rest[at])
	}
	f.meter.Step(tried)
	slices.Sort(f.usable)
	return f.usable, tried
}

// nextChoice returns the choice for a goal that follows last, or the first after
// noChoice, or noChoice at the end. Split points go from right to left.
func (f *finder) nextChoice(g goal, last choice) choice {
	switch {
	case f.isNonterminal(g.id):
		rules, ok := f.costlyRules[g]
		if tried := 0; !ok {
			if rules, tried = f.usableRules(g); tried > manyTries && f.meter.Reserve(meter.MapEntryBytes+meter.Bytes[choice](len(rules))) {
				f.costlyRules[g] = slices.Clone(rules)
			}
		}
		if at, _ := slices.BinarySearch(rules, last+1); at < len(rules) {
			return rules[at]
		}
	case f.isSequence(g.id):
		if last == noChoice {
			last = g.to + 1
		}
		splits := f.splits(g, true)
		f.meter.Step(1 + len(splits))
		return splits.below(last)
	}
	return noChoice
}
