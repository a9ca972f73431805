package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/engines"
	"github.com/valiant/valiant/internal/sysmem"
)

// engineFlags choose an engine and tune it.
type engineFlags struct {
	algo          string
	kernel        boolmat.Kernel
	isa           boolmat.ISA
	leaf, threads int
	maxMemory     byteSize

	// Set from the flags before the command runs.
	engine  chart.Engine
	options chart.Options
}

// register adds the flags, and takes the command's PreRunE to check them.
func (f *engineFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.algo, "algo", "valiant", "the engine's `name`: valiant, tiled, general, textbook, rows or dots")
	flags.Var(named[boolmat.Kernel]{&f.kernel, boolmat.ParseKernel}, "kernel", "how to multiply: auto, blocked, four-russians, sparse, gonum or strassen")
	flags.Var(named[boolmat.ISA]{&f.isa, boolmat.ParseISA}, "isa", "the instruction set: native, go, avx2, avx512 or neon")
	flags.IntVar(&f.leaf, "leaf", 0, "the `side` at which recursion stops; 1 is the pure algorithm (default tuned)")
	flags.IntVar(&f.threads, "threads", 0, "use at most `N` threads (default all cores)")
	flags.Var(&f.maxMemory, "max-memory", "refuse work that needs more, such as 64MiB (default half of what is free)")
	cmd.PreRunE = func(*cobra.Command, []string) error { return f.resolve(cmd) }
}

func (f *engineFlags) resolve(cmd *cobra.Command) (err error) {
	if f.leaf < 0 {
		return fmt.Errorf("--leaf %d: the side must be at least 1", f.leaf)
	}
	if f.threads < 0 {
		return fmt.Errorf("--threads %d: there must be at least 1", f.threads)
	}
	if _, err := f.isa.Resolve(); err != nil {
		return err
	}
	if f.maxMemory > 0 {
		if room := sysmem.Usable(); int64(f.maxMemory) > room {
			warn(cmd, "--max-memory is lowered to the %s that this process can have", sysmem.Format(room))
			f.maxMemory = byteSize(room)
		}
	}
	f.options = chart.Options{Kernel: f.kernel, ISA: f.isa, Leaf: f.leaf, Threads: f.threads, MaxMemory: maxMemoryOf(cmd)}
	if run, limit := cmd.RunE, int64(f.maxMemory); f.options.MaxMemory != limit {
		cmd.RunE = func(cmd *cobra.Command, args []string) error { return withLimit(run(cmd, args), limit) }
	}
	f.engine, err = engines.Named(f.algo)
	return err
}

// maxMemoryOf returns what a command's --max-memory leaves for the work, or 0.
func maxMemoryOf(cmd *cobra.Command) int64 {
	return sysmem.Budget(int64(*cmd.Flag("max-memory").Value.(*byteSize)))
}

// withLimit makes a refusal name the limit that the user gave, not its share for the work.
func withLimit(err error, limit int64) error {
	var refusal *chart.LimitError
	if !errors.As(err, &refusal) || refusal.Resource != chart.Memory || refusal.Limit != sysmem.Budget(limit) {
		return err
	}
	before, after, _ := strings.Cut(err.Error(), refusal.Error())
	refusal.Limit = limit
	return fmt.Errorf("%s%w%s", before, refusal, after)
}
