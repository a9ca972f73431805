package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var here = Machine{"linux", "amd64", "A processor", "avx2", "go1.26", "abc"}

func header(shard, shards int) Header {
	return Header{Plan: "p", Preset: "toy", Samples: 2, Series: 3, Shard: shard, Shards: shards}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// complete writes what is missing of a small study, and returns the part's text.
func complete(t testing.TB, dir string, h Header, machine Machine) []byte {
	t.Helper()
	w, err := Open(dir, h, machine, false)
	must(t, err)
	var all []*Series
	for index := h.Shard; index < h.Series; index += h.Shards {
		all = append(all, w.Begin(Series{Index: index, Sweep: "length", Subject: "toy", Pattern: "Toy/n={x}/algo={rival}", Axis: "n",
			Rivals: []string{"a", "b"}, Counted: index == 1, Machine: machine}))
	}
	for _, x := range []float64{16, 32} {
		for _, s := range all {
			if s.Group(x) == nil {
				g := &Group{X: x}
				must(t, w.Add(s, g, "a", Sample{3, x, 100}))
				must(t, w.Add(s, g, "b", Sample{1, 2 * x, -1}))
				must(t, w.Commit(s, g))
			}
		}
	}
	for _, s := range all {
		if !s.Complete {
			must(t, w.End(s))
		}
	}
	must(t, w.Close())
	text, err := os.ReadFile(filepath.Join(dir, fileOf(h)))
	must(t, err)
	return text
}

func TestAKillAtAnyByteLosesOnlyTheOpenGroup(t *testing.T) {
	h := header(0, 1)
	h.Series = 2
	whole, dir := complete(t, t.TempDir(), h, here), t.TempDir()
	for cut := range len(whole) - 1 {
		parts, err := Parse("cut", whole[:cut])
		must(t, err)
		groups := 0
		for _, s := range (&Study{parts}).Series() {
			groups += len(s.Groups)
		}
		if want := bytes.Count(whole[:cut], []byte(`"lines":2}`+"\n")); groups != want {
			t.Fatalf("cut at %d: %d groups, want %d", cut, groups, want)
		}
		if cut%29 != 0 && whole[cut] != '\n' {
			continue
		}
		must(t, os.WriteFile(filepath.Join(dir, SamplesFile), whole[:cut], 0o666))
		if resumed := complete(t, dir, h, here); !bytes.Equal(resumed, whole) {
			t.Fatalf("cut at %d and resumed:\n%s\nwant:\n%s", cut, resumed, whole)
		}
	}
}

func TestASeriesNeverSpansTwoMachines(t *testing.T) {
	dir, other := t.TempDir(), here
	other.Commit = "def"
	whole := complete(t, dir, header(0, 1), here)
	for _, cut := range []int{bytes.LastIndex(whole, []byte(groupMark)), bytes.LastIndex(whole, []byte(endMark))} {
		must(t, os.WriteFile(filepath.Join(dir, SamplesFile), whole[:cut], 0o666))
		if text := complete(t, dir, header(0, 1), other); !bytes.Equal(text, bytes.ReplaceAll(whole, []byte("commit: abc"), []byte("commit: def"))) {
			t.Errorf("cut at %d, the study became:\n%s", cut, text)
		}
	}
}

func TestShardsMergeOnceAndGapsAreNamed(t *testing.T) {
	dir := t.TempDir()
	complete(t, dir, header(2, 4), here)
	complete(t, dir, header(3, 4), here) // has no series
	first := complete(t, dir, header(0, 4), here)
	must(t, os.WriteFile(filepath.Join(dir, "shard-0-of-4.txt"), first[:len(first)-20], 0o666))
	study, err := Read(dir)
	must(t, err)
	if missing, unfinished := study.Gaps(); !slices.Equal(missing, []int{1}) || !slices.Equal(unfinished, []int{0}) {
		t.Errorf("missing %v, unfinished %v", missing, unfinished)
	}

	// The merged file repeats shard 0, and is all that is left of shard 2.
	must(t, os.WriteFile(filepath.Join(dir, SamplesFile), study.Merged(), 0o666))
	must(t, os.Remove(filepath.Join(dir, "shard-2-of-4.txt")))
	complete(t, dir, header(0, 4), here)
	complete(t, dir, header(1, 4), here)
	study, err = Read(dir)
	must(t, err)
	missing, unfinished := study.Gaps()
	if samples := bytes.Count(study.Merged(), []byte("BenchmarkToy")); len(missing)+len(unfinished) > 0 || samples != 12 {
		t.Errorf("missing %v, unfinished %v, %d samples", missing, unfinished, samples)
	}
	if got := study.Series()[2].Group(32).Samples; got["a"][0] != (Sample{3, 32, 100}) || got["b"][0] != (Sample{1, 64, -1}) {
		t.Errorf("read back %v", got)
	}
}

func TestOpenSparesWhatIsThere(t *testing.T) {
	dir, otherPlan := t.TempDir(), header(0, 1)
	otherPlan.Plan = "q"
	whole := complete(t, dir, header(0, 1), here)
	for h, want := range map[Header]error{header(0, 1): ErrFinished, otherPlan: ErrOccupied, header(0, 2): ErrOccupied} {
		if _, err := Open(dir, h, here, h.Shards > 1); !errors.Is(err, want) {
			t.Errorf("%+v: %v, want %v", h, err, want)
		}
	}
	if text, _ := os.ReadFile(filepath.Join(dir, SamplesFile)); !bytes.Equal(text, whole) {
		t.Error("the samples were changed")
	}
	for _, foreign := range []string{"my notes", "BenchmarkMine 1 2 ns/op\n"} {
		must(t, os.WriteFile(filepath.Join(dir, SamplesFile), []byte(foreign), 0o666))
		if _, err := Open(dir, header(0, 1), here, false); !errors.Is(err, ErrOccupied) {
			t.Errorf("over %q: %v", foreign, err)
		}
	}
	w, err := Open(dir, header(0, 1), here, true)
	must(t, err)
	if _, err := Open(dir, header(0, 1), here, true); err == nil && runtime.GOOS == "linux" {
		t.Error("two writers share a file")
	}
	must(t, w.Close())
}

func TestDamageIsLocated(t *testing.T) {
	whole := string(complete(t, t.TempDir(), header(0, 1), here))
	sample := "BenchmarkToy/n=16/algo=a 3 1.6e+10 ns/op 100 B/op\n"
	for _, test := range []struct{ old, new, want string }{
		{"study 2", "study 3", `f:1: the study has format version "3"`},
		{"continue 0", "continue 7", `there is no series "7" to continue`},
		{sample, "", "f:13: the group had 2 samples, but 1 are here"},
		{sample, sample + sample, "f:15: the group had 2 samples, but 3 are here"},
		{"1.6e+10", "1,6", "f:12: bad sample"},
		{"1.6e+10", "NaN", "f:12: the sample has no positive"},
		{"algo=a 3", "algo=c 3", `f:14: the sample "Toy/n=16/algo=c" does not belong`},
		{sample, sample + "cpu: another\n", "f:13: cpu changes within a series"},
		{`"subject":"toy"`, `"subject":"<b>"`, `f:3: bad series: "<b>" is not a name`},
		{`"index":1`, `"index":0`, "series 0 is out of place"},
		{whole, strings.ReplaceAll(whole, "\n", "\r"), "f:1: lines end in carriage returns"},
		{"# valiant", "\xff\xfe", "f is in UTF-16"},
	} {
		if _, err := Parse("f", []byte(strings.Replace(whole, test.old, test.new, 1))); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q for %q: %v, want %s", test.new, test.old, err, test.want)
		}
	}
}

func TestAFileSavedOnWindowsReadsTheSame(t *testing.T) {
	whole := string(complete(t, t.TempDir(), header(0, 1), here))
	parts, err := Parse("f", []byte("\ufeff"+strings.TrimSpace(strings.ReplaceAll(whole, "\n", "\r\n"))))
	must(t, err)
	if !parts[0].Finished() || parts[0].Series[2].Machine != here {
		t.Errorf("read %+v", parts[0])
	}
}

// FuzzParse checks that what is committed reads back as the same parts.
func FuzzParse(f *testing.F) {
	f.Add(complete(f, f.TempDir(), header(0, 1), here))
	f.Add(append(complete(f, f.TempDir(), header(1, 3), here), complete(f, f.TempDir(), header(2, 3), here)...))
	f.Fuzz(func(t *testing.T, text []byte) {
		parts, err := Parse("f", text)
		if err != nil {
			return
		}
		merged := (&Study{parts}).Merged()
		again, err := Parse("merged", merged)
		if err != nil || len(again) != len(parts) || !bytes.Equal((&Study{again}).Merged(), merged) {
			t.Fatalf("%d parts merge to %q, which has %d: %v", len(parts), merged, len(again), err)
		}
		for i, part := range parts {
			if part.Finished() != again[i].Finished() || len(part.Series) != len(again[i].Series) {
				t.Fatalf("part %d changes on merging", i)
			}
		}
	})
}
