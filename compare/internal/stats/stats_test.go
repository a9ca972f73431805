package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

var sizes = []float64{16, 32, 64, 128, 256, 512, 1024, 2048}

// noisy returns six samples that scatter by 5%, now and then with an outlier.
func noisy(random *rand.Rand, truth float64) []float64 {
	values := make([]float64, 6)
	for i := range values {
		if values[i] = truth * math.Exp(0.05*random.NormFloat64()); random.IntN(30) == 0 {
			values[i] *= 3
		}
	}
	return values
}

func duelsOf(random *rand.Rand, challenger, incumbent func(float64) float64) (duels []Duel) {
	for _, x := range sizes {
		duels = append(duels, Duel{x, noisy(random, challenger(x)), noisy(random, incumbent(x))})
	}
	return duels
}

func cube(x float64) float64 { return x * x * x }

func TestKnownCrossoversAreRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials = 100
	covered := 0
	for range trials {
		truth := 40 + 900*random.Float64()
		c := Cross(duelsOf(random, func(x float64) float64 { return math.Sqrt(truth) * math.Pow(x, 2.5) }, cube))
		if math.Abs(math.Log(c.Value/truth)) > 0.25 || c.Below > c.Value || c.Above < c.Value || c.Above != 2*c.Below {
			t.Errorf("the crossover at %.0f was put at %+v", truth, c)
		}
		if c.Low <= truth && truth <= c.High {
			covered++
		}
	}
	if covered < 88 {
		t.Errorf("%d of %d intervals hold the crossover", covered, trials)
	}
}

func TestCrossoversOutsideTheRange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, test := range map[string]struct {
		challenger func(float64) float64
		want       float64
	}{
		"always ahead":  {func(x float64) float64 { return cube(x) / 5 }, math.Inf(-1)},
		"always behind": {func(x float64) float64 { return cube(x) * 5 }, math.Inf(1)},
		"overtaken":     {func(x float64) float64 { return cube(x) * x / 100 }, math.Inf(1)},
	} {
		if c := Cross(duelsOf(random, test.challenger, cube)); c.Estimate != (Estimate{test.want, test.want, test.want}) {
			t.Errorf("%s: %+v", name, c)
		}
	}
}

func TestAnEarlyLeadIsNoCrossover(t *testing.T) {
	var duels []Duel
	for i, challenger := range []float64{0.5, 0.5, 2, 0.5} {
		duels = append(duels, Duel{math.Pow(4, float64(i+1)), []float64{challenger}, []float64{1}})
	}
	if c := Crossing(duels); math.Abs(c.Value-128) > 1e-9 {
		t.Errorf("got %+v, want 128", c)
	}
}

func TestKnownExponentsAreRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const trials = 300
	covered := 0
	for trial := range trials {
		truth := []float64{2, math.Log2(7), 3}[trial%3]
		var ys []float64
		for _, x := range sizes {
			ys = append(ys, Median(noisy(random, math.Pow(x, truth))))
		}
		f, ok := Exponent(sizes, ys)
		if !ok || math.Abs(f.Value-truth) > 0.25 || f.From != 256 || f.To != 2048 || f.Points != 4 {
			t.Fatalf("the exponent %.2f was fitted as %+v", truth, f)
		}
		if f.Low <= truth && truth <= f.High {
			covered++
		}
	}
	if covered < 270 || covered == trials {
		t.Errorf("%d of %d intervals hold the exponent", covered, trials)
	}
}

func TestDoubtfulAndImpossibleFits(t *testing.T) {
	if f, _ := Exponent([]float64{1, 2, 4, 8}, []float64{1, 2, 4, 64}); !f.Doubtful {
		t.Errorf("a bend gave %+v", f)
	}
	if f, _ := Exponent([]float64{1, 2, 4, 8}, []float64{1, 8, 64, 512}); f.Doubtful || math.Abs(f.High-3) > 1e-6 {
		t.Errorf("a cube gave %+v", f)
	}
	if f, ok := Exponent([]float64{1, 2}, []float64{1, 8}); ok {
		t.Errorf("two points gave %+v", f)
	}
}

func TestSummaryAndRatio(t *testing.T) {
	values := []float64{6, 1, 5, 2, 4, 3}
	if got := Summary(values); got != (Estimate{3.5, 1, 6}) {
		t.Errorf("Summary = %+v", got)
	}
	if got := Summary([]float64{7}); got != (Estimate{7, 7, 7}) {
		t.Errorf("Summary of one value = %+v", got)
	}
	got := Ratio(values, []float64{2, 2, 2})
	if got.Value != 1.75 || got.Low < 0.5 || got.Low >= 1.75 || got.High <= 1.75 || got.High > 3 || got != Ratio(values, []float64{2, 2, 2}) {
		t.Errorf("Ratio = %+v", got)
	}
}
