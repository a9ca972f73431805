package main

import (
	"context"
	"fmt"
	"os/exec"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/compare/peers/internal/race"
)

// An analysis is a published query on the graph of a program.
type analysis struct {
	graph, grammar, start string
	inverse               string // "yes" if the query needs the reverse edges
	pairs                 int64
}

// analysisEvents set the command against worklist.c on the graphs of programs.
func (l *lab) analysisEvents() (events []event, err error) {
	rows, err := readTable(l.data("corpus/analysis/expected.tsv"), 6)
	for _, row := range rows {
		pairs, err := strconv.ParseInt(row[4], 10, 64)
		if err != nil {
			return nil, err
		}
		a := analysis{row[0], row[1], row[2], row[3], pairs}
		name := fmt.Sprintf("Analysis/graph=%s/query=%s/start=%s", strings.ReplaceAll(a.graph, "/", "-"), path.Base(a.grammar), a.start)
		events = append(events, event{name, func(ctx context.Context) (race.Race, error) { return l.analyse(ctx, a) }})
	}
	return events, err
}

// analyse times whole processes. The rival gets its files unpacked and with the
// indices and inverse edges written out, which is not timed. We get the files as
// published, but for the taint grammars, which have a notation of their own.
func (l *lab) analyse(ctx context.Context, a analysis) (race.Race, error) {
	graph, grammar := l.data("corpus/analysis/"+a.graph), l.data("corpus/analysis/"+a.grammar)
	worklist, expanded := l.own("worklist"), l.own("expanded")
	for _, args := range [][]string{
		{"cc", "-O3", "-march=native", "-o", worklist, l.data("workloads/worklist.c")},
		{l.python, l.data("workloads/expand.py"), graph, grammar, a.start, a.inverse, expanded},
	} {
		if output, err := exec.CommandContext(ctx, args[0], args[1:]...).CombinedOutput(); err != nil {
			return race.Race{}, fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, output)
		}
	}
	if strings.Contains(a.grammar, ".grammar") {
		grammar = expanded + ".cfg"
	}
	args := []string{"paths", grammar, graph, "--count"}
	if a.inverse == "yes" {
		args = append(args, "--inverse")
	}
	ours := race.Team{l.valiant("valiant", 1, count(a.pairs), args...)}
	theirs := race.Team{l.process("worklist.c", 1, count(a.pairs), worklist, expanded+".rules", expanded+".graph", a.start)}
	goal := 0.0
	if a.pairs > 1e6 { // the smaller ones end before a process has well begun
		goal = 3
	}
	return race.Race{Rivals: slices.Concat(ours, theirs), Targets: []race.Target{race.Speed(ours, theirs, goal), race.Memory(ours[0], 2<<30)}}, nil
}
