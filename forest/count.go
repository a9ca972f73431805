package forest

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/bits"

	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/scaled"
)

// A Count is a number of trees. The zero value is 0.
type Count struct {
	number   *big.Int
	infinite bool
}

// Infinite reports whether a parse can go round a cycle of rules.
func (c Count) Infinite() bool { return c.infinite }

// Int returns the number, or nil if it is infinite.
func (c Count) Int() *big.Int {
	switch {
	case c.infinite:
		return nil
	case c.number == nil:
		return new(big.Int)
	}
	return new(big.Int).Set(c.number)
}

// String returns the number in decimal, or "infinite".
func (c Count) String() string {
	if c.infinite {
		return "infinite"
	}
	return c.Int().String()
}

// A few dozen empty rules can square a count a few dozen times.
const maxCountBits = 1 << 24

// Infinite reports whether there is no end of trees, sooner than [Forest.Count].
func (f *Forest) Infinite(ctx context.Context) (bool, error) {
	if err := f.prepare(ctx); err != nil || !f.chart.Accepted() || !f.plan.hasCycle {
		return false, err
	}
	g, err := f.used(ctx)
	return err == nil && g.cyclic, err
}

// Count returns the exact number of trees, without listing them. Weights play no
// part. It is an error if the number has more than 2²⁴ binary digits.
func (f *Forest) Count(ctx context.Context) (Count, error) {
	if !f.chart.Accepted() {
		return Count{}, nil
	}
	g, err := f.used(ctx)
	if err != nil || g.cyclic {
		return Count{infinite: err == nil}, err
	}
	e, err := f.estimateCount(ctx)
	switch {
	case err != nil:
		return Count{}, err
	case e.count.Bits() <= 53: // no node has more trees than the root, so nothing was rounded
		return Count{number: big.NewInt(int64(e.count.Float()))}, nil
	case e.count.Bits() > maxCountBits:
		return Count{}, fmt.Errorf("the number of trees is finite, but longer than the limit of %d bits", maxCountBits)
	}
	if circuitCost, residueCost := e.costs(g); circuitCost < residueCost {
		number, err := f.countByCircuit(ctx, e.shortBits(g))
		// Residues take less memory, and are tried unless they would take far longer.
		if err == nil || residueCost > max(tolerableCost, tolerableRatio*circuitCost) {
			return Count{number: number}, err
		}
	}
	number, err := f.countByResidues(ctx, int(e.count.Bits())+1)
	return Count{number: number}, err
}

// Costs are in products of two words, which is what residues take for a split point.
const (
	nodeCost       = 10 // of visiting a node in a pass
	bigProductCost = 64 // of a product of big integers, besides that of their words
	combineCost    = 16 // for each pair of moduli

	tolerableCost, tolerableRatio = 1e10, 16
)

// An estimate counts in floating point, and notes what exact numbers would cost.
type estimate struct {
	totals
	count    scaled.Number
	products float64   // the cost of all split points with big integers
	splits   [32]int64 // [k] is those of the nodes whose counts have 2^(k-1) to 2^k bits
}

func (f *Forest) estimateCount(ctx context.Context) (e *estimate, err error) {
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	p, e := newPass[scaled.Number](f.graph, m), &estimate{}
	p.report = f.options.Progress
	e.count, err = p.run(e, f.root())
	return e, err
}

// overSplits takes a split point from the middle for all. Only the shorter factor
// is charged for, since a circuit does not multiply a chain out link by link.
func (e *estimate) overSplits(runs []run, slots []scaled.Number) scaled.Number {
	sum, splits := e.totals.overSplits(runs, slots), 0
	for _, r := range runs {
		splits += bits.OnesCount64(r.bits)
	}
	middle := runs[len(runs)/2]
	b := int32(bits.TrailingZeros64(middle.bits))
	words := min(slots[middle.left+b].Bits(), slots[middle.right+b].Bits()) / 64
	e.products += float64(splits) * (bigProductCost + words*words)
	e.splits[bits.Len(uint(min(sum.Bits(), maxCountBits)))] += int64(splits)
	return sum
}

// costs compares the two ways to count. A circuit wins on a sparse forest, where
// most counts are far shorter than the root's; residues win on a dense one.
func (e *estimate) costs(g *graph) (circuit, residues float64) {
	visits, moduli := nodeCost*float64(g.nodes), math.Ceil(e.count.Bits()/modulusBits)
	return visits + e.products, moduli * (visits + float64(g.splits) + combineCost*moduli)
}

// shortBits returns a length that leaves the circuit at most two products for
// each node, so that it does not grow cubic where part of the forest is dense.
func (e *estimate) shortBits(g *graph) int {
	const least = 8 // as a power of two
	k := len(e.splits) - 1
	for left := 2 * int64(g.nodes); k > least && e.splits[k] <= left; k-- {
		left -= e.splits[k]
	}
	return 1 << min(k, 30)
}

// countByCircuit counts in one pass, whatever the length of the result.
func (f *Forest) countByCircuit(ctx context.Context, shortBits int) (*big.Int, error) {
	c, m := &circuit{meter: meter.New(ctx, &f.budget)}, meter.New(ctx, &f.budget)
	p := newPass[operand](f.graph, m)
	p.report, p.meter, c.meter.Err = f.options.Progress, c.meter, m.Err
	root, _ := p.run(&integers{circuit: c, shortBits: shortBits}, f.root())
	m.Close() // the slots are done with, and an error stays in the circuit's meter
	return c.evaluate(root)
}
