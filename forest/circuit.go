package forest

import (
	"math/big"
	"math/bits"

	"github.com/valiant/valiant/internal/meter"
)

// A circuit is a count with its long arithmetic still to be done: a list of
// gates, each a constant or a sum of products of earlier ones.
type circuit struct {
	meter    *meter.Meter
	gates    paged[gate]
	products paged[product]
}

// An operand is a number from 0 up, or else ^ the place of a gate.
type operand int64

type product [2]operand

type gate struct {
	constant   *big.Int // shared and never changed; nil for a sum
	first, end int      // of its products
}

func bigBytes(x *big.Int) int64 {
	return meter.Bytes[big.Int](1) + meter.Bytes[big.Word](cap(x.Bits()))
}

// constant returns the operand of a number, which it keeps.
func (c *circuit) constant(x *big.Int) operand {
	if x.IsInt64() {
		return operand(x.Int64())
	}
	c.meter.Reserve(bigBytes(x))
	return ^operand(c.gates.add(c.meter, gate{constant: x}))
}

// sum returns the operand of a sum of products, and works nothing out.
func (c *circuit) sum(products ...product) operand {
	switch first := products[0]; {
	case len(products) == 1 && first[0] == 1:
		return first[1]
	case len(products) == 1 && first[1] == 1:
		return first[0]
	}
	for _, p := range products {
		c.products.add(c.meter, p)
	}
	return ^operand(c.gates.add(c.meter, gate{first: c.products.size - len(products), end: c.products.size}))
}

// value returns the number of an operand, perhaps in scratch, or nil if it is a sum.
func (c *circuit) value(x operand, scratch *big.Int) *big.Int {
	if x >= 0 {
		return scratch.SetInt64(int64(x))
	}
	return c.gates.at(int(^x)).constant
}

// integers is the semiring of exact counts. It works out those of up to about
// shortBits binary digits, and leaves the rest to its circuit.
type integers struct {
	*circuit
	shortBits int

	pending                  []product
	total, term, left, right big.Int
}

func (*integers) one() operand { return 1 }

func (z *integers) overRules(edges []edge, band []operand) operand {
	z.pending = z.pending[:0]
	for _, e := range edges {
		z.pending = meter.Append(z.meter, z.pending, product{band[e.body], 1})
	}
	return z.addUp()
}

func (z *integers) overSplits(runs []run, slots []operand) operand {
	z.pending = z.pending[:0]
	for _, r := range runs {
		for set := r.bits; set != 0; set &= set - 1 {
			b := bits.TrailingZeros64(set)
			z.pending = meter.Append(z.meter, z.pending, product{slots[int(r.left)+b], slots[int(r.right)+b]})
		}
	}
	return z.addUp()
}

func (z *integers) addUp() operand {
	if first := z.pending[0]; len(z.pending) == 1 && (first[0] == 1 || first[1] == 1) {
		return z.sum(first)
	}
	z.total.SetInt64(0)
	for _, p := range z.pending {
		x, y := z.value(p[0], &z.left), z.value(p[1], &z.right)
		if x == nil || y == nil || x.BitLen()+y.BitLen() > z.shortBits {
			return z.sum(z.pending...)
		}
		if z.total.Add(&z.total, z.term.Mul(x, y)); !z.meter.Step(len(z.term.Bits())) {
			break
		}
	}
	if z.total.IsInt64() {
		return operand(z.total.Int64())
	}
	return z.constant(new(big.Int).Set(&z.total))
}
