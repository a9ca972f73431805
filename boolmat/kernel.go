package boolmat

import (
	"fmt"
	"slices"
	"strings"
)

// A Kernel is a method of multiplying. All kernels give the same product.
type Kernel uint8

const (
	// Auto chooses a method for each part of a product, from density and shape.
	Auto Kernel = iota
	// Blocked is the cache-blocked, word-parallel cubic product.
	Blocked
	// FourRussians looks up ORed subsets of the right operand's rows.
	FourRussians
	// Sparse ORs one row of the right operand for each set bit of the left.
	Sparse
	// Gonum lifts the operands to floats, calls BLAS and thresholds the result.
	Gonum
	// Strassen runs Strassen-Winograd, exactly, on operands lifted to a ring.
	Strassen
)

var kernelNames = [...]string{"auto", "blocked", "four-russians", "sparse", "gonum", "strassen"}

// Kernels returns every kernel.
func Kernels() []Kernel { return []Kernel{Auto, Blocked, FourRussians, Sparse, Gonum, Strassen} }

// String returns the name that [ParseKernel] reads.
func (k Kernel) String() string {
	if int(k) >= len(kernelNames) {
		return fmt.Sprintf("unknown(%d)", k)
	}
	return kernelNames[k]
}

// ParseKernel returns the kernel with this name, such as "four-russians".
func ParseKernel(name string) (Kernel, error) {
	if number := slices.Index(kernelNames[:], name); number >= 0 {
		return Kernel(number), nil
	}
	return 0, fmt.Errorf("unknown kernel %q: choose one of %s", name, strings.Join(kernelNames[:], ", "))
}
