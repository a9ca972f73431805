package crosscheck

import (
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/external"
)

// The engines whose cost is known.
const (
	textbookName = "textbook"
	valiantName  = "valiant"
	tiledName    = "tiled"
)

// tunedRuns is how often the valiant engine is drawn a tuning for each input.
const tunedRuns = 3

// lineup chooses the trials of one input of n tokens, without their grammar and
// tokens. A trial that costs c times the allowance runs once in c times, so all
// tunings meet all lengths sooner or later, and none dominates the time.
func lineup(r *rand.Rand, engines []chart.Engine, n int) []Trial {
	var trials []Trial
	offer := func(engine chart.Engine, tuning Tuning) bool {
		chosen := affords(r, engine, tuning, n)
		if chosen {
			trials = append(trials, Trial{Engine: engine, Tuning: tuning})
		}
		return chosen
	}
	for _, engine := range engines {
		switch engine.Name() {
		case external.Name: // it takes no options
			offer(engine, Tuning{})
		case valiantName:
			offer(engine, Tuning{Threads: 1})
			if n >= 2*boolmat.TileSide { // rare, and only here is there work to share
				offer(engine, Tuning{Threads: 2 + r.IntN(7)})
			}
			for range tunedRuns {
				if !offer(engine, drawTuning(r, n)) {
					offer(engine, drawTuning(r, n))
				}
			}
		case tiledName:
			if n >= 2*boolmat.TileSide {
				offer(engine, Tuning{Threads: 2 + r.IntN(7)})
			}
			if !offer(engine, drawTuning(r, n)) {
				offer(engine, Tuning{Threads: 1})
			}
		default:
			offer(engine, drawTuning(r, n))
		}
	}
	return trials
}

// prunedLineup gives each engine that takes options a trial with pruning, under
// drawn options where they are affordable.
func prunedLineup(r *rand.Rand, engines []chart.Engine, n int) (trials []Trial) {
	for _, engine := range engines {
		if engine.Name() == external.Name || engine.Name() == referee.Name() && n > 20 {
			continue
		}
		for _, tuning := range []Tuning{drawTuning(r, n), {}}[r.IntN(2):] {
			if tuning.Pruned = true; affords(r, engine, tuning, n) {
				trials = append(trials, Trial{Engine: engine, Tuning: tuning})
				break
			}
		}
	}
	return trials
}

// searchLineup gives a trial to each search that knows the measure.
func searchLineup(r *rand.Rand, searches []Search, m Measure, n int) (trials []Trial) {
	for i, search := range searches {
		if t := drawTuning(r, n); slices.Contains(search.Measures, m) {
			trials = append(trials, Trial{Search: &searches[i], Tuning: Tuning{ISA: t.ISA, Leaf: t.Leaf, Threads: t.Threads}})
		}
	}
	return trials
}

func affords(r *rand.Rand, engine chart.Engine, tuning Tuning, n int) bool {
	return wins(r, cost(engine.Name(), tuning, float64(n))/allowance(float64(n)))
}

// wins is true once in so many times, and never at odds above maxOdds.
func wins(r *rand.Rand, odds float64) bool { return r.Float64()*odds <= 1 && odds <= maxOdds }

func drawTuning(r *rand.Rand, n int) Tuning {
	kernels, isas := boolmat.Kernels(), boolmat.ISAs()
	t := Tuning{
		Kernel: kernels[r.IntN(len(kernels))],
		// One draw whatever the processor, so that all the others stay the same.
		ISA:         isas[r.IntN(6)%len(isas)],
		Threads:     [...]int{1, 1, 1, 2, 3, 4, 8, 0}[r.IntN(8)],
		Counted:     r.IntN(12) == 0,
		Traced:      r.IntN(24) == 0,
		NoShortcuts: r.IntN(6) == 0,
	}
	// A leaf as long as the input would leave the kernel nothing to do.
	for range 3 {
		if t.Leaf = drawLeaf(r); t.Leaf <= n {
			break
		}
	}
	return t
}

// drawLeaf returns a power of two, as the valiant engine rounds down to one, or 0.
func drawLeaf(r *rand.Rand) int {
	switch r.IntN(8) {
	case 0, 1:
		return 1
	case 2, 3:
		return 2 << r.IntN(5)
	case 4:
		return 64
	case 5:
		return 128 << r.IntN(4)
	}
	return 0
}

// maxOdds bars trials that would stall a short run.
const maxOdds = 30

// allowance is the cost that any trial may have: about that of a word-parallel
// CYK on a full chart. Costs are rough nanoseconds for each rule.
func allowance(n float64) float64 { return 3000 + 4*n*n + n*n*n/400 }

// cost estimates a trial. An engine of unknown cost always runs.
func cost(engine string, t Tuning, n float64) float64 {
	splits := n * n * n / 6
	switch engine {
	case textbookName:
		return splits
	case valiantName, tiledName:
		leaf := float64(t.Leaf)
		if t.Leaf == 0 {
			leaf = 64
		}
		perBlock, perSplit := 60.0, 0.002
		if t.Counted || t.Kernel == boolmat.Gonum || t.Kernel == boolmat.Strassen {
			perBlock, perSplit = 200, 0.2
		}
		if t.Counted {
			perSplit = 1
		}
		return perBlock*n*n/2/(leaf*leaf) + perSplit*splits
	}
	return 0
}
