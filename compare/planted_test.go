package compare

import (
	"context"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A fakeEngine is a function that fills charts.
type fakeEngine func(context.Context, *grammar.Grammar, []grammar.Token) (*chart.Chart, error)

func (fakeEngine) Name() string { return "fake" }

func (f fakeEngine) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, _ chart.Options) (*chart.Chart, error) {
	return f(ctx, g, tokens)
}

// A plantedEngine is Valiant's recursion on plain bit matrices. Its zero value
// is right, and each field plants a fault.
type plantedEngine struct {
	dropProduct bool // the second product into the far quarter is left out
	xor         bool // products add modulo 2
	tile        int  // if set, products stop one split point short of each multiple of this
}

func (plantedEngine) Name() string { return "planted" }

func (e plantedEngine) Fill(_ context.Context, g *grammar.Grammar, tokens []grammar.Token, _ chart.Options) (*chart.Chart, error) {
	posts := len(tokens) + 1
	run := plantedRun{plantedEngine: e, g: g, tokens: tokens, posts: posts, stride: posts/64 + 1, builder: chart.NewBuilder(g, tokens)}
	run.words = make([]uint64, g.Binary().Symbols()*posts*run.stride)
	side := 2
	for side < posts {
		side *= 2
	}
	run.compute(0, side)
	return run.builder.Chart(), nil
}

type plantedRun struct {
	plantedEngine
	g             *grammar.Grammar
	tokens        []grammar.Token
	posts, stride int
	words         []uint64 // a matrix for each symbol of the binary form
	builder       *chart.Builder
}

func (r *plantedRun) row(x grammar.ID, i int) []uint64 {
	return r.words[(int(x)*r.posts+i)*r.stride:][:r.stride]
}

func (r *plantedRun) has(x grammar.ID, i, j int) bool { return r.row(x, i)[j/64]>>(j%64)&1 != 0 }

// compute fills the triangle of the posts from first.
func (r *plantedRun) compute(first, side int) {
	if half := side / 2; half > 0 && first < r.posts {
		r.compute(first, half)
		r.compute(first+half, half)
		r.complete(first, first+half, half)
	}
}

// complete fills the square at row i and column j.
func (r *plantedRun) complete(i, j, side int) {
	if j >= r.posts {
		return
	}
	if side == 1 {
		r.closeCell(i, j)
		return
	}
	h := side / 2
	r.complete(i+h, j, h)
	r.multiply(i, i+h, j, h)
	r.complete(i, j, h)
	r.multiply(i+h, j, j+h, h)
	r.complete(i+h, j+h, h)
	r.multiply(i, i+h, j+h, h)
	if !r.dropProduct {
		r.multiply(i, j, j+h, h)
	}
	r.complete(i, j+h, h)
}

// multiply adds the products of the squares at (top, split) and (split, left).
func (r *plantedRun) multiply(top, split, left, side int) {
	if left >= r.posts {
		return
	}
	end := split + side
	if r.tile > 0 && end%r.tile == 0 {
		end--
	}
	mask := (uint64(1)<<side - 1) << (left % 64)
	for _, pair := range r.g.Binary().Pairs() {
		for i := top; i < top+side; i++ {
			for k := split; k < end; k++ {
				if !r.has(pair.Left, i, k) {
					continue
				}
				out, in := r.row(pair.Head, i), r.row(pair.Right, k)
				for w := left / 64; w < min((left+side+63)/64, r.stride); w++ {
					if r.xor {
						out[w] ^= in[w] & mask
					} else {
						out[w] |= in[w] & mask
					}
				}
			}
		}
	}
}

// closeCell adds the token, if the span is one, and what follows by unit steps.
func (r *plantedRun) closeCell(i, j int) {
	binary := r.g.Binary()
	var visit func(x grammar.ID)
	visit = func(x grammar.ID) {
		r.row(x, i)[j/64] |= 1 << (j % 64)
		if int(x) < len(r.g.Nonterminals()) {
			r.builder.Add(grammar.Symbol(x), i, j)
		}
		for _, parent := range binary.Parents(x) {
			if !r.has(parent, i, j) {
				visit(parent)
			}
		}
	}
	for x := range grammar.ID(binary.Symbols()) {
		if r.has(x, i, j) || j == i+1 && r.tokens[i] != grammar.Unknown && x == binary.Terminal(r.tokens[i]) {
			visit(x)
		}
	}
}
