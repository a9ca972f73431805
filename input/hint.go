package input

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar"
)

// Hint says how the unknown token i could be made to match, where its case,
// attached punctuation or the way of splitting is the only reason that it does
// not. Otherwise it returns "".
func (in *Input) Hint(i int) string {
	t, word := in.tokenizer, in.Word(i)
	if in.Tokens[i] != grammar.Unknown {
		return ""
	}
	if t.options.Tagged {
		if _, tag := cutTag([]byte(word)); tag != nil {
			return fmt.Sprintf("the grammar has no tag %q", tag)
		}
		return "it has no tag, as in dog/NN"
	}
	if token := t.lookUp([]byte(word), true); token != grammar.Unknown {
		return fmt.Sprintf("the grammar has %q: --ignore-case matches it", t.grammar.Name(token.Symbol()))
	}
	for _, other := range []string{strings.ReplaceAll(word, "’", "'"), strings.ReplaceAll(word, "'", "’")} {
		if t.matchesAll([]string{other}, t.options.IgnoreCase) {
			return fmt.Sprintf("the grammar has %q, with another apostrophe", other)
		}
	}
	switch {
	case in.Mode == Words:
	case strings.TrimSpace(word) == "":
		return "this grammar describes every character, so white space is not skipped"
	case t.bases != nil && t.bases.complete && (word == "-" || word == "."):
		return "gaps are dropped only from Stockholm alignments"
	default:
		return ""
	}
	if t.matchesAll(strings.Split(word, ""), t.options.IgnoreCase) {
		return "each of its characters is a terminal: put spaces between them, or use --tokens chars"
	}
	return t.punctuationHint(word)
}

func (t *Tokenizer) matchesAll(words []string, ignoreCase bool) bool {
	for _, word := range words {
		if t.lookUp([]byte(word), ignoreCase) == grammar.Unknown {
			return false
		}
	}
	return true
}

func (t *Tokenizer) punctuationHint(word string) string {
	bare := strings.TrimFunc(word, isPunctuation)
	before, after, _ := strings.Cut(word, bare)
	edges := slices.Concat(strings.Split(before, ""), []string{bare}, strings.Split(after, ""))
	for _, ignoreCase := range []bool{t.options.IgnoreCase, true} {
		also := ""
		if ignoreCase != t.options.IgnoreCase {
			also = ", with --ignore-case"
		}
		for _, pieces := range [][]string{edges, splitPunctuation(word), {bare}} {
			if t.matchesAll(pieces, ignoreCase) {
				return fmt.Sprintf("punctuation is attached: write %q%s", strings.Join(pieces, " "), also)
			}
		}
	}
	return ""
}

func isPunctuation(r rune) bool { return r != '_' && (unicode.IsPunct(r) || unicode.IsSymbol(r)) }

// splitPunctuation makes each punctuation mark a piece of its own.
func splitPunctuation(word string) []string {
	var pieces []string
	start, afterMark := 0, false
	for i, r := range word {
		if i > 0 && (afterMark || isPunctuation(r)) {
			pieces, start = append(pieces, word[start:i]), i
		}
		afterMark = isPunctuation(r)
	}
	return append(pieces, word[start:])
}
