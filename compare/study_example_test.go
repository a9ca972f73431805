package compare_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare"
	"github.com/valiant/valiant/grammar"
)

// myEngine stands for a recogniser of your own.
type myEngine struct{ classic.Textbook }

func (myEngine) Name() string { return "mine" }

func ExampleStudy() {
	g, err := grammar.Parse("S -> 'a' S 'a' | 'b' S 'b' | 'a' 'a' | 'b' 'b'")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	study := compare.Study{
		Workloads: []compare.Workload{{Name: "palindromes", Grammar: g}},
		Engines:   []chart.Engine{myEngine{}},
		Algos:     []string{"valiant"},
		Lengths:   []int{32, 64},
	}
	if err := study.Run(context.Background(), dir); err != nil {
		log.Panic(err)
	}
	summary, err := compare.Report(dir)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(strings.Contains(summary.Tables, "mine, palindromes"))
	// Output: true
}
