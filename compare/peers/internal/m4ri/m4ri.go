// Package m4ri calls M4RI's products over GF(2).
package m4ri

/*
#cgo LDFLAGS: -lm4ri -lm
#include <m4ri/m4ri.h>
*/
import "C"

import "unsafe"

// A Matrix is square, and must be freed.
type Matrix struct{ c *C.mzd_t }

// New returns a zero matrix.
func New(side int) Matrix { return Matrix{C.mzd_init(C.rci_t(side), C.rci_t(side))} }

// Free releases the matrix.
func (m Matrix) Free() { C.mzd_free(m.c) }

// Row returns the words of a row in place, with column 0 in the lowest bit.
func (m Matrix) Row(i int) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(C.mzd_row(m.c, C.rci_t(i)))), m.c.width)
}

// FourRussians sets m to a·b, with tables of the size that M4RI chooses.
func (m Matrix) FourRussians(a, b Matrix) { C.mzd_mul_m4rm(m.c, a.c, b.c, 0) }

// Strassen sets m to a·b by Strassen-Winograd down to a cutoff, and the Four
// Russians below it. With a cutoff of 0, M4RI chooses.
func (m Matrix) Strassen(a, b Matrix, cutoff int) { C.mzd_mul(m.c, a.c, b.c, C.int(cutoff)) }
