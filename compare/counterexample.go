package compare

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/crosscheck"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// A Counterexample is a grammar, an input and options on which an engine went
// wrong. Its JSON form is the stored format, which [ReadCounterexample] reads.
type Counterexample struct {
	engine  string
	search  bool // the engine is a weighted one
	tuning  crosscheck.Tuning
	grammar *grammar.Grammar
	tokens  []grammar.Token
	fault   crosscheck.Fault
}

func newCounterexample(f crosscheck.Finding) *Counterexample {
	return &Counterexample{f.Name(), f.Search != nil, f.Tuning, f.Grammar, f.Tokens, *f.Fault}
}

// Engine returns the name of the engine that went wrong.
func (c *Counterexample) Engine() string { return c.engine }

// Grammar returns the grammar.
func (c *Counterexample) Grammar() *grammar.Grammar { return c.grammar }

// Tokens returns the input. The caller must not change it.
func (c *Counterexample) Tokens() []grammar.Token { return c.tokens }

// String describes the case in several lines, with the first cell that differs.
func (c *Counterexample) String() string {
	var text strings.Builder
	who := c.engine
	if tuning := c.tuning.String(); tuning != "" {
		who += " (" + tuning + ")"
	}
	switch c.fault.Kind {
	case crosscheck.Difference:
		fmt.Fprintf(&text, "%s disagrees with the referee.\n", who)
	case crosscheck.WrongAnswer:
		fmt.Fprintf(&text, "%s disagrees with the referee: %s.\n", who, c.fault.Message)
	default:
		fmt.Fprintf(&text, "%s failed: %s\n", who, c.fault.Message)
	}
	text.WriteString("grammar:\n")
	for line := range strings.Lines(c.grammar.String()) {
		text.WriteString("  " + line)
	}
	fmt.Fprintf(&text, "input of length %d:\n  %s\n", len(c.tokens), showWords(crosscheck.Words(c.grammar, c.tokens)))
	if c.fault.Kind == crosscheck.Difference {
		fmt.Fprintf(&text, "first differing cell, %d-%d:\n  expected {%s}\n  got      {%s}\n",
			c.fault.From, c.fault.To, showWords(c.fault.Want), showWords(c.fault.Got))
	}
	return text.String() + c.fault.Stack
}

// showWords joins words, quoting those that would not show as one.
func showWords(words []string) string {
	shown := make([]string, len(words))
	for i, word := range words {
		if shown[i] = strconv.Quote(word); word != "" && shown[i] == `"`+word+`"` && !strings.Contains(word, " ") {
			shown[i] = word
		}
	}
	return strings.Join(shown, " ")
}

// Replay runs the case again, on the engine of its name among opts.Engines and
// within the limits of opts. It returns what goes wrong now, or nil.
func (c *Counterexample) Replay(ctx context.Context, opts CheckOptions) (*Counterexample, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	trial := crosscheck.Trial{Tuning: c.tuning, Grammar: c.grammar, Tokens: c.tokens}
	engines := opts.engines()
	searches := crosscheck.Searches(engines)
	engine := slices.IndexFunc(engines, func(e chart.Engine) bool { return e.Name() == c.engine })
	search := slices.IndexFunc(searches, func(s crosscheck.Search) bool {
		return s.Name == c.engine && slices.Contains(s.Measures, c.tuning.Measure)
	})
	switch {
	case c.search && search >= 0:
		trial.Search = &searches[search]
	case !c.search && engine >= 0:
		trial.Engine = engines[engine]
	default:
		return nil, fmt.Errorf("the counterexample is for the engine %q, which is not among those to check", c.engine)
	}
	if _, err := c.tuning.ISA.Resolve(); err != nil {
		return nil, err
	}
	fault, err := opts.limits(1).Judge(ctx, trial)
	if fault == nil {
		return nil, err
	}
	return newCounterexample(crosscheck.Finding{Trial: trial, Fault: fault}), nil
}

const (
	// A case that needs none of the fields of version 2 is stored as version 1.
	counterexampleVersion  = 2
	maxCounterexampleBytes = 2 * grammar.MaxBytes
)

// counterexampleJSON is the stored format.
type counterexampleJSON struct {
	Version int    `json:"version"`
	Engine  string `json:"engine"`
	Kernel  string `json:"kernel"`
	ISA     string `json:"isa"`
	Leaf    int    `json:"leaf"`
	Threads int    `json:"threads"`
	Counted bool   `json:"counted,omitempty"`
	Traced  bool   `json:"traced,omitempty"`

	// From version 2.
	NoShortcuts bool               `json:"no_shortcuts,omitempty"`
	Pruned      bool               `json:"pruned,omitempty"`
	Weighted    bool               `json:"weighted,omitempty"` // of the engine
	Measure     crosscheck.Measure `json:"measure,omitempty"`

	Grammar []string `json:"grammar"` // by line
	Input   []string `json:"input"`

	Fault   crosscheck.FaultKind `json:"fault"`
	Message string               `json:"message,omitempty"`
	Cell    *wrongCellJSON       `json:"cell,omitempty"`
}

type wrongCellJSON struct {
	From     int      `json:"from"`
	To       int      `json:"to"`
	Expected []string `json:"expected"`
	Got      []string `json:"got"`
}

// MarshalJSON returns the stored format.
func (c *Counterexample) MarshalJSON() ([]byte, error) {
	t := c.tuning
	stored := counterexampleJSON{
		Version: 1, Engine: c.engine, NoShortcuts: t.NoShortcuts, Pruned: t.Pruned, Weighted: c.search, Measure: t.Measure,
		Kernel: t.Kernel.String(), ISA: t.ISA.String(), Leaf: t.Leaf, Threads: t.Threads, Counted: t.Counted, Traced: t.Traced,
		Grammar: strings.Split(strings.TrimSuffix(c.grammar.String(), "\n"), "\n"),
		Input:   crosscheck.Words(c.grammar, c.tokens),
		Fault:   c.fault.Kind, Message: c.fault.Message,
	}
	if t.NoShortcuts || t.Pruned || t.Measure != "" {
		stored.Version = counterexampleVersion
	}
	if c.fault.Kind == crosscheck.Difference {
		stored.Cell = &wrongCellJSON{c.fault.From, c.fault.To, c.fault.Want, c.fault.Got}
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // every rule has an arrow
	err := encoder.Encode(stored)
	return []byte(strings.TrimSpace(text.String())), err
}

// ReadCounterexample reads the stored format.
func ReadCounterexample(r io.Reader) (*Counterexample, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxCounterexampleBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxCounterexampleBytes {
		return nil, fmt.Errorf("not a counterexample: it is larger than %d MiB", maxCounterexampleBytes>>20)
	}
	text, _, err := textio.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("not a counterexample: %w", err)
	}
	var stored counterexampleJSON
	err = json.Unmarshal([]byte(text), &stored)
	var syntax *json.SyntaxError
	var wrongType *json.UnmarshalTypeError
	switch {
	case stored.Version > counterexampleVersion:
		return nil, fmt.Errorf("the counterexample has version %d, and this program reads versions 1 to %d", stored.Version, counterexampleVersion)
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("not a counterexample: line %d: %w", 1+strings.Count(text[:max(syntax.Offset-1, 0)], "\n"), err)
	case errors.As(err, &wrongType) && wrongType.Field != "":
		return nil, fmt.Errorf("not a counterexample: %q holds an unexpected %s", wrongType.Field, wrongType.Value)
	case err != nil:
		return nil, errors.New("not a counterexample: it is not a JSON object")
	case stored.Version < 1 || stored.Engine == "" || stored.Grammar == nil || stored.Input == nil:
		return nil, errors.New(`not a counterexample: it needs the fields "version", "engine", "grammar" and "input"`)
	}
	return stored.counterexample()
}

func (s counterexampleJSON) counterexample() (*Counterexample, error) {
	kernel, kernelErr := boolmat.ParseKernel(cmp.Or(s.Kernel, boolmat.Auto.String()))
	isa, isaErr := boolmat.ParseISA(cmp.Or(s.ISA, boolmat.Native.String()))
	if err := cmp.Or(kernelErr, isaErr); err != nil {
		return nil, err
	}
	if s.Leaf < 0 || s.Threads < 0 {
		return nil, fmt.Errorf(`"leaf" %d and "threads" %d must not be negative`, s.Leaf, s.Threads)
	}
	g, err := grammar.Parse(strings.Join(s.Grammar, "\n"))
	if err != nil {
		return nil, fmt.Errorf(`in "grammar": %w`, err)
	}
	if (s.Weighted || s.Measure != "") && (!slices.Contains(crosscheck.Measures(), s.Measure) || !g.Weighted()) {
		return nil, fmt.Errorf(`"measure" is %q: it must be one of %q, and "grammar" must have weights`, s.Measure, crosscheck.Measures())
	}
	fault := crosscheck.Fault{Kind: s.Fault, Message: s.Message}
	if s.Cell != nil {
		fault.From, fault.To, fault.Want, fault.Got = s.Cell.From, s.Cell.To, s.Cell.Expected, s.Cell.Got
	}
	tuning := crosscheck.Tuning{Kernel: kernel, ISA: isa, Leaf: s.Leaf, Threads: s.Threads, Counted: s.Counted, Traced: s.Traced,
		NoShortcuts: s.NoShortcuts, Pruned: s.Pruned, Measure: s.Measure}
	return &Counterexample{s.Engine, s.Weighted, tuning, g, g.Tokens(s.Input), fault}, nil
}
