package notation

import (
	"cmp"
	"strings"
)

func isPostfix(text string) bool { return text == "*" || text == "+" || text == "?" }

// closerOf returns the bracket that closes text, or "" if that opens none.
func closerOf(text string) string {
	if i := strings.Index("([{", text); i >= 0 && len(text) == 1 {
		return ")]}"[i : i+1]
	}
	return ""
}

func isCloser(text string) bool { return text == ")" || text == "]" || text == "}" }

// sequence returns the symbols up to the next bar or closing bracket.
func (p *parser) sequence(owner Rule, lexemes []lexeme, depth int) (body []Symbol, rest []lexeme, err *Error) {
	ends := func(rest []lexeme) bool {
		return len(rest) == 0 || rest[0].kind == lexBar || rest[0].kind == lexOperator && isCloser(rest[0].text)
	}
	for rest = lexemes; !ends(rest); {
		l := rest[0]
		rest = rest[1:]
		var choices [][]Symbol
		switch {
		case l.kind == lexOperator && l.text == ",":
			continue
		case l.kind == lexOperator && isPostfix(l.text):
			return nil, nil, p.errorAt(int(l.at), "the EBNF operator %q follows nothing; put it in quotes if it is a terminal", l.text)
		case l.kind == lexOperator:
			if choices, rest, err = p.group(owner, l, rest, depth+1); err != nil {
				return nil, nil, err
			}
		default:
			company := lexemes[:len(lexemes)-len(rest)]
			if !ends(rest) {
				company = lexemes
			}
			symbol, ok := p.symbol(l, company)
			if !ok {
				continue
			}
			choices = [][]Symbol{{symbol}}
		}
		for ; len(rest) > 0 && rest[0].kind == lexOperator && isPostfix(rest[0].text); rest = rest[1:] {
			choices = p.apply(owner, rest[0], choices)
		}
		if len(choices) > 1 {
			choices = p.apply(owner, l, choices)
		}
		body = append(body, choices[0]...)
	}
	return body, rest, nil
}

// group reads what follows an opening bracket, up to and with the closing one.
func (p *parser) group(owner Rule, opener lexeme, lexemes []lexeme, depth int) (choices [][]Symbol, rest []lexeme, err *Error) {
	if depth > maxDepth {
		return nil, nil, p.errorAt(int(opener.at), tooDeep, maxDepth)
	}
	for rest = lexemes; ; rest = rest[1:] {
		var body []Symbol
		if body, rest, err = p.sequence(owner, rest, depth); err != nil {
			return nil, nil, err
		}
		choices = append(choices, body)
		if len(rest) == 0 || rest[0].kind != lexBar {
			break
		}
	}
	if len(rest) == 0 || rest[0].text != closerOf(opener.text) {
		return nil, nil, p.errorAt(int(opener.at), "the EBNF operator %q is never closed; put it in quotes if it is a terminal", opener.text)
	}
	if opener.text != "(" {
		choices = p.apply(owner, opener, choices)
	}
	return choices, rest[1:], nil
}

func (p *parser) apply(owner Rule, operator lexeme, c choices) choices {
	p.firstOperator = cmp.Or(p.firstOperator, int(operator.at))
	return p.out.apply(owner, operator.text, c)
}
