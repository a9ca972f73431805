package compare

import (
	"context"
	"fmt"
	"strconv"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// LeeProduct multiplies two Boolean matrices by parsing, which is Lee's
// converse of Valiant's reduction. For m × m matrices it builds a grammar of
// O(m²) rules and a string of O(∛m) tokens, has the engine fill the chart, and
// reads the product off it. A parser that took time O(|G|·n^(3−ε)) would thus
// multiply in O(m^(3−ε/3)). The memory limit in opts applies to the grammar and
// to the engine, each by itself.
func LeeProduct(ctx context.Context, engine chart.Engine, a, b *boolmat.Matrix, opts chart.Options) (*boolmat.Matrix, error) {
	rows, inner := a.Dims()
	below, cols := b.Dims()
	if inner != below {
		return nil, fmt.Errorf("cannot multiply a %d×%d by a %d×%d matrix", rows, inner, below, cols)
	}
	r := leeReduction{base: 1, budget: chart.Budget{Limit: opts.MaxMemory}}
	for r.base*r.base*r.base < max(rows, inner, cols) {
		r.base++
	}
	g, tokens, err := r.build(ctx, a, b)
	if err != nil {
		return nil, err
	}
	filled, err := engine.Fill(ctx, g, tokens, opts)
	if err != nil {
		return nil, err
	}
	product := boolmat.New(rows, cols)
	for item := range filled.All() {
		if high, ok := r.products[item.Symbol]; ok {
			i, j := high[0]*r.base+item.From-r.post(0, 0), high[1]*r.base+item.To-r.post(2, 0)
			if i < 0 || i >= rows || j < 0 || j >= cols {
				return nil, fmt.Errorf("engine %s found %s over %d-%d, which it cannot derive", engine.Name(), g.Name(item.Symbol), item.From, item.To)
			}
			product.Set(i, j, true)
		}
	}
	return product, nil
}

// A leeReduction writes each index as high·base + low. The high parts go into
// the names of nonterminals. The low parts become posts, in three zones of a
// string whose tokens all differ, so that a terminal pins a rule to one place:
//
//	W → w | w W               any stretch of the string
//	A[i,k] → w W w            if a(i,k); from post i of zone 0 to post k of zone 1
//	B[k,j] → w W w            if b(k,j); from post k of zone 1 to post j of zone 2
//	C[i,j] → A[i,k] B[k,j]    for all high parts
//	S → W C[i,j] W
//
// The rule for C matches the high parts of k, and the shared post the low parts.
type leeReduction struct {
	base     int
	budget   chart.Budget
	builder  grammar.Builder
	words    []grammar.Symbol          // the string
	filler   grammar.Symbol            // W
	products map[grammar.Symbol][2]int // the high parts of each C
}

// bytesPerLeeRule covers a rule as written and compiled, and its share of the symbols.
const bytesPerLeeRule = 300

// post returns the post for an index. Zones are far enough apart for w W w.
func (r *leeReduction) post(zone, index int) int { return 1 + zone*(r.base+2) + index%r.base }

func (r *leeReduction) build(ctx context.Context, a, b *boolmat.Matrix) (*grammar.Grammar, []grammar.Token, error) {
	if err := r.budget.Reserve(bytesPerLeeRule * (a.Count() + b.Count())); err != nil {
		return nil, nil, err
	}
	start := r.builder.Nonterminal("S")
	r.builder.SetStart(start)
	r.filler = r.builder.Nonterminal("W")
	tokens := make([]grammar.Token, r.post(2, r.base-1)+1)
	for place := range tokens {
		word := r.builder.Terminal("w" + strconv.Itoa(place))
		r.words, tokens[place] = append(r.words, word), word.Token()
		r.builder.Add(r.filler, word)
		r.builder.Add(r.filler, word, r.filler)
	}
	lefts, err := r.addEntries(ctx, "A", 0, a)
	if err != nil {
		return nil, nil, err
	}
	rights, err := r.addEntries(ctx, "B", 1, b)
	if err != nil {
		return nil, nil, err
	}
	if err := r.addProducts(ctx, start, lefts, rights); err != nil {
		return nil, nil, err
	}
	g, err := r.builder.Build()
	return g, tokens, err
}

// A leeBlock is a nonterminal in a row of blocks, and the high part of its column.
type leeBlock struct {
	col    int
	symbol grammar.Symbol
}

// block returns the nonterminal for two high parts. Those of its row are in known.
func (r *leeReduction) block(letter string, row, col int, known map[int]grammar.Symbol) (symbol grammar.Symbol, fresh bool) {
	symbol, ok := known[col]
	if !ok {
		symbol = r.builder.Nonterminal(letter + strconv.Itoa(row) + "_" + strconv.Itoa(col))
		known[col] = symbol
	}
	return symbol, !ok
}

// addEntries adds a rule for each entry of m, and returns their heads by the
// high part of the row.
func (r *leeReduction) addEntries(ctx context.Context, letter string, zone int, m *boolmat.Matrix) ([][]leeBlock, error) {
	rows, _ := m.Dims()
	blocks := make([][]leeBlock, (rows+r.base-1)/r.base)
	for high := range blocks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		known := map[int]grammar.Symbol{}
		for i := high * r.base; i < min(rows, (high+1)*r.base); i++ {
			for j := range m.Row(i) {
				head, fresh := r.block(letter, high, j/r.base, known)
				if fresh {
					blocks[high] = append(blocks[high], leeBlock{j / r.base, head})
				}
				r.builder.Add(head, r.words[r.post(zone, i)], r.filler, r.words[r.post(zone+1, j)-1])
			}
		}
	}
	return blocks, nil
}

// addProducts adds the rules for C and S, but none that uses an A or B without rules.
func (r *leeReduction) addProducts(ctx context.Context, start grammar.Symbol, lefts, rights [][]leeBlock) error {
	r.products = map[grammar.Symbol][2]int{}
	for high, row := range lefts {
		if err := ctx.Err(); err != nil {
			return err
		}
		known := map[int]grammar.Symbol{}
		for _, left := range row {
			if err := r.budget.Reserve(bytesPerLeeRule * int64(len(rights[left.col]))); err != nil {
				return err
			}
			for _, right := range rights[left.col] {
				head, fresh := r.block("C", high, right.col, known)
				if fresh {
					r.products[head] = [2]int{high, right.col}
					r.builder.Add(start, r.filler, head, r.filler)
				}
				r.builder.Add(head, left.symbol, right.symbol)
			}
		}
	}
	return nil
}
