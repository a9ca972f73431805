package notation

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An abnf reads the notation of RFC 5234, with the case-sensitive strings of
// RFC 7405 and the lists of RFC 9110.
type abnf struct {
	expressions
	spellings map[string]string // of each name in small letters, as it was first written
}

// coreClasses holds the core rules that match one character.
var coreClasses = map[string]Class{
	"alpha":  {{'A', 'Z'}, {'a', 'z'}},
	"bit":    {{'0', '1'}},
	"char":   {{0x01, 0x7f}},
	"cr":     {{'\r', '\r'}},
	"ctl":    {{0x00, 0x1f}, {0x7f, 0x7f}},
	"digit":  {{'0', '9'}},
	"dquote": {{'"', '"'}},
	"hexdig": {{'0', '9'}, {'A', 'F'}, {'a', 'f'}},
	"htab":   {{'\t', '\t'}},
	"lf":     {{'\n', '\n'}},
	"octet":  {{0x00, 0xff}},
	"sp":     {{' ', ' '}},
	"vchar":  {{0x21, 0x7e}},
	"wsp":    {{'\t', '\t'}, {' ', ' '}},
}

func newABNF(text source) *abnf {
	a := &abnf{spellings: map[string]string{}}
	a.expressions = newExpressions(text, a, "/")
	return a
}

func (a *abnf) read() (*Draft, *Error) {
	a.Verbatim = true
	a.readRules(`name = "a" / %x62`)
	for s, name := range a.Nonterminals.List {
		if _, defined := a.defined[Symbol(s)]; !defined && name != "" {
			a.addCoreRule(Rule{Head: Symbol(s)}, strings.ToLower(name))
		}
	}
	return a.finish()
}

func (a *abnf) addCoreRule(rule Rule, name string) {
	switch class, isClass := coreClasses[name]; {
	case isClass:
		a.add(rule, []Symbol{a.oneOf(class...)})
	case name == "crlf":
		a.add(rule, a.literal('\r', '\n')...)
	case name == "lwsp":
		space := a.oneOf(coreClasses["wsp"]...)
		a.add(rule, []Symbol{rule.Head, space}, slices.Concat([]Symbol{rule.Head}, a.literal('\r', '\n')[0], []Symbol{space}), nil)
	}
}

func (a *abnf) skip() {
	for a.takeSpace() || a.takeBetween(";", "\n") {
		continue
	}
}

// name reads a rule's name, bare or in angle brackets. Its case does not count.
func (a *abnf) name() string {
	name, length := bracketedName(a.rest())
	if a.at += length; length == 0 && unicode.IsLetter(firstRune(a.rest())) {
		name = a.takeWhile(isDashedName)
	}
	key := strings.ToLower(name)
	a.spellings[key] = cmp.Or(a.spellings[key], name)
	return a.spellings[key]
}

func (a *abnf) head() string {
	at := a.at
	name := a.name()
	if a.skip(); name == "" || !a.take("=") {
		a.at = at
		return ""
	}
	if a.take("/") {
		a.saw("=/")
	} else if s, known := a.Nonterminals.Numbers[name]; known {
		if _, again := a.defined[Symbol(s)]; again {
			a.note(a.lineAt(at), "%s is defined again; that is read as =/, which adds alternatives", name)
		}
	}
	return name
}

func (a *abnf) term() choices {
	at := a.at
	least := a.count(0)
	most := least
	list := a.take("#")
	switch {
	case list, a.take("*"):
		most = a.count(unbounded)
	case a.at == at:
		return a.element()
	}
	if a.has("(") || a.has("[") || a.has(`"`) || !isWordRune(lastRune(a.text[:at])) {
		a.saw("a repetition before what it repeats")
	}
	c := a.element()
	if !list || most == 0 {
		return a.repeat(at, c, least, most)
	}
	first := a.sequence(c)
	space := a.apply(a.owner, "*", choices{{a.oneOf(coreClasses["wsp"]...)}})[0]
	if most != unbounded {
		most--
	}
	more := a.repeat(at, choices{slices.Concat(space, a.literal(',')[0], space, first)}, max(least-1, 0), most)
	if c = (choices{slices.Concat(first, more[0])}); least == 0 {
		return a.apply(a.owner, "?", c)
	}
	return c
}

func (a *abnf) element() choices {
	at := a.at
	switch {
	case a.has("("):
		return a.group()
	case a.has("["):
		return a.apply(a.owner, "?", a.group())
	case a.has("%"):
		return a.value()
	case closersOf(firstRune(a.rest())) == closersOf('"'):
		return a.caseless(a.quoted(a.character))
	case a.has("<") && strings.Contains(lookAhead(a.rest()), ">"):
		if _, length := bracketedName(a.rest()); length == 0 { // prose, like a name without a rule
			a.takeBetween("<", ">")
			return a.use(a.text[at:a.at], at)
		}
	}
	if name := a.name(); name != "" {
		return a.use(name, at)
	}
	if a.has("|") {
		a.fail(at, "ABNF separates alternatives with /")
	}
	a.expected("a name, a string in double quotes, a value such as %x41, or a group")
	return nil
}

// caseless returns a string whose ASCII letters match in either case.
func (a *abnf) caseless(text []rune) choices {
	body := make([]Symbol, len(text))
	for i, r := range text {
		small, capital := r, r
		if r < utf8.RuneSelf {
			small, capital = unicode.ToLower(r), unicode.ToUpper(r)
		}
		body[i] = a.oneOf(Range{small, small}, Range{capital, capital})
	}
	return choices{body}
}

// value reads what begins with a percent sign.
func (a *abnf) value() choices {
	const mostDigits = 32
	at := a.at
	a.take("%")
	kind := unicode.ToLower(a.character())
	base := map[rune]int{'b': 2, 'd': 10, 'x': 16}[kind]
	if base == 0 && (kind != 's' && kind != 'i' || !a.has(`"`)) {
		a.fail(at, `expected %%x, %%d or %%b and a number, or %%s or %%i and a string`)
		return nil
	}
	a.saw("%" + string(kind))
	switch kind {
	case 's':
		return a.literal(a.quoted(a.character)...)
	case 'i':
		return a.caseless(a.quoted(a.character))
	}
	text := []rune{a.codePoint(base, mostDigits)}
	if a.take("-") {
		high := a.codePoint(base, mostDigits)
		if high < text[0] {
			a.fail(at, "this range runs backwards")
		}
		return choices{{a.oneOf(Range{text[0], high})}}
	}
	for a.take(".") {
		text = append(text, a.codePoint(base, mostDigits))
	}
	return a.literal(text...)
}

// asABNF tries a text whose first rule is like name = ….
func asABNF(text source) reading {
	probe := abnf{spellings: map[string]string{}}
	probe.source = text
	if probe.skip(); probe.head() == "" || probe.has(">") {
		return reading{}
	}
	a := newABNF(text)
	d, err := a.read()
	sure := a.mark == "=/" || strings.HasPrefix(a.mark, "%")
	switch quoted := strings.Contains(text.text, `"`); {
	case sure, err == nil && a.mark != "" && (quoted || slices.ContainsFunc(d.Rules, func(r Rule) bool { return r.Line == 0 })):
		return reading{ABNF, "it has " + a.mark, d, err}
	case err == nil && (strings.Contains(text.text, `" / `) || strings.Contains(text.text, ` / "`)) && a.hasAlternatives():
		return reading{ABNF, "it has / between strings", d, nil}
	}
	return reading{}
}

// hasAlternatives reports whether a text that was read has a bar outside strings and comments.
func (a *abnf) hasAlternatives() bool {
	for a.at = 0; !a.atEnd() && !a.has("/"); {
		if !a.takeBetween(";", "\n") && !a.takeBetween(`"`, `"`) {
			a.at++
		}
	}
	return !a.atEnd()
}
