package plan

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/internal/family"
)

func (p *planner) lengths() (all []measure.Series) {
	// Tuned Valiant is first so that benchstat takes it as the base: it is
	// the one that reaches every length.
	names := []string{store.Tuned, store.Tiled, "rows", "dots", "textbook", store.Pure}
	// These differ from the first two only once there is a product to do.
	steps := []string{store.OneLeaf, store.StepBlocked, store.StepRussians, store.StepRecursion, store.StepShortcuts}
	contenders := p.contenders(append(names, steps...)...)
	for _, w := range p.workloadsOr(lengthFamilies()...) {
		s := p.chartSeries("Recognize/family=%s/n={x}/algo={rival}", w, p.preset.lengths, contenders, p.referees())
		s.Pairs, s.Weight = enginePairs(contenders), 10
		for i, rival := range s.Entrants {
			if len(p.Algos) == 0 && slices.Contains(steps, rival.Name) {
				s.Entrants[i].From = min(store.FirstProduct, s.Points[len(s.Points)-1])
			}
		}
		all = append(all, s)
	}
	return all
}

func (p *planner) grammarSizes() (all []measure.Series) {
	contenders := p.contenders(store.Tuned, store.Tiled, "rows", "dots")
	for _, n := range points(p.Lengths, []int{p.preset.sizeLength}) {
		length := store.FormatX(n)
		s := p.chartSeries("GrammarSize/family=%s/n="+length+"/nonterminals={x}/algo={rival}", workloadOf(family.Random(2)), nil, contenders, p.referees())
		s.Axis, s.About = "nonterminals", "n = "+length
		s.Points, s.Growth, s.Weight = points(p.Nonterminals, p.preset.nonterminals), 1.5, 4
		s.Setup = func(x float64) measure.Case {
			return p.chartCase(workloadOf(family.Random(int(x))), int(n), slices.Concat(contenders, p.referees()))
		}
		for i := range s.Entrants {
			s.Entrants[i].Reach, s.Entrants[i].Priority = 0, supporting
		}
		all = append(all, s)
	}
	return all
}

// tuningSeries returns a series for each workload, of tuned Valiant under several
// values of one option.
func (p *planner) tuningSeries(pattern string, contenders []contender) (all []measure.Series) {
	for _, w := range p.workloadsOr(p.preset.tuningFamilies...) {
		s := p.chartSeries(pattern, w, p.preset.tuningLengths, contenders, p.referees())
		s.Weight = 3
		all = append(all, s)
	}
	return all
}

func (p *planner) kernels() []measure.Series {
	var contenders []contender
	for _, kernel := range p.kernelsOr(boolmat.Kernels()...) {
		c := p.builtin(store.Tuned)
		c.name, c.options.Kernel, c.cost = kernel.String(), kernel, kernelCost(kernel)
		c.cost.cubic /= 6 // a triangle's products add up to a sixth of a square's
		contenders = append(contenders, c)
	}
	all := p.tuningSeries("Kernel/family=%s/n={x}/kernel={rival}/algo=valiant", contenders)
	for i := range all {
		all[i].Pairs = presentPairs([][2]string{{boolmat.FourRussians.String(), boolmat.Blocked.String()}}, contenders)
	}
	return all
}

func (p *planner) leaves() []measure.Series {
	tuned := p.builtin(store.Tuned)
	tuned.name, tuned.cost.priority = "tuned", sideline
	contenders := []contender{tuned}
	var leaves []int
	for _, leaf := range p.Leaves {
		// The engine rounds down to a power of two, and a name must say what ran.
		leaves = append(leaves, 1<<(bits.Len(uint(leaf))-1))
	}
	for _, leaf := range points(leaves, p.preset.leaves) {
		c := tuned
		c.name, c.options.Leaf, c.cost = store.FormatX(leaf), int(leaf), leafCost(int(leaf))
		contenders = append(contenders, c)
	}
	return p.tuningSeries("Leaf/family=%s/n={x}/leaf={rival}/algo=valiant", contenders)
}

func (p *planner) threads() []measure.Series {
	var contenders []contender
	// The default is no function of this machine, since shards must agree on the plan.
	for _, threads := range points(p.Threads, []int{1, 2}) {
		c := p.builtin(store.Tuned)
		c.name, c.options.Threads, c.cost.priority = strconv.Itoa(int(threads)), int(threads), supporting
		contenders = append(contenders, c)
	}
	return p.tuningSeries("Threads/family=%s/n={x}/threads={rival}/algo=valiant", contenders)
}

func (p *planner) kernelsOr(defaults ...boolmat.Kernel) []boolmat.Kernel {
	if len(p.Kernels) > 0 {
		return distinct(p.Kernels)
	}
	return defaults
}

// countedKernels returns the chosen kernels that have a count of their own.
func (p *planner) countedKernels() []boolmat.Kernel {
	counted := []boolmat.Kernel{boolmat.Blocked, boolmat.FourRussians, boolmat.Strassen}
	return slices.DeleteFunc(p.kernelsOr(slices.Clone(counted)...), func(k boolmat.Kernel) bool { return !slices.Contains(counted, k) })
}

// operations counts the work of bare products, and of whole charts by textbook
// CYK and by pure Valiant on each kernel.
func (p *planner) operations() []measure.Series {
	all := []measure.Series{p.productOperations()}
	var contenders []contender
	for _, kernel := range p.countedKernels() {
		c := p.builtin(store.Pure)
		c.name, c.options.Kernel = kernel.String(), kernel
		contenders = append(contenders, c)
	}
	contenders = append(contenders, p.builtin("textbook"))
	for i := range contenders {
		contenders[i].counted, contenders[i].cost = true, countCost()
	}
	for _, w := range p.workloadsOr("full") {
		s := p.chartSeries("CountChart/family=%s/n={x}/algo={rival}", w, nil, contenders, p.referees())
		// With one token less than a power of two, the posts halve evenly.
		for _, side := range p.preset.countSides {
			if len(p.Lengths) == 0 && w.Inputs == nil {
				s.Points = append(s.Points, float64(side-1))
			}
		}
		s.Counted, s.Weight = true, 2
		all = append(all, s)
	}
	return all
}
