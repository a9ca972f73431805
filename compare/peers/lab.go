package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/peers/internal/race"
	"github.com/valiant/valiant/grammar"
)

// seed draws every generated input.
const seed = 1

// A lab holds the programs and files of one run.
type lab struct {
	n              int
	shared, python string
	scratch        string
	afterRace      []func() // these free what C allocated
}

func (l *lab) data(name string) string { return filepath.Join(l.shared, name) }
func (l *lab) own(name string) string  { return filepath.Join(l.scratch, name) }

// open builds the programs.
func (l *lab) open(ctx context.Context) (err error) {
	if l.scratch, err = os.MkdirTemp("", "valiant-peers"); err != nil {
		return err
	}
	baseline := func(name string, flags ...string) []string {
		if runtime.GOARCH == "amd64" {
			flags = append(flags, "-mprefer-vector-width=512")
		}
		return append([]string{"cc", "-O3", "-march=native", "-o", l.own(name), l.data("workloads/" + name + ".c")}, flags...)
	}
	for _, args := range [][]string{
		{"env", "GOWORK=off", "CGO_ENABLED=0", "go", "build", "-C", "../..", "-o", l.own("valiant"), "./cmd/valiant"},
		{"cc", "-O2", "-o", l.own("launch"), "drivers/launch.c"},
		baseline("baseline"),
		baseline("g6", "-ffast-math", "-lm"),
	} {
		if output, err := exec.CommandContext(ctx, args[0], args[1:]...).CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, output)
		}
	}
	return nil
}

func (l *lab) close() {
	if err := os.RemoveAll(l.scratch); err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
	}
}

// describe prints the configuration lines of the benchmark format.
func (l *lab) describe(ctx context.Context) {
	machine := measure.ThisMachine(ctx, isas()[0])
	fmt.Printf("goos: %s\ngoarch: %s\ncpu: %s\ncores: %d\nisa: %s\ngo: %s\ncommit: %s\nseed: %d\n",
		machine.OS, machine.Arch, machine.CPU, runtime.NumCPU(), machine.ISA, machine.Go, machine.Commit, seed)
	for _, fact := range [][]string{
		{"cc", "cc", "--version"},
		{"m4ri", "dpkg-query", "-Wf", "${Version}", "libm4ri-dev"},
		{"graphblas", "dpkg-query", "-Wf", "${Version}", "libgraphblas-dev"},
		{"marpa", "perl", "-MMarpa::R2", "-e", "print $Marpa::R2::VERSION"},
		{"nltk", l.python, "-c", "import nltk; print(nltk.__version__)"},
		{"lark", l.python, "-c", "import lark; print(lark.__version__)"},
	} {
		if output, err := exec.CommandContext(ctx, fact[1], fact[2:]...).Output(); err == nil {
			line, _, _ := strings.Cut(string(output), "\n")
			fmt.Printf("%s: %s\n", fact[0], line)
		}
	}
	fmt.Println()
}

// isas returns the instruction sets of this processor, the best first.
func isas() []boolmat.ISA {
	sets := slices.Clone(boolmat.ISAs())
	slices.Reverse(sets)
	return sets
}

// write makes a file in the scratch folder and returns its path.
func (l *lab) write(name, text string) (string, error) {
	return l.own(name), os.WriteFile(l.own(name), []byte(text), 0o600)
}

func readGrammar(path string) (*grammar.Grammar, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	source, err := grammar.Read(bytes.NewReader(text), grammar.ReadOptions{Name: path})
	if err != nil {
		return nil, err
	}
	return source.Grammar, nil
}

// readTable returns the rows of a tab-separated file, without its header.
func readTable(path string, columns int) (rows [][]string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	for number, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		if rows = append(rows, strings.Split(line, "\t")); len(rows[number]) != columns {
			return nil, fmt.Errorf("%s:%d: expected %d columns", path, number+2, columns)
		}
	}
	return rows, nil
}

// A check returns an error unless a program's output is the right answer.
type check func(output []byte) error

// valiant is a whole run of the command.
func (l *lab) valiant(name string, threads int, right check, args ...string) *race.Rival {
	command := slices.Concat([]string{l.own("valiant")}, args, []string{"--threads", fmt.Sprint(threads)})
	return l.process(name, threads, right, command...)
}

// process is a whole run of a program.
func (l *lab) process(name string, threads int, right check, command ...string) *race.Rival {
	return l.processWith(fmt.Sprint("GOMAXPROCS=", threads), name, right, command...)
}

// processWith is a whole run with one more setting in its environment.
func (l *lab) processWith(setting, name string, right check, command ...string) *race.Rival {
	return &race.Rival{Name: name, Run: func(ctx context.Context) (cost race.Cost, err error) {
		// Files, not pipes: nothing else needs to run while the program does.
		var files [3]*os.File
		names := [...]string{l.own("stdout"), l.own("stderr"), l.own("cost")}
		for i, name := range names {
			if files[i], err = os.Create(name); err != nil {
				return cost, err
			}
			defer func() { _ = files[i].Close() }()
		}
		cmd := exec.CommandContext(ctx, l.own("launch"), command...)
		cmd.Env = append(os.Environ(), setting)
		cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = files[0], files[1], files[2:]
		failure := cmd.Run()
		if failure != nil && ctx.Err() != nil {
			return cost, ctx.Err()
		}
		var texts [3][]byte
		for i, name := range names {
			if texts[i], err = os.ReadFile(name); err != nil {
				return cost, err
			}
		}
		if failure != nil && cmd.ProcessState.ExitCode() != 1 { // 1 is a rejected input
			return cost, fmt.Errorf("%w\n%s", failure, texts[1])
		}
		if err := right(texts[0]); err != nil {
			return cost, fmt.Errorf("wrong answer: %w\n%s", err, texts[1])
		}
		_, err = fmt.Sscan(string(texts[2]), &cost.Time, &cost.Peak)
		return cost, err
	}}
}

// call is work within this process. Only the work is timed, not its check.
func call(name string, work func(context.Context) error, right func() error) *race.Rival {
	return &race.Rival{Name: name, Run: func(ctx context.Context) (race.Cost, error) {
		start := time.Now()
		err := work(ctx)
		cost := race.Cost{Time: time.Since(start)}
		if err != nil {
			return cost, err
		}
		if err := right(); err != nil {
			return cost, fmt.Errorf("wrong answer: %w", err)
		}
		return cost, nil
	}}
}
