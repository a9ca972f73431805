// Package report turns a study's samples into tables, plots and a README. The
// same samples always give the same bytes.
package report

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/compare/internal/figure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/internal/atomicfile"
)

const (
	readmeFile = "README.md"
	// readmeMark opens a README that may be replaced.
	readmeMark = "<!-- Written by valiant report"
	peersFile  = "peers.md"
	// findingsFile is the authors' own reading of a study. If it is there, the README opens with it.
	findingsFile = "findings.md"
)

// companions returns the pages beside a report that it links to if they are there,
// each with what it holds.
func companions() [][2]string {
	return [][2]string{{"real/" + readmeFile, "real grammars on real inputs"}, {peersFile, "comparisons with other programs"}, {"sources.md", "where the grammars and inputs come from"}}
}

func companionsIn(dir string) [][2]string {
	return slices.DeleteFunc(companions(), func(page [2]string) bool {
		_, err := os.Stat(filepath.Join(dir, page[0]))
		return err != nil
	})
}

// A Summary is what to tell the user.
type Summary struct {
	Tables     string   // the crossovers and speed-ups, in plain text
	Warnings   []string // such as of missing shards or mixed machines
	Crossovers []map[string]any
}

// Check returns the error that [Write] would give for its arguments, on a study
// whose subjects and rivals have these names.
func Check(dir string, formats []string, names ...string) error {
	for _, format := range formats {
		if !slices.Contains(figure.Formats(), format) {
			return fmt.Errorf("unknown plot format %q: choose from %s", format, strings.Join(figure.Formats(), ", "))
		}
		if err := figure.CheckText(format, names...); err != nil {
			return err
		}
	}
	path := filepath.Join(dir, readmeFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil && !bytes.HasPrefix(bytes.TrimPrefix(text, []byte("\ufeff")), []byte(readmeMark)) {
		return fmt.Errorf("%s is not a study's report, and would be overwritten: move it or use another folder", path)
	}
	return err
}

// Write merges the shards in dir and writes the report there, with plots in SVG
// and in the further formats.
func Write(dir string, formats []string) (Summary, error) {
	study, err := store.Read(dir)
	if err != nil {
		return Summary{}, err
	}
	var names []string
	for _, s := range study.Series() {
		names = append(append(names, s.Subject), s.Rivals...)
	}
	if err := Check(dir, formats, names...); err != nil {
		return Summary{}, err
	}
	findings, err := os.ReadFile(filepath.Join(dir, findingsFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Summary{}, err
	}
	r := newReport(study)
	r.findings = strings.TrimSpace(string(findings))
	files, err := r.files(append([]string{"svg"}, formats...), companionsIn(dir))
	if err != nil {
		return Summary{}, err
	}
	if study.Header().Shards > 1 {
		files[store.SamplesFile] = study.Merged()
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := atomicfile.Write(filepath.Join(dir, name), files[name]); err != nil {
			return Summary{}, err
		}
	}
	return Summary{r.plainTables(), append(r.warnings(), r.budgetWarning()...), r.crossoverRows().records("family", "challenger", "incumbent")}, nil
}

// Clear removes the report of a study that is being replaced.
func Clear(dir string) error {
	if _, err := os.Stat(filepath.Join(dir, readmeFile)); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var empty report
	names := append(slices.Collect(maps.Keys(empty.csvFiles())), readmeFile)
	for name := range empty.allFigures() {
		for _, format := range figure.Formats() {
			names = append(names, name+"."+format)
		}
	}
	for _, name := range names {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// A report holds a study and the findings that several outputs share.
type report struct {
	study      *store.Study
	series     []*store.Series
	machines   []store.Machine
	crossovers []crossover
	findings   string
	figures    map[string]figure.Figure // those that have panels
}

func newReport(study *store.Study) *report {
	r := &report{study: study, series: study.Series()}
	for _, s := range r.series {
		if !slices.Contains(r.machines, s.Machine) {
			r.machines = append(r.machines, s.Machine)
		}
		r.crossovers = append(r.crossovers, crossoversOf(s)...)
	}
	r.figures = r.allFigures()
	maps.DeleteFunc(r.figures, func(_ string, f figure.Figure) bool { return len(f.Panels) == 0 })
	return r
}

func (r *report) files(formats []string, companions [][2]string) (map[string][]byte, error) {
	files := r.csvFiles()
	files[readmeFile] = []byte(r.readme(companions))
	for name, f := range r.figures {
		for _, format := range formats {
			var err error
			if files[name+"."+format], err = f.Render(format); err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}

// sweep returns the series of the named sweeps.
func (r *report) sweep(names ...string) (series []*store.Series) {
	for _, name := range names {
		for _, s := range r.series {
			if s.Sweep == name {
				series = append(series, s)
			}
		}
	}
	return series
}

// machine returns the label of the machine that measured a series.
func (r *report) machine(s *store.Series) string {
	return "M" + strconv.Itoa(1+slices.Index(r.machines, s.Machine))
}

// label names a series' subject, and its machine where there are several.
func (r *report) label(s *store.Series) string {
	label := s.Subject
	if s.Task != "" {
		label += ", " + s.Task
	}
	if s.Axis != "n" {
		label += ", " + s.About
	}
	if len(r.machines) > 1 {
		label += " (" + r.machine(s) + ")"
	}
	return label
}

func (r *report) warnings() (warnings []string) {
	missing, unfinished := r.study.Gaps()
	shards := r.study.Header().Shards
	if len(missing) > 0 {
		warnings = append(warnings, "missing shards: "+shardList(missing, shards))
	}
	if len(unfinished) > 0 && !r.study.Resumable() {
		warnings = append(warnings, "the study is unfinished, and only the earlier release that began it can resume it")
	} else if len(unfinished) > 0 && shards == 1 {
		warnings = append(warnings, "the study is unfinished; the same bench command resumes it")
	} else if len(unfinished) > 0 {
		warnings = append(warnings, "unfinished shards: "+shardList(unfinished, shards))
	}
	if absent := r.neverMeasured(); len(absent) > 0 {
		warnings = append(warnings, "dropped out before the first measurement: "+list(absent))
	}
	if len(r.machines) > 1 {
		warnings = append(warnings, fmt.Sprintf("the series come from %d different processors or builds, marked M1 to M%[1]d; no figure pools their times", len(r.machines)))
	}
	return warnings
}

// budgetWarning names the rivals of the length sweep that the clock stopped. The
// README has a table of them instead.
func (r *report) budgetWarning() []string {
	var rivals []string
	for _, row := range r.cutShort()[1:] {
		if row[0] == store.SweepLength {
			rivals = append(rivals, row[1])
		}
	}
	if rivals == nil {
		return nil
	}
	return []string{"the budget cut short " + list(rivals) + "; a larger --budget takes them further"}
}

// neverMeasured names the rivals that have no time in some series, with the reason.
func (r *report) neverMeasured() (absent []string) {
	for _, s := range r.series {
		for _, rival := range s.Rivals {
			_, why := s.DropOut(rival)
			name := fmt.Sprintf("%s in the %s sweep (%s)", rival, s.Sweep, why)
			if why != "" && len(s.With(rival)) == 0 && !slices.Contains(absent, name) {
				absent = append(absent, name)
			}
		}
	}
	return absent
}

func shardList(shards []int, count int) string {
	var names []string
	for _, shard := range shards {
		names = append(names, fmt.Sprintf("%d/%d", shard, count))
	}
	return strings.Join(names, ", ")
}
