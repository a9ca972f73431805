package notation

import (
	"iter"
	"slices"
	"strings"

	"github.com/valiant/valiant/internal/textio"
)

// alternatives yields the head and the offsets of each alternative, without the
// white space around it.
func (r *reader) alternatives() iter.Seq2[spelling, [2]int] {
	return func(yield func(spelling, [2]int) bool) {
		for _, s := range r.statements {
			for from, at := s.from, s.from; at <= s.to; {
				bar := barLength(r.text[at:s.to])
				if bar == 0 && at < s.to {
					at += max(r.literalLength(at, s.to), 1)
					continue
				}
				from += spaceLength(r.text[from:at])
				if !yield(s.head, [2]int{from, from + len(trimSpace(r.text[from:at]))}) {
					return
				}
				at += max(bar, 1)
				from = at
			}
		}
	}
}

func (r *reader) someBodyHas(marks string) bool {
	return slices.ContainsFunc(r.statements, func(s statement) bool { return strings.ContainsAny(r.body(s), marks) })
}

// blankEmptyMarks blanks each alternative that is just the given mark. Without
// one it takes a full stop or a dollar sign, where that only ever stands alone
// and ends a recursion, in a grammar that has no other empty string.
func (r *reader) blankEmptyMarks(mark string) {
	guessed := mark == ""
	if guessed {
		if r.syntax != Auto || !r.headsAreLetters() || r.someBodyHas(".") == r.someBodyHas("$") {
			return
		}
		if mark = "."; r.someBodyHas("$") {
			mark = "$"
		}
	}
	text, first := []byte(r.text), -1
	marked, recursive := map[spelling]bool{}, map[spelling]bool{}
	for head, span := range r.alternatives() {
		body := r.text[span[0]:span[1]]
		switch word, rest := cutField(body); {
		case word == mark && (rest == "" || rest[0] == '[' && !guessed):
			blank(text[span[0] : span[0]+len(mark)])
			if marked[head] = true; first < 0 {
				first = span[0]
			}
		case guessed && (strings.Trim(body, `'"`) == "" || spellsEmpty(body) || strings.Contains(body, mark) || r.preamble.terminals[mark]):
			return
		case r.gluesHead(body):
			recursive[head] = true
		}
	}
	for head := range marked {
		if guessed && !recursive[head] {
			return
		}
	}
	if r.text = string(text); guessed && first >= 0 {
		r.note(r.lineAt(first), "%q is read as the empty string; with --syntax spaced or unspaced it is a terminal", mark)
	}
}

// blankCommas takes the commas for separators if one follows each symbol but the
// last of every alternative. Those of a list such as L -> L, x | x are terminals.
func (r *reader) blankCommas() {
	if r.syntax != Auto || r.preamble.terminals[","] || len(r.statements) == 0 || r.statements[0].arrow == "=" || !r.someBodyHas(",") {
		return
	}
	var commas []int
	separates := false
	for head, span := range r.alternatives() {
		var symbols []string
		for at := span[0]; at < span[1]; {
			length := r.literalLength(at, span[1])
			if length == 0 {
				length = prefixLength(r.text[at:span[1]], func(c rune) bool { return c != ',' && !textio.IsSpace(c) })
			}
			symbol := r.text[at : at+length]
			at += length
			rest := trimSpace(r.text[at:span[1]])
			if rest != "" {
				if _, weight := r.weightAt(span[1]-len(rest), span[1], true); weight == len(rest) {
					rest, at = "", span[1]
				}
			}
			if length == 0 || rest == "," || rest != "" && r.text[at] != ',' || !r.quoted && !r.isHead(symbol) && (r.joinsHeads(symbol) || r.headsAreLetters() && r.gluesHead(symbol)) {
				return
			}
			if symbols = append(symbols, symbol); rest != "" {
				commas = append(commas, at)
				at += 1 + spaceLength(r.text[at+1:span[1]])
			}
		}
		list := len(symbols) == 2 && slices.Contains(symbols, head.name)
		separates = separates || len(symbols) > 1 && (r.quoted || !list && slices.ContainsFunc(symbols, r.isHead))
	}
	if !separates {
		return
	}
	text := []byte(r.text)
	for _, at := range commas {
		text[at] = ' '
	}
	r.text = string(text)
	r.note(r.lineAt(commas[0]), "commas are read as separators between symbols; with --syntax unspaced, or with spaces around it, a comma is a terminal")
}
