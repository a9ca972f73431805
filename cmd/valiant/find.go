package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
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
	flags.register(cmd)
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
	switch {
	case !s.flags.count && s.flags.json:
		return s.printJSON(text, opts)
	case !s.flags.count:
		return s.list(text, opts, func(line []byte, match valiant.Match) []byte {
			line = strconv.AppendInt(append(append(line, s.record...), '\t'), match.From, 10)
			return append(strconv.AppendInt(append(line, '\t'), match.To, 10), '\n')
		})
	}
	count, err := valiant.CountMatches(s.cmd.Context(), s.grammar, text, opts)
	if err != nil {
		return err
	}
	s.bar.clear()
	if s.flags.json {
		return writeJSON(s.cmd, struct {
			Record string `json:"record"`
			Count  int64  `json:"count"`
			Tokens int64  `json:"tokens"`
		}{s.record, count, s.tokens})
	}
	fmt.Fprintln(stdout(s.cmd), count)
	return nil
}

// printJSON streams one object, since the matches need not fit in memory.
func (s *search) printJSON(text valiant.Text, opts valiant.FindOptions) error {
	opening, count := fmt.Sprintf(`{"record":%s,"matches":[`, quoteJSON(s.record)), int64(0)
	err := s.list(text, opts, func(line []byte, match valiant.Match) []byte {
		if count++; count == 1 {
			line = append(line, opening...)
		} else {
			line = append(line, ',')
		}
		line = strconv.AppendInt(append(line, `{"from":`...), match.From, 10)
		return append(strconv.AppendInt(append(line, `,"to":`...), match.To, 10), '}')
	})
	if err != nil {
		return err
	}
	if count == 0 {
		stdout(s.cmd).WriteString(opening)
	}
	fmt.Fprintf(stdout(s.cmd), `],"count":%d,"tokens":%d}`+"\n", count, s.tokens)
	return nil
}

// list prints each match as format appends it to a buffer.
func (s *search) list(text valiant.Text, opts valiant.FindOptions, format func([]byte, valiant.Match) []byte) error {
	out, watched := stdout(s.cmd), isTerminal(os.Stdout)
	for match, err := range valiant.Find(s.cmd.Context(), s.grammar, text, opts) {
		if err != nil {
			return err
		}
		if watched && s.bar.visible {
			// The matches themselves now show that the search goes on.
			s.bar.clear()
			s.bar.visible = false
		}
		if _, err := out.Write(format(out.AvailableBuffer(), match)); err != nil {
			return err
		}
	}
	return nil
}
