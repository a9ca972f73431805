package main

import (
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/compare"
)

type checkJSON struct {
	Agreed bool   `json:"agreed"`
	Seed   uint64 `json:"seed"`
	Shard  string `json:"shard"`
	compare.CheckReport
	Counterexample *compare.Counterexample `json:"counterexample,omitempty"`
	File           string                  `json:"file,omitempty"`
	Replay         string                  `json:"replay,omitempty"`
}

type replayJSON struct {
	Agreed         bool                    `json:"agreed"`
	Counterexample *compare.Counterexample `json:"counterexample,omitempty"`
}

func printCheck(cmd *cobra.Command, result checkJSON) {
	out := stdout(cmd)
	run := fmt.Sprintf("seed %d", result.Seed)
	if result.Shard != (compare.Shard{}).String() {
		run += ", shard " + result.Shard
	}
	if result.Counterexample != nil {
		fmt.Fprintf(out, "Grammar %d of this run (%s) shows a fault.\n\n%v", result.Grammars, run, result.Counterexample)
		if result.File != "" {
			fmt.Fprintf(out, "\nSaved as %s. To replay it:\n  %s\n", result.File, result.Replay)
		}
		return
	}
	if result.Inputs == 0 {
		fmt.Fprintf(out, "Nothing was checked: no grammar falls to shard %s.\n", result.Shard)
		return
	}
	printTallies(cmd, result.CheckReport)
	charts := 0
	fmt.Fprintln(out, "\ncharts compared:")
	for _, label := range slices.Sorted(maps.Keys(result.Charts)) {
		charts += result.Charts[label]
		fmt.Fprintf(out, "%9d  %s\n", result.Charts[label], label)
	}
	fmt.Fprintf(out, "\nAll %d charts agree, on %d grammars and %d inputs, of which %d were accepted (%s).\n",
		charts, result.Grammars, result.Inputs, result.Accepted, run)
	if result.Items == 0 {
		warn(cmd, "every chart was empty, so this run shows little")
	} else if result.Accepted == 0 {
		warn(cmd, "no input was accepted")
	}
}

func printTallies(cmd *cobra.Command, report compare.CheckReport) {
	table := tabwriter.NewWriter(stdout(cmd), 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(label string, t compare.CheckTally) {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t\n", label, t.Inputs, t.Accepted, t.Empty, t.Sparse, t.Dense, t.Full, t.Items)
	}
	fmt.Fprint(table, "tokens\tinputs\taccepted\tchart empty\t<10% full\t>=10% full\tall full\titems\t\n")
	for _, tally := range report.ByLength {
		if tally.Inputs > 0 {
			row(fmt.Sprintf("%d-%d", tally.Shortest, tally.Longest), tally)
		}
	}
	row("all", report.CheckTally)
	_ = table.Flush() // standard output keeps the error
}

// replayCommand returns the command line that runs a saved case again.
func replayCommand(path, external string) string {
	program := os.Args[0]
	if strings.Contains(program, "go-build") { // go run deletes or hides its binary
		program = "go run ./cmd/valiant"
	} else {
		program = quoteForShell(program)
	}
	command := program + " check --replay " + quoteForShell(path)
	if external != "" {
		command += " --external " + quoteForShell(external)
	}
	return command
}

func quoteForShell(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:+"
	switch {
	case runtime.GOOS == "windows" && strings.Trim(word, plain+`\`) != "":
		return `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
	case runtime.GOOS != "windows" && strings.Trim(word, plain) != "":
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return word
}
