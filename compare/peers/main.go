// Peers times valiant beside other programs and libraries, checks each answer,
// and prints the samples in Go benchmark format, then a Markdown table of ratios.
// From the root of the checkout:
//
//	go run -C compare/peers . | tee peers.txt
//
// It is a module of its own because it needs cgo. See docs/peers.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/valiant/valiant/compare/peers/internal/race"
)

// An event is a race that is set up only if it is chosen.
type event struct {
	name    string
	prepare func(context.Context) (race.Race, error)
}

func main() {
	var (
		l     lab
		rules race.Rules
	)
	pattern := flag.String("run", "", "run only the benchmarks whose names match this `regexp`")
	list := flag.Bool("list", false, "print the names of the benchmarks, and run none")
	flag.IntVar(&rules.Samples, "count", 6, "samples of each rival")
	flag.DurationVar(&rules.Sample, "sample", 50*time.Millisecond, "repeat quicker work for this long in each sample")
	flag.DurationVar(&rules.Budget, "budget", 5*time.Second, "start no more samples of a rival that has used this much")
	flag.DurationVar(&rules.Cap, "cap", 30*time.Second, "stop a rival's first run after this long")
	flag.IntVar(&l.n, "n", 8192, "the `size` that the lengths of generated inputs and the sides of matrices scale with")
	flag.StringVar(&l.shared, "shared", "../../../shared", "the `folder` that holds workloads and corpus, from compare/peers")
	flag.StringVar(&l.python, "python", "/usr/bin/python3", "the `interpreter` that has NLTK and Lark")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, &l, rules, *pattern, *list)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, l *lab, rules race.Rules, pattern string, list bool) error {
	chosen, err := regexp.Compile(pattern)
	switch {
	case err != nil:
		return fmt.Errorf("-run: %w", err)
	case flag.NArg() > 0:
		return fmt.Errorf("unexpected argument %q: choose benchmarks with -run", flag.Arg(0))
	case rules.Samples < 1 || rules.Cap <= 0:
		return errors.New("-count and -cap must be positive")
	case l.n < 128 || l.n%128 != 0:
		return fmt.Errorf("-n %d: the size must be a positive multiple of 128", l.n)
	}
	queries, err := l.queryEvents()
	if err != nil {
		return fmt.Errorf("%w; -shared names the folder of test data", err)
	}
	events := slices.Concat(l.workloadEvents(), l.productEvents(), l.grammarEvents(), l.weightedEvents(), l.treebankEvents(), l.searchEvents(), queries)
	events = slices.DeleteFunc(events, func(e event) bool { return !chosen.MatchString(e.name) })
	if len(events) == 0 {
		return fmt.Errorf("no benchmark matches %q: -list prints their names", pattern)
	}
	if list {
		for _, e := range events {
			fmt.Println(e.name)
		}
		return nil
	}
	defer l.close()
	if err := l.open(ctx); err != nil {
		return err
	}
	l.describe(ctx)
	runtime.GOMAXPROCS(1) // our garbage collector gets no core that the peers lack
	return l.runEvents(ctx, events, rules)
}

// runEvents goes on after a failure, and prints what it has when interrupted.
func (l *lab) runEvents(ctx context.Context, events []event, rules race.Rules) error {
	samples, table := benchfmt.NewWriter(os.Stdout), race.Header
	var failures []error
	for number, e := range events {
		fmt.Fprintf(os.Stderr, "[%d/%d] %s\n", number+1, len(events), e.name)
		r, err := e.prepare(ctx)
		if err == nil {
			err = r.Run(ctx, e.name, rules, samples)
		}
		for _, free := range l.afterRace {
			free()
		}
		l.afterRace = nil
		if ctx.Err() != nil {
			failures = append(failures, errors.New("interrupted"))
			break
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", e.name, err))
			table += race.FailedRow(e.name)
		} else {
			table += r.Rows(e.name, os.Stderr)
		}
	}
	_, err := fmt.Print("\n", table)
	return errors.Join(append(failures, err)...)
}
