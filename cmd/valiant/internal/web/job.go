package web

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/valiant"
)

// maxTokens is the longest sentence that the page takes.
const maxTokens = 10_000

// A question is the body of every call: the page's form, and what one call adds.
type question struct {
	Grammar  string `json:"grammar"`
	Sentence string `json:"sentence"`
	Syntax   string `json:"syntax"`
	Tokens   string `json:"tokens"`
	Start    string `json:"start"`
	Case     string `json:"case"`    // "ignore", or empty
	Weights  string `json:"weights"` // "costs", or empty for probabilities

	From  int `json:"from"` // of the cell to explain
	To    int `json:"to"`
	Leaf  int `json:"leaf"`  // of the animation; 0 to suit the input
	Limit int `json:"limit"` // of trees
}

// A job is a question whose grammar and sentence have been read.
type job struct {
	question
	source  *grammar.Source
	grammar *grammar.Grammar
	input   *input.Input
	// share is half of the request's memory: no task holds more than two
	// things, such as a chart and its forest.
	share int64
}

func newJob(q question, memory int64) (*job, error) {
	syntax, err := grammar.ParseSyntax(cmp.Or(q.Syntax, "auto"))
	if err != nil {
		return nil, err
	}
	mode, err := input.ParseMode(cmp.Or(q.Tokens, "auto"))
	if err != nil {
		return nil, err
	}
	source, err := grammar.Read(strings.NewReader(q.Grammar), grammar.ReadOptions{Syntax: syntax})
	if err != nil {
		return nil, err
	}
	g, err := withStart(source.Grammar, strings.TrimSpace(q.Start))
	if err != nil {
		return nil, err
	}
	in, err := input.NewTokenizer(g, input.Options{Mode: mode, IgnoreCase: q.Case == "ignore", Costs: q.Weights == "costs"}).Split(q.Sentence)
	if err != nil {
		return nil, err
	}
	if len(in.Tokens) > maxTokens {
		return nil, fmt.Errorf("the sentence has %d tokens and the page's limit is %d; the command line takes more", len(in.Tokens), maxTokens)
	}
	return &job{q, source, in.Grammar, in, max(memory/2, 1)}, nil
}

func withStart(g *grammar.Grammar, name string) (*grammar.Grammar, error) {
	if name == "" {
		return g, nil
	}
	for _, spelling := range []string{name, strings.Trim(name, "<>")} {
		if started, ok := g.WithStart(spelling); ok {
			return started, nil
		}
	}
	return nil, fmt.Errorf("the start symbol %q, set under Options, is not a nonterminal of the grammar", name)
}

func (j *job) costs() bool { return j.Weights == "costs" && j.grammar.Weighted() }

// fill returns the chart from the tuned engine.
func (j *job) fill(ctx context.Context) (*chart.Chart, error) {
	return valiant.Engine{}.Fill(ctx, j.grammar, j.input.Tokens, chart.Options{Threads: 1, MaxMemory: j.share})
}
