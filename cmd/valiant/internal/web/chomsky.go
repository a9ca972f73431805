package web

import (
	"context"
	"errors"
	"hash/maphash"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

const (
	// ruleBytes is a generous cost of one rule while it is normalised, over all
	// the stages that are kept.
	ruleBytes     = 2 << 10
	maxShownRules = 200
)

// A stage is a grammar on the way to Chomsky form.
type stage struct {
	Title   string      `json:"title"`
	Start   string      `json:"start"`
	Rules   int         `json:"rules"`
	Size    int         `json:"size"`
	Removed int         `json:"removed"` // rules of the stage before that are gone
	Added   int         `json:"added"`
	Lines   []stageLine `json:"lines"` // the first rules
}

type stageLine struct {
	Text string `json:"text"`
	New  bool   `json:"new,omitempty"`
}

func answerChomsky(ctx context.Context, j *job) (any, error) {
	steps, err := j.grammar.NormalSteps(ctx, grammar.NormalOptions{Costs: j.costs(), MaxRules: int(max(2*j.share/ruleBytes, 1))})
	if _, tooMany := errors.AsType[*grammar.NormalSizeError](err); tooMany {
		return nil, &chart.LimitError{Resource: chart.Memory, Limit: 2 * j.share}
	}
	if err != nil {
		return nil, err
	}
	var stages []stage
	var before map[uint64]bool
	seed := maphash.MakeSeed()
	for _, step := range append([]grammar.NormalStep{{Title: "As written", Grammar: j.grammar}}, steps...) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		keys := ruleKeys(seed, step.Grammar)
		stages = append(stages, newStage(step, keys, before))
		before = make(map[uint64]bool, len(keys))
		for _, key := range keys {
			before[key] = true
		}
	}
	return stages, nil
}

// ruleKeys hashes each rule by its names, since every step numbers symbols afresh.
func ruleKeys(seed maphash.Seed, g *grammar.Grammar) []uint64 {
	names, keys := map[grammar.Symbol]uint64{}, make([]uint64, len(g.Rules()))
	type link struct {
		rest, name uint64
		terminal   bool
	}
	for i, rule := range g.Rules() {
		for _, symbol := range append([]grammar.Symbol{rule.Head}, rule.Body...) {
			if _, known := names[symbol]; !known {
				names[symbol] = maphash.String(seed, g.Name(symbol))
			}
			keys[i] = maphash.Comparable(seed, link{keys[i], names[symbol], symbol.IsTerminal()})
		}
	}
	return keys
}

// newStage marks the rules that are not among those before, if there were any.
func newStage(step grammar.NormalStep, keys []uint64, before map[uint64]bool) stage {
	g := step.Grammar
	s := stage{Title: step.Title, Start: clip(g.Name(g.Start())), Rules: len(keys), Size: g.Size(), Removed: len(before), Lines: []stageLine{}}
	for i, rule := range g.Rules() {
		isNew := before != nil && !before[keys[i]]
		if isNew {
			s.Added++
		} else if before != nil {
			s.Removed--
		}
		if i < maxShownRules {
			s.Lines = append(s.Lines, stageLine{ruleText(g, rule), isNew})
		}
	}
	return s
}
