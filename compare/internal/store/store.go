// Package store reads and writes the samples of a study.
//
// A file is in the Go benchmark format, so that benchstat reads it as it is. The
// structure of the study stands in lines that such tools skip:
//
//	# valiant-study 2 {...}   a [Header]; opens the part that one shard wrote
//	# series {...}            a [Series]; configuration lines follow
//	BenchmarkRecognize/...    samples, as they arrive
//	# group {...}             a [Group]; commits the samples above it
//	# continue 3              goes back to an earlier series, by its index
//	# end                     the series is complete
//
// What follows the last committed line is left from an interrupted run, and is
// ignored. Merged shards are their parts, one after the other.
package store

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Version is the version of the format that is written. Version 1 is read too: it
// differs only in that each series ends before the next begins.
const Version = 2

const (
	headerMark   = "# valiant-study "
	seriesMark   = "# series "
	groupMark    = "# group "
	continueMark = "# continue "
	endMark      = "# end"

	timeUnit   = "ns/op"
	memoryUnit = "B/op"
	countUnit  = "ops/op"

	maxShards = 1 << 16
)

// The sweeps, each named for what it varies or measures.
const (
	SweepLength     = "length"
	SweepSize       = "size"
	SweepKernel     = "kernel"
	SweepLeaf       = "leaf"
	SweepThreads    = "threads"
	SweepProduct    = "product"
	SweepDensity    = "density"
	SweepOperations = "operations"
	SweepLee        = "lee"
	SweepPruned     = "pruned"
	SweepWeighted   = "weighted"
)

// The rivals that run on the valiant package's leaves and products.
const (
	Tuned   = "valiant"  // as it ships
	Pure    = "pure"     // with leaves of one cell
	Tiled   = "tiled"    // CYK over tiles
	OneLeaf = "one-leaf" // with a leaf as long as the input

	// The steps of the ladder between word-parallel CYK and Tuned, each with one
	// change from the last. The first three take no shortcuts.
	StepBlocked   = "tiled-blocked"
	StepRussians  = "tiled-russians"
	StepRecursion = "valiant-russians"
	StepShortcuts = "valiant-shortcuts"
)

// The endings that say which chart a rival of the pruned sweep fills.
const (
	Pruned = "-pruned"
	Whole  = "-whole"
)

// FirstProduct is the shortest input on which leaves of 64 posts leave a product
// to do: with fewer than three leaves a side there is none.
const FirstProduct = 128

// SameCode reports whether two rivals do the same work at x, so that only noise
// can part their times.
func (s *Series) SameCode(x float64, a, b string) bool {
	onLeaves := func(rival string) bool {
		return slices.Contains([]string{Tuned, Tiled, OneLeaf, StepBlocked, StepRussians, StepRecursion, StepShortcuts}, strings.TrimSuffix(rival, Pruned))
	}
	return s.Axis == "n" && x < FirstProduct && (s.Sweep == SweepKernel || onLeaves(a) && onLeaves(b))
}

// A Header says which study a part belongs to.
type Header struct {
	Plan    string `json:"plan"` // a digest of all settings; parts merge only if it agrees
	Preset  string `json:"preset"`
	Seed    uint64 `json:"seed"`
	Samples int    `json:"samples"`
	Fixed   bool   `json:"fixed"`  // the clock decided nothing
	Series  int    `json:"series"` // in the whole study; shards take them in turn
	Shard   int    `json:"shard"`
	Shards  int    `json:"shards"`
}

// sameStudy reports whether two parts may be merged.
func (h Header) sameStudy(other Header) bool {
	other.Shard = h.Shard
	return h == other
}

// A Part is what one shard, or an unsharded run, has measured.
type Part struct {
	Header
	Series  []*Series // in the order begun
	version int
	text    []byte  // the committed lines
	current *Series // the one that further samples belong to
}

// Finished reports whether every series of the part is complete.
func (p *Part) Finished() bool {
	due := (p.Header.Series - p.Shard + p.Shards - 1) / p.Shards
	return len(p.Series) == due && !slices.ContainsFunc(p.Series, func(s *Series) bool { return !s.Complete })
}

func (p *Part) series(index int) *Series {
	if i := slices.IndexFunc(p.Series, func(s *Series) bool { return s.Index == index }); i >= 0 {
		return p.Series[i]
	}
	return nil
}

// A Machine is what a time depends on besides the work. Times from different
// machines are never pooled.
type Machine struct{ OS, Arch, CPU, ISA, Go, Commit string }

// A field is one configuration line.
type field struct {
	key   string
	value *string
}

func (m *Machine) fields() []field {
	return []field{{"goos", &m.OS}, {"goarch", &m.Arch}, {"cpu", &m.CPU}, {"isa", &m.ISA}, {"go", &m.Go}, {"commit", &m.Commit}}
}

// A Series is a set of rivals measured along one axis, on one machine.
type Series struct {
	Index   int    `json:"index"` // its place in the study
	Sweep   string `json:"sweep"`
	Subject string `json:"subject"` // the family, or the kind of matrix
	About   string `json:"about,omitempty"`
	Task    string `json:"task,omitempty"` // what is computed, if not a chart or product
	// Pattern is the benchmark name, with {x} and {rival} to fill in.
	Pattern string   `json:"pattern"`
	Axis    string   `json:"axis"`
	Rivals  []string `json:"rivals"`
	// Pairs are the rivals whose crossover is wanted, the challenger first.
	Pairs [][2]string `json:"pairs,omitempty"`
	// Counted says that the samples are operation counts, not times.
	Counted bool `json:"counted,omitempty"`
	Cores   int  `json:"cores"` // that the process could use

	Machine  Machine  `json:"-"`
	Groups   []*Group `json:"-"` // in the order measured
	Complete bool     `json:"-"`
	offset   int      // of its first line in the part's text
}

// Name returns the benchmark name of a measurement, without "Benchmark".
func (s *Series) Name(x float64, rival string) string {
	return strings.NewReplacer("{x}", FormatX(x), "{rival}", rival).Replace(s.Pattern)
}

// FormatX prints a place on an axis as it stands in a benchmark name.
func FormatX(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Group returns the group at x, or nil.
func (s *Series) Group(x float64) *Group {
	if i := slices.IndexFunc(s.Groups, func(g *Group) bool { return g.X == x }); i >= 0 {
		return s.Groups[i]
	}
	return nil
}

// With returns the groups that have samples of all the given rivals, by rising x.
func (s *Series) With(rivals ...string) []*Group {
	groups := slices.DeleteFunc(slices.Clone(s.Groups), func(g *Group) bool {
		return slices.ContainsFunc(rivals, func(rival string) bool { return len(g.Samples[rival]) == 0 })
	})
	slices.SortFunc(groups, func(a, b *Group) int { return cmp.Compare(a.X, b.X) })
	return groups
}

// DropOut returns where and why a rival left the series; why is "" if it did not.
func (s *Series) DropOut(rival string) (x float64, why Reason) {
	for _, g := range s.Groups {
		if why := g.Dropped[rival]; why != "" && !g.Refined {
			return g.X, why
		}
	}
	return 0, ""
}

// A Reason says why a rival was not measured.
type Reason string

// The reasons.
const (
	OutOfTime   Reason = "time"      // it would have passed its share of the budget
	OutOfMemory Reason = "memory"    // it passed the memory limit
	OutOfReach  Reason = "plan"      // the plan ends its series earlier
	Unchecked   Reason = "unchecked" // no independent answer could be had in time
)

// A Group is the rivals of a series at one place, measured in turns.
type Group struct {
	X       float64           `json:"x"`
	Refined bool              `json:"refined,omitempty"` // added near a crossing
	Dropped map[string]Reason `json:"dropped,omitempty"`
	// Spent is the seconds that each rival cost, with warm-up and checks.
	Spent map[string]float64 `json:"spent,omitempty"`
	// Lines is the number of samples, so that a lost one shows.
	Lines int `json:"lines"`

	Samples map[string][]Sample `json:"-"`
}

// A Sample is the mean of some calls in a row.
type Sample struct {
	Calls int
	Value float64 // seconds, or operations in a counted series
	Bytes float64 // allocated; negative if unknown
}

// Values returns the seconds or operations of each of a rival's samples.
func (g *Group) Values(rival string) []float64 {
	var values []float64
	for _, sample := range g.Samples[rival] {
		values = append(values, sample.Value)
	}
	return values
}
