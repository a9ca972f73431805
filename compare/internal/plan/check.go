package plan

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/internal/family"
)

const (
	minSamples      = 6 // the fewest that give a median a 95% interval
	maxSamples      = 10000
	maxNonterminals = 4096
	maxThreads      = 4096
	// maxSide bounds matrices, which are drawn bit by bit outside any budget.
	maxSide = 1 << 15
)

// newPlanner checks the settings.
func newPlanner(s Settings) (*planner, error) {
	p := &planner{Settings: s}
	var err error
	if p.preset, err = presetNamed(cmp.Or(s.Preset, "quick")); err != nil {
		return nil, err
	}
	given := len(s.Lengths) > 0 || slices.ContainsFunc(s.Workloads, func(w Workload) bool { return w.Inputs != nil })
	p.capped = !given && (s.Fixed || p.preset.capped && s.Budget == 0)
	_, isaErr := s.ISA.Resolve()
	return p, cmp.Or(
		isaErr, p.checkNumbers(), p.checkEngines(), p.loadWorkloads(),
		among("sweep", s.Sweeps, sweepNames()),
		within("length", s.Lengths, 1, p.longest()),
		within("number of nonterminals", s.Nonterminals, 2, maxNonterminals),
		within("leaf size", s.Leaves, 1, chart.MaxTokens),
		within("number of threads", s.Threads, 1, maxThreads),
		within("density", s.Densities, 1e-6, 1),
	)
}

func (p *planner) longest() int {
	for _, name := range []string{store.SweepProduct, store.SweepDensity, store.SweepOperations, store.SweepLee} {
		if slices.Contains(p.Sweeps, name) || len(p.Densities) > 0 {
			return maxSide
		}
	}
	return chart.MaxTokens
}

func (p *planner) checkNumbers() error {
	switch {
	case p.Budget < 0 || p.MaxMemory < 0:
		return errors.New("the budget and the memory limit must not be negative")
	case p.Fixed && p.Budget > 0:
		return errors.New("a fixed study ignores the clock, so it can have no budget")
	case slices.ContainsFunc(p.Kernels, func(k boolmat.Kernel) bool { return !slices.Contains(boolmat.Kernels(), k) }):
		return fmt.Errorf("the kernels %v are not all known", p.Kernels)
	}
	return within("number of samples", []int{cmp.Or(p.Samples, minSamples)}, minSamples, maxSamples)
}

func (p *planner) checkEngines() error {
	taken := slices.Sorted(maps.Keys(variants()))
	for _, engine := range p.Builtin {
		taken = append(taken, engine.Name())
	}
	if err := among("engine", p.Algos, taken); err != nil {
		return err
	}
	for _, engine := range p.Engines {
		if err := claim("engine", engine.Name(), &taken); err != nil {
			return err
		}
	}
	return nil
}

func (p *planner) loadWorkloads() error {
	var taken []string
	for _, name := range p.Families {
		f, err := family.Named(name)
		if err != nil {
			return err
		}
		if !slices.Contains(taken, name) {
			p.workloads, taken = append(p.workloads, workloadOf(f)), append(taken, name)
		}
	}
	for _, w := range p.Workloads {
		if err := claim("grammar", w.Name, &taken); err != nil {
			return err
		}
		if w.Grammar == nil || len(w.Grammar.Terminals()) == 0 {
			return fmt.Errorf("the grammar %s has no terminals to make inputs of", w.Name)
		}
		if err := w.check(p.Lengths); err != nil {
			return fmt.Errorf("the grammar %s: %w", w.Name, err)
		}
		p.workloads = append(p.workloads, w.withInputs())
	}
	return nil
}

// claim checks a name of the user's and adds it to those taken.
func claim(kind, name string, taken *[]string) error {
	if !store.ValidName(name) {
		return fmt.Errorf("the %s name %q must be up to 64 letters, digits and _.+-, with a letter or digit first", kind, name)
	}
	if slices.Contains(*taken, name) {
		return fmt.Errorf("the %s name %q is taken", kind, name)
	}
	*taken = append(*taken, name)
	return nil
}

func among(kind string, names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("unknown %s %q: choose from %s", kind, name, strings.Join(known, ", "))
		}
	}
	return nil
}

func within[T int | float64](kind string, values []T, low, high T) error {
	for _, value := range values {
		if inside := value >= low && value <= high; !inside {
			return fmt.Errorf("the %s %v is not between %v and %v", kind, value, low, high)
		}
	}
	return nil
}
