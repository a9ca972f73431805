package main

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/compare/peers/internal/race"
)

// A treebank is a grammar and some sentences, with their log probabilities.
type treebank struct {
	*lab
	grammar, input string
	long           bool
	best, inside   []float64
}

// treebankEvents set whole runs of the command against treebank.cc, and the searches
// against the chart.
func (l *lab) treebankEvents() (events []event) {
	for _, name := range []string{"plain", "parent"} {
		for _, set := range []string{"dev", "test", "long"} {
			add := func(kind string, field func(treebank) race.Race) {
				events = append(events, event{fmt.Sprintf("Treebank%s/grammar=%s/set=%s", kind, name, set), func(ctx context.Context) (race.Race, error) {
					t, err := l.newTreebank(ctx, name, set)
					if err != nil {
						return race.Race{}, err
					}
					return field(t), nil
				}})
			}
			add("Best", treebank.bestTrees)
			if add("Inside", treebank.insideSums); set != "long" {
				add("Search", treebank.searches)
			}
		}
	}
	return events
}

func (l *lab) newTreebank(ctx context.Context, name, set string) (treebank, error) {
	const folder = "corpus/treebank/"
	t := treebank{lab: l, grammar: l.data(folder + name + ".pcfg"), input: l.data(folder + set + ".unk.txt"), long: set == "long"}
	rows, err := readTable(l.data(folder+set+".expected.tsv"), 4)
	if err != nil {
		return t, err
	}
	for _, row := range rows {
		var best, inside float64
		if _, err := fmt.Sscan(row[2]+" "+row[3], &best, &inside); err != nil {
			return t, fmt.Errorf("%s.expected.tsv: %w", set, err)
		}
		if strings.TrimSuffix(row[0], ".pcfg") == name {
			t.best, t.inside = append(t.best, best), append(t.inside, inside)
		}
	}
	build := exec.CommandContext(ctx, "c++", "-O3", "-march=native", "-std=c++17", "-o", l.own("treebank"), l.data("workloads/treebank.cc"))
	if output, err := build.CombinedOutput(); err != nil {
		return t, fmt.Errorf("%s: %w\n%s", build, err, output)
	}
	return t, nil
}

func sameLogProb(got, want float64) error {
	if math.Abs(got-want) < 1e-5 {
		return nil
	}
	return same("the log probability", got, want)
}

func (t treebank) ours(name string, threads int, right check, command string, flags ...string) *race.Rival {
	return t.valiant(name, threads, right, slices.Concat([]string{command, t.grammar, "-i", t.input, "--json"}, flags)...)
}

// theirs checks one column of the baseline's output.
func (t treebank) theirs(column int, want []float64, args ...string) *race.Rival {
	return t.processWith(hugePages, "treebank.cc", func(output []byte) error {
		fields := strings.Fields(string(output))
		err := same("the number of fields", len(fields), 3*len(want))
		for i := 0; i < len(want) && err == nil; i++ {
			var got float64
			if got, err = strconv.ParseFloat(fields[3*i+column], 64); err == nil {
				err = sameLogProb(got, want[i])
			}
		}
		return err
	}, append([]string{t.own("treebank"), t.grammar, t.input}, args...)...)
}

func (t treebank) bestTrees() race.Race {
	one, two := t.ours("valiant", 1, bestParses(t.best), "parse"), t.ours("two-threads", 2, bestParses(t.best), "parse")
	theirs, goal, threadsGoal := t.theirs(1, t.best, "v"), 2.0, 1.7
	if t.long {
		goal, threadsGoal = 1, 0
	}
	return race.Race{
		Rivals:  []*race.Rival{one, two, theirs},
		Targets: []race.Target{race.Speed(race.Team{one}, race.Team{theirs}, goal), race.Speed(race.Team{two}, race.Team{one}, threadsGoal)},
	}
}

// insideSums runs the baseline in its only mode with sums, which finds best scores too.
func (t treebank) insideSums() race.Race {
	right := answers(len(t.inside), func(input int, got answer) error { return sameLogProb(got.LogProb, t.inside[input]) })
	ours, theirs := t.ours("valiant", 1, right, "count", "--probability-only"), t.theirs(2, t.inside)
	return race.Race{Rivals: []*race.Rival{ours, theirs}, Targets: []race.Target{race.Speed(race.Team{ours}, race.Team{theirs}, 1)}}
}

// searches run without --json, under which the chart would take time to count its items.
func (t treebank) searches() (r race.Race) {
	rival := func(method string, misses int) *race.Rival {
		return t.valiant(method, 1, t.mostlyBest(misses), "parse", t.grammar, "-i", t.input, "--search", method)
	}
	r.Rivals = []*race.Rival{rival("chart", 0), rival("agenda", 0), rival("astar", 0), rival("coarse-to-fine", len(t.best)/20)}
	for _, search := range r.Rivals[1:] {
		r.Targets = append(r.Targets, race.Ratio(race.Team{search}, r.Rivals[:1]))
	}
	return r
}

// mostlyBest checks for a tree on every line, and that only so many are not the best.
func (t treebank) mostlyBest(allowed int) check {
	return func(output []byte) error {
		lines, misses := strings.Split(strings.TrimSpace(string(output)), "\n"), 0
		if err := same("the number of lines", len(lines), len(t.best)); err != nil {
			return err
		}
		for i, line := range lines {
			_, score, _ := strings.Cut(line, " logprob=")
			got, err := strconv.ParseFloat(score, 64)
			if err != nil || got > t.best[i]+1e-5 {
				return fmt.Errorf("input %d has the best score %v: %s", i+1, t.best[i], line)
			}
			if sameLogProb(got, t.best[i]) != nil {
				misses++
			}
		}
		if misses > allowed {
			return fmt.Errorf("%d trees are not the best", misses)
		}
		return nil
	}
}
