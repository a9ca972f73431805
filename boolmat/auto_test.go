package boolmat

import (
	"math/rand/v2"
	"testing"
)

// byRows multiplies with none of the kernels.
func byRows(a, b *Matrix) *Matrix {
	product := New(a.rows, b.cols)
	for i, k := range a.All() {
		for w := 0; 64*w < b.cols; w++ {
			product.OrWord(i, w, b.Word(k, w))
		}
	}
	return product
}

func scattered(rng *rand.Rand, rows, cols, count int) *Matrix {
	m := New(rows, cols)
	for range count {
		m.Set(rng.IntN(rows), rng.IntN(cols), true)
	}
	return m
}

func byLists(a, b *Matrix) bool {
	mul := newMultiplier(Options{}, nativeLevel())
	defer mul.Close()
	_, chosen := mul.chooseLists(a, b)
	return chosen
}

func TestThinProductsGoByLists(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 7))
		rows, inner, cols := 1100+rng.IntN(1500), 1+rng.IntN(1500), 1100+rng.IntN(1500)
		blocks := (inner/64 + 1) * 25
		a, b := scattered(rng, rows, inner, blocks), scattered(rng, inner, cols, blocks)
		b.OrWord(rng.IntN(inner), 3, ones)
		if !byLists(a, b) {
			t.Fatalf("seed %d: %d×%d×%d goes by tiles", seed, rows, inner, cols)
		}
		// The destination has thin, thick and full blocks.
		before := scattered(rng, rows, cols, 3000)
		for i := range 128 {
			before.OrWord(i, i/64, ones)
			before.OrWord(i, 2, rng.Uint64())
		}
		before.tiles[0].fill(0)
		product := byRows(a, b)
		sum := product.Clone()
		sum.Or(before)
		got, opts := before.Clone(), Options{Kernel: []Kernel{Auto, Sparse}[seed%2]}
		if err := got.MulAdd(t.Context(), a, b, opts); err != nil || !got.Equal(sum) {
			t.Fatalf("seed %d: wrong sum (error %v)", seed, err)
		}
		for range 2 {
			checkInvariants(t, got)
			if err := got.Mul(t.Context(), a, b, opts); err != nil || !got.Equal(product) {
				t.Fatalf("seed %d: wrong product in used storage (error %v)", seed, err)
			}
		}
	}
}

func TestListsOnThreadsAndWithinLimits(t *testing.T) {
	a := uniform(1, 4000, 0.001)
	if !byLists(a, a) {
		t.Fatal("the product goes by tiles")
	}
	want := byRows(a, a)
	for limit := int64(1 << 23); limit > 0; limit /= 3 {
		books, got := account{limit: limit}, New(a.Dims())
		err := got.Mul(t.Context(), a, a, Options{Threads: 3, Reserve: books.reserve})
		if fits := limit > 1<<22; fits && err != nil || err == nil && !got.Equal(want) || err != nil && got.Count() != 0 || limit < want.Bytes() && err == nil || books.used != 0 {
			t.Errorf("limit %d: error %v, %d entries, %d bytes stay booked", limit, err, got.Count(), books.used)
		}
	}
}

// Outlines that promise a thin product must not lead a thick one to the lists.
func TestThickProductsGoByTiles(t *testing.T) {
	const n = 2048
	columns, row := New(n, n), New(n, n)
	for i := range n {
		for w := range n / 64 {
			columns.OrWord(i, w, 1)
			row.OrWord(i&^63, w, 1)
		}
	}
	if dense := classes(1, n); byLists(dense, dense) || byLists(columns, row) {
		t.Error("a thick product goes by lists")
	}
}

func TestWideTablesNeedWideProducts(t *testing.T) {
	for _, n := range []int{64, 128, 512} {
		a := classes(1, n)
		for _, form := range []TableForm{BestTables, ShuffleTables, WideTables} {
			mul := newMultiplier(Options{Kernel: FourRussians, Tables: form}, 0)
			side := Span{0, TileSide}
			err := mul.MulAdd(t.Context(), []Term{{new(Tile), a.tiles[0], a.tiles[0]}}, Window{side, side, side})
			if want := form == WideTables || form == BestTables && n == 512; err != nil || (mul.held.wideTable > 0) != want {
				t.Errorf("n = %d, %v: wide tables should be %v (error %v)", n, form, want, err)
			}
			mul.Close()
		}
	}
}
