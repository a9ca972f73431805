// Package explain says why an input was rejected: which terminals an unknown
// token may have been meant to be, where the input first goes wrong, and how
// much of the input did parse.
package explain

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

const (
	mostSpellings    = 3
	mostConstituents = 3
	mostSymbols      = 4  // named for one constituent
	mostTokens       = 12 // quoted from one constituent
	longestSpelling  = 64 // characters; comparing takes the square of it
)

// NearSpellings returns the few terminals nearest to word, if any is near enough
// to be a likely slip. Case is ignored.
func NearSpellings(g *grammar.Grammar, word string) []string {
	word = strings.ToLower(word)
	length := utf8.RuneCountInString(word)
	if length < 2 || length > longestSpelling {
		return nil
	}
	var nearest []string
	limit, letters := min(1+length/6, 2), letterSet(word)
	for _, terminal := range g.Terminals() {
		if other := utf8.RuneCountInString(terminal); other < length-limit || other > length+limit {
			continue
		}
		if other := letterSet(terminal); bits.OnesCount64(letters&^other) > limit || bits.OnesCount64(other&^letters) > limit {
			continue // an edit adds or removes at most one letter
		}
		lower := strings.ToLower(terminal)
		distance := levenshtein.ComputeDistance(word, lower)
		if distance == 2 && swapsNeighbours(word, lower) {
			distance = 1
		}
		if distance < limit {
			nearest, limit = nearest[:0], distance
		}
		if distance == limit && len(nearest) < mostSpellings {
			nearest = append(nearest, terminal)
		}
	}
	return nearest
}

// letterSet has a bit for each letter of word in lower case; letters may share one.
func letterSet(word string) (set uint64) {
	for _, r := range word {
		set |= 1 << (unicode.ToLower(r) % 64)
	}
	return set
}

// swapsNeighbours reports whether exchanging two adjacent characters turns a into b.
func swapsNeighbours(a, b string) bool {
	x, y := []rune(a), []rune(b)
	for i := 0; i+1 < min(len(x), len(y)); i++ {
		if x[i] != y[i] {
			x[i], x[i+1] = x[i+1], x[i]
			return slices.Equal(x, y)
		}
	}
	return false
}

// Suggestion returns [NearSpellings] as a question, or "" if there are none.
func Suggestion(g *grammar.Grammar, word string) string {
	near := NearSpellings(g, word)
	if len(near) == 0 {
		return ""
	}
	for i := range near {
		near[i] = strconv.Quote(near[i])
	}
	return "did you mean " + strings.Join(near, " or ") + "?"
}

// A Constituent is a span and the nonterminals that derive it.
type Constituent struct {
	From, To int
	Symbols  []string
}

// Longest returns a few constituents that do not overlap, longest first, each the
// longest that starts where it does. It reads each word of the chart at most once.
func Longest(c *chart.Chart) []Constituent {
	furthest := make([]int, c.Len()) // end, by start
	for block := range c.PackedBlocks() {
		for _, row := range block.Words {
			if from := block.From + bits.TrailingZeros64(block.Present); row != 0 {
				furthest[from] = max(furthest[from], block.To+bits.Len64(row)-1)
			}
			block.Present &= block.Present - 1
		}
	}
	var found []Constituent
	for range mostConstituents {
		var best Constituent
		for from, to := range furthest {
			overlaps := func(other Constituent) bool { return from < other.To && other.From < to }
			if to-from > best.To-best.From && !slices.ContainsFunc(found, overlaps) {
				best = Constituent{From: from, To: to}
			}
		}
		if best.To == 0 {
			break
		}
		for _, s := range c.Cell(best.From, best.To) {
			best.Symbols = append(best.Symbols, c.Grammar().Name(s))
		}
		found = append(found, best)
	}
	return found
}

// Lines describes the [Longest] constituents of a rejected input, a line for each.
// The function text returns the input between two posts.
func Lines(c *chart.Chart, text func(from, to int) string) []string {
	start := c.Grammar().Name(c.Grammar().Start())
	if c.Len() == 0 {
		return []string{fmt.Sprintf("the start symbol %s does not derive the empty string", plain(start))}
	}
	found := Longest(c)
	if len(found) == 0 && c.Pruned() {
		return nil
	} else if len(found) == 0 {
		return []string{"no nonterminal derives any part of it"}
	}
	if first := found[0]; first.To-first.From == c.Len() {
		return []string{fmt.Sprintf("all of it is %s, but the start symbol is %s", symbolList(first.Symbols), plain(start))}
	}
	slices.SortFunc(found, func(a, b Constituent) int { return cmp.Compare(a.From, b.From) })
	lines := []string{"longest constituents:"}
	if c.Pruned() {
		lines[0] = "longest constituents that fit their neighbours:"
	}
	for _, k := range found {
		place := fmt.Sprintf("tokens %d-%d", k.From+1, k.To)
		if k.To == k.From+1 {
			place = fmt.Sprintf("token %d", k.To)
		}
		lines = append(lines, fmt.Sprintf("  %s: %s %s", place, symbolList(k.Symbols), excerpt(k, text)))
	}
	return lines
}

func excerpt(k Constituent, text func(from, to int) string) string {
	if k.To-k.From <= mostTokens {
		return strconv.Quote(text(k.From, k.To))
	}
	return strconv.Quote(text(k.From, k.From+mostTokens/2) + " … " + text(k.To-mostTokens/2, k.To))
}

func symbolList(names []string) string {
	var shown []string
	for _, name := range names[:min(len(names), mostSymbols)] {
		shown = append(shown, plain(name))
	}
	if len(names) > mostSymbols {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-mostSymbols)
	}
	return strings.Join(shown, ", ")
}

// plain quotes a name only if it holds characters that do not print.
func plain(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(name)
	}
	return name
}
