package external

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

const goodOutput = `{"accepted": true, "extra": {"a": [1]}, "seconds": 0.25, "cells": [
	{"from": 0, "to": 2, "symbols": ["S"]}, {"to": 1, "from": 0, "symbols": ["A", "A"]}, {"from": 1, "to": 2, "symbols": []}]}`

// TestMain lets the test binary play the external program.
func TestMain(m *testing.M) {
	if len(os.Args) < 3 || os.Args[1] != "play" {
		m.Run()
		return
	}
	switch os.Args[2] {
	case "echo":
		text, _ := os.ReadFile(os.Args[len(os.Args)-1])
		input, _ := io.ReadAll(os.Stdin)
		fmt.Fprintf(os.Stderr, "%q\n%s%s", os.Args[3:len(os.Args)-1], text, input)
	case "good":
		fmt.Println(goodOutput)
	case "reject":
		fmt.Println(`{"cells": null}`)
		os.Exit(1)
	case "crash":
		fmt.Println(goodOutput)
		fmt.Fprintln(os.Stderr, strings.Repeat("noise\n", 10000), "out of luck")
		os.Exit(3)
	case "babble":
		for {
			fmt.Println("y")
		}
	case "hang":
		time.Sleep(time.Minute)
	case "hang-in-child":
		child := exec.Command(os.Args[0], "play", "hang")
		child.Stdout = os.Stdout
		_ = child.Run()
	}
}

func smallCase(t testing.TB) (*grammar.Grammar, []grammar.Token) {
	t.Helper()
	g, err := grammar.Parse("S -> A 'b'\nA -> 'a' |")
	if err != nil {
		t.Fatal(err)
	}
	return g, g.Tokens([]string{"a", "b"})
}

func player(t *testing.T, args string) *Engine {
	t.Helper()
	engine, err := New(`"` + os.Args[0] + `" play ` + args)
	if err != nil {
		t.Fatal(err)
	}
	return engine
}

func TestAnswers(t *testing.T) {
	g, tokens := smallCase(t)
	c, took, err := player(t, "good").FillTimed(t.Context(), g, tokens, chart.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := []chart.Item{{Symbol: 1, From: 0, To: 1}, {Symbol: 0, From: 0, To: 2}}
	if got := slices.Collect(c.All()); !slices.Equal(got, want) || took != time.Second/4 {
		t.Errorf("items %v in %v", got, took)
	}
	if c, err := player(t, "reject").Fill(t.Context(), g, tokens, chart.Options{}); err != nil || c.Items() != 0 {
		t.Errorf("exit status 1 with a chart: %v", err)
	}
	var limit *chart.LimitError
	if _, err := player(t, "good").Fill(t.Context(), g, tokens, chart.Options{MaxMemory: 1000}); !errors.As(err, &limit) {
		t.Errorf("past the memory limit: %v", err)
	}
}

func TestProgramGetsPlainText(t *testing.T) {
	var b grammar.Builder
	odd, start := b.Nonterminal("noun phrase"), b.Nonterminal("N_0")
	b.Add(odd, b.Terminal("$(true)"), b.Terminal("it's"), b.Terminal("t_1"))
	b.Add(start, odd, b.Terminal("two words"))
	b.Add(start)
	b.SetStart(start)
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	_, err = player(t, `echo 'a b' "$HOME"`).Fill(t.Context(), g, []grammar.Token{0, 1, grammar.Unknown, 3}, chart.Options{})
	const want = `it printed nothing; its standard error ends:
["a b" "$HOME"]
N_0 -> NN_0 'tt_3'
N_0 ->
NN_0 -> '$(true)' 'tt_1' 't_1'
$(true) tt_1 ? tt_3`
	if err == nil || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}

func TestMisbehavingPrograms(t *testing.T) {
	g, tokens := smallCase(t)
	for role, want := range map[string]string{"crash": "out of luck", "babble": "expected one JSON object"} {
		if _, err := player(t, role).Fill(t.Context(), g, tokens, chart.Options{}); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 2000 {
			t.Errorf("%s: %v", role, err)
		}
	}
	for _, role := range []string{"hang", "hang-in-child"} {
		ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		if _, err := player(t, role).Fill(ctx, g, tokens, chart.Options{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", role, err)
		}
		cancel()
	}
}

func TestBadCommands(t *testing.T) {
	for command, want := range map[string]string{
		" ": "it is empty", "prog 'open": "never closed", "prog | tee": "no shell", "./no-such-program": "no-such-program",
	} {
		if _, err := New(command); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", command, err)
		}
	}
}

func TestBadOutput(t *testing.T) {
	g, tokens := smallCase(t)
	for output, want := range map[string]string{
		"":                                  "it printed nothing",
		"accepted\n":                        "expected one JSON object",
		"[]":                                "expected one JSON object",
		"{}":                                `no field "cells"`,
		`{"cells": 3}`:                      "expected a list",
		`{"cells": [`:                       "ends too early",
		`{"cells": []} {"cells": []}`:       "more after",
		`{"cells": [[0, 1, "A"]]}`:          "cell 1: expected a cell",
		`{"cells": [{"to": 1}]}`:            "cell 1: expected a cell",
		`{"cells": [{"from": 0, "to": 1}]}`: "cell 1: expected a cell",
		`{"cells": [], "accepted": true}`:   "says otherwise",
		`{"cells": [], "seconds": -1}`:      `"seconds" is -1`,
		`{"` + strings.Repeat("x", 17<<20):  "longer than",
		`{"cells": [{"from": 1, "to": 1, "symbols": []}]}`:    "span 1-1",
		`{"cells": [{"from": 1, "to": 3, "symbols": []}]}`:    "span 1-3",
		`{"cells": [{"from": 0, "to": 1, "symbols": ["a"]}]}`: `"a" is not a nonterminal`,
	} {
		if err := newAnswer(newRequest(g), tokens, 0).read(strings.NewReader(output)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: error %v, want %q", output, err, want)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	g, tokens := smallCase(f)
	f.Add(goodOutput, uint8(1))
	f.Add("\ufeff"+`{"cells": [{"from": 63, "to": 130, "symbols": ["S"]}]}`, uint8(70))
	f.Fuzz(func(t *testing.T, output string, repeats uint8) {
		a := newAnswer(newRequest(g), slices.Repeat(tokens, int(repeats)), 0)
		if a.read(strings.NewReader(output)) != nil {
			return
		}
		for item := range a.chart.All() {
			if item.From >= item.To || item.To > a.chart.Len() || int(item.Symbol) >= len(g.Nonterminals()) {
				t.Fatalf("item %v", item)
			}
		}
	})
}
