package engines_test

import (
	"context"
	"fmt"
	"log"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/engines"
	"github.com/valiant/valiant/grammar"
)

func ExampleNamed() {
	g, err := grammar.Parse("S -> '(' S ')' S | ")
	if err != nil {
		log.Fatal(err)
	}
	engine, err := engines.Named("rows")
	if err != nil {
		log.Fatal(err)
	}
	filled, err := engine.Fill(context.Background(), g, g.Tokens([]string{"(", ")", "(", ")"}), chart.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(engine.Name(), filled.Accepted())

	_, err = engines.Named("earley")
	fmt.Println(err)
	// Output:
	// rows true
	// unknown engine "earley": choose one of general, textbook, rows, dots, tiled, valiant
}
