package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/compare"
)

// Defaults that keep a run to a few seconds.
const (
	checkGrammars       = 1000
	checkSlowGrammars   = 100 // with --external or --grammar
	checkExternalLength = 70
)

type checkFlags struct {
	grammarFlags
	options     compare.CheckOptions
	maxMemory   byteSize
	shard       string
	grammarPath string
	external    string
	algos       []string
	out         string
	replay      string
	json        bool
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Cross-check the engines on random grammars",
		Long: `Draw random grammars and inputs, and compare whole charts across engines,
kernels, instruction sets, leaf sizes and thread counts.

The first wrong chart, error, panic or timeout is shrunk, saved and printed with
the command that replays it, and the exit code is 1.

An --external command gets the path of a grammar file as its last argument and
one line of tokens on standard input, and prints what "valiant chart --json"
does. No shell runs it; quotes keep a word together.`,
		Example: `  valiant check
  valiant check --grammars 100000 --seed 7 --shard 0/8 --out checks
  valiant check --grammar examples/fish.cfg
  valiant check --external "valiant chart --json --algo dots"`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unexpected argument %q: give a grammar with --grammar, a saved case with --replay", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return runCheck(cmd, &f) },
	}
	flags := cmd.Flags()
	flags.IntVar(&f.options.Grammars, "grammars", 0,
		fmt.Sprintf("check `N` grammars, in all shards together (default %d; %d with --grammar or --external)", checkGrammars, checkSlowGrammars))
	flags.Uint64Var(&f.options.Seed, "seed", 1, "the `number` that decides all grammars and inputs")
	flags.StringVar(&f.shard, "shard", "0/1", "do only part `I/N` of the work, with I from 0")
	flags.StringVar(&f.grammarPath, "grammar", "", "use the grammar in `FILE` in place of every random one")
	f.register(cmd)
	flags.StringVar(&f.external, "external", "", "check `COMMAND` instead of the built-in engines")
	flags.StringSliceVar(&f.algos, "algo", nil, "check only the built-in engines with these `names`")
	flags.IntVar(&f.options.MaxLength, "max-length", 0,
		fmt.Sprintf("draw inputs of at most `N` tokens (default a few thousand; %d with --external)", checkExternalLength))
	flags.IntVar(&f.options.Threads, "threads", 0, "check `N` grammars at once (default all cores)")
	flags.DurationVar(&f.options.Timeout, "timeout", time.Minute, "the time that an engine has for one chart")
	flags.Var(&f.maxMemory, "max-memory", "the memory for all threads, such as 1GiB (default half of what is free)")
	flags.StringVar(&f.out, "out", "", "save a counterexample in `DIR`, and a record from which a killed run resumes")
	flags.StringVar(&f.replay, "replay", "", "run only the counterexample saved in `FILE`")
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	for _, drawing := range []string{"grammars", "seed", "shard", "grammar", "max-length", "out"} {
		cmd.MarkFlagsMutuallyExclusive("replay", drawing)
	}
	return cmd
}

// resolve completes the options from the other flags.
func (f *checkFlags) resolve(cmd *cobra.Command) (err error) {
	o := &f.options
	for _, count := range []struct {
		flag  string
		value int
	}{{"grammars", o.Grammars}, {"max-length", o.MaxLength}} {
		if cmd.Flags().Changed(count.flag) && count.value < 1 {
			return fmt.Errorf("--%s %d: it must be at least 1", count.flag, count.value)
		}
	}
	switch {
	case o.Threads < 0:
		return fmt.Errorf("--threads %d: there must be at least 1", o.Threads)
	case o.Timeout <= 0:
		return fmt.Errorf("--timeout %v: it must be positive", o.Timeout)
	}
	if o.Shard, err = compare.ParseShard(f.shard); err != nil {
		return err
	}
	o.MaxMemory = int64(f.maxMemory)
	if err := cmp.Or(f.resolveEngines(cmd), f.resolveGrammar(cmd)); err != nil {
		return err
	}
	if f.external != "" || o.Grammar != nil {
		o.Grammars = cmp.Or(o.Grammars, checkSlowGrammars)
	}
	o.Grammars = cmp.Or(o.Grammars, checkGrammars)
	return nil
}

func (f *checkFlags) resolveEngines(cmd *cobra.Command) error {
	for _, name := range f.algos {
		engine, err := compare.EngineNamed(name)
		if err != nil {
			return err
		}
		if engine == compare.Engines()[0] && len(f.algos) == 1 && f.replay == "" {
			return fmt.Errorf("--algo %s: that is the referee, so name an engine to compare with it", name)
		}
		f.options.Engines = append(f.options.Engines, engine)
	}
	if !cmd.Flags().Changed("external") {
		return nil
	}
	engine, err := compare.External(f.external)
	f.options.Engines = append(f.options.Engines, engine)
	f.options.MaxLength = cmp.Or(f.options.MaxLength, checkExternalLength)
	return err
}

func (f *checkFlags) resolveGrammar(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("grammar") {
		if cmd.Flags().Changed("start") || cmd.Flags().Changed("syntax") {
			return errors.New("--start and --syntax need --grammar FILE")
		}
		return nil
	}
	source, err := f.load(cmd, f.grammarPath)
	if err == nil {
		f.options.Grammar = source.Grammar
	}
	return err
}

func runCheck(cmd *cobra.Command, f *checkFlags) error {
	if err := f.resolve(cmd); err != nil {
		return err
	}
	if cmd.Flags().Changed("replay") {
		return runReplay(cmd, f)
	}
	record, err := openCheckRecord(cmd, f)
	if err != nil {
		return err
	}
	opts, bar := f.options, newProgress("checking")
	opts.Resume = record.Report
	opts.Progress = func(report compare.CheckReport) {
		bar.set(float64(report.Grammars*opts.Shard.Count) / float64(opts.Grammars))
		record.advance(cmd, report)
	}
	report, found, err := compare.Check(cmd.Context(), opts)
	bar.clear()
	if err != nil {
		return errors.Join(err, record.save(checkRunning, report))
	}

	result := checkJSON{Agreed: found == nil, Seed: opts.Seed, Shard: opts.Shard.String(), CheckReport: report, Counterexample: found}
	state, verdict := checkPassed, error(nil)
	var saveErr error
	if found != nil {
		state, verdict = checkFailed, errRejected
		if result.File, saveErr = saveCounterexample(f.out, found); saveErr == nil {
			result.Replay = replayCommand(result.File, f.external)
		}
	}
	if !f.json {
		printCheck(cmd, result)
	} else if err := writeJSON(cmd, result); err != nil {
		return err
	}
	return cmp.Or(saveErr, record.save(state, report), verdict)
}

func runReplay(cmd *cobra.Command, f *checkFlags) error {
	file, err := openInput(cmd, f.replay)
	if err != nil {
		return err
	}
	defer file.close()
	saved, err := compare.ReadCounterexample(file)
	if err != nil {
		return fmt.Errorf("%s: %w", place(f.replay, 0), err)
	}
	if saved.Engine() == "external" && f.external == "" {
		return fmt.Errorf("%s is a case for an external engine: name it with --external COMMAND", place(f.replay, 0))
	}
	found, err := saved.Replay(cmd.Context(), f.options)
	switch {
	case err != nil:
		return err
	case f.json:
		err = writeJSON(cmd, replayJSON{found == nil, found})
	case found == nil:
		fmt.Fprintf(stdout(cmd), "%s now agrees with the referee on this case.\n", saved.Engine())
	default:
		fmt.Fprint(stdout(cmd), found)
	}
	if err == nil && found != nil {
		return errRejected
	}
	return err
}
