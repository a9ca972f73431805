package notation

import (
	"slices"
	"strings"
	"unicode"
)

// Where a text can mean two things and one is much likelier, the reader takes
// that one and warns. Where neither is, it stops. Both messages name the flag
// that settles it, and with that flag there is no message.

// doubtOperators looks in the lexemes of a statement for brackets and signs that
// could be EBNF operators as well as terminals.
func (p *parser) doubtOperators(s statement) *Error {
	if p.notation == NLTK {
		p.doubtPrimes()
		return nil
	}
	if p.notation != EBNF {
		p.doubtAsides(s)
		p.doubtMarkup(s)
	}
	var open []int // the unclosed brackets
	bar, selfAt, openWord := -1, -1, -1
	for i, l := range p.lexemes {
		var err *Error
		switch {
		case l.kind == lexBar:
			bar = i
		case l.kind == lexName && l.text == s.head.name:
			selfAt = i
		case l.kind != lexBare && l.kind != lexOperator:
		case p.quoted && p.notation == BNF && strings.ContainsAny(l.text, ebnfOperators):
			p.sawOperator = true
			return nil
		case isPostfix(l.text) && i > bar+1:
			err = p.doubtPostfix(i, selfAt > bar)
		case closerOf(l.text) != "":
			open = append(open, i)
		case isCloser(l.text) && len(open) > 0 && closerOf(p.lexemes[open[len(open)-1]].text) == l.text:
			err = p.doubtBrackets(s, open[len(open)-1], i, bar)
			open = open[:len(open)-1]
		case l.kind == lexBare:
			if strings.ContainsAny(l.text, "([{") != strings.ContainsAny(l.text, ")]}") && strings.ContainsFunc(l.text, isWordRune) {
				if closerOf(l.text[:1]) != "" {
					openWord = i
				} else if 0 <= openWord && openWord < bar { // as in (a | b)
					opener := p.lexemes[openWord]
					opener.text = opener.text[:1]
					return p.undecided(opener)
				}
			}
			p.doubtWord(s, l)
			before, after := p.lexemeAt(i-1), p.lexemeAt(i+1)
			if isAlphanumeric(firstRune(l.text)) && (l.glued && before.kind == lexName || after.glued && after.kind == lexName) {
				p.sawGluedLetter = true
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// undecided is the error for a lexeme that is as likely an operator as a terminal.
func (p *parser) undecided(l lexeme) *Error {
	return p.errorAt(int(l.at), "%q could be an EBNF operator or a terminal: say which with --syntax ebnf or --syntax %v", l.text, p.literalSyntax())
}

func (p *parser) noteTerminal(l lexeme) {
	p.out.note(p.lineAt(int(l.at)), "%s is read as a terminal (--syntax %v); --syntax ebnf reads brackets, *, + and ? as EBNF operators", Excerpt(l.text), p.notation)
}

// lexemeAt returns lexeme i, or a bar beyond the ends.
func (p *parser) lexemeAt(i int) lexeme {
	if i < 0 || i >= len(p.lexemes) || p.lexemes[i].kind == lexWeight {
		return lexeme{kind: lexBar}
	}
	return p.lexemes[i]
}

// doubtPostfix judges a *, + or ? that follows something. In a recursive
// alternative, such as S -> S S + or R -> R*, an operator would make no sense.
func (p *parser) doubtPostfix(i int, recursive bool) *Error {
	before, l, after := p.lexemes[i-1], p.lexemes[i], p.lexemeAt(i+1)
	last := after.kind == lexBar
	if p.notation == EBNF {
		if l.text == "*" && !l.glued && after.glued && after.kind == lexOperator && closerOf(after.text) != "" {
			return p.errorAt(int(l.at), "this * stands before a group, as in ABNF: say which is meant with --syntax abnf or --syntax ebnf")
		}
		infix := after.isSymbol() && !l.glued || before.kind == lexName && after.kind == lexName && after.glued
		if infix || recursive && last && before.kind == lexName && p.lexemeAt(i-2).kind != lexQuoted && !l.glued {
			return p.undecided(l)
		}
		return nil
	}
	operand := before.kind == lexName || isCloser(before.text) || isWordRune(lastRune(before.text))
	switch {
	case !operand || recursive && !isCloser(before.text):
	case l.glued && (last || !after.glued):
		return p.undecided(l)
	case last:
		p.noteTerminal(l)
	}
	return nil
}

// doubtBrackets judges a pair of brackets. The last bar before the second is given.
func (p *parser) doubtBrackets(s statement, from, to, bar int) *Error {
	opener, inside := p.lexemes[from], p.lexemes[from+1:to]
	if len(inside) == 0 {
		return nil
	}
	round := opener.text == "("
	oneName := len(inside) == 1 && inside[0].kind == lexName
	self := oneName && inside[0].text == s.head.name
	before, after := p.lexemeAt(from-1), p.lexemeAt(to+1)
	if p.notation == EBNF {
		switch {
		case isPostfix(after.text) && after.kind == lexOperator:
		case round && oneName, self && before.kind == lexBar:
			return p.undecided(opener)
		case !round && oneName && !fromStandards(s.arrow):
			p.out.note(p.lineAt(int(opener.at)), "%q is read as an EBNF operator (--syntax ebnf); put it in quotes if it is a terminal", opener.text)
		}
		return nil
	}
	// Written tight and standing apart, as in <digit> {<digit>}.
	tight := p.notation != Unspaced && inside[0].glued && p.lexemes[to].glued && (!opener.glued || before.kind == lexBar)
	whole := before.kind == lexBar && after.kind == lexBar
	switch {
	case bar > from:
		if inside[0].kind != lexBar && bar < to-1 {
			return p.undecided(opener)
		}
	case self:
	case !round && tight && !whole:
		return p.undecided(opener)
	case !round, !whole && p.notation != Unspaced && (tight || before.kind == lexBar):
		p.noteTerminal(opener)
	}
	return nil
}

// doubtWord judges an unquoted terminal.
func (p *parser) doubtWord(s statement, l lexeme) {
	word, at := l.text, int(l.at)
	first, last := word[:1], word[len(word)-1:]
	switch {
	case strings.HasPrefix(p.text[at:], s.arrow) && !commonInSentences(s.arrow):
		p.out.note(p.lineAt(at), "a second arrow is read as a terminal (--syntax %v); start each rule on a line of its own", p.notation)
	case len(word) == 1:
	case looksLikeAWeight(word), looksLikeARange(word): // doubtAsides has them
	case last == "," && isWordRune(lastRune(word[:len(word)-1])):
		p.out.note(p.lineAt(at), "%s is read as one terminal, comma included (--syntax %v); alternatives are separated by |", Excerpt(word), p.notation)
	case strings.ContainsFunc(word, isWordRune) && (closerOf(first) != "" || isCloser(last) || isPostfix(last)):
		p.noteTerminal(l)
	}
}

// longestAside is the most bytes of a word that doubtAsides judges.
const longestAside = 24

// doubtAsides looks at the unquoted words of a statement, as they were typed, for
// weights, ranges, labels and comments that have been read as terminals.
func (p *parser) doubtAsides(s statement) {
	for i, l := range p.lexemes {
		before := p.lexemeAt(i - 1)
		if l.kind != lexBare || l.glued && before.kind != lexBar || len(l.text) > longestAside {
			continue
		}
		at := int(l.at)
		word := p.text[at : at+p.bareLength(at, min(s.to, at+longestAside))]
		line, _, _ := strings.Cut(lookAhead(p.text[at+len(word):s.to]), "\n")
		switch {
		case looksLikeAWeight(word) && (before.kind != lexBar || p.notation != Unspaced && strings.Contains(word, "0.")):
			p.out.note(p.lineAt(at), "%s is read as part of the rule (--syntax %v); a weight is written [0.5]", Excerpt(word), p.notation)
		case looksLikeARange(word):
			p.out.note(p.lineAt(at), "%s is read as it stands (--syntax %v); a range is written %s | ... | %s", Excerpt(word), p.notation, word[:1], word[len(word)-1:])
		case before.kind == lexBar:
		case p.notation == Unspaced && word[0] == '(' && listMarkerLength(word) > 0 && trimSpace(line) == "":
			p.out.note(p.lineAt(at), "%s is read as part of the rule (--syntax unspaced); a rule's number goes before it", Excerpt(word))
		case (word == "%" || word == "--") && !strings.Contains(line, "|") && p.endsInProse(line):
			p.out.note(p.lineAt(at), "%s and what follows are read as part of the rule (--syntax %v); a comment begins with #", word, p.notation)
		}
	}
}

// endsInProse reports whether the last word of a line is a word of English, and no head.
func (p *parser) endsInProse(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && looksLikeAWord(words[len(words)-1]) && !p.isHead(words[len(words)-1])
}

// looksLikeAWeight reports whether a word is like 0.5, 1.0 or (.25).
func looksLikeAWeight(word string) bool {
	if !strings.Contains(word, ".") {
		return false
	}
	weight, ok := number(strings.Trim(word, "()"))
	return ok && (weight <= 1 || strings.Contains(word, "0."))
}

// looksLikeARange reports whether a word is like 0-9 or a..z.
func looksLikeARange(word string) bool {
	n := len(word)
	return n > 2 && isRange(rune(word[0]), rune(word[n-1])) && slices.Contains([]string{"-", "..", "...", "…", "–"}, word[1:n-1])
}

// doubtPrimes notices A' B', where NLTK sees A and the terminal " B".
func (p *parser) doubtPrimes() {
	for i, l := range p.lexemes {
		if l.kind == lexQuoted && l.glued && p.lexemes[i-1].kind == lexName && p.text[l.at] == '\'' && spaceLength(l.text) > 0 && trimSpace(l.text) != "" {
			p.out.note(p.lineAt(int(l.at)), "the ' after %s opens the terminal %s (--syntax nltk); a name with a prime needs a rule of its own", Excerpt(p.lexemes[i-1].text), Excerpt(l.text))
		}
	}
}

// loneWords remembers the first use of each unquoted word that is no head.
type loneWords struct {
	first  []lexeme
	shared map[string]bool // it also stands beside other symbols
}

func (w *loneWords) see(l lexeme, alone bool) {
	if l.kind != lexEmpty && !maySpellEmpty(l.text) && !unicode.IsUpper(firstRune(l.text)) {
		return
	}
	if w.shared == nil {
		w.shared = map[string]bool{}
	}
	shared, seen := w.shared[l.text]
	if !seen {
		w.first = append(w.first, l)
	}
	w.shared[l.text] = shared || !alone
}

// doubtSymbols notes what only the whole grammar shows.
func (p *parser) doubtSymbols() {
	g := &p.out
	if p.firstWeight > 0 && p.firstUnweighted > 0 {
		p.out.note(p.lineAt(p.firstUnweighted), "this alternative has no weight and gets 0, since line %d has one", p.lineAt(p.firstWeight))
	}
	has := func(terminals ...string) bool { return slices.ContainsFunc(terminals, g.hasTerminal) }
	hasEmpty := slices.ContainsFunc(p.lone.first, func(l lexeme) bool { return l.kind == lexEmpty })
	small := slices.ContainsFunc(g.Terminals.List, func(text string) bool { return unicode.IsLower(firstRune(text)) })
	for _, l := range p.lone.first {
		line, shared := p.lineAt(int(l.at)), p.lone.shared[l.text]
		switch {
		case l.kind == lexEmpty:
			if !shared && spellsEmpty(l.text) && has("α", "β", "δ", "alpha", "beta", "delta") || shared && p.text[l.at] != '<' && p.notation != NLTK && !has(l.text) && spellsEmpty(l.text) {
				p.out.note(line, "%[1]s is read as the empty string; write '%[1]s' and use --syntax %[2]v if it is a terminal", l.text, p.literalSyntax())
			}
		case p.syntax != Auto:
		case maySpellEmpty(l.text):
			if !shared && !hasEmpty && (l.text != "e" || !has("d", "f", "E")) && (l.text != "_" || !has("z")) && (l.text != "." || p.headsAreLetters()) && !p.preamble.terminals[l.text] {
				p.out.note(line, "%s is read as a terminal (--syntax %v); the empty string is written ε, or named with --empty", Excerpt(l.text), p.notation)
			}
		case p.notation == Spaced && p.capitalHeads && small && l.text != "I" && !p.preamble.terminals[l.text] && !p.gluesHead(l.text) && (shared || !looksLikeAName(l.text)):
			p.out.note(line, "%s has no rule, so it is read as a terminal (--syntax spaced)", Excerpt(l.text))
		}
	}
	if p.syntax == Auto && !p.quoted && p.notation != NLTK && has("/") && !has("*") && len(g.Rules) == len(p.statements) {
		p.out.note(g.Rules[0].Line, "/ is read as a terminal (--syntax %v); alternatives are separated by |", p.notation)
	}
	if p.notation == Unspaced && p.syntax == Auto {
		p.doubtLongHeads()
	}
}

// doubtLongHeads notices a head such as S1 in a grammar that also has S and 1.
func (p *parser) doubtLongHeads() {
	for _, s := range p.statements {
		name := s.head.name
		for i := range lookAhead(name) {
			if i > 0 && p.isHead(name[:i]) && (p.isHead(name[i:]) || p.out.spells(lookAhead(name[i:]))) {
				p.out.note(p.lineAt(s.from), "%s is read as one nonterminal wherever it stands (--syntax unspaced); write %s for two symbols", Excerpt(name), Excerpt(name[:i]+" "+name[i:]))
				return
			}
		}
	}
}
