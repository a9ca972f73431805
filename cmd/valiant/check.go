package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/checkrun"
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
	job         checkrun.Job
	maxMemory   byteSize
	shard       string
	grammarPath string
	dryRun      bool
	replay      string
	json        bool
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Cross-check the engines on random grammars",
		Long: `Draw random grammars and inputs, and compare whole charts across engines,
kernels, instruction sets, leaf sizes and thread counts. Pruned charts must hold
every parse, and weighted engines must give the referee's best and inside scores.

The first wrong answer, error, panic or timeout is shrunk, saved and printed with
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
	flags.IntVar(&f.job.Grammars, "grammars", 0,
		fmt.Sprintf("check `N` grammars, in all shards together (default %d; %d with --grammar or --external)", checkGrammars, checkSlowGrammars))
	flags.Uint64Var(&f.job.Seed, "seed", 1, "the `number` that decides all grammars and inputs")
	flags.StringVar(&f.shard, "shard", "0/1", "do only part `I/N` of the work, with I from 0")
	flags.StringVar(&f.grammarPath, "grammar", "", "use the grammar in `FILE` in place of every random one")
	f.register(cmd)
	flags.StringVar(&f.job.External, "external", "", "check `COMMAND` instead of the built-in engines")
	flags.StringSliceVar(&f.job.Algos, "algo", nil, "check only the built-in engines with these `names`")
	flags.IntVar(&f.job.MaxLength, "max-length", 0,
		fmt.Sprintf("draw inputs of at most `N` tokens (default a few thousand; %d with --external)", checkExternalLength))
	flags.IntVar(&f.job.Threads, "threads", 0, "check `N` grammars at once (default all cores)")
	flags.DurationVar(&f.job.Timeout, "timeout", time.Minute, "the time that an engine has for one chart")
	flags.Var(&f.maxMemory, "max-memory", "the memory for all threads, such as 1GiB (default half of what is free)")
	flags.StringVar(&f.job.Dir, "out", "", "save a counterexample in `DIR`, and a record from which a killed run resumes")
	flags.StringVar(&f.replay, "replay", "", "run only the counterexample saved in `FILE`")
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	flags.BoolVar(&f.dryRun, "dry-run", false, dryRunHelp)
	for _, drawing := range []string{"grammars", "seed", "shard", "grammar", "max-length", "out"} {
		cmd.MarkFlagsMutuallyExclusive("replay", drawing)
	}
	return cmd
}

// resolve completes the options from the other flags.
func (f *checkFlags) resolve(cmd *cobra.Command) (err error) {
	o := &f.job.CheckOptions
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
	if f.job.External != "" || o.Grammar != nil {
		o.Grammars = cmp.Or(o.Grammars, checkSlowGrammars)
	}
	o.Grammars = cmp.Or(o.Grammars, checkGrammars)
	return nil
}

func (f *checkFlags) resolveEngines(cmd *cobra.Command) error {
	for _, name := range f.job.Algos {
		engine, err := compare.EngineNamed(name)
		if err != nil {
			return err
		}
		if engine == compare.Engines()[0] && len(f.job.Algos) == 1 && f.replay == "" {
			return fmt.Errorf("--algo %s: that is the referee, so name an engine to compare with it", name)
		}
		f.job.Engines = append(f.job.Engines, engine)
	}
	if !cmd.Flags().Changed("external") {
		return nil
	}
	engine, err := compare.External(f.job.External)
	f.job.Engines = append(f.job.Engines, engine)
	f.job.MaxLength = cmp.Or(f.job.MaxLength, checkExternalLength)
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
		f.job.Grammar = source.Grammar
	}
	return err
}

func runCheck(cmd *cobra.Command, f *checkFlags) error {
	if err := f.resolve(cmd); err != nil || f.dryRun {
		return err
	}
	if cmd.Flags().Changed("replay") {
		return runReplay(cmd, f)
	}
	bar := newProgress("checking")
	f.job.Log = cmd.ErrOrStderr()
	result, err := f.job.Run(cmd.Context(), bar.set)
	switch bar.clear(); {
	case result == nil:
		return err
	case f.json:
		err = cmp.Or(writeJSON(cmd, result), err)
	default:
		result.Print(stdout(cmd), f.job.Log)
	}
	if err == nil && !result.Agreed {
		return errRejected
	}
	return err
}

type replayJSON struct {
	Agreed         bool                    `json:"agreed"`
	Counterexample *compare.Counterexample `json:"counterexample,omitempty"`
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
	if saved.Engine() == "external" && f.job.External == "" {
		return fmt.Errorf("%s is a case for an external engine: name it with --external COMMAND", place(f.replay, 0))
	}
	found, err := saved.Replay(cmd.Context(), f.job.CheckOptions)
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
