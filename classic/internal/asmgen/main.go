// Asmgen writes the assembly of package vector. Run it in this folder:
//
//	go run .
//
// Each routine is described once, and emitted for each instruction set. Its
// meaning is that of its portable twin in ../vector.
package main

import (
	"flag"
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	for name, value := range map[string]string{
		"out":   "../vector/loops_amd64.s",
		"stubs": "../vector/loops_amd64.go",
		"pkg":   "vector",
	} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	build.ConstraintExpr("!purego")
	for _, set := range []instructionSet{avx2, avx512} {
		set.applyRules()
		set.orRuns()
		set.orWords()
		set.meetBlocks()
		set.meetWord()
		set.mark()
	}
	build.Generate()
}
