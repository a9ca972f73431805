package crosscheck

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

// A Plan is a numbered series of rounds, each a grammar with a few inputs. A
// round depends on the plan and its number alone.
type Plan struct {
	Limits
	seed      uint64
	engines   []chart.Engine
	searches  []Search
	maxLength int
	grammar   *grammar.Grammar // nil for random ones
	sampler   *randgram.Sampler
}

// NewPlan plans a check of engines and searches on g, or if that is nil on random grammars.
// A maxLength of 0 leaves the longest input to the plan.
func NewPlan(seed uint64, engines []chart.Engine, searches []Search, g *grammar.Grammar, maxLength int, limits Limits) *Plan {
	longest := 2 * edges[0].length
	if maxLength > 0 {
		longest = min(longest, maxLength)
	} else if g != nil {
		longest = min(longest, affordableLength(g))
	}
	p := &Plan{Limits: limits, seed: seed, engines: engines, searches: searches, maxLength: longest, grammar: g}
	if g != nil {
		p.sampler = randgram.NewSampler(g, longest)
	}
	return p
}

// An Outcome is what became of one input.
type Outcome struct {
	Length   int
	Accepted bool
	Items    int64
	Fullness float64  // the share of all possible items that the chart holds
	Agreed   []string // the engines that gave the expected chart, as "rows" or "valiant/sparse"
	Pruned   []string // those whose pruned chart was right
	Removed  int64    // the most items that one of them left out
	Scored   []string // the searches that gave the expected score, as "valiant/inside"
}

// A Finding is a trial that went wrong.
type Finding struct {
	Trial
	Fault *Fault
}

// A Round is the result of one grammar. It ends at its first finding.
type Round struct {
	Outcomes []Outcome
	Finding  *Finding
}

// Run runs one round.
func (p *Plan) Run(ctx context.Context, number int) (Round, error) {
	r := rand.New(rand.NewPCG(p.seed, mix(uint64(number))))
	long := longLength(r, number, p.maxLength)
	g, sampler := p.grammar, p.sampler
	if g == nil {
		g, sampler = p.drawGrammar(ctx, r, long)
	}
	var inputs [][]grammar.Token
	for range shortInputs {
		inputs = append(inputs, drawInput(r, sampler, randgram.DrawKind(r), shortLength(r, p.maxLength)))
	}
	if long > 0 {
		kind := randgram.Sampled // the only kind that is sure to have long items
		if r.IntN(2) == 0 {
			kind = randgram.DrawKind(r)
		}
		inputs = append(inputs, drawInput(r, sampler, kind, long))
	}
	var round Round
	for _, tokens := range inputs {
		outcome, finding, err := p.checkInput(ctx, r, g, tokens)
		if err != nil {
			return Round{}, err
		}
		round.Outcomes = append(round.Outcomes, outcome)
		if round.Finding = finding; finding != nil {
			break
		}
	}
	return round, nil
}

// mix spreads neighbouring numbers over the generator's state.
func mix(number uint64) uint64 { return rand.NewPCG(number, ^number).Uint64() }

// refereeLength is the longest input on which the referee always runs. Beyond,
// a faster engine gives the expected chart and the referee settles disputes.
const refereeLength = 200

func (p *Plan) checkInput(ctx context.Context, r *rand.Rand, g *grammar.Grammar, tokens []grammar.Token) (Outcome, *Finding, error) {
	outcome := Outcome{Length: len(tokens)}
	first := Trial{Engine: referee, Grammar: g, Tokens: tokens}
	if len(tokens) > refereeLength {
		first.Engine = classic.Rows{}
	}
	want, fault, err := p.fill(ctx, first)
	switch {
	case err != nil:
		return outcome, nil, err
	case fault != nil && fault.Kind == Timeout: // the limit is too low to check anything
		return outcome, nil, refereeError(first, fault)
	case fault != nil:
		return outcome, &Finding{first, fault}, nil
	}
	outcome.Accepted, outcome.Items = want.Accepted(), want.Items()
	if outcome.Items > 0 {
		outcome.Fullness = float64(outcome.Items) / (float64(len(g.Nonterminals())) * float64(len(tokens)*(len(tokens)+1)/2))
	}
	trials := slices.DeleteFunc(lineup(r, p.engines, len(tokens)), func(t Trial) bool { return t.Engine == referee || t.Engine == first.Engine })
	for _, trial := range trials {
		trial.Grammar, trial.Tokens = g, tokens
		fault, err := p.compare(ctx, trial, &expected{chart: want})
		if err != nil {
			return outcome, nil, err
		}
		if fault == nil {
			outcome.Agreed = append(outcome.Agreed, trial.label())
			continue
		}
		finding := &Finding{trial, fault}
		if first.Engine != referee && fault.Kind == Difference {
			finding, err = p.blame(ctx, first, *finding)
		}
		return outcome, finding, err
	}
	finding, err := p.checkAnswers(ctx, r, want, &outcome)
	return outcome, finding, err
}

// checkAnswers puts weights on the grammar of a whole chart, and runs the trials
// that must give its parses and its score: pruned charts, and searches.
func (p *Plan) checkAnswers(ctx context.Context, r *rand.Rand, whole *chart.Chart, outcome *Outcome) (*Finding, error) {
	measure := Measures()[r.IntN(len(Measures()))]
	g, tokens := drawWeights(r, whole.Grammar(), measure), whole.Tokens()
	if !g.Weighted() { // it has no rules
		return nil, nil
	}
	trials := prunedLineup(r, p.engines, len(tokens))
	if wins(r, forestOdds(whole)) {
		trials = append(trials, searchLineup(r, p.searches, measure, len(tokens))...)
	}
	builder := chart.NewBuilder(g, tokens)
	for block := range whole.Blocks() {
		block.Rows = slices.Clone(block.Rows)
		builder.AddBlock(block)
	}
	want := &expected{chart: builder.Chart()}
	for _, trial := range trials {
		trial.Grammar, trial.Tokens, trial.Tuning.Measure = g, tokens, measure
		switch fault, err := p.compare(ctx, trial, want); {
		case errors.Is(err, errUndefined):
		case err != nil:
			return nil, err
		case fault != nil:
			return &Finding{trial, fault}, nil
		case trial.Search != nil:
			outcome.Scored = append(outcome.Scored, trial.Name()+"/"+string(measure))
		default:
			outcome.Pruned = append(outcome.Pruned, trial.Name())
		}
	}
	for _, pruned := range want.passed {
		outcome.Removed = max(outcome.Removed, outcome.Items-pruned.Items())
	}
	return nil, nil
}

// blame asks the referee which of two engines that differ is wrong.
func (p *Plan) blame(ctx context.Context, first Trial, second Finding) (*Finding, error) {
	fault, err := p.Judge(ctx, first)
	if fault != nil {
		return &Finding{first, fault}, nil
	}
	return &second, err
}

func (t Trial) label() string {
	if t.Engine.Name() == valiantName {
		return valiantName + "/" + t.Tuning.Kernel.String()
	}
	return t.Engine.Name()
}
