package graph

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// maxQuerySymbols is the most symbols in the rules of a grammar without arrows.
const maxQuerySymbols = 1 << 22

// ReadGrammar reads the grammar of a query. Beside the notations of [grammar.Read]
// it knows that of POCR and CFPQ_PyAlgo, and reports whether it found that one:
//
//	A	call_i	AR_i
//	AR_i	A	ret_i
//	A
//
//	Count:
//	A
//
// A line is a head and its body, and a symbol that heads no rule is a terminal.
// The start symbol follows Count:, or is the first head. The source's Syntax is
// then [grammar.Spaced].
func ReadGrammar(r io.Reader, opts grammar.ReadOptions) (source *grammar.Source, arrowless bool, err error) {
	var data []byte
	if r, err = textio.Gunzip(r); err == nil {
		data, err = io.ReadAll(io.LimitReader(r, grammar.MaxBytes+1))
	}
	if err != nil {
		return nil, false, fmt.Errorf("%s: %w", cmp.Or(opts.Name, "the grammar"), err)
	}
	if opts.Syntax == grammar.Auto && len(data) <= grammar.MaxBytes {
		if text, encoding, err := textio.Decode(data); err == nil && isArrowless(text) {
			source, err := readArrowless(text, opts)
			if err == nil {
				source.Encoding = encoding
			}
			return source, true, err
		}
	}
	source, err = grammar.Read(bytes.NewReader(data), opts)
	return source, false, err
}

// symbolsOf returns the symbols of a line, up to a comment.
func symbolsOf(line string) []string {
	symbols := strings.FieldsFunc(line, textio.IsSpace)
	if at := slices.IndexFunc(symbols, func(s string) bool { return s[0] == '#' }); at >= 0 {
		return symbols[:at]
	}
	return symbols
}

// cutSection returns the section that a line opens, in lower case, and the rest
// of the line.
func cutSection(line string) (section, rest string, ok bool) {
	section, rest, ok = strings.Cut(line, ":")
	section = strings.ToLower(strings.TrimFunc(section, textio.IsSpace))
	ok = ok && !strings.ContainsAny(rest, ":=;|'\"") && slices.Contains([]string{"production", "insert", "follow", "count"}, section)
	return section, rest, ok
}

func isArrow(symbol string) bool {
	return symbol == "=" || symbol == ":" || symbol == "|" || strings.ContainsAny(symbol, "→⟶⇒") ||
		slices.ContainsFunc([]string{"->", "::=", ":=", "=>"}, func(arrow string) bool { return strings.Contains(symbol, arrow) })
}

// isArrowless reports whether a text has a section of POCR's on a line of its
// own, below rules that have no arrow, or else only short rules of plain names.
func isArrowless(text string) bool {
	plain, rules := true, 0
	for line := range strings.Lines(text) {
		symbols := symbolsOf(line)
		if _, _, ok := cutSection(line); ok && (len(symbols) == 1 && !strings.Contains(text, ";") || plain && rules > 0) {
			return true
		}
		if len(symbols) == 0 {
			continue
		}
		if rules == 0 && (slices.ContainsFunc(symbols, isArrow) || strings.ContainsAny(symbols[0], ":=")) {
			return false
		}
		rules++
		plain = plain && len(symbols) <= 3 && !slices.ContainsFunc(symbols, func(s string) bool {
			return s[0]-'0' <= 9 || s[0] == '-' || strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '-' })
		})
	}
	return plain && rules > 0
}

func readArrowless(text string, opts grammar.ReadOptions) (*grammar.Source, error) {
	var rules [][]string
	var counted []string
	heads := map[string]bool{}
	section, number, countLine, size := "production", 0, 0, 0
	fail := func(line int, err error) error {
		return &grammar.SyntaxError{Name: opts.Name, Line: line, Column: min(line, 1), Message: err.Error()}
	}
	for line := range strings.Lines(text) {
		number++
		if opened, rest, ok := cutSection(line); ok {
			if section, line = opened, rest; section == "count" {
				countLine = number
			}
		}
		switch symbols := symbolsOf(line); {
		case len(symbols) == 0:
		case strings.Contains(line, "\x00"):
			return nil, fail(number, errors.New("this is not text: the line holds a zero byte"))
		case section == "count":
			counted = append(counted, symbolsOf(strings.ReplaceAll(line, ",", " "))...)
		case section != "production": // hints for POCR's solver
		case slices.ContainsFunc(symbols, isArrow) || strings.HasSuffix(symbols[0], ":"):
			return nil, fail(number, fmt.Errorf("expected a head and its body with no arrow or bar, as in the other rules, but found %.40q", strings.TrimSpace(line)))
		default:
			if size += len(symbols); size > maxQuerySymbols {
				return nil, fail(number, fmt.Errorf("the rules have more than the limit of %d symbols", maxQuerySymbols))
			}
			rules, heads[symbols[0]] = append(rules, symbols), true
		}
	}
	if len(rules) == 0 {
		return nil, fail(number, errors.New("the grammar has no rules"))
	}
	source, start := &grammar.Source{Syntax: grammar.Spaced}, textio.Clean(opts.Start)
	switch stray := slices.IndexFunc(counted, func(s string) bool { return !heads[s] }); {
	case start != "" && !heads[start]:
		return nil, fail(0, fmt.Errorf("--start: there is no nonterminal %q", opts.Start))
	case start != "":
	case countLine == 0:
		start = rules[0][0]
		if len(heads) > 1 {
			source.Warnings = append(source.Warnings, grammar.Warning{Kind: grammar.DoubtfulNotation,
				Message: fmt.Sprintf("there is no line Count:, so the start symbol is the first head, %s; --start names another", start)})
		}
	case len(counted) == 0:
		return nil, fail(countLine, errors.New("expected the start symbol after this line"))
	case stray >= 0:
		return nil, fail(countLine, fmt.Errorf("%.40q follows Count: but heads no rule", counted[stray]))
	default:
		if start = counted[0]; len(counted) > 1 {
			source.Warnings = append(source.Warnings, grammar.Warning{Kind: grammar.DoubtfulNotation, Line: countLine,
				Message: fmt.Sprintf("of the %d symbols after Count: only %s is the start symbol; --start names another", len(counted), start)})
		}
	}
	var err error
	source.Grammar, err = buildArrowless(rules, heads, start)
	return source, err
}

func buildArrowless(rules [][]string, heads map[string]bool, start string) (*grammar.Grammar, error) {
	var b grammar.Builder
	var symbols []grammar.Symbol
	for _, rule := range rules {
		symbols = symbols[:0]
		for _, name := range rule {
			if heads[name] {
				symbols = append(symbols, b.Nonterminal(name))
			} else {
				symbols = append(symbols, b.Terminal(name))
			}
		}
		b.Add(symbols[0], symbols[1:]...)
	}
	b.SetStart(b.Nonterminal(start))
	return b.Build()
}
