package classic

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/family"
)

func eachEngine(t *testing.T, test func(*testing.T, chart.Engine)) {
	for _, engine := range engines {
		t.Run(engine.Name(), func(t *testing.T) { test(t, engine) })
	}
}

func TestBadArguments(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine chart.Engine) {
		g := family.Full().Grammar
		if _, err := engine.Fill(t.Context(), g, []grammar.Token{7}, chart.Options{}); err == nil {
			t.Error("a token of another grammar was taken")
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := engine.Fill(ctx, g, nil, chart.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled call gave %v", err)
		}
	})
}

func TestCancellingStopsBeforeTheNextReport(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine chart.Engine) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		f, reports := family.Mod3(), 0
		_, err := engine.Fill(ctx, f.Grammar, f.Input(3000, 1), chart.Options{Progress: func(float64) { reports++; cancel() }})
		if !errors.Is(err, context.Canceled) || reports != 1 {
			t.Errorf("got %v after %d reports", err, reports)
		}
	})
}

func TestProgressRisesToOne(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine chart.Engine) {
		f, n := family.Mod3(), 2000
		if engine == (General{}) || engine == (Textbook{}) {
			n = 250
		}
		var reports []float64
		fill(t, engine, f.Grammar, f.Input(n, 1), chart.Options{Progress: func(done float64) { reports = append(reports, done) }})
		if len(reports) < 3 || !slices.IsSorted(reports) || reports[0] < 0 || reports[len(reports)-1] != 1 {
			t.Errorf("the reports were %v", reports)
		}
	})
}

// Rising limits make the refusal come from each allocation in turn.
func TestEveryMemoryLimitGivesTheChartOrARefusal(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine chart.Engine) {
		for _, f := range []family.Family{family.Dyck(), family.Random(70)} {
			tokens := f.Input(70, 1)
			want := fill(t, Rows{}, f.Grammar, tokens, chart.Options{})
			for limit := int64(1); ; limit += 1 + limit/16 {
				got, err := engine.Fill(t.Context(), f.Grammar, tokens, chart.Options{MaxMemory: limit})
				if err == nil {
					if !got.Equal(want) || limit < 1000 {
						t.Errorf("%s: a limit of %d bytes gave %d items of %d", f.Name, limit, got.Items(), want.Items())
					}
					break
				}
				if refusal := new(chart.LimitError); !errors.As(err, &refusal) || refusal.Limit != limit {
					t.Fatalf("%s: a limit of %d bytes gave %v", f.Name, limit, err)
				}
			}
		}
	})
}

func TestRefusalComesBeforeAllocation(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine chart.Engine) {
		const limit = 1 << 20
		f := family.Full()
		tokens := f.Input(6000, 1)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := engine.Fill(t.Context(), f.Grammar, tokens, chart.Options{MaxMemory: limit})
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !errors.As(err, new(*chart.LimitError)) || allocated > 4*limit {
			t.Errorf("got %v after allocating %d bytes", err, allocated)
		}
	})
}

func TestLongUnitChain(t *testing.T) {
	const links = 50_000
	var b grammar.Builder
	for i := range links {
		b.Add(b.Nonterminal(fmt.Sprint(i)), b.Nonterminal(fmt.Sprint(i+1)))
	}
	top, bottom := b.Nonterminal("0"), b.Nonterminal(fmt.Sprint(links))
	b.Add(bottom, top, top)
	b.Add(bottom, b.Terminal("a"))
	g := build(t, &b)
	eachEngine(t, func(t *testing.T, engine chart.Engine) {
		c := fill(t, engine, g, make([]grammar.Token, 3), chart.Options{MaxMemory: 64 << 20})
		if c.Items() != 6*(links+1) {
			t.Errorf("got %d items, want every symbol on 6 spans", c.Items())
		}
	})
}

func TestTextbookTracesCellsInSpanOrder(t *testing.T) {
	var got []string
	fill(t, Textbook{}, family.Full().Grammar, []grammar.Token{0, grammar.Unknown, 0}, chart.Options{
		Trace: func(step chart.Step) { got = append(got, fmt.Sprint(step)) },
	})
	want := []string{
		"{{0 1} {1 2} {1 1} true}", "{{1 2} {2 3} {2 2} true}", "{{2 3} {3 4} {3 3} true}",
		"{{0 1} {2 3} {1 2} true}", "{{1 2} {3 4} {2 3} true}",
		"{{0 1} {3 4} {1 3} true}",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestTextbookCountsEverySpanSplitAndRule(t *testing.T) {
	const n, before = 30, 5
	for _, f := range []family.Family{family.Dyck(), family.Random(70)} {
		tokens, ops := f.Input(n, 1), int64(before)
		got := fill(t, Textbook{}, f.Grammar, tokens, chart.Options{Ops: &ops})
		if want := before + (n*n*n-n)/6*len(f.Grammar.Binary().Pairs()); ops != int64(want) {
			t.Errorf("%s: counted %d operations, want %d", f.Name, ops, want)
		}
		agree(t, f.Name, got, General{})
	}
}
