package pathview

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

// namesShown is the most terminals that a warning lists.
const namesShown = 4

// Warnings points out what is likely a misreading. That some labels are no
// terminals is normal: a query is about a few of a database's relations.
func Warnings(g *grammar.Grammar, in *graph.Graph, labelLast, inverse bool) []string {
	if len(in.Edges()) == 0 {
		return []string{"the graph has no edges"}
	}
	matches := in.Match(g)
	var used bitset.BitSet
	for _, tokens := range matches {
		for _, token := range tokens {
			used.Set(uint(token))
		}
	}
	var unused []string
	for token, terminal := range g.Terminals() {
		if !used.Test(uint(token)) {
			unused = append(unused, terminal)
		}
	}
	switch swapped := (len(unused) > 0 || used.None()) && looksSwapped(g, in, matches); {
	case swapped && labelLast:
		return []string{`the second column holds more terminals than the third: if the order is "from label to", leave out --label-last`}
	case swapped:
		return []string{`the third column holds more terminals than the second: if the order is "from to label", say --label-last`}
	}
	labels := slices.Sorted(maps.Keys(matches))
	warnings := []string{ignoredLabel(g, labels, matches), sharedName(g, labels, matches), missingIndex(labels, matches), splitNumber(in), unusedTerminals(unused, labels, inverse)}
	if used.None() {
		warnings = slices.Insert(warnings, 0, fmt.Sprintf("no label is a terminal of the grammar; the first is %q", in.Edges()[0].Label))
	}
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" })
}

// looksSwapped reports whether far more targets than labels are terminals.
func looksSwapped(g *grammar.Grammar, in *graph.Graph, matches map[string][]grammar.Token) bool {
	const sample = 1000
	var swapped graph.Graph
	matched, matchedIfSwapped := 0, 0
	for i := 0; i < len(in.Edges()); i += 1 + len(in.Edges())/sample {
		e := in.Edges()[i]
		swapped.AddEdge("", in.Vertices()[e.To], "")
		matched += min(len(matches[e.Label]), 1)
	}
	matches = swapped.Match(g)
	for _, e := range swapped.Edges() {
		matchedIfSwapped += min(len(matches[e.Label]), 1)
	}
	return matchedIfSwapped > 2*matched
}

// ignoredLabel names the first label that was probably meant to match.
func ignoredLabel(g *grammar.Grammar, labels []string, matches map[string][]grammar.Token) string {
	byLowerCase := map[string]string{}
	for _, terminal := range g.Terminals() {
		byLowerCase[strings.ToLower(terminal)] = terminal
	}
	for _, label := range labels {
		terminal, near := byLowerCase[strings.ToLower(label)]
		_, nonterminal := g.Nonterminal(label)
		switch {
		case len(matches[label]) > 0:
		case label == "":
			return "edges without a label are ignored"
		case slices.Contains([]string{"ε", "ϵ", "λ", "eps", "epsilon", "<eps>", "<epsilon>"}, label):
			return fmt.Sprintf("edges labelled %q are ignored: a graph cannot have empty moves", label)
		case near:
			return fmt.Sprintf("edges labelled %q are ignored: the grammar has only %q", label, terminal)
		case nonterminal:
			return fmt.Sprintf("edges labelled %q are ignored: that is a nonterminal, and only terminals match", label)
		}
	}
	return ""
}

// sharedName names the first terminal that is the local name of two IRIs.
func sharedName(g *grammar.Grammar, labels []string, matches map[string][]grammar.Token) string {
	first := map[grammar.Token]string{}
	for _, label := range labels {
		for _, token := range matches[label] {
			if other, ok := first[token]; ok && strings.HasPrefix(label, "<") {
				return fmt.Sprintf("the terminal %q matches both %s and %s; write the whole IRI to choose one", g.Terminals()[token], quoteIfOdd(other), quoteIfOdd(label))
			}
			first[token] = label
		}
	}
	return ""
}

// missingIndex names the first label that looks indexed and is not.
func missingIndex(labels []string, matches map[string][]grammar.Token) string {
	for _, label := range labels {
		if strings.HasSuffix(label, "_i") && len(matches[label]) > 0 {
			return fmt.Sprintf("edges labelled %q have no index, so they all match alike; below a header, name its column index", label)
		}
	}
	return ""
}

// splitNumber names the first number that is two vertices, as 1 and 1.0 are.
func splitNumber(in *graph.Graph) string {
	for _, name := range in.Vertices() {
		if strings.IndexByte(name, '.') < 0 && strings.IndexByte(name, '+') < 0 {
			continue
		}
		if value, err := strconv.ParseFloat(name, 64); err == nil {
			plain := strconv.FormatFloat(value, 'f', -1, 64)
			if _, ok := in.Vertex(plain); ok && plain != name && !strings.Contains(plain, ".") {
				return fmt.Sprintf("%s and %s are two vertices: names are compared as text", plain, name)
			}
		}
	}
	return ""
}

// unusedTerminals lists the terminals that label no edge, inverses first.
func unusedTerminals(unused, labels []string, inverse bool) string {
	var inverses, others []string
	hint := ""
	for _, terminal := range unused {
		stem := strings.TrimSuffix(terminal, "_i")
		if strings.HasSuffix(stem, "_r") && !inverse {
			inverses, hint = append(inverses, strconv.Quote(terminal)), "; --inverse adds the reverse of each edge, labelled x_r for x"
			continue
		}
		others = append(others, strconv.Quote(terminal))
		if forward, ok := strings.CutSuffix(stem, "bar"); ok && hint == "" {
			if _, found := slices.BinarySearch(labels, forward); found {
				hint = fmt.Sprintf("; for the reverse of %s, write %[1]s_r and say --inverse", quoteIfOdd(forward))
			}
		}
	}
	switch names := append(inverses, others...); {
	case len(names) == 0:
		return ""
	case len(names) == 1:
		return "the terminal " + names[0] + " labels no edge" + hint
	case len(names) > namesShown:
		return fmt.Sprintf("the terminals %s and %d more label no edge%s", strings.Join(names[:namesShown], ", "), len(names)-namesShown, hint)
	default:
		return "the terminals " + strings.Join(names, ", ") + " label no edge" + hint
	}
}
