package forest

import (
	"context"
	"errors"
	"fmt"
	"sort"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
)

// A stepCounter measures work without a clock: a meter asks its context for an
// error once in a fixed number of steps.
type stepCounter struct {
	context.Context
	checks int
}

func (c *stepCounter) Err() error { c.checks++; return nil }

func workOf(t *testing.T, c *chart.Chart, call func(context.Context, *Forest) error) int {
	t.Helper()
	counter := &stepCounter{Context: t.Context()}
	if err := call(counter, New(c, Options{Threads: 1})); err != nil {
		t.Fatal(err)
	}
	return counter.checks
}

func listTrees(limit int) func(context.Context, *Forest) error {
	return func(ctx context.Context, f *Forest) error {
		seen := 0
		for _, err := range f.Trees(ctx) {
			if seen++; err != nil || seen == limit {
				return err
			}
		}
		return nil
	}
}

func listWays(ctx context.Context, f *Forest) error {
	for _, err := range f.Ways(ctx, chart.Item{To: f.Chart().Len()}) {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestWorkIsLinearInTheRulesOfOneHead(t *testing.T) {
	for name, c := range map[string]struct {
		first, each, text string
		call              func(context.Context, *Forest) error
	}{
		"cycle":          {"", "S -> A#; A# -> S | 'a';", "a", listTrees(3)},
		"weighted cycle": {"", "S -> A# [0.0001]; A# -> S [0.5] | 'a' [0.5];", "a", listTrees(3)},
		"every tree":     {"", "S -> A#; A# -> 'a';", "a", listTrees(0)},
		"empty trees":    {"", "S -> A#; A# ->;", "", listTrees(0)},
		"unusable rules": {"S -> X Y; Y -> 'b';", "X -> A#; A# -> 'a'; Y -> A# 'b';", "ab", listTrees(0)},
		"ways":           {"", "S -> 'a' A#; A# -> 'a';", "aa", listWays},
	} {
		work := func(rules int) int {
			var text strings.Builder
			for i := range rules {
				text.WriteString(strings.ReplaceAll(c.each, "#", fmt.Sprint(i)))
			}
			return workOf(t, forestOf(t, parse(t, c.first+text.String()), c.text).Chart(), c.call)
		}
		if small, large := work(250), work(2000); large > 12*small {
			t.Errorf("%s: 8 times the rules take the work from %d to %d", name, small, large)
		}
	}
}

func TestDenseForestIsRefusedEarly(t *testing.T) {
	g := corpusGrammar(t, "rna/g6.cfg")
	c := chartOf(t, g, tokensOf(t, g, corpusBases(t, "ssu_ecoli")[:200]))
	mark := func(limit int) (work int, err error) {
		counter := &stepCounter{Context: t.Context()}
		_, err = New(c, Options{MaxMemory: int64(limit)}).used(counter)
		return counter.checks, err
	}
	const step = 1 << 18
	needed := step * sort.Search(32, func(i int) bool { _, err := mark(i*step + 1); return err == nil })
	late, _ := mark(needed / 2)
	setFor(t, &denseMarks, 8)
	if _, err := mark(needed + 1); err != nil {
		t.Errorf("the forecast refuses a forest that fits: %v", err)
	}
	early, err := mark(needed / 2)
	if _, refused := errors.AsType[*chart.LimitError](err); !refused || early > late*2/3 {
		t.Errorf("got %v after %d steps, and %d without a forecast", err, early, late)
	}
	t.Log(needed, early, late)
}
