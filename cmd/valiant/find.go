package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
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
	// A genome's runs of N would match everything.
	flags.splitting.NoCodes, cmd.Flags().Lookup("no-codes").DefValue = true, "true"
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
	records := func(cmd *cobra.Command) iter.Seq2[*record, error] {
		return func(yield func(*record, error) bool) {
			for scanner, err := range flags.streams(cmd, source, args[1:]) {
				var r *record
				if err == nil {
					r = readRecord(scanner)
				}
				if !yield(r, err) {
					return
				}
			}
		}
	}
	return runBatch(cmd, &flags.engineFlags, records, func(r *record) bool { return r.rest != nil }, func(r *record, at slot) error {
		s := finder{slot: at, record: r, flags: flags, label: cmp.Or(r.name, strconv.Itoa(at.number))}
		err := s.run()
		if limit := (*chart.LimitError)(nil); errors.As(err, &limit) && flags.maxLength == 0 {
			return fmt.Errorf("input %s: without --max-length, %w", s.label, err)
		} else if err != nil {
			return fmt.Errorf("input %s: %w", s.label, err)
		}
		return nil
	})
}

// A record is an input, read only as far as it takes to tell that it is large.
type record struct {
	name    string
	grammar *grammar.Grammar
	head    []grammar.Token
	rest    *input.Scanner // nil if the head is all
	err     error

	unknown      int64
	firstUnknown string
}

func readRecord(scanner *input.Scanner) *record {
	r := &record{name: scanner.Origin().Name, grammar: scanner.Grammar(), rest: scanner}
	scanner.OnUnknown = func(index int64, word []byte) {
		if r.unknown++; r.unknown == 1 {
			r.firstUnknown = fmt.Sprintf("unknown token %q at position %d", word, index+1)
		}
	}
	var piece [256]grammar.Token
	for len(r.head) < largeInput && r.err == nil {
		var count int
		count, r.err = scanner.Read(piece[:])
		r.head = append(r.head, piece[:count]...)
	}
	if errors.Is(r.err, io.EOF) {
		r.rest, r.err = nil, nil
	}
	return r
}

// A finder looks through one record.
type finder struct {
	slot
	*record
	flags  *findFlags
	label  string
	tokens int64 // read so far
	bar    *progress
}

func (s *finder) run() error {
	s.bar = newProgress("searching")
	opts := valiant.FindOptions{MaxLength: s.flags.maxLength, Engine: s.engine, Options: s.options}
	if s.bar.visible = s.bar.visible && s.alone; s.bar.visible && opts.MaxLength == 0 {
		opts.Options.Progress = s.bar.set
	}
	err := s.print(s.text, opts)
	s.bar.clear()
	if s.unknown == 1 {
		warn(s.cmd, "input %s: %s; no match crosses it", s.label, s.firstUnknown)
	} else if s.unknown > 1 {
		warn(s.cmd, "input %s: %s, and %d more; no match crosses them", s.label, s.firstUnknown, s.unknown-1)
	}
	return err
}

// text is a [valiant.Text].
func (s *finder) text(yield func([]grammar.Token, error) bool) {
	if s.tokens = int64(len(s.head)); !yield(s.head, s.err) || s.rest == nil {
		return
	}
	for piece := make([]grammar.Token, 4096); ; {
		count, err := s.rest.Read(piece)
		if s.tokens += int64(count); s.flags.maxLength > 0 {
			s.bar.count(s.tokens, "tokens")
		}
		if errors.Is(err, io.EOF) || !yield(piece[:count], err) {
			return
		}
	}
}

func (s *finder) print(text valiant.Text, opts valiant.FindOptions) error {
	report := matchview.Report{Out: stdout(s.cmd), Record: s.label}
	if s.flags.json {
		report.QuotedRecord = quoteJSON(s.label)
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
