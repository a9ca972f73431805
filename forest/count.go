package forest

import (
	"context"
	"fmt"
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

const (
	// A few dozen empty rules can square a count a few dozen times.
	maxCountBits = 1 << 24
	// Putting residues together takes time quadratic in their number.
	maxResidueBits = 1 << 20
	// Big integers beat residues while nodes have few split points each and
	// their numbers take no more than this many bytes together.
	fewSplits   = 4
	maxBigBytes = 256 << 20
	bigIntBytes = 64 // without its digits
)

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
	estimate, bigBytes, err := f.estimateCount(ctx)
	var number *big.Int
	switch {
	case err != nil:
	case estimate.Bits() <= 53: // no node has more trees than the root, so nothing was rounded
		number = big.NewInt(int64(estimate.Float()))
	case estimate.Bits() > maxCountBits:
		err = fmt.Errorf("the number of trees is finite, but longer than the limit of %d bits", maxCountBits)
	case estimate.Bits() > maxResidueBits:
		number, err = f.countBig(ctx, int64(bigBytes))
	default:
		if g.splits <= fewSplits*int64(g.nodes) && bigBytes <= maxBigBytes {
			if number, err = f.countBig(ctx, int64(bigBytes)); err == nil {
				break // otherwise residues may still fit in memory
			}
		}
		number, err = f.countByResidues(ctx, int(estimate.Bits())+1)
	}
	return Count{number: number}, err
}

// estimateCount counts in floating point. It also returns about how many bytes
// the exact numbers of all nodes would take.
func (f *Forest) estimateCount(ctx context.Context) (count scaled.Number, bytes float64, err error) {
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	p := newPass[scaled.Number](f.graph, m)
	p.report = f.options.Progress
	p.afterBand = func(_ *band, values []scaled.Number) {
		for _, value := range values {
			bytes += bigIntBytes + value.Bits()/8
		}
	}
	count, err = p.run(&totals{}, f.root())
	return count, bytes, err
}

func (f *Forest) countBig(ctx context.Context, bytes int64) (*big.Int, error) {
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	m.Reserve(bytes)
	return newPass[*big.Int](f.graph, m).run(&integers{unit: big.NewInt(1), meter: m}, f.root())
}

// integers is the semiring of big integers. Values are shared and never changed.
type integers struct {
	unit         *big.Int
	sum, product big.Int
	meter        *meter.Meter
}

func (z *integers) one() *big.Int { return z.unit }

func (z *integers) overRules(edges []edge, band []*big.Int) *big.Int {
	if len(edges) == 1 {
		return band[edges[0].body]
	}
	z.sum.SetInt64(0)
	for _, e := range edges {
		z.sum.Add(&z.sum, band[e.body])
	}
	return new(big.Int).Set(&z.sum)
}

func (z *integers) overSplits(runs []run, slots []*big.Int) *big.Int {
	z.sum.SetInt64(0)
	for _, r := range runs {
		for set := r.bits; set != 0 && z.meter.Step(len(z.product.Bits())); set &= set - 1 {
			b := bits.TrailingZeros64(set)
			z.sum.Add(&z.sum, z.product.Mul(slots[int(r.left)+b], slots[int(r.right)+b]))
		}
	}
	return new(big.Int).Set(&z.sum)
}
