package forest_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

func Example() {
	ctx := context.Background()
	g, err := grammar.Parse(`
		N -> A N [0.3] | N 'and' N [0.2] | 'cats' [0.25] | 'dogs' [0.25]
		A -> 'old' [1.0]`)
	if err != nil {
		log.Fatal(err)
	}
	filled, err := valiant.Engine{}.Fill(ctx, g, g.Tokens(strings.Fields("old cats and dogs")), chart.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f := forest.New(filled, forest.Options{})

	count, err := f.Count(ctx)
	if err != nil {
		log.Fatal(err)
	}
	total, err := f.LogProb(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v trees, %.5f in all\n", count, math.Exp(total))

	for tree, err := range f.Trees(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.5f %v\n", math.Exp(tree.LogProb), tree)
	}
	// Unordered output:
	// 2 trees, 0.00750 in all
	// 0.00375 (N (A old) (N (N cats) and (N dogs)))
	// 0.00375 (N (N (A old) (N cats)) and (N dogs))
}

func ExampleBest() {
	g, err := grammar.Parse("S -> S S [0.2] | 'a' [0.5] | 'a' 'a' [0.3]")
	if err != nil {
		log.Fatal(err)
	}
	tree, err := forest.Best(context.Background(), g, g.Tokens([]string{"a", "a"}), forest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", tree, math.Exp(tree.LogProb))
	// Output: (S a a) 0.3
}

func ExampleWeighted_Posteriors() {
	ctx := context.Background()
	g, err := grammar.Parse("S -> 'G' S 'C' [0.4] | 'G' S [0.1] | 'A' S [0.1] | 'C' S [0.1] | [0.3]")
	if err != nil {
		log.Fatal(err)
	}
	posteriors, err := forest.Weighted{Grammar: g, Tokens: g.Tokens(strings.Split("GGAAC", ""))}.Posteriors(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for pair, p := range posteriors.Pairs(0.1) {
		fmt.Printf("%v %.3f\n", pair, p)
	}
	tree, accuracy, err := posteriors.MostAccurate(ctx, 0.25)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f\n", tree.Structure(), accuracy)
	// Output:
	// {0 4} 0.494
	// {1 4} 0.494
	// ..... 3.025
}
