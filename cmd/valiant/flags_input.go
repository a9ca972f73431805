package main

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// inputHelp ends the help of every command that takes sentences.
const inputHelp = `Each SENTENCE is one input; "" is the empty one, and one that begins with a
dash goes after --. Without any, inputs come from -i FILE, from the sentences
that follow the rules in GRAMMAR, or from standard input: one for each line that
is not blank, the whole text with --whole, or one for each record of a FASTA,
FASTQ or Stockholm file. Files may be in gzip.`

// inputFlags say where inputs come from and how to split them.
type inputFlags struct {
	inputPath string
	whole     bool
	splitting input.Options
}

func (f *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&f.inputPath, "input", "i", "", "read inputs from `FILE`; - is standard input")
	flags.BoolVar(&f.whole, "whole", false, "take the whole file as one input")
	flags.Var(named[input.Mode]{&f.splitting.Mode, input.ParseMode}, "tokens", "how to split inputs: auto, words or chars")
	flags.BoolVar(&f.splitting.IgnoreCase, "ignore-case", false, "match terminals in any case")
	flags.StringVar(&f.splitting.Unknown, "unknown", "", "read each token that is no terminal as this `terminal`")
	flags.BoolVar(&f.splitting.Tagged, "tagged", false, "words are tagged, as in dog/NN, and the tag decides")
	flags.BoolVar(&f.splitting.NoCodes, "no-codes", false, "an ambiguity code such as N matches no base")
}

// inputs yields each input of the command, whole. An error is the last thing yielded.
func (f *inputFlags) inputs(cmd *cobra.Command, source *grammar.Source, sentences []string) iter.Seq2[*input.Input, error] {
	return func(yield func(*input.Input, error) bool) {
		for scanner, err := range f.streams(cmd, source, sentences) {
			if err != nil {
				yield(nil, err)
				return
			}
			in, err := scanner.Input()
			if line := scanner.Origin().Line; err != nil && line > 0 && scanner.Err() == nil {
				err = fmt.Errorf("the input at line %d: %w", line, err)
			} else if err != nil && line > 0 {
				err = fmt.Errorf("%s: %w", place(cmp.Or(f.inputPath, "-"), 0), err)
			}
			if !yield(in, err) || err != nil {
				return
			}
		}
	}
}

// streams yields a scanner that stands at the start of each input in turn, for
// reading it in chunks. An error is the last thing yielded.
func (f *inputFlags) streams(cmd *cobra.Command, source *grammar.Source, sentences []string) iter.Seq2[*input.Scanner, error] {
	return func(yield func(*input.Scanner, error) bool) {
		var err error
		visit := func(scanner *input.Scanner) bool {
			err = cmd.Context().Err()
			return err == nil && yield(scanner, nil)
		}
		if scanErr := f.scan(cmd, source, sentences, visit); scanErr != nil {
			err = scanErr
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// scan visits the inputs until visit returns false.
func (f *inputFlags) scan(cmd *cobra.Command, source *grammar.Source, sentences []string, visit func(*input.Scanner) bool) error {
	f.splitting.Costs = hasCosts(cmd)
	if err := f.splitting.Check(source.Grammar); err != nil {
		return err
	}
	tokenizer := input.NewTokenizer(source.Grammar, f.splitting)
	found := false
	visitAll := func(scanner *input.Scanner) error {
		for scanner.Next() {
			if found = true; !visit(scanner) {
				return nil
			}
		}
		return scanner.Err()
	}
	switch {
	case len(sentences) > 0 && f.inputPath != "":
		return errors.New("give sentences or -i FILE, not both")
	case len(sentences) > 0:
		for _, sentence := range sentences {
			if filepath.Ext(sentence) != "" {
				if info, err := os.Stat(sentence); err == nil && info.Mode().IsRegular() {
					warn(cmd, "%q is taken as a sentence; -i reads the file of that name", sentence)
				}
			}
			if scanner := tokenizer.ScanText(sentence); scanner.Next() && !visit(scanner) {
				break
			}
		}
		return nil
	case len(source.Sentences) > 0 && f.inputPath == "":
		if info, err := os.Stdin.Stat(); err == nil && (info.Size() > 0 || info.Mode()&os.ModeNamedPipe != 0) && cmd.Flags().Arg(0) != "-" {
			warn(cmd, "the sentences in the grammar's file are used; -i - reads standard input instead")
		}
		return visitAll(tokenizer.ScanSentences(source.Sentences, f.whole))
	}
	path := cmp.Or(f.inputPath, "-")
	if path == "-" && isTerminal(os.Stdin) {
		fmt.Fprintln(cmd.ErrOrStderr(), "Type one input a line; end with Ctrl-D.")
	}
	file, err := openInput(cmd, path)
	if err != nil {
		return err
	}
	defer file.close()
	if err := visitAll(tokenizer.Scan(file, f.whole)); err != nil {
		return fmt.Errorf("%s: %w", place(path, 0), err)
	}
	if !found {
		warn(cmd, `%s holds no input; the empty one is written "" on the command line`, place(path, 0))
	}
	return nil
}
