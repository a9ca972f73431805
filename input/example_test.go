package input_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

func ExampleTokenizer_Split() {
	g, err := grammar.Parse("S -> 'she' 'loves' 'New York'")
	if err != nil {
		log.Fatal(err)
	}
	in, err := input.NewTokenizer(g, input.Options{}).Split("She loves New York")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q %v\n", in.Words(), in.Tokens)
	for _, i := range in.Unknown() {
		fmt.Println(in.Hint(i))
	}
	// Output:
	// ["She" "loves" "New York"] [-1 1 2]
	// the grammar has "she": --ignore-case matches it
}

func ExampleTokenizer_Scan() {
	g, err := grammar.Parse("S -> 'G' S 'C' | 'A' S 'U' | 'A'")
	if err != nil {
		log.Fatal(err)
	}
	fasta := strings.NewReader(">one\nGAA\nUC\n>two\ngac\n")
	scanner := input.NewTokenizer(g, input.Options{}).Scan(fasta, false)
	for scanner.Next() {
		in, err := scanner.Input()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(in.Name, in.Tokens) // an engine takes in.Grammar and in.Tokens
	}
	if err := scanner.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// one [0 2 2 3 1]
	// two [0 2 1]
}
