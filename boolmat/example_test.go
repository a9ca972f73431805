package boolmat_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bits-and-blooms/bitset"
	"gonum.org/v1/gonum/mat"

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

func ExampleFromBitSets() {
	m, err := boolmat.FromBitSets([]*bitset.BitSet{bitset.New(3).Set(0).Set(2), nil}, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.At(0, 2), m.Count())
	// Output: true 2
}

func ExampleMatrix_BitSets() {
	m := boolmat.New(2, 100)
	m.Set(1, 7, true)
	m.Set(1, 99, true)
	fmt.Println(m.BitSets())
	// Output: [{} {7,99}]
}

func ExampleFromMat() {
	m := boolmat.FromMat(mat.NewDense(2, 2, []float64{0, 0.5, -3, 0}))
	for i, j := range m.All() {
		fmt.Println(i, j)
	}
	// Output:
	// 0 1
	// 1 0
}

func ExampleMatrix_Dense() {
	m := boolmat.New(2, 3)
	m.Set(0, 2, true)
	fmt.Println(mat.Formatted(m.Dense()))
	// Output:
	// ⎡0  0  1⎤
	// ⎣0  0  0⎦
}

// Transposing an adjacency matrix reverses its edges.
func ExampleMatrix_Transpose() {
	edges := boolmat.New(1000, 1000)
	edges.Set(3, 700, true)
	for from, to := range edges.Transpose().All() {
		fmt.Println(from, "to", to)
	}
	// Output: 700 to 3
}
