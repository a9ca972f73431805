package checkrun

import (
	"fmt"
	"io"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/valiant/valiant/compare"
)

// A Result is the outcome of a [Job], as --json prints it.
type Result struct {
	Agreed bool   `json:"agreed"`
	Seed   uint64 `json:"seed"`
	Shard  string `json:"shard"`
	compare.CheckReport
	Counterexample *compare.Counterexample `json:"counterexample,omitempty"`
	File           string                  `json:"file,omitempty"`
	Replay         string                  `json:"replay,omitempty"`
}

// Print words the result, and warns on log of a check that shows little.
func (r *Result) Print(out, log io.Writer) {
	run := fmt.Sprintf("seed %d", r.Seed)
	if r.Shard != (compare.Shard{}).String() {
		run += ", shard " + r.Shard
	}
	if r.Counterexample != nil {
		fmt.Fprintf(out, "Grammar %d of this run (%s) shows a fault.\n\n%v", r.Grammars, run, r.Counterexample)
		if r.File != "" {
			fmt.Fprintf(out, "\nSaved as %s. To replay it:\n  %s\n", r.File, r.Replay)
		}
		return
	}
	if r.Inputs == 0 {
		fmt.Fprintf(out, "Nothing was checked: no grammar falls to shard %s.\n", r.Shard)
		return
	}
	printTallies(out, r.CheckReport)
	charts := printCounts(out, "charts compared", r.Charts)
	printCounts(out, fmt.Sprintf("pruned charts that hold every parse (%d items were pruned)", r.Removed), r.Pruned)
	printCounts(out, "scores compared, under random weights unless the grammar has its own", r.Scores)
	fmt.Fprintf(out, "\nAll %d charts agree, on %d grammars and %d inputs, of which %d were accepted (%s).\n",
		charts, r.Grammars, r.Inputs, r.Accepted, run)
	if r.Items == 0 {
		fmt.Fprintln(log, "warning: every chart was empty, so this run shows little")
	} else if r.Accepted == 0 {
		fmt.Fprintln(log, "warning: no input was accepted")
	}
}

func printCounts(out io.Writer, title string, counts map[string]int) (total int) {
	if len(counts) > 0 {
		fmt.Fprintf(out, "\n%s:\n", title)
	}
	for _, label := range slices.Sorted(maps.Keys(counts)) {
		total += counts[label]
		fmt.Fprintf(out, "%9d  %s\n", counts[label], label)
	}
	return total
}

func printTallies(out io.Writer, report compare.CheckReport) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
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
