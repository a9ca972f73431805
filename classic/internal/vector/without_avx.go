//go:build !amd64 || purego

package vector

// No instruction set resolves to these in this build.
const noAVX = "vector: this build has no AVX assembly"

func applyRulesAVX2(_, _ []uint64, _ []Rule, _ uint64) uint64 { panic(noAVX) }
func orRunsAVX2([]uint64, *[64][]uint64, uint64) int          { panic(noAVX) }
func orWordsAVX2([]uint64, uint64) uint64                     { panic(noAVX) }
func markAVX2(_ []uint64, _, _ uint64)                        { panic(noAVX) }
func meetWordAVX2([]uint64, uint64) uint64                    { panic(noAVX) }
func meetBlocksAVX2([]*Block, []uint64) uint64                { panic(noAVX) }

func applyRulesAVX512(_, _ []uint64, _ []Rule, _ uint64) uint64 { panic(noAVX) }
func orRunsAVX512([]uint64, *[64][]uint64, uint64) int          { panic(noAVX) }
func orWordsAVX512([]uint64, uint64) uint64                     { panic(noAVX) }
func markAVX512(_ []uint64, _, _ uint64)                        { panic(noAVX) }
func meetWordAVX512([]uint64, uint64) uint64                    { panic(noAVX) }
func meetBlocksAVX512([]*Block, []uint64) uint64                { panic(noAVX) }
