package plan

import (
	"fmt"
	"math"
	"time"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
)

// A preset holds the defaults of a study.
type preset struct {
	name       string
	budget     time.Duration
	sampleTime time.Duration
	refine     int
	// capped presets end each rival's series by a nominal cost, so that their
	// measurements are the same on any machine that keeps within the budget.
	capped bool
	// effort scales the nominal seconds that one call may take in a capped plan.
	effort float64

	lengths, tuningLengths, sides, countSides, leeSides []int
	nonterminals, leaves                                []int
	densities                                           []float64
	programLengths, weightedLengths                     []int
	tuningFamilies                                      []string
	sizeLength, densitySide                             int
}

func presetNamed(name string) (preset, error) {
	switch name {
	case "quick":
		return preset{
			name: name, budget: 50 * time.Second, sampleTime: 2 * time.Millisecond, capped: true, effort: 1,
			lengths:         []int{16, 32, 64, 128, 256, 512, 1024, 2048, 4096},
			programLengths:  []int{256, 1024, 4096, 16384, 65536},
			weightedLengths: []int{32, 64, 128, 256, 512},
			tuningLengths:   []int{128, 256, 512, 1024, 2048, 4096},
			sides:           []int{64, 128, 256, 512, 1024, 2048, 4096},
			countSides:      []int{8, 16, 32, 64, 128, 256, 512},
			leeSides:        []int{8, 27, 64, 125},
			nonterminals:    []int{4, 8, 16, 32, 64},
			leaves:          []int{8, 64, 512},
			densities:       []float64{0.0001, 0.001, 0.01, 0.1, 0.5},
			tuningFamilies:  []string{"mod3"},
			sizeLength:      256, densitySide: 1024,
		}, nil
	case "full":
		return preset{
			name: name, budget: 13 * time.Minute, sampleTime: 5 * time.Millisecond, refine: 6, effort: 12,
			lengths: []int{16, 24, 32, 48, 64, 65, 96, 128, 129, 192, 256, 384, 512, 513, 768,
				1024, 1536, 2048, 3072, 4096, 6144, 8192, 12288, 16384},
			programLengths:  []int{256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536, 131072, 262144},
			weightedLengths: []int{32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072},
			tuningLengths:   []int{64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384},
			sides:           []int{64, 128, 256, 512, 768, 1024, 2048, 3072, 4096, 8192},
			countSides:      []int{8, 16, 32, 64, 128, 256, 512, 1024, 2048},
			leeSides:        []int{8, 27, 64, 125, 216, 343, 512},
			nonterminals:    []int{4, 8, 16, 32, 64, 128, 256},
			leaves:          []int{1, 8, 32, 64, 128, 512},
			densities:       []float64{0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.5},
			tuningFamilies:  []string{"mod3", "equal"},
			sizeLength:      1024, densitySide: 4096,
		}, nil
	}
	return preset{}, fmt.Errorf("unknown preset %q: choose quick or full", name)
}

// lengthFamilies are those of the length sweep, from the cheapest.
func lengthFamilies() []string {
	return []string{"chain", "dyck", "equal", "english", "full", "expr", "rna", "random", "mod3"}
}

// The priorities of rivals when the budget is short. They decide how far a rival
// goes, and every comparison is at a length that both sides reached.
const (
	central    = 3.0 // the recursion and tiled CYK, which part only on long inputs
	headline   = 1.0
	supporting = 0.4
	sideline   = 0.15
)

// A cost is the nominal seconds of a call, cubic·n³ + square·n², for each binary
// rule of the grammar. It only sets where a capped plan ends; no result rests on it.
type cost struct {
	cubic, square float64
	worth         float64 // the seconds that a call may take at effort 1
	priority      float64 // where the clock decides
}

func engineCost(name string) cost {
	switch name {
	case store.Tuned, store.Tiled:
		return cost{cubic: 5e-14, square: 2e-10, worth: 0.15, priority: central}
	case "rows", "dots":
		return cost{cubic: 6e-13, square: 5e-10, worth: 0.3, priority: headline}
	case store.OneLeaf, store.StepBlocked, store.StepRussians, store.StepRecursion, store.StepShortcuts:
		return cost{cubic: 1e-13, square: 2e-10, worth: 0.09, priority: supporting}
	case "textbook":
		return cost{cubic: 6e-11, square: 1e-9, worth: 0.08, priority: supporting}
	case store.Pure:
		return cost{cubic: 1e-13, square: 6e-8, worth: 0.08, priority: supporting}
	}
	return cost{cubic: 1e-9, square: 1e-8, worth: 0.04, priority: supporting}
}

func leafCost(leaf int) cost {
	return cost{cubic: 1e-13, square: 6e-8/float64(leaf) + 2e-10, worth: 0.06, priority: sideline}
}

func kernelCost(kernel boolmat.Kernel) cost {
	if kernel == boolmat.Gonum || kernel == boolmat.Strassen {
		return cost{cubic: 2e-10, worth: 0.05, priority: sideline}
	}
	return cost{cubic: 1.5e-12, worth: 0.12, priority: supporting}
}

func countCost() cost { return cost{cubic: 2e-9, square: 1e-7, worth: 0.3, priority: supporting} }

// reach returns the largest n at which the cost for so many rules is worth paying.
func (p *planner) reach(c cost, rules int) float64 {
	n := 16.0
	for float64(max(rules, 1))*(c.cubic*n+c.square)*n*n <= c.worth*p.preset.effort {
		n = math.Ceil(n * 1.02)
	}
	return n
}

// rival returns a rival that ends by its cost in a capped plan, unless the budget
// ends it sooner.
func (p *planner) rival(name, method string, c cost, rules int) measure.Rival {
	rival := measure.Rival{Name: name, Method: method, Priority: c.priority}
	if p.capped {
		rival.Reach = p.reach(c, rules)
	}
	return rival
}
