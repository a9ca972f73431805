//go:build !amd64 || purego

package vector

// No instruction set resolves to assembly in this build.
const noAssembly = "vector: this build has no assembly"

func applyRulesAVX2(_, _ []uint64, _ []Rule, _ uint64) uint64 { panic(noAssembly) }
func orRunsAVX2([]uint64, *[64][]uint64, uint64) int          { panic(noAssembly) }
func orWordsAVX2([]uint64, uint64) uint64                     { panic(noAssembly) }
func markAVX2(_ []uint64, _, _ uint64)                        { panic(noAssembly) }
func meetWordAVX2([]uint64, uint64) uint64                    { panic(noAssembly) }
func meetBlocksAVX2([]*Block, []uint64) uint64                { panic(noAssembly) }

func applyRulesAVX512(_, _ []uint64, _ []Rule, _ uint64) uint64 { panic(noAssembly) }
func orRunsAVX512([]uint64, *[64][]uint64, uint64) int          { panic(noAssembly) }
func orWordsAVX512([]uint64, uint64) uint64                     { panic(noAssembly) }
func markAVX512(_ []uint64, _, _ uint64)                        { panic(noAssembly) }
func meetWordAVX512([]uint64, uint64) uint64                    { panic(noAssembly) }
func meetBlocksAVX512([]*Block, []uint64) uint64                { panic(noAssembly) }
