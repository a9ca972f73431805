package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/cmd/valiant/internal/matchview"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/valiant"
)

type findFlags struct {
	sentenceFlags
	maxLength int
	count     bool
}

func newFindCommand() *cobra.Command {
	var flags findFlags
	cmd := &cobra.Command{
		Use:   "find GRAMMAR [SENTENCE...]",
		Short: "List the substrings that the start symbol derives",
		Long: `List the non-empty substrings that the start symbol derives, as BED-style
lines: record, start and end, separated by tabs. Positions count tokens from 0,
and the end is not included. The record is the FASTA name, or else the number
of the input.

With --max-length the text is streamed: time is linear in it, memory does not
depend on it, and it may have any length.

` + inputHelp,
		Example: `  valiant find examples/hairpin.cfg -i examples/hairpins.fa --max-length 40`,
		Args:    needsGrammar,
		RunE:    func(cmd *cobra.Command, args []string) error { return runFind(cmd, &flags, args) },
	}
	flags.registerWhole(cmd)
	cmd.Flags().IntVar(&flags.maxLength, "max-length", 0, "find only substrings of at most `L` tokens (default any)")
	cmd.Flags().BoolVar(&flags.count, "count", false, "print only the number of substrings of each input")
	return cmd
}

func runFind(cmd *cobra.Command, flags *findFlags, args []string) error {
	if flags.maxLength < 1 && cmd.Flags().Changed("max-length") {
		return fmt.Errorf("--max-length %d: a substring has at least 1 token", flags.maxLength)
	}
	source, err := flags.load(cmd, args[0])
	if err != nil {
		return err
	}
	s := search{cmd: cmd, flags: flags, grammar: source.Grammar, piece: make([]grammar.Token, 4096)}
	number := 0
	for scanner, err := range flags.streams(cmd, source, args[1:]) {
		if err != nil {
			return err
		}
		number++
		if s.record = scanner.Origin().Name; s.record == "" {
			s.record = strconv.Itoa(number)
		}
		if err := s.run(scanner); err != nil {
			var limit *chart.LimitError
			if errors.As(err, &limit) && flags.maxLength == 0 {
				return fmt.Errorf("input %s: without --max-length, %w", s.record, err)
			}
			return fmt.Errorf("input %s: %w", s.record, err)
		}
	}
	return nil
}

// A search looks through one input after another.
type search struct {
	cmd     *cobra.Command
	flags   *findFlags
	grammar *grammar.Grammar
	piece   []grammar.Token

	record string
	tokens int64 // read so far
	bar    *progress
}

func (s *search) run(scanner *input.Scanner) error {
	var unknown int64
	var first string
	scanner.OnUnknown = func(index int64, word []byte) {
		if unknown++; unknown == 1 {
			first = fmt.Sprintf("unknown token %q at position %d", word, index+1)
		}
	}
	s.tokens, s.bar = 0, newProgress("searching")
	opts := valiant.FindOptions{MaxLength: s.flags.maxLength, Engine: s.flags.engine, Options: s.flags.options}
	if s.bar.visible && opts.MaxLength == 0 {
		opts.Options.Progress = s.bar.set
	}
	err := s.print(s.text(scanner), opts)
	s.bar.clear()
	if unknown == 1 {
		warn(s.cmd, "input %s: %s; no match crosses it", s.record, first)
	} else if unknown > 1 {
		warn(s.cmd, "input %s: %s, and %d more; no match crosses them", s.record, first, unknown-1)
	}
	return err
}

func (s *search) text(scanner *input.Scanner) valiant.Text {
	return func(yield func([]grammar.Token, error) bool) {
		for {
			count, err := scanner.Read(s.piece)
			s.tokens += int64(count)
			if s.flags.maxLength > 0 {
				s.bar.count(s.tokens, "tokens")
			}
			if errors.Is(err, io.EOF) || !yield(s.piece[:count], err) {
				return
			}
		}
	}
}

func (s *search) print(text valiant.Text, opts valiant.FindOptions) error {
	report := matchview.Report{Out: stdout(s.cmd), Record: s.record}
	if s.flags.json {
		report.QuotedRecord = quoteJSON(s.record)
	}
	if s.flags.count {
		count, err := valiant.CountMatches(s.cmd.Context(), s.grammar, text, opts)
		if s.bar.clear(); err == nil {
			report.WriteCount(count, s.tokens)
		}
		return err
	}
	watched := isTerminal(os.Stdout)
	for match, err := range valiant.Find(s.cmd.Context(), s.grammar, text, opts) {
		if err != nil {
			return err
		}
		if watched && s.bar.visible {
			// The matches themselves now show that the search goes on.
			s.bar.clear()
			s.bar.visible = false
		}
		if err := report.Add(match); err != nil {
			return err
		}
	}
	report.End(s.tokens)
	return nil
}
