package notation

import (
	"slices"
	"strings"
)

// collectSentences takes each line from an offset on as a sentence.
func (r *reader) collectSentences(from int) *Error {
	for to := 0; from < len(r.text); from = to + 1 {
		to = r.lineEnd(from)
		if line := r.text[from:to]; trimSpace(line) != "" {
			r.sentences = append(r.sentences, Sentence{Text: line, Line: r.lineAt(from)})
		}
		if len(r.sentences) > r.maxSize {
			return r.tooLarge(from)
		}
	}
	return nil
}

// settleSentences drops the comments among the sentences, and makes sure that
// what was taken for a sentence is not a mistyped rule.
func (r *reader) settleSentences(g *Draft) *Error {
	if len(r.sentences) == 0 {
		return nil
	}
	if !slices.ContainsFunc(g.Terminals.List, func(text string) bool { return strings.HasPrefix(text, "#") }) {
		r.sentences = slices.DeleteFunc(r.sentences, func(s Sentence) bool { return strings.HasPrefix(trimSpace(s.Text), "#") })
	}
	first := trimSpace(r.text[r.prose:r.lineEnd(r.prose)])
	for i, sentence := range r.sentences {
		text := trimSpace(sentence.Text)
		word := text[:wordLength(text)]
		if arrow := r.statements[0].arrow; strings.Contains(text, arrow) && !g.spells(arrow) {
			return r.notARule(r.prose, first)
		}
		name, _ := bracketedName(text)
		if _, known := g.Nonterminals.Numbers[word]; (known || r.heads[spelling{name, true}]) && !g.spells(word) {
			r.note(sentence.Line, "this line is read as a sentence, but begins with a nonterminal; a rule needs an arrow")
		}
		if spellsEmpty(text) && !g.spells(text) {
			r.sentences[i].Text = ""
		}
	}
	return nil
}
