package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/chartview"
	"github.com/valiant/valiant/grammar"
)

const maxPictureSide = 4096 // squares

type chartFlags struct {
	sentenceFlags
	format, picture, symbol string
	width, size             int

	counted grammar.Symbol // what --symbol names
}

func newChartCommand() *cobra.Command {
	var flags chartFlags
	cmd := &cobra.Command{
		Use:   "chart GRAMMAR [SENTENCE...]",
		Short: "Show which nonterminals derive which spans",
		Long: `Show the chart of each input: as the textbook triangle if that fits the width,
else as a list of cells if they are few, else as a sketch of its density.

` + inputHelp,
		Example: `  valiant chart examples/fish.cfg "she eats a fish with a fork"
  valiant chart examples/fish.cfg "she eats a fish" --picture chart.png`,
		Args: needsGrammar,
		RunE: func(cmd *cobra.Command, args []string) error { return runChart(cmd, &flags, args) },
	}
	flags.registerWhole(cmd)
	set := cmd.Flags()
	set.StringVar(&flags.format, "format", "auto", "the `name` of the text form: auto, triangle, list or density")
	set.IntVar(&flags.width, "width", 0, "wrap a triangle's cells to fit `N` columns (default the terminal's)")
	set.StringVar(&flags.picture, "picture", "", "draw the density in `FILE`.png or FILE.svg; later inputs get FILE-2 and so on")
	set.IntVar(&flags.size, "size", 1024, "divide a picture's side into at most about `N` squares")
	set.StringVar(&flags.symbol, "symbol", "", "show the density of this `nonterminal` alone")
	cmd.MarkFlagsMutuallyExclusive("json", "format")
	return cmd
}

func (f *chartFlags) check() error {
	switch extension := strings.ToLower(filepath.Ext(f.picture)); {
	case !slices.Contains([]string{"auto", "triangle", "list", "density"}, f.format):
		return fmt.Errorf("--format %q: choose auto, triangle, list or density; --json and --picture give the other forms", f.format)
	case f.picture != "" && extension != ".png" && extension != ".svg":
		return fmt.Errorf("--picture %q: the name must end in .png or .svg", f.picture)
	case f.size < 1 || f.size > maxPictureSide:
		return fmt.Errorf("--size %d: choose from 1 to %d", f.size, maxPictureSide)
	case f.width < 0:
		return fmt.Errorf("--width %d: there must be at least 1 column", f.width)
	case f.symbol != "" && f.picture == "" && f.format != "density":
		return errors.New("--symbol needs --picture or --format density")
	}
	return nil
}

func runChart(cmd *cobra.Command, flags *chartFlags, args []string) error {
	if err := flags.check(); err != nil {
		return err
	}
	source, err := flags.load(cmd, args[0])
	if err != nil {
		return err
	}
	flags.counted = chartview.AllSymbols
	if flags.symbol != "" {
		var known bool
		if flags.counted, known = source.Grammar.Nonterminal(flags.symbol); !known {
			return fmt.Errorf("--symbol: %s has no nonterminal %q", place(args[0], 0), flags.symbol)
		}
	}
	flags.noPrune = true
	return flags.eachJob(cmd, source, args[1:], flags.picture != "", flags.show)
}

func (f *chartFlags) show(j *job) error {
	if err := j.fill(); err != nil {
		return err
	}
	path, filled := f.picture, j.filled
	if path != "" {
		path = numbered(path, j.number)
		if err := chartview.NewDensity(filled, f.counted, f.size).Save(path); err != nil {
			return err
		}
	}
	out := stdout(j.cmd)
	if f.json {
		return writeChartJSON(j, path)
	}
	if j.number > 1 {
		out.WriteByte('\n')
	}
	if filled.Len() > 0 && (path == "" || f.format != "auto") {
		if err := chartview.WriteText(j.cmd.Context(), out, filled, j.Word, f.format, columns(f.width), f.counted); err != nil {
			return err
		}
	}
	if err := j.writeVerdict(out); err != nil {
		return err
	}
	if path != "" {
		fmt.Fprintln(out, "picture:", path)
	}
	return nil
}

// writeChartJSON streams the cells, which can run to gigabytes, as the last field.
func writeChartJSON(j *job, picture string) error {
	out := stdout(j.cmd)
	err := openJSON(out, struct {
		recognizeJSON
		Picture string `json:"picture,omitempty"`
	}{recognizeJSON{!j.rejected, j.describe(), j.filled.Items()}, picture})
	if err != nil {
		return err
	}
	out.WriteString(`,"cells":`)
	if err := chartview.WriteJSON(j.cmd.Context(), out, j.filled); err != nil {
		return err
	}
	out.WriteString("}\n")
	return nil
}
