package plan

import (
	"context"
	"fmt"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare/internal/crosscheck"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/internal/family"
)

// weighted times the score of the best tree and the inside sum, by each engine that
// scores and by the weighted CYK. A family is given weights; a grammar of the
// user's that has none is left out.
func (p *planner) weighted() (all []measure.Series) {
	contenders := slices.DeleteFunc(p.contenders(store.Tuned, store.Tiled), func(c contender) bool {
		_, scores := c.engine.(chart.Scorer)
		return !scores || c.name != c.engine.Name() || c.name == classic.Weighted{}.Name()
	})
	for _, w := range p.workloadsOr("rna", "dense") {
		if w.builtin {
			w.Grammar = family.Weighted(w.Grammar)
		}
		if w.Grammar.Weighted() && len(contenders) > 0 {
			all = append(all,
				p.weightedSeries("Best", "best tree", chart.Viterbi, w, contenders),
				p.weightedSeries("Inside", "inside sum", chart.Inside, w, contenders))
		}
	}
	return all
}

func (p *planner) weightedSeries(name, task string, m chart.Measure, w Workload, contenders []contender) measure.Series {
	cyk, nominal := classic.Weighted{}, cost{cubic: 2e-11, square: 3e-9, worth: 0.2, priority: headline}
	s := p.workloadSeries(name+"/family=%s/n={x}/algo={rival}", w, p.preset.weightedLengths)
	s.Task, s.Weight = task, 5
	scorers := map[string]chart.Scorer{cyk.Name(): cyk, store.Tuned: p.builtin(store.Tuned).engine.(chart.Scorer)}
	for _, c := range contenders {
		scorers[c.name] = c.engine.(chart.Scorer)
		s.Entrants, s.Pairs = append(s.Entrants, p.rival(c.name, c.method(), nominal, w.rules())), append(s.Pairs, [2]string{c.name, cyk.Name()})
	}
	s.Entrants = append(s.Entrants, p.rival(cyk.Name(), cyk.Name(), nominal, w.rules()))
	s.Pairs = slices.Insert(s.Pairs, 1, presentPairs([][2]string{{store.Tuned, store.Tiled}}, contenders)...)
	s.Referees = []measure.Rival{{Name: cyk.Name(), Method: cyk.Name()}, {Name: store.Tuned, Method: store.Tuned}}
	s.Setup = func(x float64) measure.Case { return p.scoreCase(w, int(x), m, scorers) }
	return s
}

// scoreCase is the scoring of a workload's inputs of one length. An answer is a
// []float64 of their totals.
func (p *planner) scoreCase(w Workload, n int, m chart.Measure, scorers map[string]chart.Scorer) measure.Case {
	inputs, err := w.inputsOf(n, p.Seed)
	options := chart.Options{Threads: 1, ISA: p.ISA, MaxMemory: p.MaxMemory}
	prepare := func(name string) measure.Call {
		// An empty input compiles the grammar's weighted form, which is never timed.
		for _, in := range inputs {
			_, _ = scorers[name].Score(context.Background(), in.Grammar, nil, chart.Scoring{Measure: m}, options)
		}
		return func(ctx context.Context) (measure.Result, error) {
			totals := make([]float64, len(inputs))
			for i, in := range inputs {
				scores, err := scorers[name].Score(ctx, in.Grammar, in.Tokens, chart.Scoring{Measure: m}, options)
				if err != nil {
					return measure.Result{}, placed(in, err)
				}
				totals[i] = scores.Total()
			}
			return measure.Result{Answer: totals}, err
		}
	}
	return measure.Case{Prepare: prepare, Compare: func(a, b any) error {
		for i, got := range a.([]float64) {
			if want := b.([]float64)[i]; !crosscheck.SameScore(got, want) {
				return placed(inputs[i], fmt.Errorf("its score is %.15g against %.15g", got, want))
			}
		}
		return nil
	}}
}
