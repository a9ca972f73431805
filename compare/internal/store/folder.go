package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// ErrNoStudy is the error of [Read] for a folder without samples.
var ErrNoStudy = errors.New("the folder holds no study")

// SamplesFile holds the samples of an unsharded study, or all shards merged.
const SamplesFile = "bench.txt"

const shardFile = "shard-%d-of-%d.txt"

func fileOf(h Header) string {
	if h.Shards == 1 {
		return SamplesFile
	}
	return fmt.Sprintf(shardFile, h.Shard, h.Shards)
}

// sampleFiles returns the paths of the shards in dir, and then of [SamplesFile].
func sampleFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var shards, merged []string
	for _, entry := range entries {
		var shard, count int
		_, scanErr := fmt.Sscanf(entry.Name(), shardFile, &shard, &count)
		switch path := filepath.Join(dir, entry.Name()); {
		case entry.Name() == SamplesFile:
			merged = append(merged, path)
		case scanErr == nil && entry.Name() == fmt.Sprintf(shardFile, shard, count):
			shards = append(shards, path)
		}
	}
	return append(shards, merged...), err
}

func readFile(file string) ([]*Part, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return Parse(file, text)
}

// A Study is the parts in a folder, each once, in the order of their shards.
type Study struct{ Parts []*Part }

// Read reads the study in dir. A shard's own file goes before its copy in
// [SamplesFile].
func Read(dir string) (*Study, error) {
	files, err := sampleFiles(dir)
	if err != nil {
		return nil, err
	}
	var study Study
	var first string
	for _, file := range files {
		parts, err := readFile(file)
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			if first = cmp.Or(first, file); !study.add(part) {
				return nil, fmt.Errorf("%s and %s hold studies with different settings or numbers of shards; give each study a folder", first, file)
			}
		}
	}
	if len(study.Parts) == 0 {
		return nil, fmt.Errorf("%s: %w: it has no samples in %s or shard-I-of-N.txt", dir, ErrNoStudy, SamplesFile)
	}
	slices.SortFunc(study.Parts, func(a, b *Part) int { return cmp.Compare(a.Shard, b.Shard) })
	return &study, nil
}

// add adds a part unless its shard is there, and reports whether it belongs.
func (s *Study) add(part *Part) bool {
	if len(s.Parts) > 0 && !s.Header().sameStudy(part.Header) {
		return false
	}
	if s.part(part.Shard) == nil {
		s.Parts = append(s.Parts, part)
	}
	return true
}

func (s *Study) part(shard int) *Part {
	if i := slices.IndexFunc(s.Parts, func(p *Part) bool { return p.Shard == shard }); i >= 0 {
		return s.Parts[i]
	}
	return nil
}

// Header returns the header of the first part.
func (s *Study) Header() Header { return s.Parts[0].Header }

// Resumable reports whether the study is in the format that is written today.
func (s *Study) Resumable() bool { return s.Parts[0].version == Version }

// Series returns the series of all parts in the order of the plan.
func (s *Study) Series() []*Series {
	var all []*Series
	for _, part := range s.Parts {
		all = append(all, part.Series...)
	}
	slices.SortFunc(all, func(a, b *Series) int { return cmp.Compare(a.Index, b.Index) })
	return all
}

// Gaps returns the shards that have not begun, and those that have not finished.
func (s *Study) Gaps() (missing, unfinished []int) {
	for shard := range s.Header().Shards {
		if part := s.part(shard); part == nil {
			missing = append(missing, shard)
		} else if !part.Finished() {
			unfinished = append(unfinished, shard)
		}
	}
	return missing, unfinished
}

// Merged returns the committed text of all parts, for [SamplesFile].
func (s *Study) Merged() []byte {
	var text []byte
	for _, part := range s.Parts {
		text = append(text, bytes.TrimPrefix(part.text, []byte("\ufeff"))...)
		if !bytes.HasSuffix(text, []byte("\n")) {
			text = append(text, '\n')
		}
	}
	return text
}
