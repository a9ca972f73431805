package compare

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/plan"
	"github.com/valiant/valiant/compare/internal/report"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// A Study says what to measure. The zero value is the quick preset, and each
// field that is left empty takes its preset's value.
type Study struct {
	Preset string // "quick" or "full"

	// Sweeps are any of "length", "size", "kernel", "leaf", "threads",
	// "product", "density", "operations", "lee", "pruned" and "weighted". The
	// default is all of them; but if a list below is given, it is "length" and that list's own sweep.
	Sweeps []string

	Families  []string   // built-in workloads, such as "mod3"
	Workloads []Workload // your own; with these, no family is there by default

	Algos   []string       // built-in engines, "pure", "one-leaf" and the steps of the ladder
	Engines []chart.Engine // your own, besides those

	Lengths      []int            // of inputs, and sides of matrices
	Nonterminals []int            // for the size sweep
	Kernels      []boolmat.Kernel // for the kernel sweep, and for bare products
	Leaves       []int            // for the leaf sweep; rounded down to powers of two
	Threads      []int            // for the threads sweep; all others use one thread
	Densities    []float64        // for the density sweep, up to 1

	ISA       boolmat.ISA
	MaxMemory int64  // for one call, as in [chart.Options]
	Seed      uint64 // of the inputs
	Samples   int    // of each time; at least 6

	// Budget is the time for the whole study, all shards together. It is spent on
	// short inputs first, and rivals drop out so that it is kept.
	Budget time.Duration
	// Fixed makes the set of measurements independent of the clock: there is
	// no budget and no refinement, and rivals stop at sizes set by the plan.
	Fixed bool

	Shard     Shard
	Overwrite bool // start afresh, whatever samples the folder holds

	// Progress is told between measurements what share of the work is done, from
	// 0 to 1, and what comes next.
	Progress func(done float64, next string)
}

// A Workload is a grammar to time engines on.
type Workload struct {
	Name    string // letters, digits and _.+-
	Grammar *grammar.Grammar
	// Input returns exactly n tokens, the same ones for the same seed. If it is
	// nil, inputs are random sentences of the grammar.
	Input func(n int, seed uint64) []grammar.Token
	// Inputs, if not nil, take the place of Input and of the study's lengths. Only
	// their tokens are needed. The time for a length is the mean over its inputs.
	Inputs []*input.Input
	// Copies adds the pruned sweep, on the longest of Inputs repeated so many times.
	Copies []int
}

// Errors that [Study.Run] and [Report] wrap.
var (
	// ErrFinished says that the folder already holds all of this study or shard.
	ErrFinished = errFinished()
	// ErrOccupied says that the folder holds samples of something else.
	ErrOccupied = errOccupied()
	// ErrWrongAnswer says that two methods gave different charts or products.
	ErrWrongAnswer = errWrongAnswer()
	// ErrNoStudy says that the folder holds no samples to report on.
	ErrNoStudy = errNoStudy()
)

// These keep the names of internal packages out of the documentation.
func errFinished() error    { return store.ErrFinished }
func errOccupied() error    { return store.ErrOccupied }
func errWrongAnswer() error { return measure.ErrWrongAnswer }
func errNoStudy() error     { return store.ErrNoStudy }

// Check returns the error that [Study.Run] or [Report] would give for these
// settings, this folder and these formats of plots. It writes nothing.
func (s Study) Check(dir string, formats ...string) error {
	_, header, err := s.plan(dir, formats)
	if err != nil {
		return err
	}
	return store.CheckFolder(dir, header, s.Overwrite)
}

func (s Study) plan(dir string, formats []string) (measure.Plan, store.Header, error) {
	if err := s.Shard.check(); err != nil {
		return measure.Plan{}, store.Header{}, err
	}
	work, header, err := plan.Make(s.settings(), s.Shard.Index, max(s.Shard.Count, 1))
	var names []string
	for _, series := range work.Series {
		names = append(append(names, series.Subject), series.Rivals...)
	}
	return work, header, cmp.Or(err, report.Check(dir, formats, names...))
}

// Run measures the study, or its shard, and writes the samples into the folder
// dir as they arrive. If that holds an interrupted run, it resumes.
//
// Run sets GOMAXPROCS and runs the garbage collector around each sample, so
// nothing else should be going on in the process.
func (s Study) Run(ctx context.Context, dir string) error {
	work, header, err := s.plan(dir, nil)
	if err != nil {
		return err
	}
	isa, _ := s.ISA.Resolve() // the plan has checked it
	machine := measure.ThisMachine(ctx, isa)
	if ctx.Err() != nil {
		return ctx.Err() // the machine may not be fully described
	}
	w, err := store.Open(dir, header, machine, s.Overwrite)
	if err != nil {
		return err
	}
	if s.Overwrite {
		err = report.Clear(dir)
	}
	if s.Progress == nil {
		s.Progress = func(float64, string) {}
	}
	if err == nil {
		err = measure.Run(ctx, work, machine, w, s.Progress)
	}
	return errors.Join(err, w.Close())
}

func (s Study) settings() plan.Settings {
	settings := plan.Settings{
		Preset: s.Preset, Sweeps: s.Sweeps, Families: s.Families, Algos: s.Algos, Engines: s.Engines,
		Lengths: s.Lengths, Nonterminals: s.Nonterminals, Kernels: s.Kernels, Leaves: s.Leaves, Threads: s.Threads, Densities: s.Densities,
		ISA: s.ISA, MaxMemory: s.MaxMemory, Seed: s.Seed, Samples: s.Samples, Budget: s.Budget, Fixed: s.Fixed,
		Builtin: Engines(), Lee: LeeProduct,
	}
	for _, w := range s.Workloads {
		settings.Workloads = append(settings.Workloads, plan.Workload{Name: w.Name, Grammar: w.Grammar, Input: w.Input, Inputs: w.Inputs, Copies: w.Copies})
	}
	return settings
}

// A Summary is the short form of a report.
type Summary struct {
	Tables   string   // crossovers and speed-ups, as text for people
	Warnings []string // such as of missing shards or mixed machines
	// Crossovers holds the rows of crossover.csv by their columns' names, with
	// numbers as float64 and without empty cells.
	Crossovers []map[string]any
}

// Report merges the shards in the folder dir into bench.txt, and writes tables,
// SVG plots and a README.md there. Further formats for the plots are "png" and
// "pdf". The same samples always give the same bytes; other files are left alone.
func Report(dir string, formats ...string) (Summary, error) {
	summary, err := report.Write(dir, formats)
	return Summary(summary), err
}
