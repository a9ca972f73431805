package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/internal/sysmem"
)

// commonFlags are the flags of every command that takes a GRAMMAR.
type commonFlags struct {
	grammarFlags
	engineFlags
	json bool
}

func (f *commonFlags) register(cmd *cobra.Command) {
	f.grammarFlags.register(cmd)
	f.engineFlags.register(cmd)
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON, one object a line")
}

// registerWithoutChart is for the commands that fill no chart. They accept the
// engine's flags, so that a script can pass the same ones to every command, and
// leave them out of their help.
func (f *commonFlags) registerWithoutChart(cmd *cobra.Command) {
	f.register(cmd)
	for _, name := range []string{"algo", "kernel", "isa", "leaf", "threads"} {
		cmd.Flags().Lookup(name).Hidden = true
	}
}

// sentenceFlags are the flags of every command that takes GRAMMAR [SENTENCE...].
type sentenceFlags struct {
	commonFlags
	inputFlags
	noPrune bool
}

func (f *sentenceFlags) register(cmd *cobra.Command) {
	f.commonFlags.register(cmd)
	f.inputFlags.register(cmd)
	cmd.Flags().BoolVar(&f.noPrune, "no-prune", false, "fill the whole chart, even what the neighbouring tokens rule out")
}

// registerWhole is for the commands that never prune.
func (f *sentenceFlags) registerWhole(cmd *cobra.Command) {
	f.register(cmd)
	cmd.Flags().Lookup("no-prune").Hidden = true
}

// needsGrammar checks the arguments of a command that takes GRAMMAR first.
func needsGrammar(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("name a grammar file\nUsage: %s", cmd.UseLine())
	}
	return nil
}

// A named is a flag whose value is one of a few, each with a name.
type named[T fmt.Stringer] struct {
	value *T
	parse func(string) (T, error)
}

func (n named[T]) String() string { return (*n.value).String() }
func (n named[T]) Type() string   { return "name" }

func (n named[T]) Set(name string) (err error) {
	*n.value, err = n.parse(name)
	return err
}

// A byteSize is a flag such as 64MiB.
type byteSize int64

func (s *byteSize) Type() string { return "size" }

func (s *byteSize) String() string {
	if *s == 0 {
		return ""
	}
	return sysmem.Format(int64(*s))
}

func (s *byteSize) Set(text string) error {
	bytes, err := sysmem.Parse(text)
	*s = byteSize(bytes)
	return err
}
