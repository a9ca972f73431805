package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/perf/benchfmt"
)

// ErrFinished is the error of [Open] for a part that has nothing left to do.
var ErrFinished = errors.New("the study is finished")

// ErrOccupied is the error of [Open] for a folder that holds other samples.
var ErrOccupied = errors.New("the folder is in use")

// A Writer appends to one part of a study. Each line goes out as it is written.
type Writer struct {
	Part  *Part // what is committed so far
	file  *os.File
	bench *benchfmt.Writer
}

// Open starts the part that h names in dir, or resumes it after its last whole
// group. Series that were begun on another machine or commit start again. With
// overwrite, the part starts afresh, and an unsharded run also removes shards.
func Open(dir string, h Header, machine Machine, overwrite bool) (*Writer, error) {
	if err := cmp.Or(os.MkdirAll(dir, 0o777), CheckFolder(dir, h, overwrite)); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(dir, fileOf(h)), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	w := &Writer{&Part{Header: h}, file, benchfmt.NewWriter(file)}
	if err := w.resume(dir, machine, overwrite); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return w, nil
}

// CheckFolder returns an error unless the part that h names may be written in dir.
func CheckFolder(dir string, h Header, overwrite bool) error {
	if h.Shards > maxShards {
		return fmt.Errorf("%d shards are more than the limit of %d", h.Shards, maxShards)
	}
	files, err := sampleFiles(dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	for _, file := range files {
		if overwrite && (h.Shards == 1 || filepath.Base(file) == fileOf(h)) {
			continue
		}
		parts, err := readFile(file)
		if err != nil {
			return fmt.Errorf("%w: %w", ErrOccupied, err)
		}
		if len(parts) > 0 && parts[0].version != Version {
			return fmt.Errorf("%w: %s is of a study by an earlier release, which had other rivals and another order of work; it can be reported on, but not resumed", ErrOccupied, file)
		}
		if len(parts) > 0 && !h.sameStudy(parts[0].Header) {
			return otherStudy(file)
		}
	}
	return nil
}

func otherStudy(file string) error {
	return fmt.Errorf("%w: %s is of a study with other settings or another number of shards", ErrOccupied, file)
}

func (w *Writer) resume(dir string, machine Machine, overwrite bool) error {
	if busy(w.file) {
		return fmt.Errorf("another process is writing %s", w.file.Name())
	}
	if overwrite {
		if err := w.removeShards(dir); err != nil {
			return err
		}
	} else if err := w.load(machine); err != nil {
		return err
	}
	kept := int64(len(w.Part.text))
	if err := w.file.Truncate(kept); err != nil {
		return err
	}
	if _, err := w.file.Seek(kept, io.SeekStart); err != nil {
		return err
	}
	if kept == 0 {
		return w.mark(headerMark+strconv.Itoa(Version)+" ", w.Part.Header)
	}
	if !bytes.HasSuffix(w.Part.text, []byte("\n")) {
		_, err := io.WriteString(w.file, "\n")
		return err
	}
	return nil
}

func (w *Writer) removeShards(dir string) error {
	if w.Part.Shards > 1 {
		return nil
	}
	files, err := sampleFiles(dir)
	for _, file := range files {
		if filepath.Base(file) != SamplesFile {
			err = errors.Join(err, os.Remove(file))
		}
	}
	return err
}

func (w *Writer) load(machine Machine) error {
	text, err := io.ReadAll(w.file)
	if err != nil {
		return err
	}
	parts, err := Parse(w.file.Name(), text)
	switch {
	case err != nil:
		return fmt.Errorf("%w: %w", ErrOccupied, err)
	case len(parts) == 0:
		return nil
	case len(parts) > 1 || parts[0].Header != w.Part.Header || !bytes.HasPrefix(text, parts[0].text):
		return otherStudy(w.file.Name())
	case parts[0].Finished():
		return ErrFinished
	}
	// Series are interleaved, so cutting one off may leave an earlier one incomplete.
	for w.Part = parts[0]; ; w.Part = parts[0] {
		i := slices.IndexFunc(w.Part.Series, func(s *Series) bool { return !s.Complete && s.Machine != machine })
		if i < 0 {
			return nil
		}
		if parts, err = Parse(w.file.Name(), w.Part.text[:w.Part.Series[i].offset]); err != nil {
			return err
		}
	}
}

func (w *Writer) mark(mark string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w.file, "%s%s\n", mark, text)
	return err
}

// Begin returns the part's series of this index, with the groups that it has. A
// new one is written with its first sample or group.
func (w *Writer) Begin(s Series) *Series {
	if known := w.Part.series(s.Index); known != nil {
		return known
	}
	return &s
}

// enter makes s the series that the next lines belong to.
func (w *Writer) enter(s *Series) error {
	if w.Part.current == s {
		return nil
	}
	if w.Part.current = s; w.Part.series(s.Index) != nil {
		_, err := fmt.Fprintf(w.file, "\n%s%d\nsweep: %s\n", continueMark, s.Index, s.Sweep)
		return err
	}
	w.Part.Series = append(w.Part.Series, s)
	if err := w.mark("\n"+seriesMark, s); err != nil {
		return err
	}
	// Every series has all its configuration, so that parts can be joined.
	seed := strconv.FormatUint(w.Part.Seed, 10)
	for _, f := range append(s.Machine.fields(), field{"seed", &seed}, field{"sweep", &s.Sweep}) {
		if _, err := fmt.Fprintf(w.file, "%s: %s\n", f.key, *f.value); err != nil {
			return err
		}
	}
	if s.Counted {
		return w.bench.Write(&benchfmt.UnitMetadata{UnitMetadataKey: benchfmt.UnitMetadataKey{Key: "assume"}, OrigUnit: countUnit, Value: "exact"})
	}
	return nil
}

// Add writes a sample and adds it to a group that is not yet committed.
func (w *Writer) Add(s *Series, g *Group, rival string, sample Sample) error {
	if err := w.enter(s); err != nil {
		return err
	}
	value := benchfmt.Value{Value: sample.Value, Unit: countUnit}
	if !s.Counted {
		value = benchfmt.Value{Value: max(math.Round(sample.Value*1e10), 1) / 10, Unit: timeUnit}
		sample.Value = value.Value / 1e9
	}
	values := []benchfmt.Value{value}
	if sample.Bytes >= 0 {
		values = append(values, benchfmt.Value{Value: math.Round(sample.Bytes), Unit: memoryUnit})
	}
	if g.Samples == nil {
		g.Samples = map[string][]Sample{}
	}
	g.Samples[rival] = append(g.Samples[rival], sample)
	g.Lines++
	return w.bench.Write(&benchfmt.Result{Name: benchfmt.Name(s.Name(g.X, rival)), Iters: sample.Calls, Values: values})
}

// Commit makes a group and its samples count.
func (w *Writer) Commit(s *Series, g *Group) error {
	if err := w.enter(s); err != nil {
		return err
	}
	for rival, seconds := range g.Spent {
		g.Spent[rival] = math.Round(seconds*1e4) / 1e4
	}
	s.Groups = append(s.Groups, g)
	return w.mark(groupMark, g)
}

// End marks a series as complete and puts it on the disk.
func (w *Writer) End(s *Series) error {
	if err := w.enter(s); err != nil {
		return err
	}
	s.Complete, w.Part.current = true, nil
	if _, err := fmt.Fprintln(w.file, endMark); err != nil {
		return err
	}
	return w.file.Sync()
}

// Close closes the file.
func (w *Writer) Close() error { return w.file.Close() }
