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
func (k Kernel) String() string { return nameOf(kernelNames[:], int(k)) }

// ParseKernel returns the kernel with this name, such as "four-russians".
func ParseKernel(name string) (Kernel, error) {
	if number := slices.Index(kernelNames[:], name); number >= 0 {
		return Kernel(number), nil
	}
	return 0, fmt.Errorf("unknown kernel %q: choose one of %s", name, strings.Join(kernelNames[:], ", "))
}

// A TableForm is a way to lay out the tables of the Four Russians, in [Auto] and in
// [FourRussians]. Forcing one is for benchmarks.
type TableForm uint8

const (
	// BestTables chooses by the processor and the shape of the product.
	BestTables TableForm = iota
	// ShuffleTables have an entry of one byte, and a vector shuffle looks up many rows
	// at once. In pure Go they have an entry of one word.
	ShuffleTables
	// WideTables have an entry of 512 bits, and a load looks up one row. Single blocks
	// and windows that cut blocks never use them.
	WideTables
)

var tableFormNames = [...]string{"best", "shuffle", "wide"}

// String returns "best", "shuffle" or "wide".
func (f TableForm) String() string { return nameOf(tableFormNames[:], int(f)) }

func nameOf(names []string, number int) string {
	if number >= len(names) {
		return fmt.Sprintf("unknown(%d)", number)
	}
	return names[number]
}
