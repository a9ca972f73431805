package input

import (
	"strings"

	"github.com/valiant/valiant/grammar"
)

// An Origin says where an input comes from.
type Origin struct {
	Name string // the name of a sequence's record, or ""
	Line int    // where the input begins in its file, from 1; 0 if it is in none
}

// An Input is one sentence, line, file or record, split into tokens.
type Input struct {
	Origin
	// Grammar is the grammar that Tokens belong to: fill the chart with it. It is
	// the tokenizer's own unless the input is tagged or has ambiguity codes, and
	// its nonterminals always keep their numbers.
	Grammar *grammar.Grammar
	Tokens  []grammar.Token
	Mode    Mode // how it was split: Words or Chars

	tokenizer *Tokenizer
	typed     string // the words, end to end
	ends      []int  // of each word in typed
}

// Word returns token i as it was typed, without its tag if that is known. An
// unknown word that is far longer than
// any terminal is cut short.
func (in *Input) Word(i int) string {
	if i == 0 {
		return in.typed[:in.ends[0]]
	}
	return in.typed[in.ends[i-1]:in.ends[i]]
}

// Words returns every [Input.Word].
func (in *Input) Words() []string {
	words := make([]string, len(in.Tokens))
	for i := range words {
		words[i] = in.Word(i)
	}
	return words
}

// Text returns the tokens from ≤ i < to as typed, with a space between words
// and none between characters.
func (in *Input) Text(from, to int) string {
	var text strings.Builder
	for i := from; i < to; i++ {
		if i > from && in.Mode == Words {
			text.WriteByte(' ')
		}
		text.WriteString(in.Word(i))
	}
	return text.String()
}

// Unknown returns the indices, from 0, of the tokens that match no terminal.
func (in *Input) Unknown() []int {
	var unknown []int
	for i, token := range in.Tokens {
		if token == grammar.Unknown {
			unknown = append(unknown, i)
		}
	}
	return unknown
}
