// Package plan turns the settings of a study into the series to measure.
package plan

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/internal/family"
)

// Settings mean what the fields of compare.Study do.
type Settings struct {
	Preset       string
	Sweeps       []string
	Families     []string
	Workloads    []Workload
	Algos        []string
	Engines      []chart.Engine
	Kernels      []boolmat.Kernel
	Lengths      []int
	Nonterminals []int
	Leaves       []int
	Threads      []int
	Densities    []float64
	ISA          boolmat.ISA
	MaxMemory    int64
	Seed         uint64
	Samples      int
	Budget       time.Duration
	Fixed        bool

	// Builtin holds the built-in engines, and Lee multiplies with one.
	Builtin []chart.Engine
	Lee     func(context.Context, chart.Engine, *boolmat.Matrix, *boolmat.Matrix, chart.Options) (*boolmat.Matrix, error)
}

// A sweep makes the series that vary one thing.
type sweep struct {
	name   string
	series func(*planner) []measure.Series
}

// sweeps returns the sweeps in the order of their series.
func sweeps() []sweep {
	return []sweep{
		{store.SweepOperations, (*planner).operations},
		{store.SweepLee, (*planner).lee},
		{store.SweepDensity, (*planner).density},
		{store.SweepProduct, (*planner).product},
		{store.SweepThreads, (*planner).threads},
		{store.SweepLeaf, (*planner).leaves},
		{store.SweepKernel, (*planner).kernels},
		{store.SweepSize, (*planner).grammarSizes},
		{store.SweepWeighted, (*planner).weighted},
		{store.SweepPruned, (*planner).pruned},
		{store.SweepLength, (*planner).lengths},
	}
}

type planner struct {
	Settings
	preset    preset
	workloads []Workload // chosen by the user; none for each sweep's own
	capped    bool       // each rival stops at a size that the plan sets
}

// Make returns the series that fall to one of so many shards, and their header.
func Make(s Settings, shard, shards int) (measure.Plan, store.Header, error) {
	p, err := newPlanner(s)
	if err != nil {
		return measure.Plan{}, store.Header{}, err
	}
	whole := measure.Plan{Samples: cmp.Or(s.Samples, minSamples), SampleTime: p.preset.sampleTime}
	if !s.Fixed {
		whole.Budget, whole.Refine = cmp.Or(s.Budget, p.preset.budget), p.preset.refine
	}
	if s.Budget > 0 && s.Budget < p.preset.budget { // shorter samples come before fewer sizes
		whole.SampleTime = max(time.Duration(float64(whole.SampleTime)*s.Budget.Seconds()/p.preset.budget.Seconds()), time.Millisecond)
	}
	chosen := p.chosenSweeps()
	for _, sweep := range sweeps() {
		if !slices.Contains(chosen, sweep.name) {
			continue
		}
		for _, series := range sweep.series(p) {
			series.Index, series.Sweep = len(whole.Series), sweep.name
			for _, rival := range series.Entrants {
				series.Rivals = append(series.Rivals, rival.Name)
			}
			// benchstat takes a last "-8" for GOMAXPROCS, unless the real one follows.
			if strings.HasSuffix(series.Pattern, "{rival}") && slices.ContainsFunc(series.Rivals, endsInNumber) {
				series.Pattern += "-1"
			}
			if len(series.Rivals) > 0 {
				whole.Series = append(whole.Series, series)
			}
		}
	}
	if len(whole.Series) == 0 {
		return measure.Plan{}, store.Header{}, fmt.Errorf("these settings leave nothing to measure in the sweeps %s", strings.Join(chosen, ", "))
	}
	header := store.Header{Preset: p.preset.name, Seed: s.Seed, Samples: whole.Samples, Fixed: s.Fixed, Series: len(whole.Series), Shard: shard, Shards: shards}
	header.Plan, err = p.digest(whole)
	return p.share(whole, shard, shards), header, err
}

func endsInNumber(name string) bool {
	rest := strings.TrimRight(name, "0123456789")
	return rest != name && strings.HasSuffix(rest, "-")
}

// share cuts a plan down to one shard's series and their part of the budget. In
// a capped plan the budget is only a guard, and each shard keeps all of it.
func (p *planner) share(whole measure.Plan, shard, shards int) measure.Plan {
	part := whole
	part.Series = nil
	var ours, all float64
	for _, s := range whole.Series {
		if all += s.Weight; s.Index%shards == shard {
			part.Series, ours = append(part.Series, s), ours+s.Weight
		}
	}
	if !p.capped && whole.Budget > 0 {
		part.Budget = max(time.Duration(float64(whole.Budget)*ours/all), 1)
	}
	return part
}

// digest sums up all that decides what is measured.
func (p *planner) digest(whole measure.Plan) (string, error) {
	hash := sha256.New()
	for _, w := range p.workloads {
		fmt.Fprintln(hash, w.Grammar, w.Copies)
		for _, in := range w.Inputs {
			fmt.Fprintln(hash, in.Tokens)
		}
	}
	err := json.NewEncoder(hash).Encode([]any{whole, p.ISA, p.MaxMemory})
	return hex.EncodeToString(hash.Sum(nil)[:8]), err
}

// chosenSweeps returns the sweeps asked for. By default that is all of them, but
// settings that narrow the study leave the length sweep and their own.
func (p *planner) chosenSweeps() []string {
	if len(p.Sweeps) > 0 {
		return p.Sweeps
	}
	var chosen []string
	add := func(given int, names ...string) {
		if given > 0 {
			chosen = append(append(chosen, names...), store.SweepLength)
		}
	}
	add(len(p.workloads) + len(p.Algos) + len(p.Engines) + len(p.Lengths))
	add(len(p.Kernels), store.SweepKernel)
	add(len(p.Nonterminals), store.SweepSize)
	add(len(p.Leaves), store.SweepLeaf)
	add(len(p.Threads), store.SweepThreads)
	add(len(p.Densities), store.SweepDensity)
	for _, w := range p.workloads {
		add(len(w.Copies), store.SweepPruned)
	}
	if chosen == nil {
		return sweepNames()
	}
	return chosen
}

func sweepNames() []string {
	var names []string
	for _, sweep := range slices.Backward(sweeps()) {
		names = append(names, sweep.name)
	}
	return names
}

// workloadsOr returns the user's workloads, or else the named families.
func (p *planner) workloadsOr(names ...string) []Workload {
	if len(p.workloads) > 0 {
		return p.workloads
	}
	var workloads []Workload
	for _, name := range names {
		if f, err := family.Named(name); err == nil {
			workloads = append(workloads, workloadOf(f))
		}
	}
	return workloads
}

// points returns the given places, or else the defaults, rising and each once.
func points[T int | float64](given, defaults []T) []float64 {
	if len(given) == 0 {
		given = defaults
	}
	var xs []float64
	for _, x := range distinct(given) {
		xs = append(xs, float64(x))
	}
	return xs
}

func distinct[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}
