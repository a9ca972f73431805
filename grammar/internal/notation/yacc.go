package notation

import (
	"cmp"
	"slices"
	"strings"
)

// A yacc reads the rules of a file for Bison or yacc. Its terminals are the
// tokens that a lexer would return.
type yacc struct {
	scanner
	declared map[string]bool   // the names of tokens
	aliases  map[string]string // the token that each string stands for
	spelt    map[string]string // each token as the rules first write it
	start    string
	startAt  int
	written  []yaccRule
}

// A yaccRule waits for the end of the rules, which tells the nonterminals.
type yaccRule struct {
	head string
	line int
	body []yaccSymbol
}

type yaccSymbol struct {
	text  string
	quote byte // 0 for a name
}

func readYacc(text source) (*Draft, *Error) {
	y := &yacc{scanner: scanner{source: text}, declared: map[string]bool{"error": true}, aliases: map[string]string{}, spelt: map[string]string{}}
	for y.skip(); !y.take("%%"); y.skip() {
		switch {
		case y.takeBetween("%{", "%}"), y.take(";"):
		case y.has("%"):
			y.declaration()
		default:
			y.expected("a declaration such as %token, or the %% before the rules")
			return nil, y.err
		}
	}
	for y.skip(); !y.atEnd() && !y.has("%%"); y.skip() {
		switch line := y.lineAt(y.at); {
		case y.takeBetween("%{", "%}"), y.take(";"):
		case y.has("%"):
			y.declaration()
		case y.has("|") && len(y.written) > 0: // after a semicolon
			y.take("|")
			y.alternatives(y.written[len(y.written)-1].head, line)
		default:
			head := y.head()
			if head == "" {
				y.expected("a rule such as list : list item ;")
			}
			y.alternatives(head, line)
		}
	}
	y.resolve()
	return y.result()
}

func (y *yacc) skip() {
	for y.takeSpace() || y.takeComment() {
		continue
	}
}

func (y *yacc) takeComment() bool { return y.takeBetween("/*", "*/") || y.takeBetween("//", "\n") }

func (y *yacc) name() string {
	return y.takeWhile(func(r rune) bool { return isDashedName(r) || r == '.' })
}

// head moves past the start of a rule, if one is next, and returns its name.
func (y *yacc) head() string {
	at := y.at
	name := y.name()
	if y.skip(); name != "" && y.takeBetween("[", "]") {
		y.skip()
	}
	if name != "" && y.take(":") {
		return name
	}
	if y.err == nil {
		y.at = at
	}
	return ""
}

// symbol reads a name, a character or a string, if one is next.
func (y *yacc) symbol() (s yaccSymbol, found bool) {
	if y.has("'") || y.has(`"`) {
		quote := y.text[y.at]
		return yaccSymbol{string(y.quoted(y.cCharacter)), quote}, true
	}
	name := y.name()
	return yaccSymbol{text: name}, name != ""
}

// cCharacter reads a character of a literal, with the escapes of C.
func (y *yacc) cCharacter() rune {
	if !y.has(`\`) || len(y.rest()) < 2 {
		return y.character()
	}
	switch next := y.text[y.at+1]; {
	case isDigit(next):
		y.at++
		return y.codePoint(8, 3)
	case y.take(`\x`):
		return y.codePoint(16, 8)
	case y.take(`\a`):
		return '\a'
	case y.take(`\b`):
		return '\b'
	}
	return y.escapedCharacter()
}

// declaration reads a directive and its arguments.
func (y *yacc) declaration() {
	at := y.at
	y.take("%")
	kind := y.name()
	precedence := slices.Contains([]string{"left", "right", "nonassoc", "precedence", "binary"}, kind)
	if precedence {
		y.ignorePrecedence(at)
	}
	token := ""
	for y.skip(); !y.atEnd() && !y.has("%") && !y.has(";"); y.skip() {
		from := y.at
		if y.takeCode() || y.takeTag() || y.take("_(") {
			continue
		}
		if y.has(`"`) && kind != "token" && !precedence { // a path, say, whose backslashes mean nothing
			y.takeLiteral()
			continue
		}
		switch s, found := y.symbol(); {
		case !found:
			y.character()
		case kind == "start" && y.start != "":
			y.note(y.lineAt(from), "of several start symbols the first is taken; --start chooses another")
		case kind == "start":
			y.start, y.startAt = s.text, from
		case kind != "token" && kind != "term" && !precedence:
		case s.quote == 0 && !isDigit(s.text[0]):
			token, y.declared[s.text] = s.text, true
		case s.quote == '"' && token != "" && !precedence:
			y.aliases[s.text] = token
		}
	}
}

func (y *yacc) ignorePrecedence(at int) {
	y.note(y.lineAt(at), "precedence and associativity are ignored, so inputs keep the trees that they would rule out")
}

// takeTag moves past a type such as <vector<int>>.
func (y *yacc) takeTag() bool {
	from := y.at
	if !y.take("<") {
		return false
	}
	for depth := 1; depth > 0; {
		switch {
		case y.atEnd():
			y.fail(from, "this < is never closed")
			return true
		case y.take("->"):
		case y.take("<"):
			depth++
		case y.take(">"):
			depth--
		default:
			y.at++
		}
	}
	return true
}

// takeCode moves past an action or other code in braces.
func (y *yacc) takeCode() bool {
	from := y.at
	if !y.take("{") {
		return false
	}
	for depth := 1; depth > 0; {
		switch {
		case y.atEnd():
			y.fail(from, "this { is never closed")
			return true
		case y.take("{"):
			depth++
		case y.take("}"):
			depth--
		case y.takeComment():
		case y.has(`"`), y.has("'"), y.has("`"):
			y.takeLiteral()
		default:
			y.at++
		}
	}
	return true
}

// takeLiteral moves past a literal in code, or past a quote that opens none.
func (y *yacc) takeLiteral() {
	const longestCharacter = len(`'\U0010FFFF'`)
	text := y.rest()
	switch text[0] {
	case '`':
		y.at += 2 + strings.IndexByte(text[1:], '`')
	case '\'':
		y.at += max(escapedLength(text[:min(len(text), longestCharacter)], '\''), 1)
	default:
		if length := escapedLength(text, '"'); length > 0 {
			y.at += length
		} else {
			y.at = y.lineEnd(y.at)
		}
	}
}

// alternatives reads up to a semicolon, the next head or the end of the rules.
func (y *yacc) alternatives(head string, line int) {
	rule := yaccRule{head: head, line: line}
	for y.skip(); y.fits(0) && !y.atEnd() && !y.has(";") && !y.has("%%"); y.skip() {
		at := y.at
		if y.head() != "" {
			y.at = at
			break
		}
		switch {
		case y.take("|"):
			y.written, y.size = append(y.written, rule), y.size+1
			rule = yaccRule{head: head, line: y.lineAt(at)}
		case y.takeCode(), y.takeTag(), y.takeBetween("[", "]"), y.take("%empty"), y.take("%merge"), y.take("%?"), y.take("="):
		case y.take("%prec"), y.take("%dprec"):
			y.ignorePrecedence(at)
			fallthrough
		case y.take("%expect-rr"), y.take("%expect"):
			y.skip()
			y.symbol()
		default:
			s, found := y.symbol()
			if !found {
				y.expected("a symbol, an action, | or ;")
			}
			rule.body, y.size = append(rule.body, s), y.size+1
		}
	}
	y.written, y.size = append(y.written, rule), y.size+1
}

// resolve turns the written rules into the draft's.
func (y *yacc) resolve() {
	heads := map[string]bool{}
	for _, rule := range y.written {
		heads[rule.head] = true
	}
	for _, written := range y.written {
		rule := Rule{Head: y.nonterminal(written.head), Line: written.line}
		for _, s := range written.body {
			token := s.text
			switch {
			case s.quote == 0 && heads[s.text]:
				rule.Body = append(rule.Body, y.nonterminal(s.text))
				continue
			case s.text == "":
				continue
			case s.quote == 0 && !y.declared[s.text]:
				y.note(rule.Line, "%s has no rule and no %%token, and is read as a terminal", s.text)
			case s.quote == '"':
				token = cmp.Or(y.aliases[s.text], token)
			}
			y.spelt[token] = cmp.Or(y.spelt[token], s.text)
			rule.Body = append(rule.Body, y.terminal(y.spelt[token]))
		}
		y.Rules = append(y.Rules, rule)
	}
	if y.NamesStart = y.start != ""; y.NamesStart {
		if y.Start = y.nonterminal(y.start); !heads[y.start] {
			y.fail(y.startAt, "the start symbol %s has no rules", y.start)
		}
	}
}
