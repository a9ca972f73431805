// Package external runs another program as an engine.
package external

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// Name is the name of every external engine.
const Name = "external"

// An Engine starts a program once for each chart.
type Engine struct {
	command string
	words   []string
}

// New checks that the command names a program.
func New(command string) (*Engine, error) {
	words, err := splitCommand(command)
	if err == nil {
		_, err = exec.LookPath(words[0])
	}
	if err != nil {
		return nil, fmt.Errorf("external command %q: %w", command, err)
	}
	return &Engine{command, words}, nil
}

// Name implements [chart.Engine].
func (*Engine) Name() string { return Name }

// Fill implements [chart.Engine].
func (e *Engine) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	c, _, err := e.FillTimed(ctx, g, tokens, opts)
	return c, err
}

// FillTimed also returns the time that the program says it took. That is 0 if
// it does not say, and the caller can then only time the whole call.
func (e *Engine) FillTimed(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, time.Duration, error) {
	if err := opts.Check(g, tokens); err != nil {
		return nil, 0, err
	}
	if len(tokens) == 0 { // there is no cell to ask for
		return chart.NewBuilder(g, tokens).Chart(), 0, ctx.Err()
	}
	request := newRequest(g)
	path, err := saveGrammar(request.grammarText())
	if err != nil {
		return nil, 0, fmt.Errorf("saving the grammar for the external command: %w", err)
	}
	defer func() { _ = os.Remove(path) }() // at worst a small temporary file stays
	answer := newAnswer(request, tokens, opts.MaxMemory)
	if err := e.run(ctx, path, request.inputText(tokens), answer); err != nil {
		return nil, 0, fmt.Errorf("external command %q: %w", e.command, err)
	}
	return answer.chart, answer.took, nil
}

func saveGrammar(text string) (path string, err error) {
	file, err := os.CreateTemp("", "valiant-*.cfg")
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// grace is how long a program may take to end once its output is known to be
// bad, and its children to close its pipes once it has ended.
const grace = time.Second

func (e *Engine) run(ctx context.Context, grammarPath, input string, answer *answer) error {
	running, kill := context.WithCancel(ctx)
	defer kill()
	cmd := exec.CommandContext(running, e.words[0], e.words[1:]...)
	cmd.Args = append(cmd.Args, grammarPath)
	var stderr tail
	cmd.Stdin, cmd.Stderr, cmd.WaitDelay = strings.NewReader(input), &stderr, grace
	killWithChildren(cmd)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	// A child that outlives the program could keep the pipe open for ever.
	defer context.AfterFunc(running, func() { _ = stdout.Close() })()
	readErr := answer.read(stdout)
	if readErr != nil {
		defer time.AfterFunc(grace, kill).Stop()
	}
	waitErr := cmd.Wait()

	var exit *exec.ExitError
	rejected := errors.As(waitErr, &exit) && exit.ExitCode() == 1 && readErr == nil
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("stopped before it finished: %w", ctx.Err())
	case waitErr != nil && !rejected && !errors.Is(waitErr, exec.ErrWaitDelay) && running.Err() == nil:
		return fmt.Errorf("%w%s", waitErr, stderr.note())
	case readErr != nil:
		return fmt.Errorf("%w%s", readErr, stderr.note())
	}
	return nil
}

// A tail keeps the end of what is written to it, where the cause of a crash is.
type tail struct{ text []byte }

const tailBytes = 1000

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-tailBytes):]
	return len(p), nil
}

func (t *tail) note() string {
	text := strings.TrimSpace(strings.ToValidUTF8(string(t.text), ""))
	if text == "" {
		return ""
	}
	return "; its standard error ends:\n" + text
}
