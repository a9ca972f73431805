package forest

import (
	"math"
	"math/big"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A brute works on the rules as written and shares no code with the package.
type brute struct {
	g      *grammar.Grammar
	tokens []grammar.Token
	ways   map[chart.Item][]bruteWay // of the items that hold, empty spans too
}

type bruteWay struct {
	Way
	children []chart.Item // terminals too
}

func newBrute(g *grammar.Grammar, tokens []grammar.Token) *brute {
	b := &brute{g, tokens, map[chart.Item][]bruteWay{}}
	for known := -1; known != len(b.ways); {
		known = len(b.ways)
		next := map[chart.Item][]bruteWay{}
		for r, rule := range g.Rules() {
			for from := range len(tokens) + 1 {
				b.extend(next, rule, bruteWay{Way: Way{r, []int{from}}})
			}
		}
		b.ways = next
	}
	return b
}

func (b *brute) holds(item chart.Item) bool {
	if item.Symbol.IsTerminal() {
		return item.To == item.From+1 && b.tokens[item.From] == item.Symbol.Token()
	}
	return b.ways[item] != nil
}

func (b *brute) extend(found map[chart.Item][]bruteWay, rule grammar.Rule, w bruteWay) {
	k := len(w.children)
	if k == len(rule.Body) {
		item := chart.Item{Symbol: rule.Head, From: w.Posts[0], To: w.Posts[k]}
		found[item] = append(found[item], w)
		return
	}
	for to := w.Posts[k]; to <= len(b.tokens); to++ {
		if child := (chart.Item{Symbol: rule.Body[k], From: w.Posts[k], To: to}); b.holds(child) {
			b.extend(found, rule, bruteWay{Way{w.Rule, append(w.Posts[:k+1:k+1], to)}, append(w.children[:k:k], child)})
		}
	}
}

func (b *brute) root() chart.Item { return chart.Item{Symbol: b.g.Start(), To: len(b.tokens)} }

// count returns nil if a parse reaches an item below itself. It also returns the
// nonterminal items that it met.
func (b *brute) count() (*big.Int, map[chart.Item]*big.Int) {
	counts, infinite := map[chart.Item]*big.Int{}, false
	var count func(chart.Item) *big.Int
	count = func(item chart.Item) *big.Int {
		known, seen := counts[item]
		if item.Symbol.IsTerminal() || seen && known == nil {
			infinite = infinite || seen
			return big.NewInt(1)
		} else if seen {
			return known
		}
		counts[item] = nil
		sum := new(big.Int)
		for _, w := range b.ways[item] {
			product := big.NewInt(1)
			for _, child := range w.children {
				if n := count(child); !infinite {
					product.Mul(product, n)
				}
			}
			sum.Add(sum, product)
		}
		counts[item] = sum
		return sum
	}
	if total := count(b.root()); !infinite {
		return total, counts
	}
	return nil, counts
}

// iterate applies x = plus over ways of times over children, from zero.
func (b *brute) iterate(rounds int, zero, one float64, plus, times func(a, b float64) float64, weight func(rule int) float64) map[chart.Item]float64 {
	_, used := b.count()
	values := map[chart.Item]float64{}
	for item := range used {
		values[item] = zero
	}
	for changed := true; changed && rounds > 0; rounds-- {
		changed = false
		next := make(map[chart.Item]float64, len(values))
		for item, old := range values {
			sum := zero
			for _, w := range b.ways[item] {
				product := times(one, weight(w.Rule))
				for _, child := range w.children {
					if !child.Symbol.IsTerminal() {
						product = times(product, values[child])
					}
				}
				sum = plus(sum, product)
			}
			next[item], changed = sum, changed || sum != old
		}
		values = next
	}
	return values
}

func add(a, b float64) float64 { return a + b }

func multiply(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func (b *brute) weight(rule int) float64 { return b.g.Rules()[rule].Weight }

// total sums the trees up to a height.
func (b *brute) total(height int) float64 {
	return b.iterate(height, 0, 1, add, multiply, b.weight)[b.root()]
}

func (b *brute) lowest(height int, cost func(rule int) float64) map[chart.Item]float64 {
	return b.iterate(height, math.Inf(1), 0, math.Min, add, cost)
}

// treesWithin returns the cost of each tree that costs no more than limit. Every
// cycle must cost something.
func (b *brute) treesWithin(limit float64, cost func(rule int) float64) map[string]float64 {
	lowest, trees := b.lowest(1000, cost), map[string]float64{}
	closing := chart.Item{From: -1}
	// The cost includes the lowest of each item still to do.
	var grow func(text []string, todo []chart.Item, sofar float64)
	grow = func(text []string, todo []chart.Item, sofar float64) {
		switch {
		case sofar > limit:
		case len(todo) == 0:
			trees[strings.Join(text, "")[1:]] = sofar
		case todo[0] == closing:
			grow(append(text, ")"), todo[1:], sofar)
		case todo[0].Symbol.IsTerminal():
			grow(append(text, " "+b.g.Name(todo[0].Symbol)), todo[1:], sofar)
		default:
			for _, w := range b.ways[todo[0]] {
				more := cost(w.Rule) - lowest[todo[0]]
				for _, child := range w.children {
					more += lowest[child]
				}
				next := append(append(append([]chart.Item{}, w.children...), closing), todo[1:]...)
				grow(append(text, " ("+b.g.Name(todo[0].Symbol)), next, sofar+more)
			}
		}
	}
	grow(nil, []chart.Item{b.root()}, lowest[b.root()])
	return trees
}
