package crosscheck

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

var limits = Limits{Timeout: time.Minute}

func TestUsedItemsAreThoseOfThePackedForest(t *testing.T) {
	r, total := rand.New(rand.NewPCG(1, 2)), int64(0)
	for range 250 {
		g := randgram.Grammar(r)
		whole, err := referee.Fill(t.Context(), g, randgram.Input(r, g, r.IntN(10)), chart.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := chart.NewBuilder(g, whole.Tokens())
		for node, err := range forest.New(whole, forest.Options{}).Packed(t.Context()) {
			if err != nil {
				t.Fatal(err)
			}
			if len(node.Symbols) == 1 && !node.Symbols[0].IsTerminal() && node.From < node.To {
				want.Add(node.Symbols[0], node.From, node.To)
			}
		}
		used := usedItems(whole)
		if item, differ := used.FirstDifference(want.Chart()); differ {
			t.Fatalf("they differ at %v, on %v of\n%v", item, whole.Tokens(), g)
		}
		total += used.Items()
	}
	if total < 500 {
		t.Errorf("only %d items were used", total)
	}
}

// firstFinding runs rounds until one has a finding, and shrinks it.
func firstFinding(t *testing.T, engines []chart.Engine, searches []Search) *Finding {
	t.Helper()
	plan := NewPlan(1, engines, searches, nil, 20, limits)
	for number := range 50 {
		round, err := plan.Run(t.Context(), number)
		if err != nil {
			t.Fatal(err)
		}
		if round.Finding != nil {
			shrunk := plan.Shrink(t.Context(), *round.Finding)
			return &shrunk
		}
	}
	return nil
}

// A pruner is right on whole charts, and edits its pruned ones.
type pruner struct {
	classic.Rows
	edit func(whole *chart.Chart, b *chart.Builder)
}

func (p pruner) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	whole, err := p.Rows.Fill(ctx, g, tokens, chart.Options{})
	if err != nil || !opts.Prune {
		return whole, err
	}
	builder := chart.NewBuilder(g, tokens)
	p.edit(whole, builder)
	return builder.Chart(), nil
}

func keeping(keep func(chart.Item) bool) func(*chart.Chart, *chart.Builder) {
	return func(whole *chart.Chart, b *chart.Builder) {
		for item := range usedItems(whole).All() {
			if keep(item) {
				b.Add(item.Symbol, item.From, item.To)
			}
		}
	}
}

func TestPruningMayDropOnlyWhatIsInNoParse(t *testing.T) {
	tightest := keeping(func(chart.Item) bool { return true })
	if found := firstFinding(t, []chart.Engine{pruner{edit: tightest}}, nil); found != nil {
		t.Errorf("the tightest pruning gave %+v on\n%v", found.Fault, found.Grammar)
	}
	found := firstFinding(t, []chart.Engine{pruner{edit: keeping(func(item chart.Item) bool { return item.From != 2 })}}, nil)
	if found == nil || !strings.Contains(found.Fault.Message, ":2-3, which is in a parse") || found.Tuning != (Tuning{Pruned: true}) || found.Grammar.Weighted() {
		t.Errorf("a lost item gave %+v", found)
	}
	found = firstFinding(t, []chart.Engine{pruner{edit: func(whole *chart.Chart, b *chart.Builder) {
		if tightest(whole, b); whole.Len() > 1 {
			b.Add(0, 1, 2)
		}
	}}}, nil)
	if found == nil || found.Fault.Kind != Difference || found.Fault.From != 1 || len(found.Tokens) != 2 {
		t.Errorf("a false item gave %+v", found)
	}
}

// distorted is a search that passes the right score through a function.
func distorted(m Measure, distort func(score float64) float64) []Search {
	return []Search{{Name: "planted", Measures: []Measure{m}, Score: func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, m Measure, opts chart.Options) (float64, error) {
		c, err := classic.Dots{}.Fill(ctx, g, tokens, opts)
		if err != nil {
			return 0, err
		}
		right, err := limits.answersOf(ctx, c, m, true)
		return distort(right.score), err
	}}}
}

func TestWrongScoresAreFoundAndShrunk(t *testing.T) {
	for name, test := range map[string]struct {
		searches []Search
		want     string
	}{
		"rounding":  {distorted(Inside, func(x float64) float64 { return x + 1e-10 }), ""},
		"imprecise": {distorted(Inside, func(x float64) float64 { return x + 1e-7 }), "the log of the inside sum"},
		"underflow": {distorted(Best, func(x float64) float64 { return math.Log(math.Exp(x)) }), "best tree's log probability"},
		"no gains":  {distorted(Cheapest, func(x float64) float64 { return min(x, 0) }), "gives 0 for the lowest cost, and the referee -"},
		"refusal":   {distorted(Inside, func(float64) float64 { return math.NaN() }), "gives NaN"},
	} {
		found := firstFinding(t, nil, test.searches)
		if found == nil != (test.want == "") || found != nil && (!strings.Contains(found.Fault.Message, test.want) || len(found.Grammar.Rules()) > 4) {
			t.Errorf("%s gave %+v", name, found)
		}
	}
}
