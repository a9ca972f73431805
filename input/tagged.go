package input

import (
	"bytes"
	"slices"
	"strings"

	"github.com/valiant/valiant/grammar"
)

// A tagged word such as dog/NN has its tag as its token. Both derived grammars
// have a rule NN → 'NN' for it, so a tree shown with the words reads (NN dog).

// tagSpellings holds names that grammars use for the Penn tags that NLTK cannot spell.
var tagSpellings = map[string]string{
	",": "COMMA", ".": "PERIOD", ":": "COLON", "``": "LQUOTE", "''": "RQUOTE", "$": "DOLLAR",
	"-LRB-": "LRB", "(": "LRB", "-RRB-": "RRB", ")": "RRB", "PRP$": "PRPS", "WP$": "WPS",
}

// withoutMark takes the parent mark off a tag such as NN^NP.
func withoutMark(tag string) string {
	if mark := strings.IndexByte(tag, '^'); mark > 0 {
		return tag[:mark]
	}
	return tag
}

// tagsForPreterminals derives a grammar in which each head of lexical rules has
// one instead, for its tag, with their total weight.
func tagsForPreterminals(g *grammar.Grammar, costs bool) *grammar.Grammar {
	d := newDerivation(g, costs)
	terminal := func(text string) grammar.Symbol {
		if len(text) > 1 && text[0] == '[' { // a class might overlap a tag, and is no word
			text = " " + text
		}
		return d.Terminal(text)
	}
	for _, rule := range g.Rules() {
		body := slices.Clone(rule.Body)
		for i, s := range body {
			if s.IsTerminal() && len(body) == 1 {
				body[i] = terminal(withoutMark(g.Name(rule.Head)))
			} else if s.IsTerminal() {
				body[i] = terminal(g.Name(s))
			}
		}
		d.merge(rule.Head, body, rule.Weight, 1)
	}
	return d.finish()
}

// tagsForTerminals derives a grammar in which each terminal has a preterminal of its name.
func tagsForTerminals(g *grammar.Grammar, costs bool) *grammar.Grammar {
	d := newDerivation(g, costs)
	preterminals := map[grammar.Symbol]grammar.Symbol{}
	for _, rule := range g.Rules() {
		body := slices.Clone(rule.Body)
		for i, s := range body {
			if !s.IsTerminal() {
				continue
			}
			if body[i] = d.Terminal(g.Name(s)); len(body) == 1 && withoutMark(g.Name(rule.Head)) == g.Name(s) {
				continue
			}
			if _, known := preterminals[s]; !known {
				preterminals[s] = d.newNonterminal(g.Name(s))
				d.merge(preterminals[s], body[i:i+1], d.one(), 1)
			}
			body[i] = preterminals[s]
		}
		d.merge(rule.Head, body, rule.Weight, 1)
	}
	return d.finish()
}

// cutTag splits a word at its last slash. The tag is empty if there is none.
func cutTag(tagged []byte) (word, tag []byte) {
	if slash := bytes.LastIndexByte(tagged, '/'); slash > 0 && slash < len(tagged)-1 {
		return tagged[:slash], tagged[slash+1:]
	}
	return tagged, nil
}

func (l *lexicon) lookUpTag(tag []byte, ignoreCase bool) grammar.Token {
	for _, spelling := range [...]string{string(tag), withoutMark(string(tag)), tagSpellings[string(tag)]} {
		if token := l.lookUp([]byte(spelling), ignoreCase); token != grammar.Unknown && spelling != "" {
			return token
		}
	}
	return grammar.Unknown
}

// chooseTagSet takes the tags for terminals if more of those on the input's first
// line are terminals than preterminals.
func (s *Scanner) chooseTagSet() {
	t := s.tokenizer
	from, _ := s.peekWord(0)
	votes := 0
	for word := range bytes.FieldsSeq(s.peekLine(from)) {
		_, tag := cutTag(word)
		if t.tagSets[0]().lookUpTag(tag, s.ignoreCase) != grammar.Unknown {
			votes--
		}
		if t.lookUpTag(tag, s.ignoreCase) != grammar.Unknown {
			votes++
		}
	}
	s.lexicon = t.tagSets[min(max(votes, 0), 1)]()
}

// taggedToken returns the token of the word just read, and takes its tag off. A
// word that stands in a longer rule, as in PP → 'with' NP, needs no known tag.
func (s *Scanner) taggedToken() grammar.Token {
	word, tag := cutTag(s.word)
	token := s.lexicon.lookUpTag(tag, s.ignoreCase)
	if token == grammar.Unknown && s.tokenizer.lookUp(word, s.ignoreCase) != grammar.Unknown {
		token = s.lexicon.lookUp(word, s.ignoreCase)
	}
	if token != grammar.Unknown {
		s.word = word
	}
	return token
}
