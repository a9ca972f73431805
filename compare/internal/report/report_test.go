package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/compare/internal/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// synthetic writes a shard of a study in which valiant overtakes rows at 100.
func synthetic(t testing.TB, dir string, shard, shards int, cpu string, sweeps ...string) {
	t.Helper()
	laws := map[string]func(float64) float64{
		"valiant": func(n float64) float64 { return 1e-7 * n * n },
		"rows":    func(n float64) float64 { return 1e-9 * n * n * n },
		"pure":    func(n float64) float64 { return 1e-7 * n * n * n },
	}
	rivals, random := []string{"valiant", "rows", "pure"}, rand.New(rand.NewPCG(1, 2))
	w, err := store.Open(dir, store.Header{Preset: "toy", Samples: 6, Series: len(sweeps), Shard: shard, Shards: shards}, store.Machine{}, false)
	must(t, err)
	for index := shard; index < len(sweeps); index += shards {
		s := w.Begin(store.Series{Index: index, Sweep: sweeps[index], Subject: "f" + string(rune('a'+index)), About: "<b>|", Axis: "n",
			Pattern: "Toy/n={x}/algo={rival}", Rivals: rivals, Pairs: [][2]string{{"valiant", "rows"}, {"pure", "rows"}}, Machine: store.Machine{CPU: cpu}})
		for _, n := range []float64{25, 50, 200, 400} {
			g := &store.Group{X: n}
			for i := range 6 * len(rivals) {
				if rival := rivals[i%3]; rival == "pure" && n == 400 {
					g.Dropped = map[string]store.Reason{rival: store.OutOfTime}
				} else {
					must(t, w.Add(s, g, rival, store.Sample{Calls: 1, Value: laws[rival](n) * math.Exp(1e-4*random.NormFloat64()), Bytes: n}))
				}
			}
			must(t, w.Commit(s, g))
		}
		must(t, w.End(s))
	}
	must(t, w.Close())
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		if !entry.IsDir() {
			text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			must(t, err)
			files[entry.Name()] = string(text)
		}
	}
	return files
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func TestTheReportReadsTheData(t *testing.T) {
	dir := t.TempDir()
	synthetic(t, dir, 0, 1, "one", store.SweepLength)
	summary, err := Write(dir, nil)
	must(t, err)
	files := contents(t, dir)
	wantAll(t, summary.Tables, "valiant, fa     100 (100–100)", "none up to 200")
	wantAll(t, summary.Tables+summary.Warnings[0], "length  pure   fa 200", "the budget cut short pure")
	wantAll(t, files[readmeFile],
		"| fa | 400 | rows | 64 ms | 16 ms | 4× (4–4) |",
		"| fa | 25–400 | 4.00 (4.00–4.00) | 25 | rows | 25–50 |",
		"slower than the fastest CYK without tiles at n = 25–50, at worst 4.00 times",
		"`pure` is behind the fastest CYK on 1 of 1 families, by a factor of 100",
		"| 2.00 ± 0.00 on 25–400 | 3.00 ± 0.00 on 25–400 |",
		"800 ms at 200 (time)", `\<b>\|`, "itself a word-parallel CYK")
	wantAll(t, files["crossover.csv"], "valiant,rows,crossover,", ",50,200,25,400,,,,\n", "pure,rows,none,,,,,,25,200,,,,\n")
	if strings.Contains(files[readmeFile], peersFile) || strings.Contains(files[readmeFile], "operations.svg") || len(summary.Warnings) != 1 {
		t.Errorf("the report speaks of what is not there; warnings %q", summary.Warnings)
	}
}

func allSweeps() []string {
	return []string{store.SweepLength, store.SweepSize, store.SweepKernel, store.SweepLeaf, store.SweepThreads,
		store.SweepProduct, store.SweepDensity, store.SweepOperations, store.SweepLee, store.SweepPruned, store.SweepWeighted}
}

func TestEveryFormatRepeatsAndOtherFilesStay(t *testing.T) {
	dir := t.TempDir()
	synthetic(t, dir, 0, 1, "one", store.SweepOperations)
	must(t, os.WriteFile(filepath.Join(dir, peersFile), []byte("mine"), 0o666))
	must(t, os.WriteFile(filepath.Join(dir, findingsFile), []byte("We found little.\n"), 0o666))
	var runs [2]map[string]string
	for i := range runs {
		_, err := Write(dir, []string{"png", "pdf"})
		must(t, err)
		runs[i] = contents(t, dir)
	}
	for name, text := range runs[0] {
		if runs[1][name] != text {
			t.Errorf("%s differs between runs", name)
		}
	}
	wantAll(t, runs[1][readmeFile], "(peers.md)", "CYK\n\n## Findings\n\nWe found little.\n")
	wantAll(t, runs[1]["operations.pdf"][:4]+runs[1]["operations.png"][:4], "%PDF\x89PNG")
	must(t, Clear(dir))
	if left := contents(t, dir); len(left) != 3 || left[peersFile] != "mine" {
		t.Errorf("%d files are left, and peers.md holds %q", len(left), left[peersFile])
	}

	must(t, os.WriteFile(filepath.Join(dir, readmeFile), []byte("# My project"), 0o666))
	if _, err := Write(dir, nil); err == nil || contents(t, dir)[readmeFile] != "# My project" {
		t.Errorf("someone else's README gave %v", err)
	}
}

func TestEveryPlotIsShownAndWellFormed(t *testing.T) {
	dir := t.TempDir()
	synthetic(t, dir, 0, 1, "one", allSweeps()...)
	_, err := Write(dir, nil)
	must(t, err)
	files, ladder := contents(t, dir), ladderReport(t, "toy")
	files["ladder.svg"], files["crossovers.svg"], files[readmeFile] = ladder["ladder.svg"], ladder["crossovers.svg"], files[readmeFile]+ladder[readmeFile]
	wantAll(t, files[readmeFile], "In the size sweep, it is slower than a CYK without tiles at n = 25–50.")
	for name := range new(report).allFigures() {
		wantAll(t, files[readmeFile], "]("+name+".svg)")
		svg := files[name+".svg"]
		if len(svg) == 0 || len(svg) > 30_000 || strings.Contains(svg, "NaN") {
			t.Errorf("%s.svg has %d bytes, or a NaN", name, len(svg))
		}
		for decoder := xml.NewDecoder(strings.NewReader(svg)); err == nil; {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Errorf("%s.svg: %v", name, err)
		}
		err = nil
	}
}

func TestShardsFromTwoMachinesStayApart(t *testing.T) {
	dir, sweeps := t.TempDir(), slices.Repeat([]string{store.SweepLength}, 3)
	synthetic(t, dir, 0, 3, "one", sweeps...)
	synthetic(t, dir, 2, 3, "another", sweeps...)
	summary, err := Write(dir, nil)
	must(t, err)
	wantAll(t, strings.Join(summary.Warnings, "\n"), "missing shards: 1/3", "2 different processors")
	wantAll(t, contents(t, dir)[readmeFile], "missing shards: 1/3", "| fa (M1) | 400 |", "| fc (M2) | 400 |", "| M2 | another |")
}

// TestPublishedResults fails when results/ is not what the code makes of its
// samples. "go run ./cmd/valiant report results" mends that.
func TestPublishedResults(t *testing.T) {
	for _, results := range []string{"../../../results", "../../../results/real"} {
		if _, err := os.Stat(filepath.Join(results, store.SamplesFile)); errors.Is(err, fs.ErrNotExist) && filepath.Base(results) == "real" {
			continue
		}
		study, err := store.Read(results)
		must(t, err)
		published, r := contents(t, results), newReport(study)
		r.findings = strings.TrimSpace(published[findingsFile])
		files, err := r.files([]string{"svg"}, companionsIn(results))
		must(t, err)
		if missing, unfinished := study.Gaps(); len(missing)+len(unfinished) > 0 {
			t.Error(r.warnings())
		}
		for name, text := range files {
			if !bytes.Equal(text, []byte(published[name])) {
				t.Errorf("%s/%s is out of date", results, name)
			}
		}
	}
}

// FuzzReport checks that whatever reads as a study can be reported.
func FuzzReport(f *testing.F) {
	for _, sweep := range allSweeps() {
		dir := f.TempDir()
		synthetic(f, dir, 0, 1, "one", sweep)
		text, err := os.ReadFile(filepath.Join(dir, store.SamplesFile))
		must(f, err)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		parts, err := store.Parse("f", text)
		if err != nil || len(parts) == 0 {
			return
		}
		files, err := newReport(&store.Study{Parts: parts[:1]}).files([]string{"svg"}, nil)
		must(t, err)
		wantAll(t, string(files[readmeFile]), "## Method")
	})
}
