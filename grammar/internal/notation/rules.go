package notation

import (
	"slices"
	"strings"
)

// A parser reads the statements in one notation.
type parser struct {
	*reader
	notation         Syntax
	capitalsAreNames bool

	lexemes []lexeme
	at      int // the offset to lex next
	lastEnd int // of the last lexeme
	wordEnd int // of the unquoted word that is being taken apart

	out    Draft
	bodies []Symbol // storage that the rules share

	// Where each was first seen, as an offset, or 0.
	firstWeight, firstUnweighted, firstOperator int
	sawOperator                                 bool // a bare character of EBNF, in another notation
	sawComment                                  bool // one that trim took for a terminal
	sawGluedLetter                              bool // a bare letter or digit that touches a name, as in a<S>

	lone loneWords
}

// parse reads all statements. The parser is returned with an error too.
func (r *reader) parse(notation Syntax) (*parser, *Error) {
	p := &parser{reader: r, notation: notation, capitalsAreNames: notation == Unspaced && r.usesSmallTerminals()}
	p.out.Rules = make([]Rule, 0, min(len(r.statements)+strings.Count(r.text, "|"), p.maxSize))
	p.out.Nonterminals.Numbers = make(map[string]int32, len(r.heads))
	var head Symbol
	for i, s := range r.statements {
		if i == 0 || s.head != r.statements[i-1].head {
			head = p.out.nonterminal(s.head.name)
		}
		if err := p.statement(s, head); err != nil {
			return p, err
		}
	}
	if p.firstWeight > 0 && p.firstOperator > 0 {
		return p, p.errorAt(p.firstOperator, "EBNF operators cannot be used with weights, since the choices inside them have none: write those choices as rules")
	}
	p.doubtSymbols()
	return p, nil
}

func (p *parser) statement(s statement, head Symbol) *Error {
	if err := p.lex(s); err != nil {
		return err
	}
	if err := p.expandRanges(); err != nil {
		return err
	}
	if p.syntax == Auto {
		if err := p.doubtOperators(s); err != nil {
			return err
		}
	}
	rest, at := p.lexemes, s.from
	for {
		if len(rest) > 0 {
			at = int(rest[0].at)
		}
		var err *Error
		if rest, err = p.alternative(head, at, rest); err != nil || len(rest) == 0 {
			return err
		}
		if rest[0].kind != lexBar {
			return p.errorAt(int(rest[0].at), "%q closes nothing; put it in quotes if it is a terminal", rest[0].text)
		}
		rest, at = rest[1:], int(rest[0].at)
	}
}

// alternative adds the rule that starts the lexemes, and returns those after it.
func (p *parser) alternative(head Symbol, at int, lexemes []lexeme) (rest []lexeme, err *Error) {
	index := len(p.out.Rules) // before the rules of its helpers
	rule := Rule{Head: head, Line: p.lineAt(at)}
	p.out.Rules = append(p.out.Rules, rule)
	if p.notation == EBNF {
		rule.Body, rest, err = p.sequence(rule, lexemes, 0)
	} else {
		rule.Body, rest = p.plainSequence(lexemes)
	}
	weighted := false
	for _, l := range lexemes[:len(lexemes)-len(rest)] {
		if l.kind == lexWeight {
			if weighted {
				p.out.note(rule.Line, "this alternative has several weights, and the last one counts; is a | missing?")
			}
			rule.Weight, weighted = number(l.text)
		}
	}
	if weighted && p.firstWeight == 0 {
		p.firstWeight = at
	} else if !weighted && p.firstUnweighted == 0 {
		p.firstUnweighted = at
	}
	p.out.Rules[index] = rule
	if p.out.size += 1 + len(rule.Body); p.out.size > p.maxSize && err == nil {
		err = p.tooLarge(at)
	}
	return rest, err
}

// plainSequence returns the symbols up to the next bar.
func (p *parser) plainSequence(lexemes []lexeme) (body []Symbol, rest []lexeme) {
	length := 0
	for length < len(lexemes) && lexemes[length].kind != lexBar {
		length++
	}
	if cap(p.bodies)-len(p.bodies) < length {
		p.bodies = make([]Symbol, 0, max(length, min(len(p.text), 4096)))
	}
	from := len(p.bodies)
	for _, l := range lexemes[:length] {
		if symbol, ok := p.symbol(l, lexemes[:length]); ok {
			p.bodies = append(p.bodies, symbol)
		}
	}
	if from == len(p.bodies) {
		return nil, lexemes[length:]
	}
	return slices.Clip(p.bodies[from:]), lexemes[length:]
}

// symbol returns the symbol that a lexeme of an alternative stands for, if any.
// A spelling of the empty string other than ε is a symbol unless it stands
// alone, as in the λ calculus.
func (p *parser) symbol(l lexeme, alternative []lexeme) (Symbol, bool) {
	switch l.kind {
	case lexName:
		return p.out.nonterminal(l.text), true
	case lexQuoted:
		return p.out.terminal(l.text), true
	case lexWeight:
		return 0, false
	}
	alone := len(alternative) == 1 || len(alternative) == 2 && alternative[1].kind == lexWeight
	p.lone.see(l, alone)
	switch {
	case l.kind != lexEmpty:
	case alone || !strings.Contains("λ Λ 𝜆 lambda eps EPS", l.text) || l.text == "":
		return 0, false
	case p.notation == NLTK:
		return p.out.nonterminal(l.text), true
	}
	return p.out.terminal(l.text), true
}

// expandRanges fills in the alternatives that 0 | ... | 9 leaves out.
func (p *parser) expandRanges() *Error {
	if !slices.ContainsFunc(p.lexemes, func(l lexeme) bool { return l.kind == lexEllipsis }) {
		return nil
	}
	all := p.lexemes
	isBar := func(i int) bool { return i < 0 || i >= len(all) || all[i].kind == lexBar }
	character := func(i int) rune {
		if i < 0 || i >= len(all) || !isBar(i-1) || !isBar(i+1) || !all[i].isSymbol() || !isOneRune(all[i].text) {
			return 0
		}
		return firstRune(all[i].text)
	}
	p.lexemes = nil
	for i, l := range all {
		low, high := character(i-2), character(i+2)
		switch {
		case l.kind != lexEllipsis:
		case isRange(low, high) && all[i-2].kind == all[i+2].kind:
			for l.kind = all[i-2].kind; low < high-2; low++ {
				p.lexemes = append(p.lexemes, lexeme{kind: l.kind, at: l.at, text: string(low + 1)}, all[i-1])
			}
			l.text = string(high - 1)
		case p.notation == NLTK || p.quoted && p.notation == EBNF:
			return p.errorAt(int(l.at), "an ellipsis must stand between two digits or letters, as in 'a' | ... | 'z'")
		default:
			l.kind = lexBare
			p.out.note(p.lineAt(int(l.at)), "%s is read as a terminal; only ranges such as a | ... | z are filled in", l.text)
		}
		if p.lexemes = append(p.lexemes, l); len(p.lexemes) > 2*p.maxSize {
			return p.tooLarge(int(l.at))
		}
	}
	return nil
}

// draft returns what a parser without an error has read.
func (p *parser) draft() *Draft {
	if p.start != nil {
		name := p.start.name
		if !p.start.bracketed {
			name = p.canonical(name)
		}
		p.out.Start, p.out.NamesStart = p.out.nonterminal(name), true
	}
	p.out.nameHelpers()
	p.out.Weighted, p.out.Classes, p.out.Verbatim = p.firstWeight > 0, p.classes, p.verbatim
	p.out.Syntax, p.out.Reason = p.notation, typedReasons[p.notation]
	return &p.out
}
