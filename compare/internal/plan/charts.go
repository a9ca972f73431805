package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/family/closedform"
)

// A contender is an engine with its options.
type contender struct {
	name    string
	engine  chart.Engine
	options chart.Options
	cost    cost
	counted bool
	own     bool // the user's
}

// A variant is a built-in engine under another name, with options of its own.
type variant struct {
	engine  string
	options chart.Options
}

func variants() map[string]variant {
	return map[string]variant{
		store.Pure:          {store.Tuned, chart.Options{Leaf: 1}},
		store.OneLeaf:       {store.Tuned, chart.Options{Leaf: 2 * chart.MaxTokens}},
		store.StepBlocked:   {store.Tiled, chart.Options{Kernel: boolmat.Blocked, NoShortcuts: true}},
		store.StepRussians:  {store.Tiled, chart.Options{Kernel: boolmat.FourRussians, NoShortcuts: true}},
		store.StepRecursion: {store.Tuned, chart.Options{Kernel: boolmat.FourRussians, NoShortcuts: true}},
		store.StepShortcuts: {store.Tuned, chart.Options{Kernel: boolmat.FourRussians}},
	}
}

func (p *planner) builtin(name string) contender {
	v := variants()[name]
	c := contender{name: name, cost: engineCost(name), options: v.options}
	c.options.Threads, c.options.ISA, c.options.MaxMemory = 1, p.ISA, p.MaxMemory
	if i := slices.IndexFunc(p.Builtin, func(e chart.Engine) bool { return e.Name() == cmp.Or(v.engine, name) }); i >= 0 {
		c.engine = p.Builtin[i]
	}
	return c
}

// method is the same for engines that share code.
func (c contender) method() string {
	if c.engine.Name() == store.Tiled {
		return store.Tuned
	}
	return c.engine.Name()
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
		own.engine, own.own = engine, true
		all = append(all, own)
	}
	return all
}

// A selfTimer is an engine in another process.
type selfTimer interface {
	FillTimed(context.Context, *grammar.Grammar, []grammar.Token, chart.Options) (*chart.Chart, time.Duration, error)
}

// call fills the chart of each input. Its answer is a []*chart.Chart.
func (c contender) call(inputs []*input.Input) measure.Call {
	var operations int64
	if c.counted {
		c.options.Ops = &operations
	}
	remote, isRemote := c.engine.(selfTimer)
	return func(ctx context.Context) (result measure.Result, err error) {
		charts := make([]*chart.Chart, len(inputs))
		for i, in := range inputs {
			var elapsed time.Duration
			if isRemote {
				charts[i], elapsed, err = remote.FillTimed(ctx, in.Grammar, in.Tokens, c.options)
			} else if charts[i], err = c.engine.Fill(ctx, in.Grammar, in.Tokens, c.options); charts[i] == nil && err == nil {
				err = errors.New("the engine returned neither a chart nor an error")
			}
			if result.Elapsed += elapsed; err != nil {
				return result, err
			}
		}
		result.Answer, result.Operations, result.Remote = charts, operations, isRemote
		return result, nil
	}
}

// chartCase is the filling of a workload's charts of one length, by any of the
// contenders.
func (p *planner) chartCase(w Workload, n int, contenders []contender) measure.Case {
	inputs, err := w.inputsOf(n, p.Seed)
	var pruned prunedCharts
	work := measure.Case{
		Prepare: func(name string) measure.Call {
			if err != nil {
				return func(context.Context) (measure.Result, error) { return measure.Result{}, err }
			}
			return contenders[slices.IndexFunc(contenders, func(c contender) bool { return c.name == name })].call(inputs)
		},
		Compare: func(a, b any) error {
			for i, got := range a.([]*chart.Chart) {
				if err := pruned.difference(got, b.([]*chart.Chart)[i]); err != nil {
					return placed(inputs[i], err)
				}
			}
			return nil
		},
	}
	if w.closedForm {
		work.Verify = func(answer any) error {
			// The closed form goes by the chart's own grammar and input.
			c := answer.([]*chart.Chart)[0]
			if c.Grammar() != w.Grammar || !slices.Equal(c.Tokens(), inputs[0].Tokens) {
				return errors.New("the chart is of another grammar or input")
			}
			return closedform.Verify(w.Name, c)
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

// hopeless is the multiple of the whole budget that a call may nominally cost.
const hopeless = 10

// referees returns the engines that confirm a chart when no rival does.
func (p *planner) referees() []contender { return []contender{p.builtin("rows"), p.builtin("dots")} }

// chartSeries is contenders filling the charts of a workload at rising lengths.
func (p *planner) chartSeries(pattern string, w Workload, lengths []int, contenders, referees []contender) measure.Series {
	s := p.workloadSeries(pattern, w, lengths)
	s.Setup = func(x float64) measure.Case { return p.chartCase(w, int(x), slices.Concat(contenders, referees)) }
	reach := map[string]float64{}
	for _, c := range referees {
		c.cost.worth *= 5 // a referee makes one call where a rival makes seven
		reach[c.task()] = p.reach(c.cost, w.rules())
		s.Referees = append(s.Referees, measure.Rival{Name: c.name, Method: c.method(), Task: c.task()})
	}
	for _, c := range contenders {
		rival := p.rival(c.name, c.method(), c.cost, w.rules())
		rival.Threads, rival.Task = c.options.Threads, c.task()
		if c.own && !p.Fixed {
			rival.Reach, rival.Priority = 0, headline // its cost is anyone's guess
		} else if p.capped && !w.closedForm {
			rival.Reach = min(rival.Reach, reach[c.task()])
		} else if !p.capped && !p.Fixed && c.engine.Name() == "textbook" {
			// Its table is dense, so even a call that is stopped at once can take gigabytes.
			c.cost.worth = hopeless * cmp.Or(p.Budget, p.preset.budget).Seconds() / p.preset.effort
			rival.Reach = p.reach(c.cost, w.rules())
		}
		s.Entrants = append(s.Entrants, rival)
	}
	return s
}

// enginePairs asks what each of Valiant's ideas gains, then sets each form of
// Valiant against each CYK, and the user's engines against each built-in one.
func enginePairs(contenders []contender) (pairs [][2]string) {
	pairs = [][2]string{{store.Tuned, store.OneLeaf}, {store.StepRussians, store.StepBlocked}, {store.Tuned, store.Tiled}}
	for _, a := range contenders {
		for _, b := range contenders {
			cyk := !b.own && b.method() != store.Tuned
			if cyk && (a.name == store.Tuned || a.name == store.Pure) || a.own && (cyk || b.name == store.Tuned || b.name == store.Tiled || b.name == store.Pure) {
				pairs = append(pairs, [2]string{a.name, b.name})
			}
		}
	}
	return presentPairs(pairs, contenders)
}

// presentPairs returns the pairs of which both sides take part.
func presentPairs(pairs [][2]string, contenders []contender) [][2]string {
	absent := func(name string) bool {
		return !slices.ContainsFunc(contenders, func(c contender) bool { return c.name == name })
	}
	return slices.DeleteFunc(pairs, func(pair [2]string) bool { return absent(pair[0]) || absent(pair[1]) })
}
