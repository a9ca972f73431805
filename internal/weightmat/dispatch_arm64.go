//go:build !purego

package weightmat

import "github.com/valiant/valiant/internal/isa"

func (k *Kernels) useAssembly(set isa.Set) {
	switch {
	case set == isa.NEON && k.Ring == MaxPlus:
		k.product, k.Convolve = productMaxNEON, convolveMaxNEON
	case set == isa.NEON:
		k.product, k.Convolve, k.Range = productRealNEON, convolveRealNEON, rangeNEON
	}
}

//go:noescape
func productMaxNEON(dst, a, b *Tile, factor float64, nextA, nextB *Tile)

//go:noescape
func convolveMaxNEON(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) bool

//go:noescape
func productRealNEON(dst, a, b *Tile, factor float64, nextA, nextB *Tile)

//go:noescape
func convolveRealNEON(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) bool

//go:noescape
func rangeNEON(weights *float64, lanes int) (low, high float64)
