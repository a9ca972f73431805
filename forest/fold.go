package forest

import (
	"math/big"
	"slices"

	"github.com/valiant/valiant/internal/meter"
)

// A list of k items that each have several trees makes a chain of k ever longer
// counts, and working them out in turn takes time quadratic in k. So a circuit is
// evaluated in rounds, each with a limit on the length of numbers. A round writes
// every gate as a linear form, with short factors, in a few gates of a new circuit,
// and adds a gate to that only where a factor passes the limit. A stretch of a
// chain thus folds into one product, or into one small matrix if each count needs
// several before it, and the next round multiplies those with a higher limit. This
// is binary splitting, with no need to know where the chains are. In the last round
// every number is within the limit.
var (
	firstLimit   = 2048 // in bits
	limitGrowth  = 8
	mostSummands = 16
)

// evaluate returns the value of an operand, and closes the circuit's meter.
func (c *circuit) evaluate(root operand) (*big.Int, error) {
	defer func() { c.meter.Close() }()
	for limit := firstLimit; c.meter.Err == nil; limit *= limitGrowth {
		if value := c.value(root, new(big.Int)); value != nil {
			return value, nil
		}
		next := &circuit{meter: meter.New(c.meter.Ctx, c.meter.Budget)}
		if folded := c.fold(next, root, limit); next.products.size < c.products.size || next.meter.Err != nil {
			c, next, root = next, c, folded
		}
		next.meter.Close()
	}
	return nil, c.meter.Err
}

// A linear form is the sum of its summands.
type linear struct {
	summands []summand
	cuts     int   // made before it was
	booked   int64 // bytes
}

// A summand is a factor times an operand of the new circuit, which is 1 for the
// constant part. The factor is shared and never changed.
type summand struct {
	factor *big.Int
	base   operand
}

var bigOne = big.NewInt(1)

func (x *linear) isConstant() bool { return len(x.summands) == 1 && x.summands[0].base == 1 }

// A folder does one round.
type folder struct {
	next  *circuit
	meter *meter.Meter // for the forms
	forms []*linear    // by gate, until its last use
	uses  []int32      // by gate: those still to come

	// When a form outgrows the limits there is a cut: every older form that is
	// used again becomes a gate too. Otherwise their factors would live on in
	// the forms that follow, and outgrow the limit again at once.
	cuts int
}

// fold writes to next a circuit for the value of root. It gives up once that has
// no fewer products.
func (c *circuit) fold(next *circuit, root operand, limit int) (folded operand) {
	m := meter.New(c.meter.Ctx, c.meter.Budget)
	defer m.Close()
	f := folder{next: next, meter: m, forms: meter.Make[*linear](m, c.gates.size), uses: meter.Make[int32](m, c.gates.size)}
	for i := 0; i < c.products.size && m.Step(1); i++ {
		for _, x := range c.products.at(i) {
			if x < 0 {
				f.uses[^x]++
			}
		}
	}
	for i := 0; m.Step(1) && next.meter.Err == nil && next.products.size < c.products.size; i++ {
		if i == int(^root) {
			if form := f.formOfGate(c, i, limit); m.Err == nil {
				folded = f.toGate(form)
			}
			break
		}
		if f.uses[i] > 0 {
			f.forms[i] = f.formOfGate(c, i, limit)
		}
	}
	if m.Err != nil {
		next.meter.Err = m.Err
	}
	return folded
}

func (f *folder) formOfGate(c *circuit, place, limit int) *linear {
	g, sum := c.gates.at(place), &linear{}
	if g.constant != nil {
		sum.summands = []summand{{g.constant, 1}}
	}
	for i := g.first; i < g.end && f.meter.Err == nil; i++ {
		p := c.products.at(i)
		if f.addProduct(sum, f.take(p[0]), f.take(p[1])); len(sum.summands) > mostSummands {
			f.cut(sum)
		}
	}
	if slices.ContainsFunc(sum.summands, func(s summand) bool { return s.factor.BitLen() > limit }) {
		f.cut(sum)
	}
	sum.cuts, sum.booked = f.cuts, meter.Bytes[linear](1)+meter.Bytes[summand](cap(sum.summands))
	for _, s := range sum.summands {
		sum.booked += bigBytes(s.factor)
	}
	f.meter.Reserve(sum.booked)
	return sum
}

func (f *folder) cut(x *linear) {
	f.toGate(x)
	f.cuts++
}

// take returns the form of an operand for one of its uses.
func (f *folder) take(x operand) *linear {
	if x == 1 {
		return &formOfOne
	}
	if x >= 0 {
		return &linear{summands: []summand{{big.NewInt(int64(x)), 1}}}
	}
	form := f.forms[^x]
	if f.uses[^x]--; f.uses[^x] == 0 {
		f.forms[^x] = nil
		f.meter.Reserve(-form.booked)
	}
	if form.cuts < f.cuts && !form.isConstant() {
		f.toGate(form)
		form.cuts = f.cuts
	}
	return form
}

var formOfOne = linear{summands: []summand{{bigOne, 1}}}

// toGate replaces a form with one operand of the new circuit.
func (f *folder) toGate(x *linear) operand {
	var few [4]product
	products := few[:0]
	for _, s := range x.summands {
		products = append(products, product{f.next.constant(s.factor), s.base})
	}
	base := f.next.sum(products...)
	clear(x.summands)
	x.summands = append(x.summands[:0], summand{bigOne, base})
	return base
}

func (f *folder) addProduct(sum, x, y *linear) {
	if !y.isConstant() {
		x, y = y, x
	}
	if !y.isConstant() {
		sum.add(summand{bigOne, f.next.sum(product{f.toGate(x), f.toGate(y)})})
		return
	}
	for _, s := range x.summands {
		switch factor := y.summands[0].factor; {
		case s.factor == bigOne:
			s.factor = factor
		case factor != bigOne:
			s.factor = new(big.Int).Mul(s.factor, factor)
		}
		sum.add(s)
		f.meter.Step(1 + len(s.factor.Bits())/8)
	}
}

func (x *linear) add(s summand) {
	for i := range x.summands {
		if same := &x.summands[i]; same.base == s.base {
			same.factor = new(big.Int).Add(same.factor, s.factor)
			return
		}
	}
	x.summands = append(x.summands, s)
}
