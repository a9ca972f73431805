package crosscheck

import (
	"context"
	"slices"
	"strconv"

	"github.com/valiant/valiant/boolmat"
)

// Shrinking ends after this many trials or this much work, in grammar size
// times spans. Neither is a time, so the result is the same on every run.
const (
	maxShrinkTrials = 3000
	maxShrinkWork   = 1e9
)

// A shrinker holds the smallest case so far that shows a kind of fault.
type shrinker struct {
	ctx    context.Context
	limits Limits
	best   Finding
	sketch sketch // of best
	gains  int
	trials int
	work   float64
}

// Shrink returns a finding of the same kind with a smaller grammar and input
// and fewer options, as far as it can. When ctx ends it returns the best so
// far. A timeout is not shrunk, since each step would take as long.
func (l Limits) Shrink(ctx context.Context, finding Finding) Finding {
	if finding.Fault.Kind == Timeout {
		return finding
	}
	s := shrinker{ctx: ctx, limits: l, best: finding, sketch: sketchOf(finding.Trial)}
	for before := -1; before < s.gains; {
		before = s.gains
		s.cropInput()
		s.dropRules()
		s.dropWords()
		s.mergeSymbols()
		s.shortenRules()
		s.inlineRules()
		s.levelWords()
		s.resetOptions()
		s.simplifyWeights()
	}
	return s.best
}

func (s *shrinker) spent() bool {
	return s.trials >= maxShrinkTrials || s.work >= maxShrinkWork || s.ctx.Err() != nil
}

// try adopts a candidate if it still shows the fault.
func (s *shrinker) try(candidate sketch) bool {
	if s.spent() {
		return false
	}
	trial, err := candidate.trial(s.best.Trial)
	if s.trials++; err != nil {
		return false
	}
	s.work += float64(trial.Grammar.Size()) * float64(len(trial.Tokens)*len(trial.Tokens)/2)
	fault, err := s.limits.Judge(s.ctx, trial)
	if fault != nil && fault.Kind == Timeout {
		s.trials += maxShrinkTrials / 3
	}
	// A wrong whole chart is a plainer form of any fault in a pruned one.
	if err != nil || fault == nil || fault.Kind != s.best.Fault.Kind && (fault.Kind != Difference || trial.Tuning.Pruned == s.best.Tuning.Pruned) {
		return false
	}
	s.best, s.sketch = Finding{trial, fault}, sketchOf(trial)
	s.gains++
	return true
}

// eachRun offers edit runs of a list, from the whole down to single elements.
// With a long input it stops at runs of an eighth, as each trial is then costly.
func (s *shrinker) eachRun(length func() int, edit func(from, to int)) {
	for size := length(); size > 0 && (len(s.sketch.words) <= 100 || size >= length()/8); size /= 2 {
		for to := length(); to > 0 && !s.spent(); to = min(to-size, length()) {
			edit(max(to-size, 0), to)
		}
	}
}

// cropInput cuts the input down to the wrong cell, which is all that it can
// depend on in a right engine. A wrong one may also depend on its place.
func (s *shrinker) cropInput() {
	if fault := s.best.Fault; fault.Kind == Difference && fault.To < len(s.sketch.words) {
		s.try(s.sketch.withWords(s.sketch.words[:fault.To]))
	}
	if fault := s.best.Fault; fault.From > 0 {
		s.try(s.sketch.withWords(s.sketch.words[fault.From:]))
	}
}

func (s *shrinker) dropRules() {
	s.eachRun(func() int { return len(s.sketch.rules) }, func(from, to int) {
		if to-from < len(s.sketch.rules) {
			s.try(s.sketch.withRules(slices.Concat(s.sketch.rules[:from], s.sketch.rules[to:])))
		}
	})
}

func (s *shrinker) dropWords() {
	drop := func(from, to int) bool {
		return s.try(s.sketch.withWords(slices.Concat(s.sketch.words[:from], s.sketch.words[to:])))
	}
	s.eachRun(func() int { return len(s.sketch.words) }, func(from, to int) { drop(from, to) })
	for size := 8; size > 0; size /= 2 { // what eachRun left of a long input
		for len(s.sketch.words) > size && drop(0, size) {
			s.cropInput()
		}
	}
}

// levelWords makes the input repeat its first word, where it can.
func (s *shrinker) levelWords() {
	s.eachRun(func() int { return len(s.sketch.words) }, func(from, to int) {
		words := slices.Clone(s.sketch.words)
		for i := from; i < to; i++ {
			words[i] = words[0]
		}
		if !slices.Equal(words, s.sketch.words) {
			s.try(s.sketch.withWords(words))
		}
	})
}

// mergeSymbols replaces a symbol by another of its kind, everywhere.
func (s *shrinker) mergeSymbols() {
	symbols := s.sketch.symbols()
	for i := len(symbols) - 1; i > 0 && !s.spent(); i-- {
		for _, kept := range symbols[:min(i, 8)] {
			if kept.terminal == symbols[i].terminal && s.try(s.sketch.renamed(symbols[i], kept)) {
				break
			}
		}
	}
}

func (s *shrinker) shortenRules() {
	for r := len(s.sketch.rules) - 1; r >= 0; r-- {
		s.eachPlace(r, func(place int) bool { return s.try(s.sketch.spliced(r, place, nil)) })
	}
}

// inlineRules replaces a nonterminal in a body by one of its own bodies that is
// a single terminal, after which its rules may be dropped.
func (s *shrinker) inlineRules() {
	for r := len(s.sketch.rules) - 1; r >= 0; r-- {
		s.eachPlace(r, func(place int) bool {
			return slices.ContainsFunc(s.sketch.rules, func(other rule) bool {
				return other.head == s.sketch.rules[r].body[place] && len(other.body) == 1 && other.body[0].terminal &&
					s.try(s.sketch.spliced(r, place, other.body))
			})
		})
	}
}

// eachPlace offers edit the places in the body of rule r, until it makes a change.
func (s *shrinker) eachPlace(r int, edit func(place int) bool) {
	for place := range s.sketch.rules[r].body {
		if s.spent() || edit(place) {
			return
		}
	}
}

func (s *shrinker) resetOptions() {
	for _, reset := range []func(*Tuning){
		func(t *Tuning) { t.Counted = false },
		func(t *Tuning) { t.Traced = false },
		func(t *Tuning) { t.NoShortcuts = false },
		func(t *Tuning) { t.Pruned = false },
		func(t *Tuning) { t.Threads = 0 },
		func(t *Tuning) { t.ISA = boolmat.Native },
		func(t *Tuning) { t.Kernel = boolmat.Auto },
		func(t *Tuning) { t.Leaf = 0 },
	} {
		candidate := s.sketch
		if reset(&candidate.tuning); candidate.tuning != s.sketch.tuning {
			s.try(candidate)
		}
	}
}

// simplifyWeights drops the weights if the fault needs none, or else rounds them.
func (s *shrinker) simplifyWeights() {
	plain := s.sketch
	plain.weighted, plain.tuning.Measure = false, ""
	if !s.sketch.weighted || s.best.Search == nil && s.try(plain) {
		return
	}
	for r := 0; r < len(s.sketch.rules); r++ {
		weight := s.sketch.rules[r].weight
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(weight, 'g', 1, 64), 64)
		for _, simpler := range []float64{1, 0.5, rounded} {
			rules := slices.Clone(s.sketch.rules)
			if rules[r].weight = simpler; simpler == weight || s.try(s.sketch.withRules(rules)) {
				break
			}
		}
	}
}
