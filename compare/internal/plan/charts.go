package plan

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/family/closedform"
	"github.com/valiant/valiant/internal/randgram"
)

func workloadOf(f family.Family) Workload {
	return Workload{f.Name, f.About, f.Grammar, f.Input, closedform.Known(f.Name)}
}

// withInputs gives a workload without inputs sentences of its grammar.
func (w Workload) withInputs() Workload {
	w.About = fmt.Sprintf("your grammar of %d rules, on your inputs", len(w.Grammar.Rules()))
	if w.Input == nil {
		w.About = fmt.Sprintf("your grammar of %d rules, on random sentences, or rows of phrases where it has none of the length", len(w.Grammar.Rules()))
		w.Input = func(n int, seed uint64) []grammar.Token {
			return randgram.NewSampler(w.Grammar, n).Input(rand.New(rand.NewPCG(seed, uint64(n))), randgram.Sampled, n)
		}
	}
	return w
}

// rules compiles the grammar, which is never timed, and counts its binary rules.
func (w Workload) rules() int { return len(w.Grammar.Binary().Pairs()) }

// A contender is an engine with its options.
type contender struct {
	name    string
	engine  chart.Engine
	options chart.Options
	cost    cost
	counted bool
}

func (p *planner) builtin(name string) contender {
	c := contender{name: name, cost: engineCost(name), options: chart.Options{Threads: 1, ISA: p.ISA, MaxMemory: p.MaxMemory}}
	if name == store.Pure {
		name, c.options.Leaf = store.Tuned, 1
	}
	if i := slices.IndexFunc(p.Builtin, func(e chart.Engine) bool { return e.Name() == name }); i >= 0 {
		c.engine = p.Builtin[i]
	}
	return c
}

// contenders returns the chosen built-in engines, or else the named, and then the
// user's own.
func (p *planner) contenders(names ...string) []contender {
	if len(p.Algos) > 0 {
		names = p.Algos
	}
	var all []contender
	for i, name := range names {
		if !slices.Contains(names[:i], name) {
			all = append(all, p.builtin(name))
		}
	}
	for _, engine := range p.Engines {
		own := p.builtin(engine.Name())
		own.engine = engine
		all = append(all, own)
	}
	return all
}

// A selfTimer is an engine in another process.
type selfTimer interface {
	FillTimed(context.Context, *grammar.Grammar, []grammar.Token, chart.Options) (*chart.Chart, time.Duration, error)
}

func (c contender) call(g *grammar.Grammar, tokens []grammar.Token) measure.Call {
	if remote, ok := c.engine.(selfTimer); ok {
		return func(ctx context.Context) (measure.Result, error) {
			filled, elapsed, err := remote.FillTimed(ctx, g, tokens, c.options)
			return measure.Result{Answer: filled, Elapsed: elapsed, Remote: true}, err
		}
	}
	var operations int64
	if c.counted {
		c.options.Ops = &operations
	}
	return func(ctx context.Context) (measure.Result, error) {
		filled, err := c.engine.Fill(ctx, g, tokens, c.options)
		if filled == nil && err == nil {
			err = errors.New("the engine returned neither a chart nor an error")
		}
		return measure.Result{Answer: filled, Operations: operations}, err
	}
}

// chartCase is the filling of one chart by any of the contenders or referees.
func (p *planner) chartCase(w Workload, n int, contenders []contender) measure.Case {
	w.rules()
	tokens := w.Input(n, p.Seed)
	work := measure.Case{
		Prepare: func(name string) measure.Call {
			if len(tokens) != n {
				return func(context.Context) (measure.Result, error) {
					return measure.Result{}, fmt.Errorf("the workload gave %d tokens where %d were asked for", len(tokens), n)
				}
			}
			if i := slices.IndexFunc(contenders, func(c contender) bool { return c.name == name }); i >= 0 {
				return contenders[i].call(w.Grammar, tokens)
			}
			return p.builtin(name).call(w.Grammar, tokens)
		},
		Compare: func(a, b any) error { return chartDifference(a.(*chart.Chart), b.(*chart.Chart)) },
	}
	if w.closedForm {
		work.Verify = func(answer any) error {
			// The closed form goes by the chart's own grammar and input.
			if c := answer.(*chart.Chart); c.Grammar() != w.Grammar || !slices.Equal(c.Tokens(), tokens) {
				return errors.New("the chart is of another grammar or input")
			}
			return closedform.Verify(w.Name, answer.(*chart.Chart))
		}
	}
	return work
}

func chartDifference(got, want *chart.Chart) error {
	if got.Len() != want.Len() {
		return fmt.Errorf("its chart covers %d tokens against %d", got.Len(), want.Len())
	}
	item, differ := got.FirstDifference(want)
	if !differ {
		return nil
	}
	verb, holder := "lacks", want
	if got.Has(item.Symbol, item.From, item.To) {
		verb, holder = "adds", got
	}
	return fmt.Errorf("its chart %s %s:%d-%d", verb, holder.Grammar().Name(item.Symbol), item.From, item.To)
}

// chartSeries is contenders filling the charts of a workload at rising lengths.
func (p *planner) chartSeries(pattern string, w Workload, lengths []int, contenders []contender) measure.Series {
	s := measure.Series{
		Series:   store.Series{Subject: w.Name, About: w.About, Pattern: fmt.Sprintf(pattern, w.Name), Axis: "n"},
		Points:   points(p.Lengths, lengths),
		Growth:   3,
		Referees: []measure.Rival{{Name: "rows", Method: "rows"}, {Name: "dots", Method: "dots"}},
		Setup:    func(x float64) measure.Case { return p.chartCase(w, int(x), contenders) },
	}
	// A referee makes one call where a rival makes seven.
	referee := engineCost("rows")
	referee.worth *= 3
	for _, c := range contenders {
		rival := p.rival(c.name, c.engine.Name(), c.cost, w.rules())
		rival.Threads = c.options.Threads
		if own := slices.ContainsFunc(p.Engines, func(e chart.Engine) bool { return e.Name() == c.name }); own && !p.Fixed {
			rival.Reach, rival.Share = 0, min(rival.Share, 0.5) // its cost is anyone's guess
		} else if !w.closedForm {
			rival.Reach = min(rival.Reach, p.reach(referee, w.rules()))
		}
		s.Entrants = append(s.Entrants, rival)
	}
	return s
}

// enginePairs sets each form of Valiant against each other engine, and the
// user's engines against each built-in one.
func (p *planner) enginePairs(contenders []contender) (pairs [][2]string) {
	builtin := contenders[:len(contenders)-len(p.Engines)]
	for i, a := range contenders {
		for _, b := range builtin {
			if i >= len(builtin) || a.engine.Name() == store.Tuned && b.engine.Name() != store.Tuned {
				pairs = append(pairs, [2]string{a.name, b.name})
			}
		}
	}
	return pairs
}
