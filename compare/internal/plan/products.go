package plan

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
)

// plainName is the referee of products.
const plainName = "plain"

// classes draws two matrices in which each index has one of two classes, and an
// entry is set with probability 1/2 where they agree. Half the product stays
// zero, so no shortcut applies.
func classes(n int, seed uint64) (a, b *boolmat.Matrix) {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	draw := func() []uint64 {
		class := make([]uint64, (n+63)/64)
		for w := range class {
			class[w] = random.Uint64()
		}
		return class
	}
	fill := func(rows, cols []uint64) *boolmat.Matrix {
		m := boolmat.New(n, n)
		for i := range n {
			own := -(rows[i/64] >> (i % 64) & 1)
			for w, class := range cols {
				inside := ^uint64(0) >> max(64*w+64-n, 0)
				m.OrWord(i, w, ^(own^class)&inside&random.Uint64())
			}
		}
		return m
	}
	rows, inner, cols := draw(), draw(), draw()
	return fill(rows, inner), fill(inner, cols)
}

// uniform draws two matrices whose entries are set independently.
func uniform(n int, density float64, seed uint64) (a, b *boolmat.Matrix) {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	fill := func() *boolmat.Matrix {
		m := boolmat.New(n, n)
		gap := func() int64 { return int64(random.ExpFloat64() / -math.Log1p(-density)) }
		for at, side := gap(), int64(n); at < side*side; at += 1 + gap() {
			m.Set(int(at/side), int(at%side), true)
		}
		return m
	}
	return fill(), fill()
}

// plainProduct multiplies square matrices with none of boolmat's kernels.
func plainProduct(ctx context.Context, a, b *boolmat.Matrix) (*boolmat.Matrix, error) {
	n, _ := a.Dims()
	words := (n + 63) / 64
	right := make([]uint64, n*words)
	for at := range right {
		right[at] = b.Word(at/words, at%words)
	}
	product, row := boolmat.New(n, n), make([]uint64, words)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		clear(row)
		for k := range a.Row(i) {
			for w, word := range right[k*words:][:len(row)] {
				row[w] |= word
			}
		}
		for w, word := range row {
			product.OrWord(i, w, word)
		}
	}
	return product, ctx.Err()
}

func matrixDifference(got, want *boolmat.Matrix) error {
	if got.Equal(want) {
		return nil
	}
	rows, cols := want.Dims()
	for i := range rows {
		for w := range (cols + 63) / 64 {
			if wrong := got.Word(i, w) ^ want.Word(i, w); wrong != 0 {
				return fmt.Errorf("the products differ at row %d, column %d", i, w*64+bits.TrailingZeros64(wrong))
			}
		}
	}
	return fmt.Errorf("the products differ outside their %d × %d entries", rows, cols)
}

// productCase is one product by a kernel, by an engine through Lee's reduction,
// or by the referee. Each call makes its own result, as an engine makes its chart.
func (p *planner) productCase(a, b *boolmat.Matrix, counted bool) measure.Case {
	n, _ := a.Dims()
	prepare := func(name string) measure.Call {
		kernel, notKernel := boolmat.ParseKernel(name)
		if notKernel == nil {
			return func(ctx context.Context) (result measure.Result, err error) {
				options := boolmat.Options{Kernel: kernel, ISA: p.ISA, Threads: 1}
				if counted {
					options.Ops = new(int64)
					defer func() { result.Operations = *options.Ops }()
				}
				product := boolmat.New(n, n)
				return measure.Result{Answer: product}, product.Mul(ctx, a, b, options)
			}
		}
		parser := p.builtin(name)
		return func(ctx context.Context) (result measure.Result, err error) {
			if name == plainName {
				result.Answer, err = plainProduct(ctx, a, b)
			} else {
				result.Answer, err = p.Lee(ctx, parser.engine, a, b, parser.options)
			}
			return result, err
		}
	}
	return measure.Case{
		Prepare: prepare,
		Compare: func(got, want any) error { return matrixDifference(got.(*boolmat.Matrix), want.(*boolmat.Matrix)) },
	}
}

// productSeries is kernels multiplying matrices of classes at rising sides.
func (p *planner) productSeries(pattern string, sides []int, kernels []boolmat.Kernel, counted bool) measure.Series {
	s := measure.Series{
		Series:   store.Series{Subject: "classes", Pattern: pattern, Axis: "n", Counted: counted},
		Points:   points(p.Lengths, sides),
		Growth:   3,
		Referees: []measure.Rival{{Name: plainName, Method: plainName}},
		Setup: func(x float64) measure.Case {
			a, b := classes(int(x), p.Seed)
			return p.productCase(a, b, counted)
		},
	}
	for _, kernel := range kernels {
		c := kernelCost(kernel)
		if counted {
			c = countCost()
		}
		s.Entrants = append(s.Entrants, p.rival(kernel.String(), "boolmat", c, 1))
	}
	return s
}

// kernelPairs sets the fixed kernels against each other.
func kernelPairs(kernels []boolmat.Kernel) (pairs [][2]string) {
	for i, a := range kernels {
		for _, b := range kernels[:i] {
			if b != boolmat.Auto {
				pairs = append(pairs, [2]string{a.String(), b.String()})
			}
		}
	}
	return pairs
}

func (p *planner) product() []measure.Series {
	kernels := p.kernelsOr(boolmat.Kernels()...)
	s := p.productSeries("Mul/kernel={rival}/fill=classes/n={x}", p.preset.sides, kernels, false)
	s.Weight, s.Pairs = 5, kernelPairs(kernels)
	return []measure.Series{s}
}

func (p *planner) productOperations() measure.Series {
	s := p.productSeries("CountMul/n={x}/algo={rival}", p.preset.countSides, p.countedKernels(), true)
	s.Weight = 2
	return s
}

func (p *planner) density() (all []measure.Series) {
	// The lifted kernels take the same long time at every density.
	kernels := p.kernelsOr(boolmat.Auto, boolmat.Blocked, boolmat.FourRussians, boolmat.Sparse)
	for _, n := range points(p.Lengths, []int{p.preset.densitySide}) {
		s := p.productSeries("Density/kernel={rival}/fill={x}/n="+store.FormatX(n), nil, kernels, false)
		s.Subject, s.About, s.Axis = "uniform", "n = "+store.FormatX(n), "density"
		s.Points, s.Growth, s.Weight, s.Pairs = points(p.Densities, p.preset.densities), 1, 3, kernelPairs(kernels)
		s.Setup = func(density float64) measure.Case {
			a, b := uniform(int(n), density, p.Seed)
			return p.productCase(a, b, false)
		}
		for i := range s.Entrants {
			s.Entrants[i].Reach = 0
		}
		all = append(all, s)
	}
	return all
}

// lee sets products by parsing against the direct one.
func (p *planner) lee() []measure.Series {
	s := p.productSeries("Lee/n={x}/algo={rival}", p.preset.leeSides, []boolmat.Kernel{boolmat.Auto}, false)
	s.Weight = 2
	for _, name := range []string{store.Tuned, "rows"} {
		if len(p.Algos) == 0 || slices.Contains(p.Algos, name) {
			s.Entrants = append(s.Entrants, p.rival(name, name, cost{square: 3e-6, worth: 0.06, priority: sideline}, 1))
		}
	}
	return []measure.Series{s}
}
