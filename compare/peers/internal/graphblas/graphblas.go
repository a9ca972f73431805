// Package graphblas calls SuiteSparse:GraphBLAS for Boolean products, on one
// thread. Matrices hold a pattern and no values, which is its fastest form.
package graphblas

/*
#cgo LDFLAGS: -lgraphblas
#include <GraphBLAS.h>

static GrB_Scalar truth;
static GrB_Descriptor by_dots;

static GrB_Info start(void) {
	GrB_Info info;
	if ((info = GrB_init(GrB_NONBLOCKING))) return info;
	if ((info = GxB_Global_Option_set(GxB_GLOBAL_NTHREADS, 1))) return info;
	if ((info = GrB_Scalar_new(&truth, GrB_BOOL))) return info;
	if ((info = GrB_Scalar_setElement_BOOL(truth, true))) return info;
	if ((info = GrB_Descriptor_new(&by_dots))) return info;
	return GxB_Desc_set(by_dots, GxB_AxB_METHOD, GxB_AxB_DOT);
}

static GrB_Info build(GrB_Matrix m, GrB_Index *rows, GrB_Index *cols, GrB_Index count) {
	return GxB_Matrix_build_Scalar(m, rows, cols, truth, count);
}

static GrB_Info store(GrB_Matrix m, bool by_column, bool bitmap) {
	GrB_Info info = GxB_Matrix_Option_set(m, GxB_FORMAT, by_column ? GxB_BY_COL : GxB_BY_ROW);
	return info ? info : GxB_Matrix_Option_set(m, GxB_SPARSITY_CONTROL, bitmap ? GxB_BITMAP : GxB_AUTO_SPARSITY);
}

static GrB_Info multiply(GrB_Matrix m, GrB_Matrix a, GrB_Matrix b, bool dots) {
	return GrB_mxm(m, NULL, NULL, GxB_ANY_PAIR_BOOL, a, b, dots ? by_dots : NULL);
}

// An empty destination needs no accumulator, and is faster without.
static GrB_Info add_product(GrB_Matrix m, GrB_Matrix a, GrB_Matrix b, GrB_Matrix except, bool empty) {
	return GrB_mxm(m, except, empty ? NULL : GxB_PAIR_BOOL, GxB_ANY_PAIR_BOOL, a, b, except ? GrB_DESC_SC : NULL);
}

static GrB_Info add_except(GrB_Matrix m, GrB_Matrix a, GrB_Matrix except) {
	return GrB_Matrix_apply(m, except, GxB_PAIR_BOOL, GrB_IDENTITY_BOOL, a, except ? GrB_DESC_SC : NULL);
}

static GrB_Info add(GrB_Matrix m, GrB_Matrix a, GrB_Index side) {
	return GrB_Matrix_assign_BOOL(m, a, NULL, true, GrB_ALL, side, GrB_ALL, side, GrB_DESC_S);
}
*/
import "C"

import (
	"fmt"
	"sync"
	"unsafe"
)

// must panics: GraphBLAS fails only on misuse or for lack of memory.
func must(info C.GrB_Info) {
	if info != C.GrB_SUCCESS {
		panic(fmt.Sprint("graphblas: error ", info))
	}
}

var start = sync.OnceFunc(func() { must(C.start()) })

// Entries lists the places that are set.
type Entries struct{ Rows, Cols []uint64 }

// Add appends a place.
func (e *Entries) Add(row, col int) {
	e.Rows, e.Cols = append(e.Rows, uint64(row)), append(e.Cols, uint64(col))
}

func indices(list []uint64) *C.GrB_Index { return (*C.GrB_Index)(unsafe.SliceData(list)) }

// A Matrix is square, and must be freed. The zero value stands for none.
type Matrix struct {
	c    C.GrB_Matrix
	side C.GrB_Index
}

// New returns a matrix with these entries.
func New(side int, entries Entries) Matrix {
	start()
	m := Matrix{side: C.GrB_Index(side)}
	must(C.GrB_Matrix_new(&m.c, C.GrB_BOOL, m.side, m.side))
	if len(entries.Rows) > 0 {
		must(C.build(m.c, indices(entries.Rows), indices(entries.Cols), C.GrB_Index(len(entries.Rows))))
	}
	return m
}

// Free releases the matrix.
func (m Matrix) Free() { must(C.GrB_Matrix_free(&m.c)) }

// Store chooses the layout. Without bitmap, GraphBLAS decides from the density.
func (m Matrix) Store(byColumn, bitmap bool) { must(C.store(m.c, C.bool(byColumn), C.bool(bitmap))) }

// Mul sets m to a·b, by dot products or as GraphBLAS chooses. It may leave rows
// unsorted, as it would for a following product.
func (m Matrix) Mul(a, b Matrix, dots bool) { must(C.multiply(m.c, a.c, b.c, C.bool(dots))) }

// Count returns the number of entries.
func (m Matrix) Count() int64 {
	var count C.GrB_Index
	must(C.GrB_Matrix_nvals(&count, m.c))
	return int64(count)
}

// Entries lists the entries.
func (m Matrix) Entries() Entries {
	count := C.GrB_Index(m.Count())
	e := Entries{make([]uint64, count), make([]uint64, count)}
	must(C.GrB_Matrix_extractTuples_BOOL(indices(e.Rows), indices(e.Cols), nil, &count, m.c))
	return e
}

func (m Matrix) exists() bool { return m.c != nil }

func (m Matrix) add(a Matrix) { must(C.add(m.c, a.c, m.side)) }

func (m Matrix) addExcept(a, except Matrix) { must(C.add_except(m.c, a.c, except.c)) }

func (m Matrix) addProduct(a, b, except Matrix) {
	must(C.add_product(m.c, a.c, b.c, except.c, m.Count() == 0))
}

func (m Matrix) clear() { must(C.GrB_Matrix_clear(m.c)) }
