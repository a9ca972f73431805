package compare

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

func mustAgree(t *testing.T, opts CheckOptions) CheckReport {
	t.Helper()
	report, found, err := Check(t.Context(), opts)
	if err != nil || found != nil {
		t.Fatalf("error %v, counterexample %v", err, found)
	}
	return report
}

func mustFind(t *testing.T, opts CheckOptions) *Counterexample {
	t.Helper()
	_, found, err := Check(t.Context(), opts)
	if err != nil || found == nil {
		t.Fatalf("nothing found; error %v", err)
	}
	return found
}

func TestBuiltInEnginesAgreeAndTheCheckIsNotVacuous(t *testing.T) {
	opts := CheckOptions{Grammars: 300, Seed: 11}
	if testing.Short() {
		opts.Grammars, opts.MaxLength = 150, 70
	}
	r := mustAgree(t, opts)
	if r.Accepted < r.Inputs/3 || r.Accepted > r.Inputs*4/5 || min(r.Empty, r.Sparse, r.Dense, r.Full) < r.Inputs/25 {
		t.Errorf("a lopsided check: %+v", r.CheckTally)
	}
	if r.Shortest != 0 || r.ByLength[2].Inputs < 20 || !testing.Short() && r.Longest < 1022 {
		t.Errorf("lengths: %+v", r.ByLength)
	}
	for _, engine := range Engines()[1:] {
		labels := []string{engine.Name()}
		if engine.Name() == "valiant" {
			labels = nil
			for _, kernel := range boolmat.Kernels() {
				labels = append(labels, "valiant/"+kernel.String())
			}
		}
		for _, label := range labels {
			if r.Charts[label] < r.Inputs/10 {
				t.Errorf("%s had %d of %d inputs", label, r.Charts[label], r.Inputs)
			}
		}
		if r.Pruned[engine.Name()] < r.Inputs/2 || r.Removed < r.Items/100 {
			t.Errorf("%s pruned %d of %d charts; %d of %d items went", engine.Name(), r.Pruned[engine.Name()], r.Inputs, r.Removed, r.Items)
		}
	}
	for _, scorer := range []string{"valiant", "tiled", "cyk"} {
		for _, measure := range []string{"/best", "/cheapest", "/inside"} {
			if r.Scores[scorer+measure] < r.Inputs/5 {
				t.Errorf("%s had %d of %d inputs", scorer+measure, r.Scores[scorer+measure], r.Inputs)
			}
		}
	}
}

func TestCheckFindsAndShrinksPlantedFaults(t *testing.T) {
	mustAgree(t, CheckOptions{Grammars: 150, Engines: []chart.Engine{plantedEngine{}}, MaxLength: 140})
	for _, test := range []struct {
		name   string
		engine plantedEngine
		length int // of the shortest input that shows the fault
	}{
		{"dropped product", plantedEngine{dropProduct: true}, 3},
		{"XOR for OR", plantedEngine{xor: true}, 2},
		{"off by one at a word edge", plantedEngine{tile: 64}, 64},
		{"off by one at a tile edge", plantedEngine{tile: 512}, 512},
	} {
		t.Run(test.name, func(t *testing.T) {
			if testing.Short() && test.length > 100 {
				t.Skip("long inputs")
			}
			opts := CheckOptions{Grammars: 1000, Seed: 1, Engines: []chart.Engine{test.engine}, Threads: 1}
			found := mustFind(t, opts)
			if n := len(found.Tokens()); n < test.length || n > test.length+2 || len(found.Grammar().Rules()) > 4 {
				t.Errorf("not shrunk: %v", found)
			}
			want, err := classic.General{}.Fill(t.Context(), found.Grammar(), found.Tokens(), chart.Options{})
			if err != nil {
				t.Fatal(err)
			}
			got, _ := test.engine.Fill(t.Context(), found.Grammar(), found.Tokens(), chart.Options{})
			first, differ := want.FirstDifference(got)
			if !differ || !strings.Contains(found.String(), fmt.Sprintf("first differing cell, %d-%d:", first.From, first.To)) {
				t.Errorf("the first difference is %v, %v", first, differ)
			}

			stored := storeAndRead(t, found)
			if again, err := stored.Replay(t.Context(), opts); err != nil || again == nil || again.String() != found.String() {
				t.Errorf("replay gave %v, error %v", again, err)
			}
			if again, err := stored.Replay(t.Context(), CheckOptions{Engines: []chart.Engine{plantedEngine{}}}); err != nil || again != nil {
				t.Errorf("replay on the mended engine gave %v, error %v", again, err)
			}
		})
	}
}

func TestAWrongScoreIsShrunkStoredAndReplayed(t *testing.T) {
	opts := CheckOptions{Grammars: 100, Engines: []chart.Engine{offScorer{}}, MaxLength: 20}
	found := mustFind(t, opts)
	if !strings.HasPrefix(found.String(), "off (measure inside) disagrees with the referee: it gives") || len(found.Grammar().Rules()) != 1 || found.Grammar().Rules()[0].Weight != 1 {
		t.Error(found)
	}
	if data, _ := found.MarshalJSON(); !strings.HasPrefix(string(data), `{"version":2,`) {
		t.Errorf("stored as %s", data)
	}
	if again, err := storeAndRead(t, found).Replay(t.Context(), opts); err != nil || again == nil || again.String() != found.String() {
		t.Errorf("replay gave %v, error %v", again, err)
	}
}

// optionSensitive goes wrong only with one kernel and a small leaf.
type optionSensitive struct{ classic.Rows }

func (e optionSensitive) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	return plantedEngine{xor: opts.Kernel == boolmat.Strassen && opts.Leaf == 1}.Fill(ctx, g, tokens, opts)
}

func TestShrinkingKeepsOnlyTheOptionsThatMatter(t *testing.T) {
	found := mustFind(t, CheckOptions{Grammars: 1000, Engines: []chart.Engine{optionSensitive{}}, MaxLength: 20})
	if !strings.HasPrefix(found.String(), "rows (kernel strassen, leaf 1) disagrees") {
		t.Error(found)
	}
}

func TestFailuresAreFindings(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	for want, fail := range map[string]fakeEngine{
		"it panicked: boom": func(context.Context, *grammar.Grammar, []grammar.Token) (*chart.Chart, error) { panic("boom") },
		"failed: no luck": func(context.Context, *grammar.Grammar, []grammar.Token) (*chart.Chart, error) {
			return nil, errors.New("no luck")
		},
		"neither a chart nor an error": func(context.Context, *grammar.Grammar, []grammar.Token) (*chart.Chart, error) { return nil, nil },
		"of another input": func(_ context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
			return chart.NewBuilder(g, tokens[1:]).Chart(), nil
		},
		"no span of the input": func(_ context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
			builder := chart.NewBuilder(g, tokens)
			builder.AddBlock(chart.Block{Rows: []uint64{1}})
			return builder.Chart(), nil
		},
		"no answer within 1s": func(context.Context, *grammar.Grammar, []grammar.Token) (*chart.Chart, error) {
			<-release
			return nil, nil
		},
	} {
		engine := fakeEngine(func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
			if len(tokens) >= 5 {
				return fail(ctx, g, tokens)
			}
			return classic.Rows{}.Fill(ctx, g, tokens, chart.Options{})
		})
		opts, hangs := CheckOptions{Grammars: 50, Engines: []chart.Engine{engine}, MaxLength: 20}, strings.Contains(want, "no answer")
		if hangs {
			opts.Timeout, opts.Threads = time.Second, 1
		}
		found := mustFind(t, opts)
		shrunk := len(found.Tokens()) == 5 && len(found.Grammar().Rules()) == 1
		if !strings.Contains(found.String(), want) || !shrunk && !hangs {
			t.Errorf("want %q, shrunk; got %v", want, found)
		}
	}
}

// casesOf returns the grammars and inputs that a check runs, and its report.
func casesOf(t *testing.T, opts CheckOptions) (map[string]int, CheckReport) {
	t.Helper()
	var lock sync.Mutex
	cases := map[string]int{}
	opts.Grammars, opts.MaxLength = 60, 70
	opts.Engines = []chart.Engine{fakeEngine(func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
		lock.Lock()
		defer lock.Unlock()
		cases[fmt.Sprint(g, tokens)]++
		return classic.Rows{}.Fill(ctx, g, tokens, chart.Options{})
	})}
	return cases, mustAgree(t, opts)
}

func TestCheckDependsOnTheSeedAlone(t *testing.T) {
	var halfway CheckReport
	whole, report := casesOf(t, CheckOptions{Threads: 1, Progress: func(r CheckReport) {
		if r.Grammars == 25 {
			halfway = r
		}
	}})
	if cases, again := casesOf(t, CheckOptions{Threads: 5}); !maps.Equal(cases, whole) || !reflect.DeepEqual(again, report) {
		t.Error("the number of threads changed the check")
	}
	if cases, again := casesOf(t, CheckOptions{Resume: halfway}); len(cases) >= len(whole) || !reflect.DeepEqual(again, report) {
		t.Errorf("resuming ran %d of %d cases and gave %+v", len(cases), len(whole), again)
	}
	if cases, _ := casesOf(t, CheckOptions{Seed: 2}); maps.Equal(cases, whole) {
		t.Error("the seed changed nothing")
	}
	merged := map[string]int{}
	for index := range 7 {
		cases, _ := casesOf(t, CheckOptions{Shard: Shard{index, 7}})
		for c, count := range cases {
			merged[c] += count
		}
	}
	if !maps.Equal(merged, whole) {
		t.Error("the shards do not add up to the whole")
	}

	faulty := CheckOptions{Grammars: 500, Engines: []chart.Engine{plantedEngine{tile: 16}}, MaxLength: 40, Threads: 1}
	first := mustFind(t, faulty)
	faulty.Threads = 6
	if second := mustFind(t, faulty); second.String() != first.String() {
		t.Errorf("one thread found %v\nsix found %v", first, second)
	}
}

func TestCheckOnTheUsersGrammar(t *testing.T) {
	g, err := grammar.Parse("Sum -> Sum '+' Sum | 'two words' | \"it's\" | '?'")
	if err != nil {
		t.Fatal(err)
	}
	if r := mustAgree(t, CheckOptions{Grammars: 15, Grammar: g, MaxLength: 70}); r.Accepted == 0 || r.Accepted == r.Inputs {
		t.Errorf("%+v", r)
	}
	found := mustFind(t, CheckOptions{Grammars: 15, Grammar: g, Engines: []chart.Engine{plantedEngine{xor: true}}})
	if stored := storeAndRead(t, found); stored.String() != found.String() || !strings.Contains(found.String(), "Sum ->") {
		t.Errorf("found %v\nstored %v", found, stored)
	}
}

func TestCheckErrors(t *testing.T) {
	for _, opts := range []CheckOptions{{Grammars: -1}, {Shard: Shard{2, 2}}, {Threads: -1}} {
		if _, _, err := Check(t.Context(), opts); err == nil {
			t.Errorf("%+v gave no error", opts)
		}
	}
	var limit *chart.LimitError
	if _, found, err := Check(t.Context(), CheckOptions{Grammars: 10, MaxMemory: 100}); found != nil || !errors.As(err, &limit) {
		t.Errorf("past the memory limit: %v, %v", found, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, found, err := Check(ctx, CheckOptions{Grammars: 1 << 30, Progress: func(CheckReport) { cancel() }})
	if report.Grammars != 1 || found != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %d grammars, %v, %v", report.Grammars, found, err)
	}
}
