package boolmat

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/valiant/valiant/boolmat/internal/simd"
	"github.com/valiant/valiant/internal/isa"
)

// A table is the plain form of a matrix that the tests trust.
type table [][]bool

func newTable(rows, cols int, set func(i, j int) bool) table {
	t := make(table, rows)
	for i := range t {
		t[i] = make([]bool, cols)
		for j := range t[i] {
			t[i][j] = set(i, j)
		}
	}
	return t
}

// randomTable mixes blocks that are empty, full, rectangles and noise.
func randomTable(rng *rand.Rand, rows, cols int) table {
	density := []float64{0.0005, 0.004, 0.03, 0.5}[rng.IntN(4)]
	mixed := rng.IntN(2) == 0
	kinds := map[[2]int]int{}
	return newTable(rows, cols, func(i, j int) bool {
		block := [2]int{i / 64, j / 64}
		if mixed && kinds[block] == 0 {
			kinds[block] = 1 + rng.IntN(6)
		}
		switch kinds[block] {
		case 1, 2:
			return false
		case 3:
			return true
		case 4:
			return i%3 == block[1]%3 && j%2 == block[0]%2
		}
		return rng.Float64() < density
	})
}

// matrix builds the table with exact outlines, as products leave them.
func (t table) matrix(cols int) *Matrix {
	m := New(len(t), cols)
	for i, row := range t {
		for j, set := range row {
			m.Set(i, j, set)
		}
	}
	return m.Clone()
}

func (t table) addProduct(a, b table, w Window) {
	for i := w.Rows.From; i < w.Rows.To; i++ {
		for k := w.Inner.From; k < w.Inner.To; k++ {
			for j := w.Cols.From; j < w.Cols.To && a[i][k]; j++ {
				t[i][j] = t[i][j] || b[k][j]
			}
		}
	}
}

// checkInvariants fails unless every outline tells the truth.
func checkInvariants(t *testing.T, m *Matrix) {
	t.Helper()
	for index, place := range m.blocks() {
		p := m.tiles[index].Patch(place)
		rows, cols, gaps := simd.Go.Outline(p.Bits)
		if rows == 0 || rows != p.Rows || cols != p.Cols || p.solid && gaps&cols != 0 {
			t.Fatalf("tile %d, place %d: outline %x × %x, solid %v; the block has %x × %x", index, place, p.Rows, p.Cols, p.solid, rows, cols)
		}
	}
	if emptyBlock != (Block{}) || countBits(&fullBlock) != 64*64 {
		t.Fatal("a shared block was written")
	}
}

// everyMethod lists each kernel, on each instruction set that it uses.
func everyMethod() []Options {
	methods := []Options{{Kernel: Gonum}, {Kernel: Strassen}, {Kernel: FourRussians, Ops: new(int64)}}
	for _, isa := range ISAs() {
		for _, kernel := range []Kernel{Auto, Blocked, FourRussians, Sparse} {
			methods = append(methods, Options{Kernel: kernel, ISA: isa, Threads: 1 + int(kernel+Kernel(isa))%3})
		}
		methods = append(methods, Options{ISA: isa, Tables: WideTables, Threads: 1},
			Options{Kernel: FourRussians, ISA: isa, Tables: WideTables}, Options{Kernel: FourRussians, ISA: isa, Tables: ShuffleTables})
	}
	return methods
}

func TestProductsMatchTripleLoop(t *testing.T) {
	measured := tuned
	defer func() { tuned = measured }()
	for level := range tuned {
		tuned[level].sparseBlocks = 3
	}
	hasVBMI := isa.HasVBMI
	defer func() { isa.HasVBMI = hasVBMI }()
	sides := []int{0, 1, 2, 7, 63, 64, 65, 127, 130, 200, 511, 512, 513, 1030}
	rounds := uint64(70)
	if testing.Short() {
		rounds = 12
	}
	for seed := range rounds {
		rng := rand.New(rand.NewPCG(seed, 1))
		isa.HasVBMI = hasVBMI && seed%2 == 0
		rows, inner, cols := sides[rng.IntN(len(sides))], sides[rng.IntN(len(sides))], sides[rng.IntN(len(sides))]
		a, b, c := randomTable(rng, rows, inner), randomTable(rng, inner, cols), randomTable(rng, rows, cols)
		left, right, before := a.matrix(inner), b.matrix(cols), c.matrix(cols)
		bare := newTable(rows, cols, func(int, int) bool { return false })
		bare.addProduct(a, b, Window{Span{0, rows}, Span{0, inner}, Span{0, cols}})
		product, want := bare.matrix(cols), newTable(rows, cols, func(i, j int) bool { return c[i][j] || bare[i][j] }).matrix(cols)
		for _, opts := range everyMethod() {
			got := before.Clone()
			if err := got.MulAdd(t.Context(), left, right, opts); err != nil || !got.Equal(want) {
				t.Fatalf("seed %d, %d×%d×%d, %+v: wrong product (error %v)", seed, rows, inner, cols, opts, err)
			}
			checkInvariants(t, got)
			if seed%4 != 0 {
				continue
			}
			err := got.Mul(t.Context(), left, right, opts)
			if checkInvariants(t, got); err != nil || !got.Equal(product) {
				t.Fatalf("seed %d, %+v: wrong product in used storage (error %v)", seed, opts, err)
			}
		}
		if !left.Equal(a.matrix(inner)) || !right.Equal(b.matrix(cols)) {
			t.Fatalf("seed %d: an operand changed", seed)
		}
	}
}

func withMultiplier(opts Options, use func(*Multiplier) error) error {
	mul, err := NewMultiplier(opts)
	if err != nil {
		return err
	}
	defer mul.Close()
	return use(mul)
}

// Whatever lies outside the window serves as a guard.
func TestWindowsLeaveTheRestAlone(t *testing.T) {
	for seed := range uint64(16) {
		rng := rand.New(rand.NewPCG(seed, 2))
		step := []int{1, 64}[seed%2]
		span := func() Span {
			from := rng.IntN(TileSide / step)
			return Span{from * step, (from + 1 + rng.IntN(TileSide/step-from)) * step}
		}
		w := Window{span(), span(), span()}
		a, b, c := randomTable(rng, TileSide, TileSide), randomTable(rng, TileSide, TileSide), randomTable(rng, TileSide, TileSide)
		left, right, before := a.matrix(TileSide), b.matrix(TileSide), c.matrix(TileSide)
		c.addProduct(a, b, w)
		want := c.matrix(TileSide)
		for _, opts := range everyMethod() {
			got := before.Clone()
			err := withMultiplier(opts, func(m *Multiplier) error {
				return m.MulAdd(t.Context(), []Term{{got.ownTile(0), left.ownTile(0), right.ownTile(0)}}, w)
			})
			if err != nil || !got.Equal(want) {
				t.Fatalf("seed %d, %+v, %+v: wrong product (error %v)", seed, w, opts, err)
			}
			checkInvariants(t, got)
		}
	}
}

func TestProductErrors(t *testing.T) {
	a, b := classes(1, 700), classes(2, 700)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	refusal := errors.New("no room")
	for _, kernel := range Kernels() {
		if err := New(700, 700).Mul(cancelled, a, b, Options{Kernel: kernel}); !errors.Is(err, context.Canceled) {
			t.Errorf("%v, cancelled: got %v", kernel, err)
		}
		var used atomic.Int64
		reserve := func(bytes int64) error {
			if used.Add(bytes) > 20_000 {
				return refusal
			}
			return nil
		}
		if err := New(700, 700).Mul(t.Context(), a, b, Options{Kernel: kernel, Reserve: reserve}); !errors.Is(err, refusal) {
			t.Errorf("%v, over budget: got %v", kernel, err)
		}
	}
	kept, beyond := a.Clone(), Span{0, TileSide + 1}
	for name, err := range map[string]error{
		"aliasing": a.Mul(t.Context(), a, b, Options{}),
		"shape":    a.Mul(t.Context(), New(700, 3), b, Options{}),
		"kernel":   a.Mul(t.Context(), b, b, Options{Kernel: 99}),
		"tables":   a.Mul(t.Context(), b, b, Options{Tables: 99}),
		"isa":      a.Mul(t.Context(), b, b, Options{ISA: 99}),
		"window": withMultiplier(Options{}, func(m *Multiplier) error {
			return m.MulAdd(t.Context(), []Term{{a.tiles[0], b.tiles[0], b.tiles[1]}}, Window{beyond, beyond, beyond})
		}),
		"threads": a.Mul(t.Context(), b, b, Options{Threads: -1}),
	} {
		if err == nil || !a.Equal(kept) {
			t.Errorf("%s: got error %v, or the destination changed", name, err)
		}
	}
}

// classes gives each index one of two classes, the same for every seed, and
// sets half of the entries whose row and column agree. Half of a product of two
// such matrices stays zero, so no shortcut applies.
func classes(seed uint64, n int) *Matrix {
	shared, rng, m := rand.New(rand.NewPCG(0, 3)), rand.New(rand.NewPCG(seed, 4)), New(n, n)
	class := make([]uint64, (n+63)/64)
	for w := range class {
		class[w] = shared.Uint64()
	}
	for i := range n {
		for w, word := range class {
			m.OrWord(i, w, (word^(class[i/64]>>(i%64)&1-1))&rng.Uint64())
		}
	}
	return m.Clone()
}

func uniform(seed uint64, n int, density float64) *Matrix {
	rng, m := rand.New(rand.NewPCG(seed, 5)), New(n, n)
	for i := range n {
		for w := 0; density == 0.5 && w*64 < n; w++ {
			m.OrWord(i, w, rng.Uint64())
		}
		for j := int(rng.ExpFloat64() / density); density < 0.5 && j < n; j += 1 + int(rng.ExpFloat64()/density) {
			m.Set(i, j, true)
		}
	}
	return m.Clone()
}
