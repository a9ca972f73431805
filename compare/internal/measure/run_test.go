package measure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/stats"
	"github.com/valiant/valiant/compare/internal/store"
)

// A world has rivals whose calls advance a clock of its own.
type world struct {
	clock   time.Time
	seconds map[string]func(x float64) float64
	// answer may replace a rival's right answer, which is x.
	answer func(rival string, x float64) (any, error)
}

func newWorld() *world {
	return &world{seconds: map[string]func(float64) float64{
		"square": func(x float64) float64 { return 1e-7 * x * x },
		"cube":   func(x float64) float64 { return 1e-9 * x * x * x },
	}}
}

func same(a, b any) error {
	if a != b {
		return fmt.Errorf("%v is not %v", a, b)
	}
	return nil
}

// series has the two rivals, which cross at 100.
func (w *world) series(index int, points ...float64) Series {
	return Series{
		Series: store.Series{Index: index, Sweep: "length", Subject: "toy", Axis: "n", Pattern: "Toy/n={x}/algo={rival}",
			Rivals: []string{"square", "cube"}, Pairs: [][2]string{{"square", "cube"}}},
		Points: points, Weight: 1, Growth: 3,
		Entrants: []Rival{{Name: "square", Method: "one", Priority: 1}, {Name: "cube", Method: "other", Priority: 1}},
		Setup: func(x float64) Case {
			return Case{Compare: same, Prepare: func(name string) Call {
				return func(context.Context) (result Result, err error) {
					if seconds, ok := w.seconds[name]; ok {
						w.clock = w.clock.Add(time.Duration(seconds(x) * 1e9))
					}
					if result.Answer = x; w.answer != nil {
						result.Answer, err = w.answer(name, x)
					}
					return result, err
				}
			}}
		},
	}
}

func (w *world) run(ctx context.Context, t *testing.T, dir string, plan Plan) ([]*store.Series, error) {
	t.Helper()
	plan.Samples, plan.SampleTime = 6, time.Millisecond
	writer, err := store.Open(dir, store.Header{Preset: "toy", Series: len(plan.Series), Shards: 1}, store.Machine{}, false)
	if err != nil {
		t.Fatal(err)
	}
	runErr := (&runner{Plan: plan, w: writer, now: func() time.Time { return w.clock }}).run(ctx, store.Machine{}, func(float64, string) {})
	study, err := store.Read(dir)
	if err := errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return study.Series(), runErr
}

func (w *world) mustRun(t *testing.T, plan Plan) []*store.Series {
	t.Helper()
	series, err := w.run(t.Context(), t, t.TempDir(), plan)
	if err != nil {
		t.Fatal(err)
	}
	return series
}

func doubling(from, to float64) (points []float64) {
	for x := from; x <= to; x *= 2 {
		points = append(points, x)
	}
	return points
}

func TestSamplesRepeatShortCallsAndRotate(t *testing.T) {
	w, dir, procs := newWorld(), t.TempDir(), runtime.GOMAXPROCS(0)
	w.answer = func(_ string, x float64) (any, error) { return x, same(runtime.GOMAXPROCS(0), 1) }
	series, err := w.run(t.Context(), t, dir, Plan{Series: []Series{w.series(0, 10, 1000)}})
	if err != nil || runtime.GOMAXPROCS(0) != procs {
		t.Fatalf("error %v; GOMAXPROCS went from %d to %d", err, procs, runtime.GOMAXPROCS(0))
	}
	short, long := series[0].Group(10).Samples["cube"], series[0].Group(1000).Samples["cube"]
	if len(short) != 6 || short[0].Calls < 1000 || short[0].Calls > 1002 || math.Abs(short[0].Value/1e-6-1) > 0.01 || long[0].Calls != 1 {
		t.Errorf("short samples %+v, long ones %+v", short, long)
	}
	text, _ := os.ReadFile(filepath.Join(dir, store.SamplesFile))
	order := ""
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, "BenchmarkToy/n=10/algo="); ok {
			order += rest[:1]
		}
	}
	if order != "sccssccssccs" {
		t.Errorf("the rivals ran in the order %s", order)
	}
}

func TestTheBudgetIsKeptAndUsed(t *testing.T) {
	for _, budget := range []time.Duration{2 * time.Second, 40 * time.Second, 12 * time.Minute} {
		w, plan := newWorld(), Plan{Budget: budget}
		for i := range 3 {
			plan.Series = append(plan.Series, w.series(i, doubling(128, 1<<20)...))
		}
		for _, s := range w.mustRun(t, plan) {
			cubeEnd, why := s.DropOut("cube")
			if squareEnd, _ := s.DropOut("square"); why != store.OutOfTime || cubeEnd > squareEnd || len(s.With("cube")) == 0 {
				t.Errorf("budget %v: cube ends at %v for %q, square at %v", budget, cubeEnd, why, squareEnd)
			}
		}
		if took := w.clock.Sub(time.Time{}); took > budget || took < budget/5 {
			t.Errorf("a budget of %v took %v", budget, took)
		}
	}
}

func TestShortLengthsComeFirstAndTheDearestWorkIsCut(t *testing.T) {
	w, plan := newWorld(), Plan{Budget: 15 * time.Second}
	var order []float64
	w.answer = func(_ string, x float64) (any, error) { order = append(order, x); return x, nil }
	for i := range 9 {
		s := w.series(i, doubling(16, 1<<14)...)
		s.Entrants[1].Priority, s.Referees = 0.2, []Rival{{Name: "referee"}}
		plan.Series = append(plan.Series, s)
	}
	for _, s := range w.mustRun(t, plan) {
		square, cube := s.With("square"), s.With("cube")
		if square[len(square)-1].X < 512 || cube[len(cube)-1].X < 128 || len(cube) >= len(square) {
			t.Errorf("series %d has %d sizes of square and %d of cube", s.Index, len(square), len(cube))
		}
	}
	if took := w.clock.Sub(time.Time{}); !slices.IsSorted(order) || took > plan.Budget {
		t.Errorf("the study took %v, in the order %v", took, slices.Compact(order))
	}
}

func TestAPauseOfTheMachineEndsNoRival(t *testing.T) {
	w, plan, calls := newWorld(), Plan{Budget: 10 * time.Second}, 0
	w.answer = func(_ string, x float64) (any, error) {
		if calls++; x == 64 && calls%97 == 0 {
			w.clock = w.clock.Add(200 * time.Millisecond)
		}
		return x, nil
	}
	for i := range 9 {
		plan.Series = append(plan.Series, w.series(i, doubling(32, 1<<14)...))
	}
	for _, s := range w.mustRun(t, plan) {
		if both := s.With("square", "cube"); both[len(both)-1].X < 256 {
			t.Errorf("series %d ends at %v", s.Index, both[len(both)-1].X)
		}
	}
}

func TestEachTaskHasItsOwnAnswerAndReferee(t *testing.T) {
	w := newWorld()
	w.answer = func(rival string, _ float64) (any, error) { return strings.HasPrefix(rival, "cube"), nil }
	plan := w.series(0, 32, 64)
	plan.Entrants[1].Task, plan.Entrants[1].From = "other", 64
	plan.Referees = []Rival{{Name: "cube's", Task: "other"}}
	s := w.mustRun(t, Plan{Series: []Series{plan}})[0]
	if _, why := s.DropOut("square"); why != store.Unchecked || len(s.With("cube")) != 1 || s.With("cube")[0].X != 64 {
		t.Errorf("square drops out for %q, and cube has %d sizes", why, len(s.With("cube")))
	}
}

func TestASampleIsTheMeanOverTheInputsOfItsLength(t *testing.T) {
	w := newWorld()
	plan := w.series(0, 1000)
	plan.Inputs = map[int]int{1000: 4}
	if sample := w.mustRun(t, Plan{Series: []Series{plan}})[0].Group(1000).Samples["cube"][0]; sample.Calls != 4 || math.Abs(sample.Value-0.25) > 1e-6 {
		t.Errorf("a call of a second on four inputs gave %+v", sample)
	}
}

func TestRefinementClosesInOnTheCrossing(t *testing.T) {
	w := newWorld()
	s := w.mustRun(t, Plan{Refine: 6, Series: []Series{w.series(0, 64, 256)}})[0]
	c := stats.Crossing(Duels(s, "square", "cube"))
	if c.Below > 100 || c.Above < 100 || c.Above/c.Below > narrowEnough || len(s.Groups) != 7 || !s.Groups[2].Refined {
		t.Errorf("%d groups gave %+v", len(s.Groups), c)
	}
}

func TestDropOutsAreMarked(t *testing.T) {
	w := newWorld()
	w.answer = func(rival string, x float64) (any, error) {
		if rival == "square" && x == 64 {
			return nil, &chart.LimitError{Resource: chart.Memory}
		}
		return x, nil
	}
	for _, test := range []struct {
		change func(*Series)
		rival  string
		x      float64
		why    store.Reason
	}{
		{func(*Series) {}, "square", 64, store.OutOfMemory},
		{func(*Series) {}, "cube", 64, store.Unchecked},
		{func(s *Series) { s.Referees = []Rival{{Name: "twin", Method: "other"}} }, "cube", 64, store.Unchecked},
		{func(s *Series) { s.Referees = []Rival{{Name: "referee", Method: "third"}} }, "cube", 0, ""},
		{func(s *Series) { s.Entrants[1].Reach = 40 }, "cube", 64, store.OutOfReach},
	} {
		plan := w.series(0, 32, 64, 128)
		test.change(&plan)
		s := w.mustRun(t, Plan{Series: []Series{plan}})[0]
		if x, why := s.DropOut(test.rival); x != test.x || why != test.why || why != "" && len(s.With(test.rival)) != 1 {
			t.Errorf("%s drops out at %v for %q, want %v for %q", test.rival, x, why, test.x, test.why)
		}
	}
}

func TestAWrongAnswerPostsNoTime(t *testing.T) {
	for _, wrongCall := range []int{1, 4} {
		w, calls := newWorld(), 0
		w.answer = func(rival string, x float64) (any, error) {
			if rival == "cube" && x == 512 {
				if calls++; calls == wrongCall {
					return -1, nil
				}
			}
			return x, nil
		}
		series, err := w.run(t.Context(), t, t.TempDir(), Plan{Series: []Series{w.series(0, 256, 512)}})
		if !errors.Is(err, ErrWrongAnswer) || !strings.Contains(err.Error(), "Toy/n=512/algo=cube") || series[0].Group(512) != nil {
			t.Errorf("call %d was wrong, and gave %v", wrongCall, err)
		}
	}
}

func TestRivalsThatAgreeStillFaceTheClosedForm(t *testing.T) {
	w := newWorld()
	plan := w.series(0, 256)
	setup := plan.Setup
	plan.Setup = func(x float64) Case {
		work := setup(x)
		work.Verify = func(answer any) error { return same(answer, 0) }
		return work
	}
	if series, err := w.run(t.Context(), t, t.TempDir(), Plan{Series: []Series{plan}}); !errors.Is(err, ErrWrongAnswer) || len(series) > 0 {
		t.Errorf("got %v and %d series", err, len(series))
	}
}

func TestAnInterruptedStudyEndsLikeAnUnbrokenOne(t *testing.T) {
	planOf := func(w *world) Plan {
		return Plan{Refine: 2, Series: []Series{w.series(0, 90, 300), w.series(1, 200, 400)}}
	}
	names := func(series []*store.Series) (all []string) {
		for _, s := range series {
			for _, g := range s.Groups {
				all = append(all, fmt.Sprint(s.Index, g.X, g.Lines))
			}
		}
		return all
	}
	w, dir := newWorld(), t.TempDir()
	want := names(w.mustRun(t, planOf(w)))
	for attempt := 1; ; attempt++ {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		w.answer = func(_ string, x float64) (any, error) {
			if calls++; calls == 9*attempt {
				cancel()
			}
			return x, nil
		}
		series, err := w.run(ctx, t, dir, planOf(w))
		cancel()
		if errors.Is(err, context.Canceled) {
			continue
		}
		if got := names(series); err != nil || attempt < 3 || !slices.Equal(got, want) {
			t.Errorf("after %d attempts: %v, groups %q, want %q", attempt, err, got, want)
		}
		return
	}
}

func TestMachineDescription(t *testing.T) {
	if got := processorIn("cpu family\t: 6\nmodel\t\t: 85\nmodel name\t: Xeon\n\nmodel name\t: other\n"); got != "Xeon (family 6, model 85)" {
		t.Errorf("processor %q", got)
	}
	stamps := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"}}
	t.Chdir(t.TempDir())
	for want, info := range map[string]debug.BuildInfo{
		"0123456789ab+dirty": {Main: debug.Module{Path: module}, Settings: stamps},
		"v1.2.3":             {Main: debug.Module{Path: "theirs"}, Settings: stamps, Deps: []*debug.Module{{Path: module, Version: "v1.2.3"}}},
		"":                   {Main: debug.Module{Path: module, Version: "(devel)"}},
	} {
		if got := commit(t.Context(), &info); got != want {
			t.Errorf("commit %q, want %q", got, want)
		}
	}
}
