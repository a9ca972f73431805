package boolmat_test

import (
	"context"
	"fmt"
	"log"

	"github.com/valiant/valiant/boolmat"
)

// Squaring an adjacency matrix gives the vertices that are two steps apart.
func ExampleMatrix_Mul() {
	edges := boolmat.New(1000, 1000)
	edges.Set(0, 500, true)
	edges.Set(500, 7, true)
	edges.Set(500, 999, true)

	twoSteps := boolmat.New(1000, 1000)
	if err := twoSteps.Mul(context.Background(), edges, edges, boolmat.Options{}); err != nil {
		log.Fatal(err)
	}
	for from, to := range twoSteps.All() {
		fmt.Println(from, "reaches", to)
	}
	// Output:
	// 0 reaches 7
	// 0 reaches 999
}
