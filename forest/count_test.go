package forest

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/meter"
)

// setFor changes a threshold until the test ends.
func setFor[T any](t *testing.T, variable *T, value T) {
	old := *variable
	*variable = value
	t.Cleanup(func() { *variable = old })
}

// Random circuits of every width, linear or not, against working each gate out in turn.
func TestFoldingKeepsTheValue(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 7))
			setFor(t, &firstLimit, 1+r.IntN(100))
			setFor(t, &limitGrowth, 2+r.IntN(3))
			setFor(t, &mostSummands, 1+r.IntN(6))
			budget := &chart.Budget{Limit: 1 << 30}
			c, width := &circuit{meter: meter.New(t.Context(), budget)}, 1+r.IntN(8)
			operands, values := []operand{1}, []*big.Int{big.NewInt(1)}
			for range 1 + r.IntN(150) {
				var products []product
				sum := new(big.Int)
				for range 1 + r.IntN(4) {
					earlier := len(values) - 1 - r.IntN(min(width, len(values)))
					factor := new(big.Int).Lsh(big.NewInt(1+r.Int64N(3)), uint(r.IntN(2)*r.IntN(2)*r.IntN(90)))
					p := product{operands[earlier], c.constant(factor)}
					if other := r.IntN(len(values)); r.IntN(10) == 0 && values[other].BitLen() < 500 {
						p[1], factor = operands[other], values[other]
					}
					if r.IntN(2) == 0 {
						p[0], p[1] = p[1], p[0]
					}
					products = append(products, p)
					sum.Add(sum, new(big.Int).Mul(values[earlier], factor))
				}
				operands, values = append(operands, c.sum(products...)), append(values, sum)
			}
			if got, want := must(c.evaluate(operands[len(operands)-1]))(t), values[len(values)-1]; got.Cmp(want) != 0 {
				t.Errorf("got %v, want %v", got, want)
			}
			if budget.Reserve(budget.Limit) != nil || budget.Reserve(1) == nil {
				t.Error("the budget is not as it was")
			}
		})
	}
}

// recurrence returns the n-th number of the sequence in which each is the sum of the
// width before it, and the 0-th is 1.
func recurrence(width, n int) *big.Int {
	last := []*big.Int{big.NewInt(1)}
	for range n {
		sum := new(big.Int)
		for _, x := range last {
			sum.Add(sum, x)
		}
		last = append(last[max(len(last)+1-width, 0):], sum)
	}
	return last[len(last)-1]
}

// A chain is a grammar whose count grows with each token of "b" + "aa…a".
type chain struct {
	rules    string
	reversed bool
	count    func(n int) *big.Int
}

func (c chain) chart(t testing.TB, n int) *chart.Chart {
	text := "b" + strings.Repeat("a", n)
	if c.reversed {
		text = text[1:] + "b"
	}
	return prunedChartOf(t, parse(t, c.rules), text)
}

func power(base int) func(int) *big.Int {
	return func(n int) *big.Int { return new(big.Int).Exp(bigInt(base), bigInt(n), nil) }
}

const threeWays = "X -> 'a' | A | B; A -> 'a'; B -> 'a'"

var chains = map[string]chain{
	"left":      {"S -> S X | 'b';" + threeWays, false, power(3)},
	"right":     {"S -> X S | 'b';" + threeWays, true, power(3)},
	"two paths": {"S -> L X | R X | 'b'; L -> S; R -> S;" + threeWays, false, power(6)},
	"Fibonacci": {"S -> S 'a' | S 'a' 'a' | 'b'", false, func(n int) *big.Int { return recurrence(2, n) }},
	"width 4":   {"S -> X S | 'b'; X -> 'a' | 'a' 'a' | 'a' 'a' 'a' | 'a' 'a' 'a' 'a'", true, func(n int) *big.Int { return recurrence(4, n) }},
}

// Folding leaves a chain a few products for each stretch of the limit's length.
func TestChainsFoldByHalves(t *testing.T) {
	const n, limit = 3000, 256
	setFor(t, &firstLimit, limit)
	for name, chain := range chains {
		f, want := New(chain.chart(t, n), Options{}), chain.count(n)
		if got := countOf(t, f); got != want.String() {
			t.Errorf("%s: %s trees, want %v", name, got, want)
		}
		c, next := &circuit{meter: meter.New(t.Context(), &f.budget)}, &circuit{meter: meter.New(t.Context(), &f.budget)}
		c.fold(next, must(newPass[operand](f.graph, c.meter).run(&integers{circuit: c}, f.root()))(t), limit)
		if stretches := want.BitLen() / limit; c.products.size < n || next.products.size > 25*stretches {
			t.Errorf("%s: %d products fold into %d, for %d stretches", name, c.products.size, next.products.size, stretches)
		}
	}
}

func TestCountTakesTheCheaperWay(t *testing.T) {
	const item = "E -> E E | 'a'"
	for name, c := range map[string]struct {
		rules, text string
		circuit     bool
		count       *big.Int
	}{
		"dense":         {item, strings.Repeat("a", 150), false, catalan(149)},
		"list of dense": {"S -> S E ',' | E ',';" + item, strings.Repeat(strings.Repeat("a", 40)+",", 60), true, new(big.Int).Exp(catalan(39), bigInt(60), nil)},
	} {
		f := New(prunedChartOf(t, parse(t, c.rules), c.text), Options{})
		if got := countOf(t, f); got != c.count.String() {
			t.Errorf("%s: %s trees, want %v", name, got, c.count)
		}
		if circuit, residues := must(f.estimateCount(t.Context()))(t).costs(f.graph); circuit < residues != c.circuit {
			t.Errorf("%s: a circuit costs %g and residues %g", name, circuit, residues)
		}
	}
}

// Wherever the budget runs out, a circuit must end with just that error, and give all back.
func TestCircuitWithinEveryBudget(t *testing.T) {
	const n = 300
	setFor(t, &firstLimit, 16)
	for name, chain := range chains {
		f := New(chain.chart(t, n), Options{})
		must(f.used(t.Context()))(t)
		for limit := int64(1); ; limit += limit/8 + 50 {
			f.budget = chart.Budget{Limit: limit}
			got, err := f.countByCircuit(t.Context(), 8)
			if f.budget.Reserve(limit) != nil {
				t.Fatalf("%s keeps some of %d bytes", name, limit)
			}
			if err == nil && got.Cmp(chain.count(n)) == 0 {
				break
			}
			if _, refused := errors.AsType[*chart.LimitError](err); !refused {
				t.Fatalf("%s within %d bytes: %v, %v", name, limit, got, err)
			}
		}
	}
}
