//go:build !purego

package weightmat

import "github.com/valiant/valiant/internal/isa"

func (k *Kernels) useAssembly(set isa.Set) {
	switch {
	case set == isa.AVX512 && k.Ring == MaxPlus:
		k.product, k.Convolve = productMaxAVX512, convolveMaxAVX512
	case set == isa.AVX512:
		k.product, k.Convolve, k.Range = productRealAVX512, convolveRealAVX512, rangeAVX512
	case set == isa.AVX2 && k.Ring == MaxPlus:
		k.product, k.Convolve = productMaxAVX2, convolveMaxAVX2
	case set == isa.AVX2:
		k.product, k.Convolve, k.Range = productRealAVX2, convolveRealAVX2, rangeAVX2
	}
}
