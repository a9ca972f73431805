package checkrun

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/valiant/valiant/compare"
)

// A Job is a check with its files.
type Job struct {
	compare.CheckOptions
	Dir      string   // for a counterexample and the record; with "" no record is kept
	Algos    []string // the names of the built-in engines among Engines
	External string   // the command of the external one
	Log      io.Writer
}

// Run runs or resumes the check. If only saving fails, there is still a result.
func (j Job) Run(ctx context.Context, progress func(done float64)) (*Result, error) {
	record, err := j.openRecord()
	if err != nil {
		return nil, err
	}
	j.Resume, j.Progress = record.Report, func(report compare.CheckReport) {
		if progress(float64(report.Grammars*j.Shard.Count) / float64(j.Grammars)); time.Since(record.saved) < recordInterval {
			return
		}
		if err := record.save(running, report); err != nil {
			fmt.Fprintln(j.Log, "warning:", err)
		}
	}
	report, found, err := compare.Check(ctx, j.CheckOptions)
	if err != nil {
		return nil, errors.Join(err, record.save(running, report))
	}
	result := &Result{Agreed: found == nil, Seed: j.Seed, Shard: j.Shard.String(), CheckReport: report, Counterexample: found}
	if found == nil {
		return result, record.save(passed, report)
	}
	if result.File, err = saveCounterexample(j.Dir, found); err == nil {
		result.Replay = replayCommand(result.File, j.External)
	}
	return result, cmp.Or(err, record.save(failed, report))
}
