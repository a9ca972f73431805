package boolmat

import (
	"fmt"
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
func (k Kernel) String() string { return nameOf(kernelNames[:], int(k)) }

// ParseKernel returns the kernel with this name, such as "four-russians".
func ParseKernel(name string) (Kernel, error) {
	number, err := numberOf(kernelNames[:], name, "kernel")
	return Kernel(number), err
}

func nameOf(names []string, number int) string {
	if number >= len(names) {
		return fmt.Sprintf("unknown(%d)", number)
	}
	return names[number]
}

func numberOf(names []string, name, kind string) (int, error) {
	for number, known := range names {
		if name == known {
			return number, nil
		}
	}
	return 0, fmt.Errorf("unknown %s %q: choose one of %s", kind, name, strings.Join(names, ", "))
}
