// Classic writes the assembly of classic/internal/vector.
package main

import "github.com/valiant/valiant/internal/asmgen"

func main() {
	asmgen.Write("classic/internal/vector/loops", func() {
		for _, s := range []set{{asmgen.AVX2}, {asmgen.AVX512}} {
			s.applyRules()
			s.orRuns()
			s.orWords()
			s.meetBlocks()
			s.meetWord()
			s.mark()
		}
	})
}
