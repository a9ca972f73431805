//go:build !purego

package weightmat

import "github.com/valiant/valiant/internal/isa"

// A round of each loop adds a term to twelve vectors.
func init() {
	peaks[isa.AVX512] = [...]peak{{peakMaxAVX512, 12 * 8}, {peakRealAVX512, 12 * 8}}
	peaks[isa.AVX2] = [...]peak{{peakMaxAVX2, 12 * 4}, {peakRealAVX2, 12 * 4}}
}
