package pathview

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

// Warnings points out what is likely a misreading. That some labels are no
// terminals is normal: a query is about a few of a database's relations.
func Warnings(g *grammar.Grammar, in *graph.Graph, labelLast bool) []string {
	matched, matchedIfSwapped := 0, 0
	unknown := map[string]bool{}
	for _, e := range in.Edges() {
		if g.Token(e.Label) != grammar.Unknown {
			matched++
		} else {
			unknown[e.Label] = true
		}
		if g.Token(in.Vertices()[e.To]) != grammar.Unknown {
			matchedIfSwapped++
		}
	}
	switch {
	case len(in.Edges()) == 0:
		return []string{"the graph has no edges"}
	case matchedIfSwapped > 2*matched && labelLast:
		return []string{`the second column holds more terminals than the third: if the order is "from label to", leave out --label-last`}
	case matchedIfSwapped > 2*matched:
		return []string{`the third column holds more terminals than the second: if the order is "from to label", say --label-last`}
	case matched == 0:
		return []string{fmt.Sprintf("no label is a terminal of the grammar; the first is %q", in.Edges()[0].Label)}
	}
	return nearLabel(g, unknown)
}

// nearLabel names the first unknown label that was probably meant to match.
func nearLabel(g *grammar.Grammar, unknown map[string]bool) []string {
	byLowerCase := map[string]string{}
	for _, terminal := range g.Terminals() {
		byLowerCase[strings.ToLower(terminal)] = terminal
	}
	for _, label := range slices.Sorted(maps.Keys(unknown)) {
		if slices.Contains([]string{"ε", "ϵ", "λ", "eps", "epsilon", "<eps>", "<epsilon>"}, label) {
			return []string{fmt.Sprintf("edges labelled %q are ignored: a graph cannot have empty moves", label)}
		}
		if terminal, ok := byLowerCase[strings.ToLower(label)]; ok {
			return []string{fmt.Sprintf("edges labelled %q are ignored: the grammar has only %q", label, terminal)}
		}
	}
	return nil
}
