package graph

import (
	"slices"
	"strings"

	"github.com/valiant/valiant/grammar"
)

const (
	indexSuffix   = "_i"
	inverseSuffix = "_r"
)

func isIndexed(name string) bool { return strings.HasSuffix(name, indexSuffix) }

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// cutIndex cuts load_7 into load and 7.
func cutIndex(label string) (stem, index string, ok bool) {
	at := strings.LastIndexByte(label, '_')
	if at < 0 || !isDigits(label[at+1:]) {
		return label, "", false
	}
	for index = label[at+1:]; len(index) > 1 && index[0] == '0'; {
		index = index[1:]
	}
	return label[:at], index, true
}

func inverseLabel(label string) string {
	switch stem, _, _ := cutIndex(label); {
	case label == "":
		return ""
	case isIndexed(stem):
		at := len(stem) - len(indexSuffix)
		return label[:at] + inverseSuffix + label[at:]
	}
	return label + inverseSuffix
}

// indexedTerminal returns the terminal and the index that a label can stand for.
// All of load_r_i_7, load_r_7 and load_7_r are load_r_i with 7.
func indexedTerminal(label string) (terminal, index string, ok bool) {
	bare, inverse := strings.CutSuffix(label, inverseSuffix)
	stem, index, ok := cutIndex(bare)
	if stem = strings.TrimSuffix(stem, indexSuffix); inverse {
		stem += inverseSuffix
	}
	return stem + indexSuffix, index, ok
}

// shortNames returns the IRI and the local name of a label such as
// <http://example.org/ns#knows>, each with what follows the bracket.
func shortNames(label string) []string {
	end := strings.LastIndexByte(label, '>')
	if end < 2 || label[0] != '<' {
		return nil
	}
	iri, suffix := label[1:end], label[end+1:]
	return slices.Compact([]string{iri + suffix, iri[strings.LastIndexAny(iri, "#/:")+1:] + suffix})
}

// A match is a terminal that a label stands for.
type match struct {
	token grammar.Token
	index string // "" for none
}

// matches returns the matches of each label, and whether any has an index.
func (g *Graph) matches(query *grammar.Grammar) (all lists[match], indexed bool) {
	// Where x_i is itself a label, x_7 is another label and no more.
	hasIndexed, literal := false, false
	for _, terminal := range query.Terminals() {
		if isIndexed(terminal) {
			_, isLabel := g.labelNumbers[terminal]
			hasIndexed, literal = true, literal || isLabel
		}
	}
	all.starts = make([]int32, 1, len(g.labels)+1)
	add := func(terminal, index string) {
		if token := query.Token(terminal); token != grammar.Unknown {
			all.items, indexed = append(all.items, match{token, index}), indexed || index != ""
		}
	}
	for _, label := range g.labels {
		if add(label, ""); g.iris {
			for _, name := range shortNames(label) {
				add(name, "")
			}
		}
		if hasIndexed {
			stem, _, _ := cutIndex(label)
			if terminal, index, ok := indexedTerminal(label); ok && (!literal || isIndexed(stem)) {
				add(terminal, index)
			}
		}
		all.starts = append(all.starts, int32(len(all.items)))
	}
	return all, indexed
}

// Match returns for each label of the graph the terminals of a grammar that it
// stands for: most often one, or none.
func (g *Graph) Match(query *grammar.Grammar) map[string][]grammar.Token {
	matches, _ := g.matches(query)
	tokens := make(map[string][]grammar.Token, len(g.labels))
	for number, label := range g.labels {
		tokens[label] = nil
		for _, m := range matches.of(int32(number)) {
			tokens[label] = append(tokens[label], m.token)
		}
	}
	return tokens
}
