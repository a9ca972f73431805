package grammarview

import (
	"fmt"
	"io"

	"github.com/valiant/valiant/grammar"
)

// A NormalReport is a normal form, with the sizes of other forms beside it.
type NormalReport struct {
	Form    string `json:"form"`
	Grammar string `json:"grammar"`
	Sizes
	Written Sizes            `json:"written"`
	Binary  Sizes            `json:"binary"`
	Steps   []normalStepJSON `json:"steps,omitempty"`
}

type normalStepJSON struct {
	Title   string `json:"title"`
	Grammar string `json:"grammar"`
	Sizes
}

// Sizes counts the parts of a grammar.
type Sizes struct {
	Nonterminals int `json:"nonterminals"`
	Rules        int `json:"rules"`
	Size         int `json:"size"`
}

// SizeOf measures a grammar.
func SizeOf(g *grammar.Grammar) Sizes {
	return Sizes{len(g.Nonterminals()), len(g.Rules()), g.Size()}
}

// PrintSteps prints the grammars, the first of them the original, and then
// a table of sizes. All but the rules is comment.
func PrintSteps(out io.Writer, steps []grammar.NormalStep, binary *grammar.Grammar) {
	previous := ""
	for i, step := range steps {
		text := step.Grammar.String()
		if text == previous && i < len(steps)-1 {
			fmt.Fprintf(out, "# %d. %s: no change\n\n", i, step.Title)
		} else {
			fmt.Fprintf(out, "# %d. %s\n%s\n", i, step.Title, text)
		}
		previous = text
	}
	const row = "# %-38s %12v %8v %8v\n"
	fmt.Fprintf(out, row, "", "nonterminals", "rules", "size")
	for i, step := range steps {
		size := SizeOf(step.Grammar)
		fmt.Fprintf(out, row, fmt.Sprintf("%d. %s", i, step.Title), size.Nonterminals, size.Rules, size.Size)
	}
	size := SizeOf(binary)
	fmt.Fprintf(out, row, "Binary form", size.Nonterminals, size.Rules, size.Size)
}

// NewNormalReport describes the last of the steps, and with everyStep all of them.
func NewNormalReport(form string, written, binary *grammar.Grammar, steps []grammar.NormalStep, everyStep bool) NormalReport {
	result := steps[len(steps)-1].Grammar
	report := NormalReport{Form: form, Grammar: result.String(), Sizes: SizeOf(result), Written: SizeOf(written), Binary: SizeOf(binary)}
	for i := 0; everyStep && i < len(steps); i++ {
		report.Steps = append(report.Steps, normalStepJSON{steps[i].Title, steps[i].Grammar.String(), SizeOf(steps[i].Grammar)})
	}
	return report
}
