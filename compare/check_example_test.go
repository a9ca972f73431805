package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare"
)

func ExampleCheck() {
	var mine chart.Engine = classic.Dots{} // your engine goes here
	report, counterexample, err := compare.Check(context.Background(), compare.CheckOptions{
		Grammars:  50,
		Engines:   []chart.Engine{mine},
		MaxLength: 100,
	})
	if err != nil {
		log.Fatal(err)
	}
	if counterexample != nil {
		log.Fatal(counterexample)
	}
	fmt.Println(mine.Name(), "is right on", report.Grammars, "grammars")
	// Output: dots is right on 50 grammars
}

func ExampleLeeProduct() {
	edges := boolmat.New(3, 3)
	edges.Set(0, 1, true)
	edges.Set(1, 2, true)
	twoSteps, err := compare.LeeProduct(context.Background(), classic.Rows{}, edges, edges, chart.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for from, to := range twoSteps.All() {
		fmt.Println(from, "reaches", to)
	}
	// Output: 0 reaches 2
}
