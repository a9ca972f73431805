package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/compare"
)

func newReportCommand() *cobra.Command {
	var flags plotFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a study's tables and plots again from its samples",
		Long: `Merge the shards in a study's folder into bench.txt, and write its tables, plots
and README.md. The same samples always give the same files. Missing shards are
named, and other files in the folder are left alone.`,
		Example: "  valiant report study --pdf",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("name one study folder\nUsage: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return flags.report(cmd, args[0]) },
	}
	flags.register(cmd)
	return cmd
}

// plotFlags ask for formats besides SVG.
type plotFlags struct{ png, pdf bool }

func (f *plotFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.png, "png", false, "also write the plots as PNG")
	cmd.Flags().BoolVar(&f.pdf, "pdf", false, "also write the plots as PDF")
}

func (f *plotFlags) report(cmd *cobra.Command, dir string) error {
	var formats []string
	if f.png {
		formats = append(formats, "png")
	}
	if f.pdf {
		formats = append(formats, "pdf")
	}
	summary, err := compare.Report(dir, formats...)
	if err != nil {
		return err
	}
	for _, warning := range summary.Warnings {
		warn(cmd, "%s", warning)
	}
	if summary.Tables != "" {
		fmt.Fprintln(stdout(cmd), summary.Tables)
	}
	fmt.Fprintln(stdout(cmd), "Tables and plots:", filepath.Join(dir, "README.md"))
	return nil
}
