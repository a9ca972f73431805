package graph

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// ReadFolder reads a graph from a folder with a MatrixMarket file for each label,
// such as load_5.mtx or load_5.mtx.gz, as CFPQ_Data has them. Without any it looks
// in the subfolder named graph. A vertex is named by its number in the files,
// whether those count from 0 or from 1.
func ReadFolder(folder fs.FS, opts ReadOptions) (*Graph, error) {
	names, err := matrixFiles(folder, ".")
	if len(names) == 0 && err == nil {
		names, _ = matrixFiles(folder, "graph")
		err = errors.New("the folder has no MatrixMarket file, such as load_5.mtx")
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s: %w", cmp.Or(opts.Name, "."), err)
	}
	b := newBuilder(opts.MaxMemory)
	for _, name := range names {
		if err := b.readMatrixFile(folder, name, filepath.Join(opts.Name, name)); err != nil {
			return nil, err
		}
	}
	return b.finish()
}

func matrixFiles(folder fs.FS, dir string) (names []string, err error) {
	entries, err := fs.ReadDir(folder, dir)
	for _, entry := range entries {
		if _, ok := matrixLabel(entry.Name()); ok && !entry.IsDir() && entry.Name()[0] != '.' {
			names = append(names, strings.TrimPrefix(dir+"/"+entry.Name(), "./"))
		}
	}
	return names, err
}

func matrixLabel(name string) (string, bool) {
	name = strings.TrimSuffix(filepath.Base(name), ".gz")
	extension := filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.EqualFold(extension, ".mtx")
}

func (b *builder) readMatrixFile(folder fs.FS, name, shown string) error {
	file, err := folder.Open(name)
	if err != nil {
		return fmt.Errorf("%s: %w", shown, err)
	}
	defer file.Close() //nolint:errcheck // nothing was written
	lines, err := openLines(file, shown)
	if err != nil {
		return err
	}
	return lines.finish(b.readMatrixMarket(lines, name))
}

func isMatrixMarket(line string) bool {
	const banner = "%%MatrixMarket"
	return len(line) >= len(banner) && strings.EqualFold(line[:len(banner)], banner)
}

func (b *builder) readMatrixMarket(lines *lineReader, name string) error {
	label, named := matrixLabel(name)
	if !named {
		return errors.New("a MatrixMarket file must be named after its label, such as load_5.mtx")
	}
	next := func() []string {
		for line, ok := lines.next(); ok; line, ok = lines.next() {
			if fields := strings.Fields(line); len(fields) > 0 && fields[0][0] != '#' && (fields[0][0] != '%' || isMatrixMarket(fields[0])) {
				return fields
			}
		}
		return nil
	}
	banner := strings.Fields(strings.ToLower(strings.Join(next(), " ")))
	if len(banner) != 5 || !isMatrixMarket(banner[0]) || banner[1] != "matrix" || banner[2] != "coordinate" ||
		!slices.Contains([]string{"pattern", "integer", "real"}, banner[3]) || banner[4] != "general" && banner[4] != "symmetric" {
		return errors.New(`expected "%%MatrixMarket matrix coordinate pattern general"; integer, real and symmetric will also do`)
	}
	fields := next()
	size, ok := parseCounts(fields)
	if !ok || len(fields) != 3 {
		return fmt.Errorf("expected the numbers of rows, columns and entries, but found %.40q", fields[:min(len(fields), 8)])
	}
	width, entries := 3, uint64(0)
	if banner[3] == "pattern" {
		width = 2
	}
	for fields = next(); fields != nil; fields = next() {
		at, ok := parseCounts(fields[:min(len(fields), 2)])
		value, err := strconv.ParseFloat(fields[len(fields)-1], 64)
		switch entries++; {
		case !ok || err != nil || len(fields) != width:
			return fmt.Errorf("expected an entry of %d numbers, but found %.40q", width, fields[:min(len(fields), 8)])
		case at[0] > size[0] || at[1] > size[1]:
			return fmt.Errorf("the entry (%d, %d) is outside a matrix of %d × %d", at[0], at[1], size[0], size[1])
		case entries > size[2]:
			return fmt.Errorf("the file has more than the %d entries that it announces", size[2])
		case width == 3 && value == 0:
			continue
		}
		from, to := strconv.FormatUint(at[0], 10), strconv.FormatUint(at[1], 10)
		if err = b.add(from, label, to); err == nil && banner[4] == "symmetric" && from != to {
			err = b.add(to, label, from)
		}
		if err != nil {
			return err
		}
	}
	if entries < size[2] {
		return fmt.Errorf("the file ends after %d of its %d entries", entries, size[2])
	}
	return nil
}

func parseCounts(fields []string) (counts [3]uint64, ok bool) {
	for i, field := range fields[:min(len(fields), len(counts))] {
		var err error
		if counts[i], err = strconv.ParseUint(field, 10, 64); err != nil {
			return counts, false
		}
	}
	return counts, true
}
