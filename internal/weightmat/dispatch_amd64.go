//go:build !purego

package weightmat

import "github.com/valiant/valiant/internal/isa"

func (k *Kernels) useAssembly(set isa.Set) {
	switch {
	case set == isa.AVX512 && k.Ring == MaxPlus:
		k.product, k.Convolve, k.Sum = productMaxAVX512, convolveMaxAVX512, sumMaxAVX512
	case set == isa.AVX512:
		k.product, k.Convolve, k.Sum, k.Range = productRealAVX512, convolveRealAVX512, sumRealAVX512, rangeAVX512
	case set == isa.AVX2 && k.Ring == MaxPlus:
		k.product, k.Convolve, k.Sum = productMaxAVX2, convolveMaxAVX2, sumMaxAVX2
	case set == isa.AVX2:
		k.product, k.Convolve, k.Sum, k.Range = productRealAVX2, convolveRealAVX2, sumRealAVX2, rangeAVX2
	}
}
