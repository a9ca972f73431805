package grammar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// A Form is a normal form: a restriction on the shape of rules that any
// language can meet.
type Form uint8

const (
	// ChomskyForm allows A → B C and A → 'a'. If the language holds the empty
	// string, the start symbol has an empty rule and stands on no right side.
	// The size can be quadratic in the original's.
	ChomskyForm Form = iota
	// BinaryForm allows any rule of at most two symbols. The size is linear in
	// the original's, and every tree of the original has exactly one image.
	BinaryForm
)

// DefaultMaxNormalRules is the most rules that a normal form may have unless
// [NormalOptions] says otherwise.
const DefaultMaxNormalRules = 2_000_000

// NormalOptions tune [Grammar.Normalize]. The zero value asks for Chomsky form.
type NormalOptions struct {
	Form     Form
	Costs    bool // weights are costs: keep each string's lowest, not its total
	MaxRules int  // 0 for [DefaultMaxNormalRules]
}

// A NormalStep is a grammar on the way to a normal form.
type NormalStep struct {
	Title   string // what the step did, such as "Remove unit rules"
	Grammar *Grammar
}

// ErrNegativeWeight says that weights which are not costs include one below zero.
var ErrNegativeWeight = errors.New("only a cost can be negative")

// A NormalSizeError says that a normal form would have more rules than allowed.
type NormalSizeError struct{ MaxRules int }

func (e *NormalSizeError) Error() string {
	return fmt.Sprintf("the normal form would have more than %d rules", e.MaxRules)
}

// Normalize returns a grammar in normal form with the same language, the empty
// string included. In a weighted grammar every string keeps its total weight,
// and it is an error if one is infinite. If each nonterminal's weights sum to
// 1, within NLTK's tolerance of 0.01, so do the result's wherever the totals
// permit; probability that derives no string goes to a useless symbol.
//
// New nonterminals get names that no symbol has, and those with names that NLTK
// cannot read are renamed. Symbols are numbered afresh, so look tokens up in
// the result. The empty language comes out as S → S S.
func (g *Grammar) Normalize(ctx context.Context, opts NormalOptions) (*Grammar, error) {
	steps, err := g.normalize(ctx, opts, false)
	if err != nil {
		return nil, err
	}
	return steps[0].Grammar, nil
}

// NormalSteps is like [Grammar.Normalize] but returns the grammar after each
// step. All have the same language and weights; the last is the normal form.
func (g *Grammar) NormalSteps(ctx context.Context, opts NormalOptions) ([]NormalStep, error) {
	return g.normalize(ctx, opts, true)
}

type normalStage struct {
	title string
	apply func(*draft, context.Context) error
}

func (f Form) stages() []normalStage {
	split := normalStage{"Split long rules", (*draft).splitLongRules}
	switch f {
	case BinaryForm:
		return []normalStage{split}
	case ChomskyForm:
		// Splitting comes first because a rule with k nullable symbols has
		// 2^k variants without them.
		return []normalStage{
			{"Remove useless symbols", (*draft).removeUseless},
			{"Give terminals rules of their own", (*draft).isolateTerminals},
			split,
			{"Remove empty rules", (*draft).removeEmptyRules},
			{"Remove unit rules", (*draft).removeUnitRules},
			{"Remove useless symbols again", (*draft).removeUseless},
		}
	}
	return nil
}

func (g *Grammar) normalize(ctx context.Context, opts NormalOptions, everyStep bool) ([]NormalStep, error) {
	stages := opts.Form.stages()
	if stages == nil {
		return nil, fmt.Errorf("there is no normal form number %d", opts.Form)
	}
	d, err := newDraft(g, opts.Costs, cmp.Or(opts.MaxRules, DefaultMaxNormalRules))
	if err != nil {
		return nil, err
	}
	var steps []NormalStep
	for i, stage := range stages {
		if err := cmp.Or(stage.apply(d, ctx), ctx.Err(), d.checkSize(len(d.rules))); err != nil {
			return nil, err
		}
		if everyStep || i == len(stages)-1 {
			result, err := d.publish(ctx)
			if err != nil {
				return nil, err
			}
			steps = append(steps, NormalStep{stage.title, result})
		}
	}
	return steps, nil
}
