package checkrun

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/valiant/valiant/compare"
)

// A Total is what the records of one cross-check's shards add up to.
type Total struct {
	Seed       uint64 `json:"seed"`
	Shards     int    `json:"shards"`
	Passed     []int  `json:"passed"`
	Failed     []int  `json:"failed"`
	Unfinished []int  `json:"unfinished"`
	Missing    []int  `json:"missing"`
	Grammars   int    `json:"grammars"`
	Inputs     int    `json:"inputs"`
	Accepted   int    `json:"accepted"`
	Charts     int    `json:"charts"`

	setup string
}

// maxReportedShards keeps a damaged record from listing missing shards for ever.
const maxReportedShards = 1 << 20

// Totals adds up the records in a folder. Those of other seeds, builds,
// flags or numbers of shards are other checks, and stay apart.
func Totals(dir string) ([]*Total, error) {
	entries, _ := os.ReadDir(dir) // the study's reader says what is wrong with a folder
	totals := []*Total{}
	for _, entry := range entries {
		if matched, _ := filepath.Match("check-seed-*.json", entry.Name()); !matched {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		record, err := readRecord(path)
		if err != nil {
			return nil, err
		}
		shard, err := compare.ParseShard(record.Shard)
		if err != nil || shard.Count > maxReportedShards {
			return nil, fmt.Errorf("%s: %q is not a shard", path, record.Shard)
		}
		if entry.Name() != recordName(record.Seed, shard) {
			continue // a copy, which would count twice
		}
		i := slices.IndexFunc(totals, func(t *Total) bool {
			return t.Seed == record.Seed && t.Shards == shard.Count && t.setup == record.Setup
		})
		if i < 0 {
			i, totals = len(totals), append(totals, newTotal(record, shard.Count))
		}
		totals[i].add(record, shard.Index)
	}
	return totals, nil
}

func newTotal(record record, shards int) *Total {
	t := &Total{Seed: record.Seed, Shards: shards, setup: record.Setup, Passed: []int{}, Failed: []int{}, Unfinished: []int{}}
	for shard := range shards {
		t.Missing = append(t.Missing, shard)
	}
	return t
}

func (t *Total) add(record record, shard int) {
	list := &t.Unfinished
	switch record.State {
	case passed:
		list = &t.Passed
	case failed:
		list = &t.Failed
	}
	*list = append(*list, shard)
	slices.Sort(*list)
	t.Missing = slices.DeleteFunc(t.Missing, func(s int) bool { return s == shard })
	t.Grammars += record.Report.Grammars
	t.Inputs += record.Report.Inputs
	t.Accepted += record.Report.Accepted
	for _, charts := range record.Report.Charts {
		t.Charts += charts
	}
}

func (t *Total) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Check with seed %d: %d of %d shards passed. %d charts agree, on %d grammars and %d inputs, of which %d were accepted.\n",
		t.Seed, len(t.Passed), t.Shards, t.Charts, t.Grammars, t.Inputs, t.Accepted)
	list := func(label string, shards []int) {
		var names []string
		for _, shard := range shards {
			names = append(names, compare.Shard{Index: shard, Count: t.Shards}.String())
		}
		if names != nil {
			fmt.Fprintf(&text, "  %s: %s\n", label, strings.Join(names, ", "))
		}
	}
	list("shards that found a fault", t.Failed)
	list("unfinished shards", t.Unfinished)
	list("missing shards", t.Missing)
	return text.String()
}
