package compare

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare/internal/plan"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

// measurements counts the samples of each benchmark name in a study.
func measurements(t *testing.T, dir string) map[string]int {
	t.Helper()
	if _, err := Report(dir); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(dir, "bench.txt"))
	if err != nil {
		t.Fatal(err)
	}
	counts := map[string]int{}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "Benchmark") {
			counts[strings.Fields(line)[0]]++
		}
	}
	return counts
}

func TestShardsMeasureWhatOneRunDoes(t *testing.T) {
	study := Study{
		Fixed: true, Families: []string{"english"}, Lengths: []int{17}, Algos: []string{"valiant", "rows"},
		Nonterminals: []int{4}, Leaves: []int{2}, Densities: []float64{0.1}, Kernels: []boolmat.Kernel{boolmat.Strassen},
		Sweeps: []string{"length", "size", "kernel", "leaf", "threads", "product", "density", "operations", "lee", "pruned", "weighted"},
	}
	whole, sharded := t.TempDir(), t.TempDir()
	err := study.Run(t.Context(), whole)
	for index := range 3 {
		study.Shard = Shard{index, 3}
		err = errors.Join(err, study.Run(t.Context(), sharded))
	}
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]int{
		"BenchmarkCountMul/n=17/algo=strassen":                  1,
		"BenchmarkCountChart/family=english/n=17/algo=textbook": 1,
		"BenchmarkCountChart/family=english/n=17/algo=strassen": 1,
	}
	for name := range strings.FieldsSeq(`Lee/n=17/algo=auto Lee/n=17/algo=valiant Lee/n=17/algo=rows
		Density/kernel=strassen/fill=0.1/n=17 Mul/kernel=strassen/fill=classes/n=17
		Threads/family=english/n=17/threads=1/algo=valiant Threads/family=english/n=17/threads=2/algo=valiant
		Leaf/family=english/n=17/leaf=tuned/algo=valiant Leaf/family=english/n=17/leaf=2/algo=valiant
		Kernel/family=english/n=17/kernel=strassen/algo=valiant
		GrammarSize/family=random/n=17/nonterminals=4/algo=valiant GrammarSize/family=random/n=17/nonterminals=4/algo=rows
		Best/family=english/n=17/algo=valiant Best/family=english/n=17/algo=cyk
		Inside/family=english/n=17/algo=valiant Inside/family=english/n=17/algo=cyk
		Pruning/family=english/n=17/algo=valiant-pruned Pruning/family=english/n=17/algo=valiant-whole
		Pruning/family=english/n=17/algo=rows-pruned Pruning/family=english/n=17/algo=rows-whole
		Recognize/family=english/n=17/algo=valiant Recognize/family=english/n=17/algo=rows`) {
		want["Benchmark"+name] = 6
	}
	for _, dir := range []string{whole, sharded} {
		if got := measurements(t, dir); !maps.Equal(got, want) {
			t.Errorf("measured %v\nwant %v", got, want)
		}
	}
}

// A studied engine is a function that fills charts.
type studied func(context.Context, *grammar.Grammar, []grammar.Token) (*chart.Chart, error)

func (studied) Name() string { return "mine" }

func (fill studied) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, _ chart.Options) (*chart.Chart, error) {
	return fill(ctx, g, tokens)
}

func TestAWrongEngineEndsAStudy(t *testing.T) {
	empty := studied(func(_ context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
		return chart.NewBuilder(g, tokens).Chart(), nil
	})
	for family, want := range map[string]string{
		"full": "Recognize/family=full/n=20/algo=mine against the closed form: its chart lacks S:0-1",
		"rna":  "Recognize/family=rna/n=20/algo=mine against rows: its chart lacks Base:0-1",
	} {
		dir := t.TempDir()
		err := Study{Families: []string{family}, Lengths: []int{20}, Algos: []string{"rows"}, Engines: []chart.Engine{empty}}.Run(t.Context(), dir)
		if !errors.Is(err, ErrWrongAnswer) || !strings.Contains(err.Error(), want) || len(measurements(t, dir)) > 0 {
			t.Errorf("got %v, want %s and no samples", err, want)
		}
	}
}

// offScorer adds a millionth to the logarithm of every inside sum.
type offScorer struct{ valiant.Engine }

func (offScorer) Name() string { return "off" }

type offScores struct{ chart.Scores }

func (s offScores) Total() float64 { return s.Scores.Total() + 1e-6 }

func (e offScorer) Score(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, scoring chart.Scoring, opts chart.Options) (chart.Scores, error) {
	scores, err := e.Engine.Score(ctx, g, tokens, scoring, opts)
	if scoring.Measure == chart.Inside {
		scores = offScores{scores}
	}
	return scores, err
}

func TestAWrongScoreEndsAStudy(t *testing.T) {
	study := Study{Sweeps: []string{"weighted"}, Families: []string{"dense"}, Lengths: []int{8}, Algos: []string{"valiant"}, Engines: []chart.Engine{offScorer{}}}
	if err := study.Run(t.Context(), t.TempDir()); !errors.Is(err, ErrWrongAnswer) || !strings.Contains(err.Error(), "Inside/family=dense/n=8/algo=off against valiant") {
		t.Errorf("got %v", err)
	}
}

func TestAnEngineThatHangsDropsOut(t *testing.T) {
	hangs := studied(func(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token) (*chart.Chart, error) {
		if len(tokens) > 8 {
			<-ctx.Done()
		}
		return classic.Dots{}.Fill(ctx, g, tokens, chart.Options{})
	})
	dir := t.TempDir()
	study := Study{Families: []string{"dyck"}, Lengths: []int{16}, Algos: []string{"rows"}, Engines: []chart.Engine{hangs}, Budget: 3 * time.Second}
	if err := study.Run(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	got := measurements(t, dir)
	if readme, _ := os.ReadFile(filepath.Join(dir, "README.md")); len(got) != 1 || !strings.Contains(string(readme), "not measured (time)") {
		t.Errorf("measured %v, and reported:\n%s", got, readme)
	}
}

// BenchmarkRecognize is the length sweep of the quick study, under the same
// names and on the same inputs.
func BenchmarkRecognize(b *testing.B) {
	work, _, err := plan.Make(Study{Sweeps: []string{"length"}}.settings(), 0, 1)
	if err != nil {
		b.Fatal(err)
	}
	for _, s := range work.Series {
		for _, n := range s.Points {
			for _, rival := range s.Entrants {
				if n > rival.Reach || n < rival.From {
					continue
				}
				b.Run(fmt.Sprintf("family=%s/n=%v/algo=%s", s.Subject, n, rival.Name), func(b *testing.B) {
					one, referee := s.Setup(n), s.Referees[0].Name
					if referee == rival.Name {
						referee = s.Referees[1].Name
					}
					call, ctx := one.Prepare(rival.Name), b.Context()
					got, err := call(ctx)
					want, refereeErr := one.Prepare(referee)(ctx)
					if err = errors.Join(err, refereeErr); err == nil {
						err = one.Compare(got.Answer, want.Answer)
					}
					b.ReportAllocs()
					for err == nil && b.Loop() {
						_, err = call(ctx)
					}
					if err != nil {
						b.Fatal(err)
					}
				})
			}
		}
	}
}
