package notation

import (
	"slices"
	"strconv"
	"strings"
)

// maxDepth is how deep the brackets of EBNF may nest.
const maxDepth = 200

// A helper is a nonterminal that stands for an EBNF group, option or repetition.
type helper struct {
	symbol, owner Symbol
	kind          string
}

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
		return nil, nil, p.errorAt(int(opener.at), "brackets nest deeper than the limit of %d", maxDepth)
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

// apply makes a helper for an operator on some choices, and returns it as the
// only choice. The rules add no ambiguity of their own.
func (p *parser) apply(owner Rule, operator lexeme, choices [][]Symbol) [][]Symbol {
	if p.firstOperator == 0 {
		p.firstOperator = int(operator.at)
	}
	names := &p.out.Nonterminals
	symbol, kind := Symbol(len(names.List)), "group"
	names.List = append(names.List, "")
	var repeated [][]Symbol
	for _, choice := range choices {
		repeated = append(repeated, slices.Concat([]Symbol{symbol}, choice))
	}
	switch operator.text {
	case "?", "[":
		kind, choices = "opt", append(choices, nil)
	case "*", "{":
		kind, choices = "rep", append(repeated, nil)
	case "+":
		kind, choices = "rep", append(repeated, choices...)
	}
	for _, body := range choices {
		p.out.Rules = append(p.out.Rules, Rule{Head: symbol, Body: body, Line: owner.Line})
		p.out.size += 1 + len(body)
	}
	p.out.helpers = append(p.out.helpers, helper{symbol, owner.Head, kind})
	return [][]Symbol{{symbol}}
}

// nameHelpers gives the helpers names such as list_rep1, once all others are known.
func (d *Draft) nameHelpers() {
	const longestStem = 60
	names, counts := &d.Nonterminals, map[string]int{}
	for _, h := range d.helpers {
		owner := names.List[h.owner]
		stem := strings.ToValidUTF8(owner[:min(len(owner), longestStem)], "") + "_" + h.kind
		for taken := true; taken; {
			counts[stem]++
			names.List[h.symbol] = stem + strconv.Itoa(counts[stem])
			_, taken = names.Numbers[names.List[h.symbol]]
		}
		names.Numbers[names.List[h.symbol]] = int32(h.symbol)
	}
}
