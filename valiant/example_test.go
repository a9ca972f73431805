package valiant_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

func ExampleEngine() {
	g, err := grammar.Parse(`S -> '(' S ')' | S S | 'x'`)
	if err != nil {
		log.Fatal(err)
	}
	tokens := g.Tokens(strings.Fields("( x ) x"))
	filled, err := valiant.Engine{}.Fill(context.Background(), g, tokens, chart.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("accepted:", filled.Accepted())
	for item := range filled.All() {
		fmt.Println(g.Name(item.Symbol), item.From, item.To)
	}
	// Output:
	// accepted: true
	// S 0 3
	// S 0 4
	// S 1 2
	// S 3 4
}

func ExampleFind() {
	g, err := grammar.Parse(`S -> 'G' S 'C' | 'G' 'A' 'C'`)
	if err != nil {
		log.Fatal(err)
	}
	const bases = "AGGGACCCUGAC"
	text := valiant.Whole(g.Tokens(strings.Split(bases, "")))
	for match, err := range valiant.Find(context.Background(), g, text, valiant.FindOptions{MaxLength: 5}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(match.From, match.To, bases[match.From:match.To])
	}
	// Output:
	// 2 7 GGACC
	// 3 6 GAC
	// 9 12 GAC
}
