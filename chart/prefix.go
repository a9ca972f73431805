package chart

import (
	"context"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// A Prefix is the longest beginning of an input that begins some sentence. A
// rejected input first goes wrong just after it. If the grammar has no sentence
// at all, it is the zero value.
type Prefix struct {
	Length   int             // in tokens
	Next     []grammar.Token // all that can follow it in a sentence, ascending
	Sentence bool            // whether it is a sentence itself
}

// ViablePrefix finds the [Prefix] of the input. The answer is exact, and the same
// from a pruned chart as from a whole one. Its time and memory follow the chart's
// blocks. It works within maxMemory bytes, or [DefaultMemory] for 0.
func (c *Chart) ViablePrefix(ctx context.Context, maxMemory int64) (Prefix, error) {
	p := newPredictor(c, meter.New(ctx, &Budget{Limit: maxMemory}))
	if p.Err != nil {
		return Prefix{}, p.Err
	}
	defer p.release()
	end := p.predict()
	p.openAt(end)
	if c.pruned && end > 0 {
		p.completeAt(end)
	}
	if p.Err != nil {
		return Prefix{}, p.Err
	}
	prefix := Prefix{Length: end}
	for _, d := range p.reached.live {
		switch next := p.dots[d].next; {
		case p.reached.all[d]>>(end%64)&1 == 0:
		case d == acceptDot:
			prefix.Sentence = true
		case !p.dots[d].last && next.IsTerminal():
			prefix.Next = append(prefix.Next, next.Token())
		}
	}
	slices.Sort(prefix.Next)
	prefix.Next = slices.Compact(prefix.Next)
	return prefix, nil
}

// A predictor is Earley's recogniser, 64 posts at a time. It needs no origins,
// since the chart already says where each nonterminal leads. A dot reaches a post
// if what comes before that post can be followed by the rest of the dot's rule. A
// rule is predicted only where the next token can begin it, and at the last post.
//
// A pruned chart has every item that this needs, but for some that end where the
// prefix does: the token after them is the wrong one.
type predictor struct {
	*meter.Meter
	*dotTable
	chart     *Chart
	begins    dotPosts  // by number: the posts of that word whose token can begin a symbol
	open      uint64    // the posts at which every rule is predicted, whatever the token
	predicted []uint64  // by nonterminal, in the word in progress
	reached   *dotPosts // in the word in progress
	history   [][]dotWord
}

type dotWord struct {
	dot   int32
	posts uint64
}

// dotPosts holds a word of posts for each dot, and hands each post out once.
type dotPosts struct {
	all, fresh  []uint64
	live, queue []int32
}

func newDotPosts(m *meter.Meter, dots int) dotPosts {
	return dotPosts{all: meter.Make[uint64](m, dots), fresh: meter.Make[uint64](m, dots)}
}

func (s *dotPosts) add(d int32, posts uint64) {
	if posts &^= s.all[d]; posts == 0 {
		return
	}
	if s.all[d] == 0 {
		s.live = append(s.live, d)
	}
	if s.fresh[d] == 0 {
		s.queue = append(s.queue, d)
	}
	s.all[d], s.fresh[d] = s.all[d]|posts, s.fresh[d]|posts
}

// close calls use with fresh posts until there are none.
func (s *dotPosts) close(m *meter.Meter, use func(d int32, posts uint64)) {
	for i := 0; i < len(s.queue) && m.Step(8); i++ {
		d := s.queue[i]
		posts := s.fresh[d]
		s.fresh[d] = 0
		use(d, posts)
	}
	s.queue = s.queue[:0]
}

func (s *dotPosts) reset() {
	for _, d := range s.live {
		s.all[d], s.fresh[d] = 0, 0
	}
	s.live, s.queue = s.live[:0], s.queue[:0]
}

func newPredictor(c *Chart, m *meter.Meter) *predictor {
	g := c.grammar
	p := &predictor{Meter: m, chart: c, begins: newDotPosts(m, len(g.Nonterminals())+len(g.Terminals()))}
	p.predicted, p.history = meter.Make[uint64](m, len(g.Nonterminals())), meter.Make[[]dotWord](m, c.Len()/64+1)
	if m.Reserve(4 * meter.Bytes[dot](g.Size()+len(p.begins.all))) {
		p.dotTable = dotTableOf(g)
		p.reached = p.spare.Get().(*dotPosts)
	}
	return p
}

// release leaves the storage by dot to the grammar's next rejected input.
func (p *predictor) release() {
	p.reached.reset()
	p.spare.Put(p.reached)
}

// blocksOf returns the blocks of a symbol that start in a word, from left to right.
func (c *Chart) blocksOf(symbol grammar.Symbol, word int) []stored {
	rest := c.seek(64*word, keyOf(symbol, 0))
	return rest[:len(rest)-len(c.seek(64*word, keyOf(symbol+1, 0)))]
}

// diagonal returns the block of a symbol that lies within a word, or an empty one.
func (c *Chart) diagonal(symbol grammar.Symbol, word int) stored {
	if rest := c.seek(64*word, keyOf(symbol, word)); len(rest) > 0 && rest[0].key == keyOf(symbol, word) {
		return rest[0]
	}
	return stored{}
}

// endsFrom returns where the items lead that start at some posts.
func (s stored) endsFrom(starts uint64) (ends uint64) {
	if len(s.words) == 64 {
		for rows := (*[64]uint64)(s.words); starts != 0 && ends != ^uint64(0); starts &= starts - 1 {
			ends |= rows[bits.TrailingZeros64(starts)&63]
		}
		return ends
	}
	for starts &= s.present; starts != 0; starts &= starts - 1 {
		ends |= s.words[bits.OnesCount64(s.present&(starts&-starts-1))]
	}
	return ends
}

// followedBy returns those of the posts of a word that a terminal follows.
func (c *Chart) followedBy(terminal grammar.Symbol, word int, posts uint64) (kept uint64) {
	for ; posts != 0; posts &= posts - 1 {
		if at := 64*word + bits.TrailingZeros64(posts); at < c.Len() && c.tokens[at] == terminal.Token() {
			kept |= posts & -posts
		}
	}
	return kept
}

// predict returns the last post that a dot reaches, and leaves its word in progress.
func (p *predictor) predict() (end int) {
	ahead := meter.Make[map[int32]uint64](p.Meter, len(p.history)+1) // by word and dot
	if p.Err == nil {
		ahead[0] = map[int32]uint64{startDot: 1}
	}
	for word := 0; word < len(p.history) && p.Err == nil; word++ {
		if ahead[word] == nil {
			continue
		}
		p.resetWord(word)
		for d, posts := range ahead[word] {
			p.reached.add(d, posts)
		}
		p.Reserve(-meter.MapEntryBytes * int64(len(ahead[word])))
		ahead[word] = nil
		p.closeWord(word)
		send := func(to int, d int32, posts uint64) {
			if posts == 0 {
				return
			}
			if ahead[to] == nil {
				ahead[to] = map[int32]uint64{}
			}
			if known := ahead[to][d]; known == 0 {
				p.Reserve(meter.MapEntryBytes)
				ahead[to][d] = posts
			} else if posts&^known != 0 {
				ahead[to][d] = known | posts
			}
		}
		for _, d := range p.reached.live {
			posts, at := p.reached.all[d], p.dots[d]
			switch end = max(end, 64*word+bits.Len64(posts)-1); {
			case at.last:
			case at.next.IsTerminal():
				send(word+1, d+1, p.chart.followedBy(at.next, word, posts&(1<<63))>>63)
			case 64*word+64 <= p.chart.Len():
				for _, block := range p.chart.blocksOf(at.next, word) {
					if block.to() > 64*word && ahead[block.to()/64][d+1] != ^uint64(0) && p.Step(8) {
						send(block.to()/64, d+1, block.endsFrom(posts))
					}
				}
			}
		}
		p.remember(word)
	}
	return end
}

// openAt predicts the rules at the last post too that its token cannot begin.
func (p *predictor) openAt(end int) {
	p.open = 1 << (end % 64)
	clear(p.predicted)
	for _, d := range p.reached.live {
		if p.reached.all[d]&p.open != 0 {
			p.reached.fresh[d], p.reached.queue = p.open, append(p.reached.queue, d)
		}
	}
	p.closeWord(end / 64)
}

func (p *predictor) resetWord(word int) {
	for _, d := range p.reached.live {
		if at := p.dots[d]; !at.last && !at.next.IsTerminal() {
			p.predicted[at.next] = 0
		}
	}
	p.reached.reset()
	p.begins.reset()
	for i, token := range p.chart.tokens[64*word : min(64*word+64, p.chart.Len())] {
		if token != grammar.Unknown {
			p.begins.add(p.number(token.Symbol()), 1<<i)
		}
	}
	p.begins.close(p.Meter, func(number int32, posts uint64) {
		for _, head := range p.begun[number] {
			p.begins.add(head, posts)
		}
		p.Step(len(p.begun[number]))
	})
}

// viable returns the posts at which the rest of a dot's rule is worth predicting.
func (p *predictor) viable(d int32) uint64 {
	posts := p.open
	for ; !p.dots[d].last; d++ {
		if posts |= p.begins.all[p.number(p.dots[d].next)]; !p.dots[d].nullable {
			break
		}
	}
	return posts
}

// closeWord moves the dots as far as they go within a word.
func (p *predictor) closeWord(word int) {
	p.reached.close(p.Meter, func(d int32, posts uint64) {
		at := p.dots[d]
		switch {
		case at.last:
			return
		case at.next.IsTerminal():
			p.reached.add(d+1, p.chart.followedBy(at.next, word, posts)<<1)
			return
		case at.nullable:
			p.reached.add(d+1, posts)
		}
		begins := p.begins.all[at.next]
		if posts&begins != 0 {
			p.reached.add(d+1, p.chart.diagonal(at.next, word).endsFrom(posts))
		}
		if posts &= (begins | p.open) &^ p.predicted[at.next]; posts != 0 {
			p.predicted[at.next] |= posts
			for _, first := range p.firsts[at.next] {
				p.reached.add(first, posts&p.viable(first))
			}
			p.Step(len(p.firsts[at.next]))
		}
	})
}
