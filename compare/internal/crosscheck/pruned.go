package crosscheck

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// comparePruned holds a pruned chart to the whole one: it has no other items, it
// has those of every parse, and its forest gives the same count and score.
func (l Limits) comparePruned(ctx context.Context, t Trial, got *chart.Chart, want *expected) (*Fault, error) {
	if slices.ContainsFunc(want.passed, got.Equal) {
		return nil, nil
	}
	if item, found := firstOutside(got, want.chart); found {
		return cellFault(want.chart, got, item), nil
	}
	if want.used == nil {
		want.used = usedItems(want.chart)
	}
	if item, found := firstOutside(want.used, got); found {
		return &Fault{Kind: WrongAnswer, Message: fmt.Sprintf("its chart lacks %s:%d-%d, which is in a parse", t.Grammar.Name(item.Symbol), item.From, item.To)}, nil
	}
	if forestOdds(want.chart) <= 1 {
		if fault, err := l.compareForests(ctx, t, got, want); fault != nil || err != nil {
			return fault, err
		}
	}
	want.passed = append(want.passed, got)
	return nil, nil
}

func (l Limits) compareForests(ctx context.Context, t Trial, got *chart.Chart, want *expected) (*Fault, error) {
	right, err := l.rightAnswers(ctx, t, want)
	if err != nil {
		return nil, err
	}
	ours, fault, err := guard(ctx, l, t, func(ctx context.Context) (answers, error) { return l.answersOf(ctx, got, t.Tuning.Measure, false) })
	switch {
	case fault != nil || err != nil:
		return fault, err
	case ours.count != right.count:
		return &Fault{Kind: WrongAnswer, Message: fmt.Sprintf("its chart gives %s trees, and the whole one %s", ours.count, right.count)}, nil
	}
	return scoreFault(t.Tuning.Measure, ours.score, right.score), nil
}

// firstOutside returns an item of a that b lacks.
func firstOutside(a, b *chart.Chart) (chart.Item, bool) {
	type place struct {
		symbol   grammar.Symbol
		from, to int
	}
	theirs := map[place][]uint64{}
	for block := range b.Blocks() {
		theirs[place{block.Symbol, block.From, block.To}] = slices.Clone(block.Rows)
	}
	for block := range a.Blocks() {
		rows := theirs[place{block.Symbol, block.From, block.To}]
		for r, word := range block.Rows {
			if r < len(rows) {
				word &^= rows[r]
			}
			if word != 0 {
				return chart.Item{Symbol: block.Symbol, From: block.From + r, To: block.To + bits.TrailingZeros64(word)}, true
			}
		}
	}
	return chart.Item{}, false
}

// A start is a symbol at a post. Its row is a set of the posts at which it ends.
type start struct {
	symbol grammar.Symbol
	post   uint
}

// A marker finds the items that some parse uses, from the top down and by the
// rules as written. It shares no code with pruning or with package forest.
type marker struct {
	whole      *chart.Chart
	ends, used map[start]*bitset.BitSet
	waiting    [][]grammar.Symbol // by post: those whose used row has grown
}

// usedItems returns the part of a whole chart that is in some parse.
func usedItems(whole *chart.Chart) *chart.Chart {
	g, n := whole.Grammar(), whole.Len()
	m := marker{whole, map[start]*bitset.BitSet{}, map[start]*bitset.BitSet{}, make([][]grammar.Symbol, n+1)}
	bodies := make([][][]grammar.Symbol, len(g.Nonterminals()))
	for _, rule := range g.Rules() {
		bodies[rule.Head] = append(bodies[rule.Head], rule.Body)
	}
	m.mark(start{g.Start(), 0}, m.posts().Set(uint(n)))
	for post := range m.waiting {
		for len(m.waiting[post]) > 0 {
			head := start{m.waiting[post][0], uint(post)}
			m.waiting[post] = m.waiting[post][1:]
			for _, body := range bodies[head.symbol] {
				m.markBody(body, m.posts().Set(head.post), m.used[head])
			}
		}
	}
	builder := chart.NewBuilder(g, whole.Tokens())
	for at, ends := range m.used {
		for to := range ends.EachSet() {
			if to > at.post {
				builder.Add(at.symbol, int(at.post), int(to))
			}
		}
	}
	return builder.Chart()
}

func (m *marker) posts() *bitset.BitSet { return bitset.New(uint(m.whole.Len() + 1)) }

// markBody marks the items with which a body gets from one of some posts to one of
// the goals, and returns those of the posts from which it can.
func (m *marker) markBody(body []grammar.Symbol, from, goals *bitset.BitSet) *bitset.BitSet {
	if len(body) == 0 || from.None() {
		return from.Intersection(goals)
	}
	reached, able := m.posts(), m.posts()
	for post := range from.EachSet() {
		reached.InPlaceUnion(m.endsOf(start{body[0], post}))
	}
	onward := m.markBody(body[1:], reached, goals)
	for post := range from.EachSet() {
		if at := (start{body[0], post}); m.endsOf(at).IntersectionCardinality(onward) > 0 {
			able.Set(post)
			m.mark(at, onward)
		}
	}
	return able
}

// mark notes that the items from a start to any of some posts are used.
func (m *marker) mark(at start, to *bitset.BitSet) {
	if at.symbol.IsTerminal() {
		return
	}
	if m.used[at] == nil {
		m.used[at] = m.posts()
	}
	if items := m.endsOf(at).Intersection(to); items.DifferenceCardinality(m.used[at]) > 0 {
		if m.used[at].InPlaceUnion(items); !slices.Contains(m.waiting[at.post], at.symbol) {
			m.waiting[at.post] = append(m.waiting[at.post], at.symbol)
		}
	}
}

func (m *marker) endsOf(at start) *bitset.BitSet {
	if ends := m.ends[at]; ends != nil {
		return ends
	}
	ends, tokens := m.posts(), m.whole.Tokens()
	if m.ends[at] = ends; at.symbol.IsTerminal() {
		if int(at.post) < len(tokens) && tokens[at.post] != grammar.Unknown && tokens[at.post].Symbol() == at.symbol {
			ends.Set(at.post + 1)
		}
		return ends
	}
	for to := range m.whole.Ends(at.symbol, int(at.post)) {
		ends.Set(uint(to))
	}
	return ends.SetTo(at.post, m.whole.Grammar().Nullable(at.symbol))
}
