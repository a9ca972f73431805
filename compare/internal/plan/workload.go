package plan

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/internal/family/closedform"
	"github.com/valiant/valiant/internal/randgram"
)

// A Workload is a grammar with inputs of any length, or with given ones.
type Workload struct {
	Name, About         string
	Grammar             *grammar.Grammar
	Input               func(n int, seed uint64) []grammar.Token
	Inputs              []*input.Input
	Copies              []int
	builtin, closedForm bool
}

func workloadOf(f family.Family) Workload {
	return Workload{Name: f.Name, About: f.About, Grammar: f.Grammar, Input: f.Input, builtin: true, closedForm: closedform.Known(f.Name)}
}

func (w Workload) check(lengths []int) error {
	switch {
	case w.Inputs == nil && len(w.Copies) > 0:
		return errors.New("it has no input to make copies of")
	case w.Inputs == nil:
		return nil
	case len(lengths) > 0:
		return errors.New("it has inputs of its own, so their lengths cannot be chosen")
	case len(w.Inputs) == 0 || slices.Contains(w.Inputs, nil) || len(w.longest().Tokens) == 0:
		return errors.New("it has no input with a token in it")
	}
	for _, in := range w.Inputs {
		if err := (chart.Options{}).Check(cmp.Or(in.Grammar, w.Grammar), in.Tokens); err != nil {
			return placed(in, err)
		}
	}
	return within("number of copies", w.Copies, 1, chart.MaxTokens/len(w.longest().Tokens))
}

// placed names the input that an error is about, if it comes from a file.
func placed(in *input.Input, err error) error {
	if in.Line > 0 {
		return fmt.Errorf("the input at line %d: %w", in.Line, err)
	}
	return err
}

func (w Workload) longest() *input.Input {
	return slices.MaxFunc(w.Inputs, func(a, b *input.Input) int { return cmp.Compare(len(a.Tokens), len(b.Tokens)) })
}

// withInputs describes a workload of the user's, and gives one without inputs
// sentences of its grammar.
func (w Workload) withInputs() Workload {
	w.About = fmt.Sprintf("a grammar of %d rules, on ", len(w.Grammar.Rules()))
	switch {
	case w.Inputs != nil:
		w.About += fmt.Sprintf("%d given inputs of up to %d tokens", len(w.Inputs), len(w.longest().Tokens))
	case w.Input != nil:
		w.About += "given inputs"
	default:
		w.About += "random sentences, or rows of phrases where it has none of the length"
		w.Input = func(n int, seed uint64) []grammar.Token {
			return randgram.NewSampler(w.Grammar, n).Input(rand.New(rand.NewPCG(seed, uint64(n))), randgram.Sampled, n)
		}
	}
	return w
}

// copied returns the workload on copies of its longest input, if it asks for them.
func (w Workload) copied() Workload {
	if len(w.Copies) == 0 {
		return w
	}
	one := w.longest()
	w.About, w.Inputs = fmt.Sprintf("a grammar of %d rules, on copies of an input of %d tokens", len(w.Grammar.Rules()), len(one.Tokens)), nil
	for _, copies := range distinct(w.Copies) {
		w.Inputs = append(w.Inputs, &input.Input{Grammar: one.Grammar, Tokens: slices.Repeat(one.Tokens, copies)})
	}
	return w
}

// inputsOf returns the inputs of n tokens, each with its grammar compiled, since
// that is never timed.
func (w Workload) inputsOf(n int, seed uint64) (inputs []*input.Input, err error) {
	given := w.Inputs
	if given == nil {
		given = []*input.Input{{Tokens: w.Input(n, seed)}}
	}
	for _, in := range given {
		if len(in.Tokens) == n {
			inputs = append(inputs, &input.Input{Origin: in.Origin, Grammar: cmp.Or(in.Grammar, w.Grammar), Tokens: in.Tokens})
			inputs[len(inputs)-1].Grammar.Binary()
		}
	}
	if inputs == nil {
		return nil, fmt.Errorf("the workload gave %d tokens where %d were asked for", len(given[0].Tokens), n)
	}
	return inputs, nil
}

func (w Workload) rules() int { return len(w.Grammar.Binary().Pairs()) }

// workloadSeries is a series without rivals, over the lengths of a workload's own
// inputs, or else the chosen or the default ones.
func (p *planner) workloadSeries(pattern string, w Workload, lengths []int) measure.Series {
	s := measure.Series{
		Series: store.Series{Subject: w.Name, About: w.About, Pattern: fmt.Sprintf(pattern, w.Name), Axis: "n"},
		Points: points(p.Lengths, lengths),
		Growth: 3,
	}
	if w.Inputs != nil {
		s.Inputs = map[int]int{}
		for _, in := range w.Inputs {
			s.Inputs[len(in.Tokens)]++
		}
		delete(s.Inputs, 0) // the empty input has no chart to fill
		s.Points = points(slices.Collect(maps.Keys(s.Inputs)), nil)
	}
	return s
}
