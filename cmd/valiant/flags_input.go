package main

import (
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// inputHelp ends the help of every command that takes sentences.
const inputHelp = `Each SENTENCE is one input; "" is the empty one, and one that begins with a
dash goes after --. Without any, inputs come from -i FILE, from the sentences
that follow the rules in GRAMMAR, or from standard input: one for each line that
is not blank, the whole text with --whole, or one for each FASTA record.`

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
			if line := scanner.Origin().Line; err != nil && line > 0 {
				err = fmt.Errorf("the input at line %d: %w", line, err)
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
		watched := isTerminal(os.Stdout)
		var err error
		visit := func(scanner *input.Scanner) bool {
			if err = cmd.Context().Err(); err != nil || !yield(scanner, nil) {
				return false
			}
			if watched {
				err = stdout(cmd).Flush()
			} else {
				_, err = stdout(cmd).Write(nil) // an earlier write may have failed
			}
			return err == nil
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
	tokenizer := input.NewTokenizer(source.Grammar, f.splitting)
	switch {
	case len(sentences) > 0 && f.inputPath != "":
		return errors.New("give sentences or -i FILE, not both")
	case len(sentences) > 0:
		scanArguments(cmd, tokenizer, sentences, visit)
	case len(source.Sentences) > 0 && f.inputPath == "":
		f.scanBesideRules(cmd, tokenizer, source.Sentences, visit)
	default:
		return f.scanFile(cmd, tokenizer, visit)
	}
	return nil
}

func scanArguments(cmd *cobra.Command, tokenizer *input.Tokenizer, sentences []string, visit func(*input.Scanner) bool) {
	for _, sentence := range sentences {
		if filepath.Ext(sentence) != "" {
			if info, err := os.Stat(sentence); err == nil && info.Mode().IsRegular() {
				warn(cmd, "%q is taken as a sentence; -i reads the file of that name", sentence)
			}
		}
		if scanner := tokenizer.ScanText(sentence); scanner.Next() && !visit(scanner) {
			return
		}
	}
}

// scanBesideRules visits the sentences in the grammar's own file.
func (f *inputFlags) scanBesideRules(cmd *cobra.Command, tokenizer *input.Tokenizer, sentences []grammar.Sentence, visit func(*input.Scanner) bool) {
	if info, err := os.Stdin.Stat(); err == nil && (info.Size() > 0 || info.Mode()&os.ModeNamedPipe != 0) && cmd.Flags().Arg(0) != "-" {
		warn(cmd, "the sentences in the grammar's file are used; -i - reads standard input instead")
	}
	if !f.whole && !strings.HasPrefix(sentences[0].Text, ">") {
		for _, sentence := range sentences {
			scanner := tokenizer.ScanText(sentence.Text)
			if scanner.CountLinesFrom(sentence.Line); scanner.Next() && !visit(scanner) {
				return
			}
		}
		return
	}
	var text strings.Builder
	line := sentences[0].Line
	for _, sentence := range sentences {
		text.WriteString(strings.Repeat("\n", sentence.Line-line) + sentence.Text)
		line = sentence.Line
	}
	scanner := tokenizer.Scan(strings.NewReader(text.String()), f.whole)
	scanner.CountLinesFrom(sentences[0].Line)
	for scanner.Next() {
		if !visit(scanner) {
			return
		}
	}
}

func (f *inputFlags) scanFile(cmd *cobra.Command, tokenizer *input.Tokenizer, visit func(*input.Scanner) bool) error {
	path := f.inputPath
	if path == "" {
		path = "-"
	}
	if path == "-" && isTerminal(os.Stdin) {
		fmt.Fprintln(cmd.ErrOrStderr(), "Type one input a line; end with Ctrl-D.")
	}
	file, err := openInput(cmd, path)
	if err != nil {
		return err
	}
	defer file.close()
	scanner, found := tokenizer.Scan(file, f.whole), false
	for ; scanner.Next(); found = true {
		if !visit(scanner) {
			return nil
		}
	}
	if err := scanner.Err(); err != nil {
		return fmt.Errorf("%s: %w", place(path, 0), err)
	}
	if !found {
		warn(cmd, `%s holds no input; the empty one is written "" on the command line`, place(path, 0))
	}
	return nil
}
