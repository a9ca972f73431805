package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"

	"github.com/valiant/valiant/compare/peers/internal/race"
)

// weightedEvents fold the longest RNA of the corpus under G6, against a CYK that
// is written for that grammar alone.
func (l *lab) weightedEvents() []event {
	return []event{
		{"Best/corpus=g6/n=2904", func(ctx context.Context) (race.Race, error) { return l.againstG6(ctx, "best", "parse") }},
		{"Inside/corpus=g6/n=2904", func(ctx context.Context) (race.Race, error) {
			return l.againstG6(ctx, "inside", "count", "--probability-only")
		}},
	}
}

// againstG6 holds every run to the score that the baseline first gave.
func (l *lab) againstG6(ctx context.Context, mode string, command ...string) (race.Race, error) {
	grammar, sequence := l.data("corpus/rna/g6.pcfg"), l.data("corpus/rna/lsu_ecoli.fa")
	output, err := exec.CommandContext(ctx, l.own("g6"), mode, grammar, sequence).Output()
	if err != nil {
		return race.Race{}, err
	}
	var want float64
	if err := json.Unmarshal(output, &want); err != nil {
		return race.Race{}, fmt.Errorf("the baseline printed %q: %w", output, err)
	}
	right := answers(1, func(_ int, got answer) error {
		if len(got.Parses) > 0 {
			got.LogProb = got.Parses[0].LogProb
		}
		if math.Abs(got.LogProb-want) < 1e-5 { // it prints six places
			return nil
		}
		return same("the log probability", got.LogProb, want)
	})
	command = append(command, grammar, "-i", sequence, "--json")
	one, two := l.valiant("valiant", 1, right, command...), l.valiant("two-threads", 2, right, command...)
	theirs := l.processWith(hugePages, "g6-huge-pages", func(got []byte) error { return same("the output", string(got), string(output)) },
		l.own("g6"), mode, grammar, sequence)
	r := race.Race{
		Rivals:  []*race.Rival{one, two, theirs},
		Targets: []race.Target{race.Ratio(race.Team{one}, race.Team{theirs}), race.Ratio(race.Team{two}, race.Team{one}), race.Memory(one, 256<<20)},
	}
	if mode == "inside" {
		posterior := l.valiant("posterior", 1, right, "posterior", grammar, "-i", sequence, "--json")
		r.Rivals, r.Targets = append(r.Rivals, posterior), append(r.Targets, race.Ratio(race.Team{posterior}, race.Team{one}))
	}
	return r, nil
}
