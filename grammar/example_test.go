package grammar_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/valiant/valiant/grammar"
)

func ExampleParse() {
	g, err := grammar.Parse("S → aSb | ε")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(g)
	// Output:
	// S -> 'a' S 'b'
	// S ->
}

func ExampleRead() {
	text := "<list> ::= <item> | <item> , <list>\n<iten> ::= x\n"
	source, err := grammar.Read(strings.NewReader(text), grammar.ReadOptions{Name: "list.bnf"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(source.Syntax, source.Grammar.Terminals())
	for _, warning := range source.Grammar.Warnings() {
		fmt.Println(warning.Line, warning.Kind)
	}
	// Output:
	// bnf [, x]
	// 1 undefined
	// 1 empty-language
	// 2 unreachable
}

func ExampleBuilder() {
	var b grammar.Builder
	s := b.Nonterminal("S")
	b.AddWeighted(0.25, s, s, s)
	b.AddWeighted(0.75, s, b.Terminal("a"))
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(g)
	// Output:
	// S -> S S [0.25]
	// S -> 'a' [0.75]
}
