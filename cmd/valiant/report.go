package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/checkrun"
	"github.com/valiant/valiant/compare"
)

func newReportCommand() *cobra.Command {
	var flags reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a study's tables and plots again from its samples",
		Long: `Merge the shards in a study's folder into bench.txt, and write its tables, plots
and README.md. The same samples always give the same files. Missing shards are
named, and other files in the folder are left alone.

Records of "valiant check --out DIR" are added up. The exit code is 1 if one of
them found a fault.`,
		Example: "  valiant report study --pdf",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("name one study folder\nUsage: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			checks, err := checkrun.Totals(args[0])
			if err != nil {
				return err
			}
			return flags.report(cmd, args[0], checks)
		},
	}
	flags.register(cmd)
	return cmd
}

// reportFlags choose the forms of a report.
type reportFlags struct{ png, pdf, json bool }

func (f *reportFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.png, "png", false, "also write the plots as PNG")
	cmd.Flags().BoolVar(&f.pdf, "pdf", false, "also write the plots as PDF")
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object in place of the tables")
}

type reportJSON struct {
	Folder     string            `json:"folder"`
	Shard      string            `json:"shard,omitempty"` // in place of a report
	Fault      string            `json:"fault,omitempty"` // likewise
	Crossovers []map[string]any  `json:"crossovers,omitzero"`
	Warnings   []string          `json:"warnings,omitempty"`
	Checks     []*checkrun.Total `json:"checks,omitempty"`
}

// report writes up the study in a folder, which may lack one if it holds checks.
func (f *reportFlags) report(cmd *cobra.Command, dir string, checks []*checkrun.Total) error {
	result := reportJSON{Folder: dir, Checks: checks}
	if err := f.study(cmd, &result); err != nil && (len(checks) == 0 || !errors.Is(err, compare.ErrNoStudy)) {
		return err
	}
	if !f.json {
		for _, check := range checks {
			fmt.Fprint(stdout(cmd), check)
		}
	} else if err := writeJSON(cmd, result); err != nil {
		return err
	}
	if slices.ContainsFunc(checks, func(t *checkrun.Total) bool { return len(t.Failed) > 0 }) {
		return errRejected
	}
	return nil
}

func (f *reportFlags) formats() (formats []string) {
	if f.png {
		formats = append(formats, "png")
	}
	if f.pdf {
		formats = append(formats, "pdf")
	}
	return formats
}

func (f *reportFlags) study(cmd *cobra.Command, result *reportJSON) error {
	summary, err := compare.Report(result.Folder, f.formats()...)
	if err != nil {
		return err
	}
	for _, warning := range summary.Warnings {
		warn(cmd, "%s", warning)
	}
	if f.json {
		result.Warnings, result.Crossovers = summary.Warnings, summary.Crossovers
		return nil
	}
	if summary.Tables != "" {
		fmt.Fprintln(stdout(cmd), summary.Tables)
	}
	fmt.Fprintln(stdout(cmd), "Tables and plots:", filepath.Join(result.Folder, "README.md"))
	return nil
}
