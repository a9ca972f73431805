package forest

import (
	"context"
	"iter"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/meter"
)

// A Way is one step that derives an item: a rule, and where its symbols lie.
type Way struct {
	Rule int // an index into the grammar's rules
	// Symbol k of the rule's body covers Posts[k] to Posts[k+1].
	Posts []int
}

// Ways yields the ways to derive any item of the chart, whether or not a full
// parse uses it, with rules in the order written. A long rule can have very many;
// they are found one at a time. The span may be empty. An item that does not hold
// has no ways, and in a pruned chart one that no parse uses may lack some.
func (f *Forest) Ways(ctx context.Context, item chart.Item) iter.Seq2[Way, error] {
	return func(yield func(Way, error) bool) {
		if err := f.prepare(ctx); err != nil {
			yield(Way{}, err)
			return
		}
		if item.Symbol < 0 || !f.plan.isNonterminal(id(item.Symbol)) || item.From < 0 || item.To < item.From || item.To > f.chart.Len() {
			return
		}
		m := meter.New(ctx, &f.budget)
		defer m.Close()
		finder := f.newFinder(m)
		defer finder.close()
		g := goal{id(item.Symbol), int32(item.From), int32(item.To)}
		for rule := finder.nextChoice(g, noChoice); rule != noChoice && m.Err == nil; rule = finder.nextChoice(g, rule) {
			body := goal{f.plan.body[rule], g.from, g.to}
			if !finder.eachLayout(body, func(posts []int) bool { return yield(Way{int(rule), posts}, nil) }) {
				return
			}
		}
		if m.Err != nil {
			yield(Way{}, m.Err)
		}
	}
}

// eachLayout yields the posts of each way in which the symbols of a goal that
// holds can share its span. It reports false if yield did.
func (f *finder) eachLayout(g goal, yield func(posts []int) bool) bool {
	length := len(f.symbols(g.id))
	prefixes := make([]id, length+1) // prefixes[k] is the first k symbols, and ends at ends[k]
	ends := make([]int32, length+1)
	fill(ends, noChoice)
	prefixes[length], ends[0], ends[length] = g.id, g.from, g.to
	for k := length; k > 1; k-- {
		prefixes[k-1] = f.sequence(prefixes[k]).prefix
	}
	for k := length; k <= length && f.meter.Step(1); {
		if k > 1 {
			if ends[k-1] = f.nextChoice(goal{prefixes[k], g.from, ends[k]}, ends[k-1]); ends[k-1] == noChoice {
				k++
			} else {
				k--
			}
			continue
		}
		posts := make([]int, len(ends))
		for i, end := range ends {
			posts[i] = int(end)
		}
		if !yield(posts) {
			return false
		}
		k++
	}
	return true
}
