package classic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

func Example() {
	g, err := grammar.Parse("S -> 'a' S 'b' | 'a' 'b'")
	if err != nil {
		log.Fatal(err)
	}
	tokens := g.Tokens([]string{"a", "a", "b", "b"})
	c, err := classic.Rows{}.Fill(context.Background(), g, tokens, chart.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Accepted())
	for item := range c.All() {
		fmt.Println(g.Name(item.Symbol), item.From, item.To)
	}
	// Output:
	// true
	// S 0 4
	// S 1 3
}
