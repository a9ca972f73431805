package report

import (
	"math"
	"strings"
	"testing"

	"github.com/valiant/valiant/compare/internal/store"
)

// ladderStudy writes a study whose times follow exact laws. Textbook stops at
// 512, and pure would draw level with it at 2048.
func ladderStudy(t *testing.T, subject string) (dir string) {
	t.Helper()
	laws := []struct {
		rival            string
		factor, exponent float64
	}{
		{store.Tuned, 1, 3}, {store.Tiled, 1.0 / 256, 4}, {store.OneLeaf, 3, 3}, {"rows", 60, 3}, {"dots", 90, 3}, {"textbook", 600, 3}, {store.Pure, 600 * 2048, 2},
		{store.StepBlocked, 12, 3}, {store.StepRussians, 4, 3}, {store.StepRecursion, 8, 3}, {store.StepShortcuts, 1, 3},
	}
	series := store.Series{Sweep: store.SweepLength, Subject: subject, Axis: "n", Pattern: "Toy/n={x}/algo={rival}"}
	for _, law := range laws {
		series.Rivals = append(series.Rivals, law.rival)
	}
	for _, idea := range ideas() {
		series.Pairs = append(series.Pairs, [2]string{idea.challenger, idea.incumbent})
	}
	dir = t.TempDir()
	w, err := store.Open(dir, store.Header{Preset: "toy", Samples: 1, Series: 1, Shards: 1}, store.Machine{}, false)
	must(t, err)
	s := w.Begin(series)
	for _, n := range []float64{64, 128, 512, 1024} {
		g := &store.Group{X: n}
		for _, law := range laws {
			if law.rival != "textbook" || n <= 512 {
				must(t, w.Add(s, g, law.rival, store.Sample{Calls: 1, Value: 1e-9 * law.factor * math.Pow(n, law.exponent)}))
			}
		}
		must(t, w.Commit(s, g))
	}
	must(t, w.End(s))
	must(t, w.Close())
	return dir
}

func ladderReport(t *testing.T, subject string) map[string]string {
	t.Helper()
	dir := ladderStudy(t, subject)
	_, err := Write(dir, nil)
	must(t, err)
	return contents(t, dir)
}

func TestTheLadderAndTheCrossoversReadTheData(t *testing.T) {
	files := ladderReport(t, "toy")
	wantAll(t, files[readmeFile],
		"| toy | 1024 | ≈10× | 5× | 3× | 0.5× | 8× | (1×) |",
		"| toy | ≤128 | ≤128 | 256 (256–256) | none up to 512; extrapolated 2000 (2000–2000) |",
		"| toy | 1024 | tiled | 4.29 s | 1.07 s | 4× (4–4) |",
		"slower than tiled CYK at n = 128, at worst 2.00 times")
	wantAll(t, files["ladder.csv"],
		",n,512,1,textbook,textbook,80.531,80.531,80.531,,,,\n", ",n,512,2,word-parallel,rows,8.0531,8.0531,8.0531,10,10,10,\n",
		",n,1024,1,textbook,textbook,644.25,644.25,644.25,,,,seconds\n", ",10,10,10,gain\n")
	wantAll(t, files["crossover.csv"], "pure,textbook,none,,,,,,64,512,2048,2048,2048,\n")
	wantAll(t, files["ladder.svg"], "about 640 s", "extrapolated as cubic")
	if strings.Contains(files["time.svg"], store.StepBlocked) {
		t.Error("the steps of the ladder crowd the plot of times")
	}
}

func TestANameIsShownOrRefused(t *testing.T) {
	for name, refused := range map[string]string{"déjà": "", "грамматика": "pdf", "γλώσσα": "pdf", "文法": "png pdf", "דקדוק": "png pdf"} {
		for _, format := range []string{"svg", "png", "pdf"} {
			if err := Check(t.TempDir(), []string{format}, name); (err != nil) != strings.Contains(refused, format) {
				t.Errorf("%s in %s: %v", name, format, err)
			}
		}
	}
	if _, err := Write(ladderStudy(t, "文法"), []string{"png"}); err == nil || !strings.Contains(err.Error(), `"文法"`) {
		t.Errorf("a report in PNG gave %v", err)
	}
}
