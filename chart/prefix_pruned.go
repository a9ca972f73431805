package chart

import (
	"math/bits"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// remember keeps the dots of a word for [predictor.completeAt]. A dot before a
// terminal matters only where that terminal follows.
func (p *predictor) remember(word int) {
	if !p.chart.pruned {
		return
	}
	for _, d := range p.reached.live {
		posts, at := p.reached.all[d], p.dots[d]
		if at.next.IsTerminal() {
			posts = p.chart.followedBy(at.next, word, posts)
		}
		if posts != 0 && !at.last {
			p.history[word] = meter.Append(p.Meter, p.history[word], dotWord{d, posts})
		}
	}
}

// A completer finds the items that end at one post, whatever follows it. It goes
// back through the words and marks where a dot is finished: where it was reached,
// and the rest of its rule derives all up to that post.
type completer struct {
	*predictor
	endBit   uint64
	word     int
	was      []uint64          // by dot: where it was reached in this word
	waiting  [][]int32         // by nonterminal: the dots before it that were
	finished dotPosts          // in this word
	later    map[[2]int]uint64 // in later ones, by word and dot
}

// completeAt adds the dots that reach the end of the prefix through pruned items.
func (p *predictor) completeAt(end int) {
	c := completer{
		predictor: p, endBit: 1 << (end % 64), later: map[[2]int]uint64{},
		was: meter.Make[uint64](p.Meter, len(p.dots)), waiting: meter.Make[[]int32](p.Meter, len(p.firsts)),
		finished: newDotPosts(p.Meter, len(p.dots)),
	}
	for _, d := range p.reached.live {
		if p.dots[d].last && p.Err == nil {
			c.finished.add(d, p.reached.all[d]&c.endBit)
		}
	}
	for c.word = end / 64; c.word >= 0 && p.Step(1); c.word-- {
		for _, h := range p.history[c.word] {
			c.enter(h)
		}
		c.finished.close(p.Meter, c.stepBack)
		for _, d := range c.finished.live {
			c.later[[2]int{c.word, int(d)}] = c.finished.all[d]
		}
		p.Reserve(meter.MapEntryBytes * int64(len(c.finished.live)))
		c.finished.reset()
		for _, h := range p.history[c.word] {
			if c.was[h.dot] = 0; !p.dots[h.dot].next.IsTerminal() {
				c.waiting[p.dots[h.dot].next] = c.waiting[p.dots[h.dot].next][:0]
			}
		}
	}
	p.closeWord(end / 64)
}

// enter takes up a dot of this word, and finishes it through later words.
func (c *completer) enter(h dotWord) {
	next := c.dots[h.dot].next
	if c.was[h.dot] = h.posts; next.IsTerminal() {
		if h.posts>>63 != 0 {
			c.finished.add(h.dot, c.later[[2]int{c.word + 1, int(h.dot) + 1}]<<63)
		}
		return
	}
	c.waiting[next] = append(c.waiting[next], h.dot)
	for _, block := range c.chart.blocksOf(next, c.word) {
		if block.to() > 64*c.word && c.Step(8) {
			c.finished.add(h.dot, block.startsTo(h.posts, c.later[[2]int{block.to() / 64, int(h.dot) + 1}]))
		}
	}
}

// startsTo returns those of the starts from which an item leads to one of the ends.
func (s stored) startsTo(starts, ends uint64) (kept uint64) {
	for starts &= s.present; starts != 0 && ends != 0; starts &= starts - 1 {
		if s.row(bits.TrailingZeros64(starts))&ends != 0 {
			kept |= starts & -starts
		}
	}
	return kept
}

// stepBack finishes the dot before a finished one, or at the first dot completes the rule.
func (c *completer) stepBack(d int32, posts uint64) {
	switch {
	case d == startDot:
	case c.dots[d].first:
		c.complete(c.dots[d].head, posts)
	case c.dots[d-1].next.IsTerminal():
		c.finished.add(d-1, c.was[d-1]&(posts>>1))
	default:
		over := c.dots[d-1].next
		c.finished.add(d-1, c.chart.diagonal(over, c.word).startsTo(c.was[d-1], posts))
		if c.chart.grammar.Nullable(over) {
			c.finished.add(d-1, c.was[d-1]&posts)
		}
	}
}

// complete uses the items of a symbol from some posts to the end of the prefix.
func (c *completer) complete(symbol grammar.Symbol, starts uint64) {
	for _, d := range c.waiting[symbol] {
		if c.was[d]&starts == 0 {
			continue
		}
		c.reached.add(d+1, c.endBit)
		rest := d + 1
		for !c.dots[rest].last && c.chart.grammar.Nullable(c.dots[rest].next) {
			rest++
		}
		if c.Step(int(rest - d)); c.dots[rest].last {
			c.finished.add(d, c.was[d]&starts)
		}
	}
}
