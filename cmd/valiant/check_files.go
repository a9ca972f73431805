package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/compare"
	"github.com/valiant/valiant/internal/atomicfile"
)

// saveCounterexample names the file after its content, so that runs and shards
// can share a folder.
func saveCounterexample(dir string, found *compare.Counterexample) (path string, err error) {
	data, err := indentedJSON(found)
	if err != nil {
		return "", err
	}
	path = filepath.Join(dir, fmt.Sprintf("counterexample-%.6x.json", sha256.Sum256(data)))
	if err := atomicfile.Write(path, data); err != nil {
		return "", fmt.Errorf("saving the counterexample: %w", err)
	}
	return path, nil
}

func indentedJSON(value any) ([]byte, error) {
	var text bytes.Buffer
	encoder := jsonEncoder(&text)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(value)
	return text.Bytes(), err
}

// The states of a record.
const (
	checkRunning = "running"
	checkPassed  = "passed"
	checkFailed  = "failed"
)

const (
	checkRecordVersion  = 1
	checkRecordInterval = 2 * time.Second
)

// A checkRecord is the file in which a shard keeps how far it has come.
type checkRecord struct {
	Version int    `json:"version"`
	State   string `json:"state"`
	Seed    uint64 `json:"seed"`
	Shard   string `json:"shard"`
	// Setup is a digest of the program and of the flags that decide the work.
	Setup  string              `json:"setup"`
	Report compare.CheckReport `json:"report"`

	path  string // "" without --out
	saved time.Time
}

// openCheckRecord takes up the record of an unfinished run of the same check.
// A finished one is run again, as what it checked may have changed.
func openCheckRecord(cmd *cobra.Command, f *checkFlags) (*checkRecord, error) {
	if f.out == "" {
		return &checkRecord{}, nil
	}
	setup, err := checkSetup(f)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(f.out, 0o777); err != nil {
		return nil, err
	}
	shard := f.options.Shard
	record := &checkRecord{
		Version: checkRecordVersion, Seed: f.options.Seed, Shard: shard.String(), Setup: setup,
		path: filepath.Join(f.out, checkRecordName(f.options.Seed, shard)),
	}
	earlier, err := readCheckRecord(record.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, err
	case earlier.State == checkRunning && earlier.Setup != setup:
		warn(cmd, "%s is from another build or other flags: starting again", record.path)
	case earlier.State == checkRunning:
		record.Report = earlier.Report
		fmt.Fprintf(cmd.ErrOrStderr(), "resuming after %d grammars\n", earlier.Report.Grammars)
	}
	return record, record.save(checkRunning, record.Report)
}

func checkRecordName(seed uint64, shard compare.Shard) string {
	return fmt.Sprintf("check-seed-%d-shard-%d-of-%d.json", seed, shard.Index, shard.Count)
}

func readCheckRecord(path string) (record checkRecord, err error) {
	data, err := os.ReadFile(path)
	if err == nil && (json.Unmarshal(data, &record) != nil || record.Version != checkRecordVersion) {
		err = fmt.Errorf("%s is not a record of version %d: remove it to start again", path, checkRecordVersion)
	}
	return record, err
}

func checkSetup(f *checkFlags) (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = program.Close() }() // nothing was written
	digest := sha256.New()
	if _, err := io.Copy(digest, program); err != nil {
		return "", err
	}
	fmt.Fprintf(digest, "%d %d %q %q\n", f.options.Grammars, f.options.MaxLength, f.algos, f.external)
	if g := f.options.Grammar; g != nil {
		fmt.Fprint(digest, g)
	}
	return fmt.Sprintf("%.12x", digest.Sum(nil)), nil
}

// advance saves the report now and then.
func (r *checkRecord) advance(cmd *cobra.Command, report compare.CheckReport) {
	if time.Since(r.saved) < checkRecordInterval {
		return
	}
	if err := r.save(checkRunning, report); err != nil {
		warn(cmd, "%v", err)
	}
}

func (r *checkRecord) save(state string, report compare.CheckReport) error {
	if r.path == "" {
		return nil
	}
	r.State, r.Report, r.saved = state, report, time.Now()
	data, err := indentedJSON(r)
	if err != nil {
		return err
	}
	return atomicfile.Write(r.path, data)
}
