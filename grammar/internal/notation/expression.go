package notation

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// ABNF, GBNF and W3C EBNF describe a text character by character, with the same
// operators in different spellings. This file has what they share.

// mostRepeats is the highest bound of a repetition.
const mostRepeats = 1<<16 - 1

// unbounded is the upper bound of a repetition that has none.
const unbounded = -1

// A dialect spells expressions.
type dialect interface {
	// skip moves past white space and comments.
	skip()
	// head moves past the start of a rule, if one is next, and returns its name.
	head() string
	// term reads one member of a sequence, with its operators.
	term() choices
}

// An expressions reads rules in a dialect. Until cutAlphabet, each of its
// terminals is a class, and classes may overlap.
type expressions struct {
	scanner
	dialect dialect
	bar     string
	owner   Rule // the head and line of the rule that is being read
	depth   int
	classes []Class        // by terminal
	defined map[Symbol]int // the index in Rules of each head's latest definition
	used    map[Symbol]int // the offset of each name's first use
	mark    string         // the first thing seen that no other notation has
}

func newExpressions(text source, d dialect, bar string) expressions {
	return expressions{scanner: scanner{source: text}, dialect: d, bar: bar, defined: map[Symbol]int{}, used: map[Symbol]int{}}
}

func (e *expressions) saw(mark string) { e.mark = cmp.Or(e.mark, mark) }

// readRules reads the whole text. The example shows a rule of the dialect.
func (e *expressions) readRules(example string) {
	for e.dialect.skip(); !e.atEnd(); {
		line := e.lineAt(e.at)
		name := e.dialect.head()
		if name == "" {
			e.expected("a rule such as " + example)
			return
		}
		e.owner = Rule{Head: e.nonterminal(name), Line: line}
		first := len(e.Rules)
		bodies := e.alternatives()
		helpers := slices.Clone(e.Rules[first:])
		e.Rules, e.defined[e.owner.Head] = e.Rules[:first], first
		e.add(e.owner, bodies...)
		e.Rules = append(e.Rules, helpers...)
		if e.fits(0) && isCloser(e.rest()[:min(len(e.rest()), 1)]) {
			e.fail(e.at, "%q closes nothing", e.rest()[:1])
		}
	}
}

// atHead reports whether a rule starts here.
func (e *expressions) atHead() bool {
	at := e.at
	found := e.dialect.head() != ""
	if e.err == nil {
		e.at = at
	}
	return found
}

// alternatives reads up to a closing bracket or the next rule.
func (e *expressions) alternatives() choices {
	all, pending := choices{nil}, 0
	for e.dialect.skip(); e.fits(pending) && !e.atEnd() && !isCloser(e.rest()[:1]) && !e.atHead(); e.dialect.skip() {
		if e.take(e.bar) {
			all, pending = append(all, nil), pending+1
			continue
		}
		term := e.sequence(e.dialect.term())
		all[len(all)-1], pending = append(all[len(all)-1], term...), pending+len(term)
	}
	return all
}

// group reads alternatives in brackets.
func (e *expressions) group() choices {
	from := e.at
	opener := string(e.character())
	if e.depth++; e.depth > maxDepth {
		e.fail(from, tooDeep, maxDepth)
	}
	inside := e.alternatives()
	if e.depth--; !e.take(closerOf(opener)) {
		e.fail(from, "this %q is never closed", opener)
	}
	return inside
}

// sequence returns symbols that stand for the choices.
func (e *expressions) sequence(c choices) []Symbol {
	switch len(c) {
	case 0: // after an error
		return nil
	case 1:
		return c[0]
	}
	return e.apply(e.owner, "(", c)[0]
}

// repeat returns from least to most of c in a row, each number in one way only.
func (e *expressions) repeat(at int, c choices, least, most int) choices {
	switch {
	case max(least, most) > mostRepeats:
		e.fail(at, "this repetition is past the limit of %d", mostRepeats)
	case most != unbounded && most < least:
		e.fail(at, "this repetition's least count is above its most")
	}
	switch {
	case !e.fits(least + 4*max(most-least, 0)), most == 0:
		return choices{nil}
	case least == 0 && most == 1:
		return e.apply(e.owner, "?", c)
	case least <= 1 && most == unbounded:
		return e.apply(e.owner, "*+"[least:least+1], c)
	case len(c) != 1 || len(c[0]) > 1:
		c = e.apply(e.owner, "(", c)
	}
	var tail []Symbol
	if most == unbounded {
		tail = e.apply(e.owner, "*", c)[0]
	}
	for range most - least {
		tail = e.apply(e.owner, "?", choices{slices.Concat(c[0], tail)})[0]
	}
	return choices{slices.Concat(slices.Repeat(c[0], least), tail)}
}

// count reads a bound of a repetition, if there is one.
func (e *expressions) count(otherwise int) int {
	digits := e.takeWhile(func(r rune) bool { return '0' <= r && r <= '9' })
	if digits == "" {
		return otherwise
	}
	n, _ := strconv.Atoi(digits) // the largest int, if it is too large
	return n
}

// postfixes applies the operators ?, *, + and {m,n} that follow c.
func (e *expressions) postfixes(c choices) choices {
	for {
		e.dialect.skip()
		at := e.at
		inside := strings.TrimLeft(lookAhead(e.rest()), "{ ")
		switch {
		case e.take("?"):
			c = e.repeat(at, c, 0, 1)
		case e.take("*"):
			c = e.repeat(at, c, 0, unbounded)
		case e.take("+"):
			c = e.repeat(at, c, 1, unbounded)
		case inside != "" && (isDigit(inside[0]) || inside[0] == ',') && e.take("{"):
			e.saw("a bounded repetition")
			e.takeSpace()
			least := e.count(0)
			most := least
			if e.takeSpace(); e.take(",") {
				e.takeSpace()
				most = e.count(unbounded)
			}
			if e.takeSpace(); !e.take("}") {
				e.expected("a repetition such as {2,5}")
			}
			c = e.repeat(at, c, least, most)
		default:
			return c
		}
	}
}

// use returns the nonterminal whose name stands at an offset.
func (e *expressions) use(name string, at int) choices {
	s := e.nonterminal(name)
	if _, seen := e.used[s]; !seen {
		e.used[s] = at
	}
	return choices{{s}}
}

// oneOf returns the symbol for any one character in some ranges.
func (e *expressions) oneOf(ranges ...Range) Symbol {
	c := classOf(ranges...)
	s := e.terminal(c.terminal())
	if int(^s) == len(e.classes) {
		e.classes = append(e.classes, c)
	}
	return s
}

// literal returns a text's characters in a row.
func (e *expressions) literal(text ...rune) choices {
	body := make([]Symbol, len(text))
	for i, r := range text {
		body[i] = e.oneOf(Range{r, r})
	}
	return choices{body}
}

func (e *expressions) finish() (*Draft, *Error) {
	if e.err == nil {
		e.cutAlphabet()
		e.nameHelpers()
	}
	return e.result()
}

// cutAlphabet makes the terminals disjoint, since a position of the input has
// one token. A class of several parts becomes a nonterminal with a rule for each,
// so it matches a character in one way only. A rule that is nothing but such a
// class takes the parts itself, unless that would merge it with another rule.
func (e *expressions) cutAlphabet() {
	parts, partsOf, ok := partition(e.classes, e.maxSize)
	if !ok {
		e.fits(e.maxSize + 1)
		return
	}
	e.Terminals, e.Classes = Names{}, true
	for _, part := range parts {
		e.terminal(part.terminal())
	}
	type unit struct {
		head Symbol
		part int32
	}
	isUnit := func(rule Rule) bool { return len(rule.Body) == 1 && rule.Body[0] < 0 }
	units := map[unit]int{}
	for _, rule := range e.Rules {
		if isUnit(rule) && e.fits(len(units)) {
			for _, part := range partsOf[^rule.Body[0]] {
				units[unit{rule.Head, part}]++
			}
		}
	}
	written, symbols := e.Rules, map[Symbol]Symbol{}
	var classRules []Rule
	e.Rules, e.size = nil, 0
	for _, rule := range written {
		if !e.fits(2 * len(classRules)) {
			return
		}
		if isUnit(rule) && e.Nonterminals.List[rule.Head] != "" {
			if own := partsOf[^rule.Body[0]]; len(own) > 0 && !slices.ContainsFunc(own, func(part int32) bool { return units[unit{rule.Head, part}] > 1 }) {
				for _, part := range own {
					e.add(rule, []Symbol{^Symbol(part)})
				}
				continue
			}
		}
		body := slices.Clone(rule.Body)
		for i, s := range body {
			if s >= 0 {
				continue
			}
			if _, known := symbols[s]; !known && len(partsOf[^s]) == 1 {
				symbols[s] = ^Symbol(partsOf[^s][0])
			} else if !known {
				symbols[s] = e.classSymbol(e.classes[^s])
				for _, part := range partsOf[^s] {
					classRules = append(classRules, Rule{Head: symbols[s], Body: []Symbol{^Symbol(part)}, Line: rule.Line})
				}
			}
			body[i] = symbols[s]
		}
		e.add(rule, body)
	}
	e.fits(2 * len(classRules))
	e.Rules = append(e.Rules, classRules...)
}

// classSymbol returns a new nonterminal for a class, named after it if that is short.
func (e *expressions) classSymbol(c Class) Symbol {
	const longestName = 40
	name := "[" + c.spelling() + "]"
	if _, taken := e.Nonterminals.Numbers[name]; taken || len(name) > longestName {
		return e.newHelper(e.Start, "class")
	}
	return e.nonterminal(name)
}
