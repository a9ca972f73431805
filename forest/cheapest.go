package forest

import (
	"math"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
)

// impossible is the cost of a rule of probability 0. It is finite, so that such
// trees still have an order, and +Inf can stand for no derivation at all.
const impossible = -weighted.Impossible

// Going round a cycle must gain more than this share of a cost to count: the
// logarithms of 10 and 0.1 do not quite cancel.
const roundingError = 1e-13

// cheapest is the semiring of lowest costs: Viterbi's algorithm.
type cheapest struct {
	grammar *grammar.Grammar
	cost    func(rule choice) float64

	// By node, for those on cycles: the choice into the cycle that is best, or
	// noChoice if it is best to leave. Costs alone cannot tell, as a cycle may
	// cost nothing.
	around []choice

	// Scratch for solve.
	firstUse, nextUse []int32
	depth             []int32
	queued            []bool
}

func (*cheapest) zero() float64                { return math.Inf(1) }
func (*cheapest) one() float64                 { return 0 }
func (c *cheapest) weight(rule choice) float64 { return c.cost(rule) }

func (c *cheapest) overRules(edges []edge, band []float64) float64 {
	lowest := math.Inf(1)
	for _, e := range edges {
		if cost := c.cost(e.rule) + band[e.body]; cost < lowest {
			lowest = cost
		}
	}
	return lowest
}

func (*cheapest) overSplits(runs []run, slots []float64) float64 {
	lowest := math.Inf(1)
	for _, r := range runs {
		for set := r.bits; set != 0; set &= set - 1 {
			b := bits.TrailingZeros64(set)
			if cost := slots[int(r.left)+b] + slots[int(r.right)+b]; cost < lowest {
				lowest = cost
			}
		}
	}
	return lowest
}

func resize[T any](list []T, size int, value T) []T {
	list = slices.Grow(list[:0], size)[:size]
	fill(list, value)
	return list
}

// solve is Bellman and Ford's method with a queue, since costs may be negative.
// An improvement that took more steps than the cycle has nodes came round it.
func (c *cheapest) solve(s *system[float64], m *meter.Meter) {
	size := len(s.values)
	around := c.around[s.first : s.first+size]
	fill(around, noChoice)
	c.depth, c.queued = resize(c.depth, size, 0), resize(c.queued, size, false)
	// Term t is use 2t of its first unknown and use 2t+1 of its second.
	c.firstUse, c.nextUse = resize(c.firstUse, size, -1), resize(c.nextUse, 2*len(s.terms), -1)
	for i, t := range s.terms {
		c.nextUse[2*i], c.firstUse[t.first] = c.firstUse[t.first], int32(2*i)
		if t.second != noUnknown {
			c.nextUse[2*i+1], c.firstUse[t.second] = c.firstUse[t.second], int32(2*i+1)
		}
	}
	var queue []int32
	for i, cost := range s.values {
		if c.queued[i] = !math.IsInf(cost, 1); c.queued[i] {
			queue = append(queue, int32(i))
		}
	}
	for ; len(queue) > 0 && m.Step(1); queue = queue[1:] {
		changed := queue[0]
		c.queued[changed] = false
		for use := c.firstUse[changed]; use >= 0; use = c.nextUse[use] {
			t := s.terms[use/2]
			cost := t.factor + s.values[t.first]
			if t.second != noUnknown {
				cost += s.values[t.second]
			}
			if !(cost+roundingError*(1+math.Abs(cost)) < s.values[t.head]) {
				continue
			}
			s.values[t.head], around[t.head], c.depth[t.head] = cost, t.choice, c.depth[changed]+1
			if int(c.depth[t.head]) >= size {
				m.Err = c.improvingCycle(s)
				return
			}
			if !c.queued[t.head] {
				c.queued[t.head], queue = true, append(queue, t.head)
			}
		}
	}
}

// improvingCycle blames the cheapest rule of the cycle.
func (c *cheapest) improvingCycle(s *system[float64]) error {
	blamed := noChoice
	for _, t := range s.terms {
		isRule := int(s.nodes[t.head].id) < len(c.grammar.Nonterminals())
		if isRule && (blamed == noChoice || t.factor < c.cost(blamed)) {
			blamed = t.choice
		}
	}
	return weightError(weighted.Blame(c.grammar, c.grammar.Rules()[blamed], weighted.Improving))
}
