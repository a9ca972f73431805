//go:build !purego

package vector

//go:noescape
func applyRulesNEON(left, right []uint64, rules []Rule, always uint64) uint64

//go:noescape
func orRunsNEON(dst []uint64, runs *[64][]uint64, chosen uint64) int

//go:noescape
func orWordsNEON(rows []uint64, chosen uint64) uint64

//go:noescape
func markNEON(rows []uint64, chosen, bit uint64)

//go:noescape
func meetWordNEON(rows []uint64, column uint64) uint64

//go:noescape
func meetBlocksNEON(blocks []*Block, column []uint64) uint64
