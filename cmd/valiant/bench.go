package main

import (
	"cmp"
	"errors"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/cmd/valiant/internal/workload"
	"github.com/valiant/valiant/compare"
	"github.com/valiant/valiant/input"
)

const dryRunHelp = "check the flags and the files that they name, and stop"

type benchFlags struct {
	grammarFlags
	reportFlags
	study    compare.Study
	out      string
	external string
	kernels  []string
	files    workload.Files
	inputs   inputFlags
	dryRun   bool
}

func newBenchCommand() *cobra.Command {
	var flags benchFlags
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure Valiant against CYK, and report the crossovers",
		Long: `Time the engines and kernels against each other, check every answer, and write
samples, tables, plots and a README.md into a folder.

The quick preset takes about a minute at most, the full one under 15 minutes. The
same command resumes an interrupted study. Flags that take a list take it with
commas. Giving one narrows the study to the length sweep and that flag's own
sweep, unless --sweep names others.`,
		Example: `  valiant bench
  valiant bench --family mod3,dyck --n 1024,2048,4096 --algo valiant,rows --out narrow
  valiant bench --grammar examples/hairpin.cfg -i examples/hairpins.fa --out mine
  valiant bench --preset full --shard 0/8 --out big`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return runBench(cmd, &flags) },
	}
	flags.register(cmd)
	return cmd
}

func (f *benchFlags) register(cmd *cobra.Command) {
	flags, s := cmd.Flags(), &f.study
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "study", "the `folder` to write")
	flags.StringVar(&s.Preset, "preset", "quick", "the `name` of the defaults: quick or full")
	flags.BoolVar(&s.Overwrite, "force", false, "start afresh, replacing the samples in the folder")
	flags.Var(named[compare.Shard]{&s.Shard, compare.ParseShard}, "shard", "measure only part `I/N`, with I from 0; 'valiant report' merges the parts")
	flags.DurationVar(&s.Budget, "budget", 0, "the `time` for the whole study, such as 5m; short inputs come first, and slow engines drop out")
	flags.BoolVar(&s.Fixed, "fixed", false, "measure the same set on every run: no budget, no refinement")
	flags.StringSliceVar(&s.Sweeps, "sweep", nil, "a `list` of length, size, kernel, leaf, threads, product, density, operations, lee, pruned, weighted")
	flags.StringSliceVar(&s.Families, "family", nil, "a `list` of full, mod3, expr, random, equal, dyck, rna, english, chain, program, dense")
	flags.Func("grammar", "a grammar `file` of your own; may be repeated", f.files.AddGrammar)
	flags.FuncP("input", "i", "time the last --grammar on the inputs in `FILE`, read as by recognize; may be repeated", f.files.AddInput)
	flags.Func("copies", "a `list` of numbers: also time pruned and whole charts of so many copies of that grammar's longest input", f.files.AddCopies)
	// The input flags are those of recognize, but -i belongs to a grammar.
	var reading cobra.Command
	f.inputs.register(&reading)
	flags.AddFlagSet(reading.Flags())
	f.grammarFlags.register(cmd)
	flags.StringSliceVar(&s.Algos, "algo", nil, "a `list` of valiant, tiled, pure, rows, dots, textbook, general, one-leaf, and the ladder's steps")
	flags.StringVar(&f.external, "external", "", "also time this `command`, which answers as 'valiant chart --json' does")
	flags.IntSliceVar(&s.Lengths, "n", nil, "a `list` of input lengths and matrix sides")
	flags.IntSliceVar(&s.Nonterminals, "nonterminals", nil, "a `list` of grammar sizes for the size sweep")
	flags.StringSliceVar(&f.kernels, "kernel", nil, "a `list` of auto, blocked, four-russians, sparse, gonum, strassen")
	flags.IntSliceVar(&s.Leaves, "leaf", nil, "a `list` of powers of two for the leaf sweep")
	flags.IntSliceVar(&s.Threads, "threads", nil, "a `list` of counts for the threads sweep; other sweeps use one thread")
	flags.Float64SliceVar(&s.Densities, "density", nil, "a `list` of shares, up to 1, for the density sweep")
	flags.Var(named[boolmat.ISA]{&s.ISA, boolmat.ParseISA}, "isa", "the instruction set: native, go, avx2, avx512 or neon")
	flags.Var((*byteSize)(&s.MaxMemory), "max-memory", "an engine that needs more drops out (default half of what is free)")
	flags.Uint64Var(&s.Seed, "seed", 0, "the `number` that the inputs follow from")
	flags.IntVar(&s.Samples, "samples", 6, "take `N` samples of each time")
	f.reportFlags.register(cmd)
	flags.BoolVar(&f.dryRun, "dry-run", false, dryRunHelp)
}

// resolve completes the study from the flags that name files and programs.
func (f *benchFlags) resolve(cmd *cobra.Command) error {
	for _, name := range f.kernels {
		kernel, err := boolmat.ParseKernel(name)
		if err != nil {
			return err
		}
		f.study.Kernels = append(f.study.Kernels, kernel)
	}
	if err := f.files.Check(); err != nil {
		return err
	}
	for _, files := range f.files {
		source, err := f.load(cmd, files.Grammar)
		if err != nil {
			return err
		}
		w, err := files.Workload(source.Grammar, cmd.ErrOrStderr(), func(path string) iter.Seq2[*input.Input, error] {
			reader := f.inputs
			reader.inputPath = path
			return reader.inputs(cmd, source, nil)
		})
		if err != nil {
			return err
		}
		f.study.Workloads = append(f.study.Workloads, w)
	}
	if f.external != "" {
		engine, err := compare.External(f.external)
		if err != nil {
			return err
		}
		f.study.Engines = append(f.study.Engines, engine)
	}
	return nil
}

func runBench(cmd *cobra.Command, flags *benchFlags) error {
	if err := flags.resolve(cmd); err != nil {
		return err
	}
	bar := newProgress("measuring")
	flags.study.Progress = func(done float64, next string) {
		if bar.set(done); bar.bar != nil {
			bar.bar.Describe(fmt.Sprintf("%-36.36s", next))
		}
	}
	err := flags.study.Check(flags.out, flags.formats()...)
	if err == nil {
		if flags.dryRun {
			return nil
		}
		err = flags.study.Run(cmd.Context(), flags.out)
	}
	bar.clear()

	sharded := flags.study.Shard.Count > 1
	switch {
	case sharded && err == nil, cmd.Flags().Changed("shard") && errors.Is(err, compare.ErrFinished):
		// A finished shard is no error, so that a whole job array can be run again.
		if flags.json {
			return writeJSON(cmd, reportJSON{Folder: flags.out, Shard: flags.study.Shard.String()})
		}
		fmt.Fprintf(stdout(cmd), "Shard %v is finished. When all are, run 'valiant report %s'.\n", flags.study.Shard, flags.out)
		return nil
	case errors.Is(err, compare.ErrFinished):
		return fmt.Errorf("%s already holds this study, finished\nRun 'valiant report %[1]s' to see it, or add --force to replace it or --out FOLDER to keep both", flags.out)
	case errors.Is(err, compare.ErrOccupied) && sharded:
		return fmt.Errorf("%w\nGive all shards the same flags and a folder of their own", err)
	case errors.Is(err, compare.ErrOccupied):
		return fmt.Errorf("%w\nAdd --force to replace it, or --out FOLDER to keep both", err)
	case errors.Is(err, compare.ErrWrongAnswer):
		if flags.json {
			return cmp.Or(writeJSON(cmd, reportJSON{Folder: flags.out, Fault: err.Error()}), errRejected)
		}
		fmt.Fprintln(stdout(cmd), err)
		return errRejected
	case err != nil && cmd.Context().Err() != nil:
		fmt.Fprintln(cmd.ErrOrStderr(), "The same command, without --force, resumes the study.")
		return cmd.Context().Err()
	case err != nil:
		return err
	}
	return flags.report(cmd, flags.out, nil)
}
