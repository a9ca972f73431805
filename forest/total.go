package forest

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/scaled"
	"github.com/valiant/valiant/internal/weights"
)

// LogProb returns the natural logarithm of the total probability of all trees,
// the inside probability. Infinitely many trees are summed by solving equations,
// and weights need not add up to one. The result is +Inf if the sum diverges, and
// −Inf if the input is rejected or every tree has a rule of weight 0.
//
// It is an error if the grammar has no weights, or they are costs.
func (f *Forest) LogProb(ctx context.Context) (float64, error) {
	if !f.chart.Grammar().Weighted() || f.options.Costs {
		return 0, errNoProbabilities
	}
	if !f.chart.Accepted() {
		return math.Inf(-1), nil
	}
	if table, err := f.scores(ctx, chart.Inside); err != nil {
		return 0, err
	} else if table != nil {
		defer table.Close()
		return table.Total(), nil
	}
	g, err := f.used(ctx)
	if err != nil {
		return 0, err
	}
	if err := f.checkProbabilities(); err != nil {
		return 0, err
	}
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	p := newPass[scaled.Number](g, m)
	p.report = f.options.Progress
	total, err := p.run(&totals{rules: g.rules}, f.root())
	return total.Log(), err
}

// totals is the semiring of non-negative real numbers.
type totals struct {
	rules []grammar.Rule // nil if each weighs 1

	// What is known of each cycle from earlier cells.
	linear map[cycle]*weights.Linear
	empty  map[cycle][]scaled.Number
	double map[cycle]bool // the values of the empty span are a double root
}

func (*totals) zero() scaled.Number { return scaled.Number{} }
func (*totals) one() scaled.Number  { return scaled.One() }

func (t *totals) weight(rule choice) scaled.Number {
	if t.rules == nil {
		return scaled.One()
	}
	return scaled.Of(t.rules[rule].Weight)
}

func (t *totals) overRules(edges []edge, band []scaled.Number) scaled.Number {
	var sum scaled.Sum
	for _, e := range edges {
		sum.AddProduct(t.weight(e.rule), band[e.body])
	}
	return sum.Number()
}

func (*totals) overSplits(runs []run, slots []scaled.Number) scaled.Number {
	var sum scaled.Sum
	for _, r := range runs {
		for set := r.bits; set != 0; set &= set - 1 {
			b := bits.TrailingZeros64(set)
			sum.AddProduct(slots[int(r.left)+b], slots[int(r.right)+b])
		}
	}
	return sum.Number()
}

// bytesPerTerm is about what factoring a sparse system takes.
const bytesPerTerm = 512

func (t *totals) solve(s *system[scaled.Number], m *meter.Meter) {
	if t.linear == nil {
		t.linear, t.empty, t.double = map[cycle]*weights.Linear{}, map[cycle][]scaled.Number{}, map[cycle]bool{}
	}
	if s.emptySpan {
		if t.empty[s.cycle] == nil && m.Reserve(bytesPerTerm*int64(len(s.terms))) {
			t.double[s.cycle], m.Err = weights.Newton(m.Ctx, quadratics(s.terms), s.values)
			t.empty[s.cycle] = slices.Clone(s.values)
		}
		copy(s.values, t.empty[s.cycle])
		return
	}
	if t.linear[s.cycle] == nil && m.Reserve(bytesPerTerm*int64(len(s.terms))) {
		// These terms are the derivative of the empty span's at its solution. At a
		// double root that is singular, and rounding must not hide it.
		for i := 0; t.double[s.cycle] && i < len(s.terms); i++ {
			s.terms[i].factor = s.terms[i].factor.Times(scaled.Of(1 + 100*weights.DoubleRootError))
		}
		t.linear[s.cycle], m.Err = weights.Linearize(m.Ctx, quadratics(s.terms), s.values)
	}
	if m.Err == nil {
		t.linear[s.cycle].SolveScaled(s.values)
	}
}

func quadratics(terms []term[scaled.Number]) []weights.Quadratic {
	converted := make([]weights.Quadratic, len(terms))
	for i, t := range terms {
		converted[i] = weights.Quadratic{Head: t.head, First: t.first, Second: t.second, Factor: t.factor}
	}
	return converted
}
