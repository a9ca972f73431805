//go:build !arm64 || purego

package vector

// No instruction set resolves to these in this build.
const noNEON = "vector: this build has no NEON assembly"

func applyRulesNEON(_, _ []uint64, _ []Rule, _ uint64) uint64 { panic(noNEON) }
func orRunsNEON([]uint64, *[64][]uint64, uint64) int          { panic(noNEON) }
func orWordsNEON([]uint64, uint64) uint64                     { panic(noNEON) }
func markNEON(_ []uint64, _, _ uint64)                        { panic(noNEON) }
func meetWordNEON([]uint64, uint64) uint64                    { panic(noNEON) }
func meetBlocksNEON([]*Block, []uint64) uint64                { panic(noNEON) }
