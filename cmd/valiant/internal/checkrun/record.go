// Package checkrun keeps the files of "valiant check", adds up those of its
// shards, and words its results.
package checkrun

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/valiant/valiant/compare"
	"github.com/valiant/valiant/internal/atomicfile"
)

// The states of a record.
const (
	running = "running"
	passed  = "passed"
	failed  = "failed"
)

const (
	recordVersion  = 1
	recordInterval = 2 * time.Second
)

// A record is the file in which a shard keeps how far it has come.
type record struct {
	Version int    `json:"version"`
	State   string `json:"state"`
	Seed    uint64 `json:"seed"`
	Shard   string `json:"shard"`
	// Setup is a digest of the program and of the flags that decide the work.
	Setup  string              `json:"setup"`
	Report compare.CheckReport `json:"report"`

	path  string // "" if none is kept
	saved time.Time
}

// openRecord takes up the record of an unfinished run of the same check.
// A finished one is run again, as what it checked may have changed.
func (j Job) openRecord() (*record, error) {
	if j.Dir == "" {
		return &record{}, nil
	}
	setup, err := j.digest()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(j.Dir, 0o777); err != nil {
		return nil, err
	}
	r := &record{Version: recordVersion, Seed: j.Seed, Shard: j.Shard.String(), Setup: setup, path: filepath.Join(j.Dir, recordName(j.Seed, j.Shard))}
	earlier, err := readRecord(r.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, err
	case earlier.State == running && earlier.Setup != setup:
		fmt.Fprintf(j.Log, "warning: %s is from another build or other flags: starting again\n", r.path)
	case earlier.State == running:
		r.Report = earlier.Report
		fmt.Fprintf(j.Log, "resuming after %d grammars\n", earlier.Report.Grammars)
	}
	return r, r.save(running, r.Report)
}

func recordName(seed uint64, shard compare.Shard) string {
	return fmt.Sprintf("check-seed-%d-shard-%d-of-%d.json", seed, shard.Index, shard.Count)
}

func readRecord(path string) (r record, err error) {
	data, err := os.ReadFile(path)
	if err == nil && (json.Unmarshal(data, &r) != nil || r.Version != recordVersion) {
		err = fmt.Errorf("%s is not a record of version %d: remove it to start again", path, recordVersion)
	}
	return r, err
}

func (j Job) digest() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(path)
	digest := sha256.New()
	fmt.Fprintf(digest, "%x %d %d %q %q\n", sha256.Sum256(program), j.Grammars, j.MaxLength, j.Algos, j.External)
	if j.Grammar != nil {
		fmt.Fprint(digest, j.Grammar)
	}
	return fmt.Sprintf("%.12x", digest.Sum(nil)), err
}

func (r *record) save(state string, report compare.CheckReport) error {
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
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // every rule has an arrow
	encoder.SetIndent("", "  ")
	err := encoder.Encode(value)
	return text.Bytes(), err
}
