package grammar

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func readText(text string, opts ReadOptions) (*Source, error) {
	var b Builder
	start := ""
	for number, line := range strings.Split(text, "\n") {
		rest := strings.TrimSpace(line)
		fail := func(message string) (*Source, error) {
			column := utf8.RuneCountInString(strings.TrimRightFunc(line, unicode.IsSpace)) - utf8.RuneCountInString(rest) + 1
			return nil, &SyntaxError{opts.Name, number + 1, column, message}
		}
		skip := func(n int) { rest = strings.TrimSpace(rest[n:]) }
		if rest == "" || rest[0] == '#' {
			continue
		}
		if name, ok := strings.CutPrefix(rest, "%start"); ok {
			start = strings.TrimSpace(name)
			continue
		}
		n := nameLength(rest)
		rule := Rule{Head: b.Nonterminal(rest[:n]), Line: number + 1}
		if skip(n); n == 0 || !strings.HasPrefix(rest, "->") {
			return fail("expected a rule, such as S -> NP VP")
		}
		for skip(2); rest != ""; skip(n) {
			switch n = nameLength(rest); {
			case n > 0:
				rule.Body = append(rule.Body, b.Nonterminal(rest[:n]))
			case rest[0] == '|':
				b.g.rules = append(b.g.rules, rule)
				rule.Body, rule.Weight, n = nil, 0, 1
			case rest[0] == '[':
				inside, _, closed := strings.Cut(rest[1:], "]")
				weight, err := strconv.ParseFloat(inside, 64)
				if err != nil || !closed {
					return fail("expected a weight, such as [0.5]")
				}
				rule.Weight, b.g.weighted, n = weight, true, len(inside)+2
			case rest[0] == '\'' || rest[0] == '"':
				inside, _, closed := strings.Cut(rest[1:], rest[:1])
				if !closed {
					return fail("this quote is never closed")
				}
				if n = len(inside) + 2; inside != "" {
					rule.Body = append(rule.Body, b.Terminal(inside))
				}
			default:
				return fail("expected a symbol")
			}
		}
		b.g.rules = append(b.g.rules, rule)
	}
	if start != "" {
		b.SetStart(b.Nonterminal(start))
	}
	g, err := b.Build()
	if err != nil {
		return nil, &SyntaxError{Name: opts.Name, Message: err.Error()}
	}
	return &Source{Grammar: g, Syntax: NLTK}, nil
}

// nameLength returns the length of the NLTK nonterminal that starts text.
func nameLength(text string) int {
	for i, r := range text {
		if !unicode.IsLetter(r) && !unicode.IsNumber(r) && r != '_' && r != '/' && (i == 0 || !strings.ContainsRune("^<>-", r)) {
			return i
		}
	}
	return len(text)
}
