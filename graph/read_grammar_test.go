package graph

import (
	"errors"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

var grammarTexts = []struct {
	text, want string
	arrowless  bool
	warnings   int
}{
	{"B\tb\nA\ta\tB\nA\n\nCount:\nA", "A -> 'a' B | \nB -> 'b'", true, 0},
	{"Production:\r\nA\ta\t\r\nInsert:\r\nA,B\r\nFollow:\r\nB\r\nCount:\r\nA\r\n", "A -> 'a'", true, 0},
	{"A a # a comment\nB b\nCount: B, A\n", "B -> 'b'\nA -> 'a'", true, 1},
	{"A\ta\tB\nB\tb\n", "A -> 'a' B\nB -> 'b'", true, 1},
	{"S\t(\tS\t)\nS\nCount:\nS\n", "S -> '(' S ')' | ", true, 0},
	{"S -> 'a' | Count\nCount -> 'b'", "S -> 'a' | Count\nCount -> 'b'", false, 0},
}

func TestReadGrammar(t *testing.T) {
	for _, c := range grammarTexts {
		for _, text := range []string{c.text, gzipped(t, c.text)} {
			source, arrowless, err := ReadGrammar(strings.NewReader(text), grammar.ReadOptions{})
			if err != nil {
				t.Fatalf("%q: %v", c.text, err)
			}
			g, want := source.Grammar, pathGrammar(t, c.want)
			if arrowless != c.arrowless || len(source.Warnings) != c.warnings || g.Name(g.Start()) != want.Name(want.Start()) || ruleSet(g) != ruleSet(want) {
				t.Errorf("%q: got\n%v\nwith %v, %v", c.text, g, arrowless, source.Warnings)
			}
		}
	}
}

func TestReadGrammarRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"A a\nA -> b\nCount:\nA\n": "q:2:1: expected a head and its body with no arrow",
		"A a\n\nCount:\n":          "q:3:1: expected the start symbol",
		"A a\nCount:\nB\n":         `q:2:1: "B" follows Count: but heads no rule`,
		"Production:\n":            "q:1:1: the grammar has no rules",
	} {
		if _, _, err := ReadGrammar(strings.NewReader(text), grammar.ReadOptions{Name: "q"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzReadGrammar checks that no text which has a meaning in another notation is
// taken for POCR's, and that errors have a place.
func FuzzReadGrammar(f *testing.F) {
	for _, c := range grammarTexts {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, arrowless, err := ReadGrammar(strings.NewReader(text), grammar.ReadOptions{})
		if !arrowless {
			return
		}
		if fault, ok := errors.AsType[*grammar.SyntaxError](err); err != nil && (!ok || fault.Line == 0) {
			t.Fatalf("%v names no line", err)
		}
		if _, err := grammar.Parse(text); err == nil && strings.Contains(text, "->") && !strings.ContainsAny(text, "#:") {
			t.Fatalf("%q has another notation", text)
		}
	})
}
