package input

import (
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/valiant/valiant/grammar"
)

// codes holds IUPAC's ambiguity codes, each with the bases that it stands for.
var codes = [...]struct {
	letter byte
	bases  string
}{
	{'N', "ACGT"}, {'R', "AG"}, {'Y', "CT"}, {'S', "CG"}, {'W', "AT"}, {'K', "GT"}, {'M', "AC"},
	{'B', "CGT"}, {'D', "AGT"}, {'H', "ACT"}, {'V', "ACG"},
}

// A codeSet has a bit for each code that is no terminal, in the order of their tokens.
type codeSet uint16

// The bounds on what codes add: variants of one rule, and symbols in all.
const (
	mostVariants = 1 << 10
	mostAdded    = 1 << 18
)

// mostDerived is how many derived grammars a tokenizer keeps.
const mostDerived = 32

// bases reads the letters of nucleotides for a grammar that has them as terminals.
type bases struct {
	written  *grammar.Grammar
	costs    bool
	complete bool                   // all four bases are terminals
	tokens   map[byte]grammar.Token // by capital letter; those of codes follow the terminals'
	codes    []int                  // the codes that are no terminals, as indices in the table

	mutex   sync.Mutex
	derived map[derivedKey]*grammar.Grammar
}

type derivedKey struct {
	codes codeSet
	limit int
}

// newBases returns nil unless each terminal is one character or class, and the
// letters among them are bases, or all four bases and some codes.
func newBases(l *lexicon, costs bool) *bases {
	g := l.grammar
	for token, text := range g.Terminals() {
		if utf8.RuneCountInString(text) != 1 && !g.IsClass(grammar.Token(token)) {
			return nil
		}
	}
	b := &bases{written: g, costs: costs, tokens: map[byte]grammar.Token{}, derived: map[derivedKey]*grammar.Grammar{}}
	for letter := byte('A'); letter <= 'Z'; letter++ {
		if token := l.lookUp([]byte{letter}, true); token != grammar.Unknown {
			b.tokens[letter] = token
		}
	}
	for _, twins := range []string{"TU", "UT"} {
		if _, own := b.tokens[twins[0]]; !own && b.has(twins[1:]) {
			b.tokens[twins[0]] = b.tokens[twins[1]]
		}
	}
	b.complete = b.has("ACGT")
	letters := len(b.tokens)
	for letter := range b.tokens {
		if !strings.ContainsRune("ACGTU", rune(letter)) && (!b.complete || !strings.ContainsRune("NRYSWKMBDHV", rune(letter))) {
			return nil
		}
	}
	for i, code := range codes {
		if !b.has(string(code.letter)) {
			b.tokens[code.letter] = grammar.Token(len(g.Terminals()) + len(b.codes))
			b.codes = append(b.codes, i)
		}
	}
	if letters == 0 {
		return nil
	}
	return b
}

func (b *bases) has(letters string) bool {
	return !strings.ContainsFunc(letters, func(r rune) bool { _, ok := b.tokens[byte(r)]; return !ok })
}

// token returns the token of a letter in either case, which may be that of a code.
func (b *bases) token(letter byte, withCodes bool) grammar.Token {
	token, ok := b.tokens[byte(unicode.ToUpper(rune(letter)))]
	if !ok || !withCodes && b.code(token) != 0 {
		return grammar.Unknown
	}
	return token
}

// code returns the set of a token's code, which is empty if the token is none.
func (b *bases) code(token grammar.Token) codeSet {
	if i := int(token) - len(b.written.Terminals()); i >= 0 {
		return 1 << i
	}
	return 0
}

func (b *bases) everyCode() codeSet { return 1<<len(b.codes) - 1 }

// grammarFor returns the written grammar with rules for some codes. A rule that
// would have more than limit variants gets none (see derive).
func (b *bases) grammarFor(set codeSet, limit int) *grammar.Grammar {
	if set == 0 {
		return b.written
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	key := derivedKey{set, limit}
	if b.derived[key] == nil {
		if len(b.derived) == mostDerived {
			clear(b.derived)
		}
		b.derived[key] = b.derive(set, limit)
	}
	return b.derived[key]
}

// A standIn is a terminal that matches where a base does, and that base's share of it.
type standIn struct {
	symbol grammar.Symbol
	share  float64
}

// derive gives each rule a variant for each way of putting codes in place of its
// bases. Variants that come out alike merge, so a rule with codes weighs the mean
// over the bases that they stand for. That is exponential in a rule's bases: past
// the limits, each base of the rule becomes a nonterminal that derives it and its
// codes, which keeps the language, the total weights and the lowest costs.
func (b *bases) derive(set codeSet, limit int) *grammar.Grammar {
	d := newDerivation(b.written, b.costs)
	standIns := map[grammar.Symbol][]standIn{}
	for _, text := range b.written.Terminals() {
		s := d.Terminal(text)
		standIns[s] = []standIn{{s, 1}}
	}
	for i, index := range b.codes {
		code := codes[index]
		s := d.Terminal(string(code.letter))
		for _, base := range []byte(code.bases) {
			if token, ok := b.tokens[base]; ok && set&(1<<i) != 0 {
				list := standIns[token.Symbol()]
				if list[len(list)-1].symbol != s { // a class may hold several of the bases
					list = append(list, standIn{symbol: s})
				}
				list[len(list)-1].share += 1 / float64(len(code.bases))
				standIns[token.Symbol()] = list
			}
		}
	}
	var vary func(rule grammar.Rule, body []grammar.Symbol, share float64)
	vary = func(rule grammar.Rule, body []grammar.Symbol, share float64) {
		for len(body) < len(rule.Body) && len(standIns[rule.Body[len(body)]]) < 2 {
			body = append(body, rule.Body[len(body)])
		}
		if len(body) == len(rule.Body) {
			d.merge(rule.Head, body, rule.Weight, share)
			return
		}
		for _, other := range standIns[rule.Body[len(body)]] {
			vary(rule, append(body, other.symbol), share*other.share)
		}
	}
	preterminals, added := map[grammar.Symbol]grammar.Symbol{}, 0
	for _, rule := range b.written.Rules() {
		variants := 1
		for _, s := range rule.Body {
			variants = min(variants*max(len(standIns[s]), 1), limit+1)
		}
		if len(rule.Body) == 1 || variants <= limit && added+variants*len(rule.Body) <= mostAdded {
			added += (variants - 1) * len(rule.Body)
			vary(rule, nil, 1)
			continue
		}
		body := slices.Clone(rule.Body)
		for i, s := range body {
			if len(standIns[s]) < 2 {
				continue
			}
			if _, known := preterminals[s]; !known {
				preterminals[s] = d.newNonterminal("base_" + b.written.Name(s))
				for _, other := range standIns[s] {
					d.merge(preterminals[s], []grammar.Symbol{other.symbol}, d.one(), other.share)
				}
			}
			body[i] = preterminals[s]
		}
		d.merge(rule.Head, body, rule.Weight, 1)
	}
	return d.finish()
}

// streamCodes returns the codes that a stream of the current input must be ready
// for: none if the input is seen to have none, and otherwise all.
func (s *Scanner) streamCodes() codeSet {
	b := s.bases
	if b == nil || s.tokenizer.options.NoCodes {
		return 0
	}
	hasCode := func(ahead *Scanner) bool {
		for token, ok := ahead.token(); ok; token, ok = ahead.token() {
			if b.code(token) != 0 {
				return true
			}
		}
		return false
	}
	for {
		ahead := *s
		ahead.word, ahead.err = nil, io.EOF
		if hasCode(&ahead) {
			return b.everyCode()
		}
		if utf8.FullRune(ahead.rest) && ahead.Err() == nil || s.layout == stockholm || s.err != nil {
			return 0
		}
		if !s.more() && s.err == nil {
			break
		}
	}
	if s.fileHasCodes == nil { // the input is longer than the window
		found := true
		if file, ok := s.file.(io.ReaderAt); ok {
			again := s.tokenizer.Scan(io.NewSectionReader(file, 0, math.MaxInt64), s.layout == whole)
			for found = false; !found && again.Next(); {
				found = hasCode(again)
			}
			found = found || again.Err() != nil
		}
		s.fileHasCodes = &found
	}
	if *s.fileHasCodes {
		return b.everyCode()
	}
	return 0
}
