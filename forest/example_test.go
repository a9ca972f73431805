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
