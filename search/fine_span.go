package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/internal/weighted"
)

// fill scores the items of the current span.
func (f *fine) fill(c *cell) {
	classes := f.likely[c.likely.from:c.likely.to]
	for _, l := range classes {
		f.beams[l.class] = beam{l.slack, math.MaxFloat64}
	}
	f.multiply()
	f.wrap()
	f.followLinks()
	f.store(c)
	for _, l := range classes {
		f.beams[l.class].limit = -infinite
	}
}

// improve takes a way to derive a symbol over the current span, and reports whether it
// is the best so far. Touched has room for all symbols.
func (l *fineLists) improve(x id, cost float64, choice weighted.Choice) bool {
	best := &l.best[x]
	if cost >= best.cost {
		return false
	}
	if best.cost == infinite {
		l.touched = l.touched[:len(l.touched)+1]
		l.touched[len(l.touched)-1] = x
	}
	*best = reached{cost, choice}
	return true
}

func (f *fine) merit(x id) float64 { return f.best[x].cost - f.before[x] - f.after[x] }

// admit narrows the beam by a symbol that has improved, and has its links followed.
func (f *fine) admit(x id, margin float64) {
	if class := f.symbols[x].class; class == none {
		f.follow(x, margin) // at once, to narrow the beams for the products after it
	} else {
		f.beams[class].narrow(f.merit(x))
		f.changed[x>>6] |= 1 << (x & 63)
	}
}

func (b *beam) narrow(merit float64) {
	if limit := merit + b.slack; limit < b.limit {
		b.limit = limit
	}
}

// leeway is the logarithm of how much likelier than usual a link is allowed to be here.
const leeway = 3

// follow derives the heads of a symbol's links that are within their beams. It does not
// try the links that are too rare for the symbol's margin.
func (f *fine) follow(x id, margin float64) {
	links, before, beams := f.coarse.links.Of(x), f.before, f.beams
	body, after, most := f.best[x].cost, f.after[:len(before)], margin+leeway
	for i := range links {
		l := &links[i]
		if float64(l.rarity) > most {
			break
		}
		cost := body + l.cost
		if b, merit := &beams[l.class], cost-before[l.head]-after[l.head]; merit <= b.limit && f.improve(l.head, cost, l.choice(f.from, f.to)) {
			b.narrow(merit)
			f.changed[l.head>>6] |= 1 << (l.head & 63)
		}
	}
}

func (f *fine) multiply() {
	rights := f.rights
	for split := f.to - 1; split > f.from; split-- {
		c := f.cell(split, f.to).kept
		items := f.kept[c.from:c.to]
		if len(items) == 0 || split < f.to-1 && len(f.wide[split]) == 0 {
			continue
		}
		for _, k := range items {
			rights[k.right] = k.cost
		}
		if split == f.to-1 {
			f.combine(f.narrow, split)
		}
		f.combine(f.wide[split], split)
		f.meter.Step(len(f.wide[split]))
		for _, k := range items {
			rights[k.right] = infinite
		}
	}
}

// combine finishes the products that wait at a split point.
func (f *fine) combine(lefts []waiting, split int32) {
	for _, i := range f.withinBeams(lefts) {
		left := &lefts[i]
		right := f.rights[left.right]
		if margin := f.beams[left.class].limit - (left.merit + right - f.after[left.head]); margin >= 0 && f.improve(left.head, left.cost+right, split) {
			f.admit(left.head, margin)
		}
	}
}

// withinBeams has no call in its loop, and no branch to mispredict.
func (f *fine) withinBeams(lefts []waiting) []int32 {
	rights, after, beams, within, count := f.rights, f.after, f.beams, f.within[:len(lefts)], 0
	for i := range lefts {
		left, step := &lefts[i], 0
		if left.merit+rights[left.right]-after[left.head] <= beams[left.class].limit {
			step = 1
		}
		within[count] = int32(i)
		count += step
	}
	return within[:count]
}

func (f *fine) wrap() {
	try := func(w *weighted.Wrap, cost float64) {
		if f.improve(w.Head, cost+wrapCost(w, f.from, f.to), w.Choice(int(f.from), int(f.to))) {
			f.admit(w.Head, infinite)
		}
	}
	for i := 0; f.to-f.from <= 2 && i < len(f.ofEmpty); i++ {
		if w := f.ofEmpty[i]; w.Left+w.Right == int(f.to-f.from) {
			try(w, f.emptyCost(w.Body))
		}
	}
	for _, margins := range [...][2]int{{0, 1}, {1, 0}, {1, 1}} {
		if from, to := f.from+int32(margins[0]), f.to-int32(margins[1]); f.ofItems && from < to {
			inner := f.cell(from, to).kept
			for _, body := range f.kept[inner.from:inner.to] {
				for _, w := range f.byBody.Of(body.symbol) {
					if margins == [2]int{w.Left, w.Right} {
						try(w, body.cost)
					}
				}
			}
		}
	}
}

// margin returns the logarithm of a symbol's estimated posterior over the threshold.
func (f *fine) margin(x id) float64 {
	if class := f.symbols[x].class; class != none {
		return f.beams[class].limit - f.merit(x)
	}
	return -infinite
}

// followLinks goes through the symbols children first. Only a cycle takes more than
// one round, and since no link lowers a cost, the choices never lead round it.
func (f *fine) followLinks() {
	for again := true; again && f.meter.Step(len(f.touched)); {
		again = false
		for word, set := range f.changed {
			if set == 0 {
				continue
			}
			for ahead := ^uint64(0); f.changed[word]&ahead != 0; again = true {
				bit := bits.TrailingZeros64(f.changed[word] & ahead)
				ahead = ^uint64(1) << bit
				f.changed[word] &^= 1 << bit
				x := id(word<<6 + bit)
				if margin := f.margin(x); margin >= 0 {
					f.follow(x, margin)
				}
			}
		}
	}
}

// store moves the current span's items to its cell.
func (f *fine) store(c *cell) {
	c.scored.from, c.kept.from = int32(len(f.scored)), int32(len(f.kept))
	f.scored, f.narrow = slices.Grow(f.scored, len(f.touched))[:len(f.scored)+len(f.touched)], f.narrow[:0]
	items := f.scored[c.scored.from:]
	for i, x := range f.touched {
		if margin := f.margin(x); margin >= 0 {
			f.keep(x, margin)
		}
		items[i], f.best[x].cost = scored{x, f.best[x].choice}, infinite
	}
	c.scored.to, c.kept.to, f.touched = int32(len(f.scored)), int32(len(f.kept)), f.touched[:0]
	f.within = slices.Grow(f.within[:0], max(len(f.narrow), len(f.wide[f.to])))
}

// keep makes an item of the current span an operand.
func (f *fine) keep(x id, margin float64) {
	s, cost := f.symbols[x], f.best[x].cost
	if pairs := f.narrowPairs.Of(x); len(pairs) > 0 {
		f.await(&f.narrow, pairs, cost, f.beams[s.class].limit)
	}
	if pairs := f.widePairs.Of(x); len(pairs) > 0 {
		f.await(&f.wide[f.to], pairs, cost, f.beams[s.class].limit)
	}
	if s.right != 0 {
		if ahead, gain := &f.ahead[int(f.from)*len(f.rights)+int(s.right)], f.threshold+margin-f.coarse.rights[s.right]; gain > *ahead {
			*ahead = gain
		}
	}
	if s.right != 0 || f.ofItems {
		f.kept = append(f.kept, kept{x, s.right, cost})
	}
}

// await lists the pairs of a left operand that stay within its beam, given how likely
// their right operands are to follow.
func (f *fine) await(list *[]waiting, pairs []pair, cost, limit float64) {
	ahead, before := row(f.ahead, f.to, len(f.rights)), f.before
	for _, p := range pairs {
		if merit := cost - before[p.head]; merit-ahead[p.right] <= limit {
			*list = append(*list, waiting{p, cost, merit})
		}
	}
}
