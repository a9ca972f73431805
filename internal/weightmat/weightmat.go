// Package weightmat multiplies tiles and vectors of weights. It knows no grammar.
// The functions in portable.go say what each kernel means, and the assembly
// comes from ../asmgen/weightmat.
package weightmat

import (
	"math"

	"github.com/valiant/valiant/internal/isa"
)

//go:generate go -C ../asmgen run ./weightmat

// Side is the number of rows and of columns in a tile.
const Side = 64

// Lanes is the number of weights that vector kernels take at a time.
const Lanes = 8

// A Tile is a square of weights, row by row.
type Tile = [Side * Side]float64

// A Ring says how weights add and multiply.
type Ring uint8

// The rings.
const (
	MaxPlus Ring = iota // max and +
	Real                // + and × on numbers that are not negative
	Log                 // the logarithms of Real: slow, but free of its range
)

// Tiny is the least that a factor can make of a [Real] weight other than zero.
// So a term that underflows leaves a trace, which [Kernels.Range] finds.
const Tiny = 0x1p-1000

// Zero returns the weight that adds nothing.
func (r Ring) Zero() float64 {
	if r == Real {
		return 0
	}
	return math.Inf(-1)
}

// FromLog returns the weight that has a given logarithm.
func (r Ring) FromLog(log float64) float64 {
	if r == Real {
		return math.Exp(log)
	}
	return log
}

// ToLog is the inverse of FromLog.
func (r Ring) ToLog(weight float64) float64 {
	if r == Real {
		return math.Log(weight)
	}
	return weight
}

// Plus returns the sum of two weights.
func (r Ring) Plus(a, b float64) float64 {
	if r == Real {
		return a + b
	}
	if a < b {
		a, b = b, a
	}
	if r == Log && b-a > negligible {
		return a + math.Log1p(math.Exp(b-a))
	}
	return a
}

// Times returns the product of two weights.
func (r Ring) Times(a, b float64) float64 {
	if r == Real {
		return a * b
	}
	return a + b
}

// Scale is Times by a factor, and stops at [Tiny].
func (r Ring) Scale(weight, factor float64) float64 {
	switch product := weight * factor; {
	case r != Real:
		return weight + factor
	case product < Tiny && product < weight:
		return min(weight, Tiny)
	default:
		return product
	}
}

// Kernels are the inner loops of one ring in one instruction set.
type Kernels struct {
	Ring
	product func(dst, a, b *Tile, factor float64, nextA, nextB *Tile)

	// Convolve sets, for each i below lanes,
	//
	//	dst[i] = src[i] + factor × Σ a[i + k·strideA] × b[i + k·strideB]
	//
	// over the k below count, and reports whether any dst[i] is other than zero.
	// Count is at least 1, and lanes a positive multiple of [Lanes]. Dst may be the
	// same as src or a, but must not overlap them otherwise. No bound is checked.
	Convolve func(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) bool

	// Sum is Convolve for one diagonal of each convolution in a list, added up, in
	// the lanes from lane on. Dst and src start there, and must overlap no operand.
	Sum func(dst, src *float64, list []Convolution, diagonal, stride, lane, lanes int) bool

	// Range returns the least of some [Real] weights that is not zero, or +Inf, and
	// the greatest, which is not finite if any is NaN. Lanes is as for Convolve.
	Range func(weights *float64, lanes int) (low, high float64)
}

// A Convolution is the product of two bands of rows, whose last rows have the
// numbers LastA and LastB. Lane i of its diagonal Start + e is
//
//	Factor × Σ A[k·stride + i] × B[(e−k)·stride + i + k]
//
// over the k for which both rows exist. The assembly reads these fields by position.
type Convolution = struct {
	A, B                *float64
	Factor              float64
	Start, LastA, LastB int32
}

// For returns the kernels of a ring in a resolved instruction set.
func For(ring Ring, set isa.Set) *Kernels {
	k := &Kernels{Ring: ring, Range: rangeGo}
	k.Sum = k.sumGo
	switch ring {
	case MaxPlus:
		k.product, k.Convolve = productMaxGo, convolveMaxGo
	case Real:
		k.product, k.Convolve = productRealGo, convolveRealGo
	case Log:
		k.product, k.Convolve = productLog(For(MaxPlus, set), For(Real, set)), convolveLog
		return k
	}
	k.useAssembly(set)
	return k
}

// A Term is Factor × A·B.
type Term struct {
	A, B   *Tile
	Factor float64
}

// MulAdd adds terms to dst, which must be no operand. While it works on one
// term it fetches the next into the cache.
func (k *Kernels) MulAdd(dst *Tile, terms []Term) {
	for i, term := range terms {
		next := terms[min(i+1, len(terms)-1)]
		k.product(dst, term.A, term.B, term.Factor, next.A, next.B)
	}
}

// Fill sets all weights to one value.
func Fill(weights []float64, value float64) {
	if value == 0 {
		clear(weights)
		return
	}
	const run = 512 // copies from a source that stays in the first-level cache
	head := weights[:min(len(weights), Lanes)]
	for i := range head {
		head[i] = value
	}
	for done := len(head); done < len(weights); {
		done += copy(weights[done:], weights[:min(done, run)])
	}
}
