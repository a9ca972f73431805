package plan

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchproc"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare/internal/measure"
	"github.com/valiant/valiant/compare/internal/store"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/family"
	"github.com/valiant/valiant/valiant"
)

func planOf(s Settings, shard, shards int) (measure.Plan, store.Header, error) {
	s.Builtin = []chart.Engine{classic.General{}, classic.Textbook{}, classic.Rows{}, classic.Dots{}, valiant.Tiled{}, valiant.Engine{}}
	return Make(s, shard, shards)
}

func TestPresetsCoverEverythingAndShardsSplitIt(t *testing.T) {
	for _, preset := range []string{"quick", "full"} {
		whole, header, err := planOf(Settings{Preset: preset}, 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		var sweeps, families []string
		for _, s := range whole.Series {
			if slices.ContainsFunc(s.Entrants, func(r measure.Rival) bool { return r.Reach > 0 && r.Reach < s.Points[0] }) {
				t.Errorf("%s: a rival of %s is never measured", preset, s.Pattern)
			}
			if sweeps = append(sweeps, s.Sweep); s.Sweep == store.SweepLength {
				families = append(families, s.Subject)
				for _, rival := range s.Entrants {
					if rival.Reach > 0 && rival.Reach < max(rival.From, store.FirstProduct) {
						t.Errorf("%s: the ladder of %s lacks %s", preset, s.Subject, rival.Name)
					}
				}
				if !slices.Contains(s.Rivals, store.Tiled) || !slices.Contains(s.Rivals, store.StepRecursion) {
					t.Errorf("%s: %s has the rivals %v", preset, s.Subject, s.Rivals)
				}
			}
		}
		if !slices.Equal(distinct(sweeps), distinct(sweepNames())) || !slices.Equal(distinct(families), distinct(family.Names())) {
			t.Errorf("%s has the sweeps %v and the families %v", preset, sweeps, families)
		}
		var indices []int
		var budget time.Duration
		for shard := range 3 {
			part, h, _ := planOf(Settings{Preset: preset}, shard, 3)
			if budget += part.Budget; h.Plan != header.Plan {
				t.Errorf("shard %d has another plan", shard)
			}
			for _, s := range part.Series {
				indices = append(indices, s.Index)
			}
		}
		if len(indices) != len(whole.Series) || len(distinct(indices)) != len(indices) || preset == "full" && (budget-whole.Budget).Abs() > time.Second {
			t.Errorf("the shards of %s have the series %v and %v in all", preset, indices, budget)
		}
	}
}

func TestAFixedPlanEndsEveryRivalWithoutTheClock(t *testing.T) {
	plan, _, err := planOf(Settings{Preset: "full", Fixed: true}, 0, 1)
	if err != nil || plan.Budget != 0 || plan.Refine != 0 {
		t.Fatalf("budget %v, %d refinements, error %v", plan.Budget, plan.Refine, err)
	}
	for _, s := range plan.Series {
		for _, rival := range s.Entrants {
			if s.Axis == "n" && rival.Reach < s.Points[0] {
				t.Errorf("%s reaches %v", s.Name(s.Points[0], rival.Name), rival.Reach)
			}
		}
	}
}

func TestSettingsNarrowTheStudyAndChangeItsDigest(t *testing.T) {
	var digests []string
	for _, test := range []struct {
		settings Settings
		want     string
	}{
		{Settings{Families: []string{"rna", "rna"}}, "length rna"},
		{Settings{Families: []string{"rna"}, Algos: []string{"rows"}}, "length rna"},
		{Settings{Families: []string{"rna"}, ISA: boolmat.PureGo}, "length rna"},
		{Settings{Families: []string{"rna"}, Leaves: []int{4}}, "leaf rna, length rna"},
		{Settings{Sweeps: []string{"lee", "size"}}, "lee classes, size random"},
		{Settings{Workloads: []Workload{{Name: "mine", Grammar: family.Full().Grammar}}}, "length mine"},
		{Settings{Workloads: []Workload{{Name: "mine", Grammar: family.Mod3().Grammar}}, Fixed: true}, "length mine"},
	} {
		plan, header, err := planOf(test.settings, 0, 1)
		var got []string
		for _, s := range plan.Series {
			got = append(got, s.Sweep+" "+s.Subject)
		}
		if err != nil || strings.Join(got, ", ") != test.want || slices.Contains(digests, header.Plan) {
			t.Errorf("%+v: series %q, digest %s, error %v", test.settings, got, header.Plan, err)
		}
		digests = append(digests, header.Plan)
	}
}

func TestLeavesAreNamedAsTheyRun(t *testing.T) {
	plan, _, err := planOf(Settings{Sweeps: []string{"leaf"}, Leaves: []int{3, 64, 100}}, 0, 1)
	if err != nil || !slices.Equal(plan.Series[0].Rivals, []string{"tuned", "2", "64"}) {
		t.Errorf("series %+v, error %v", plan.Series, err)
	}
}

func TestGivenInputsAreThePointsAndTextbookSkipsHopelessOnes(t *testing.T) {
	f := family.Program()
	w := Workload{Name: "mine", Grammar: f.Grammar, Copies: []int{3, 1}}
	for _, n := range []int{40000, 7, 0, 7} {
		w.Inputs = append(w.Inputs, &input.Input{Tokens: f.Input(n, 1)})
	}
	plan, _, err := planOf(Settings{Workloads: []Workload{w}}, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	pruned, length := plan.Series[0], plan.Series[1]
	if !slices.Equal(pruned.Points, []float64{40000, 120000}) || !slices.Equal(length.Points, []float64{7, 40000}) || length.Inputs[7] != 2 {
		t.Errorf("the points are %v and %v, with the inputs %v", pruned.Points, length.Points, length.Inputs)
	}
	for _, rival := range length.Entrants {
		if stopped := rival.Reach > 0 && rival.Reach < 40000; stopped != (rival.Name == "textbook") {
			t.Errorf("%s reaches %v", rival.Name, rival.Reach)
		}
	}
}

func TestTiledCannotVouchForValiant(t *testing.T) {
	plan, _, err := planOf(Settings{Families: []string{"rna"}}, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, rival := range plan.Series[0].Entrants {
		if independent := slices.Contains([]string{"rows", "dots", "textbook"}, rival.Name); independent == (rival.Method == store.Tuned) {
			t.Errorf("%s has the method %s", rival.Name, rival.Method)
		}
	}
}

type renamed struct {
	classic.Rows
	name string
}

func (e renamed) Name() string { return e.name }

func TestBenchstatKeepsANameThatEndsInANumber(t *testing.T) {
	plan, _, err := planOf(Settings{Algos: []string{"rows"}, Engines: []chart.Engine{renamed{name: "mine-8"}}, Sweeps: []string{"length", "size", "pruned"}}, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	var parser benchproc.ProjectionParser
	algo, _ := parser.Parse("/algo", nil)
	row, _ := parser.Parse(".fullname", nil)
	for _, s := range plan.Series {
		rows := map[string]bool{}
		for _, rival := range s.Rivals {
			result := &benchfmt.Result{Name: benchfmt.Name(s.Name(16, rival))}
			if rows[row.Project(result).StringValues()] = true; algo.Project(result).StringValues() != rival || len(rows) > 1 {
				t.Errorf("%s has the column %v and the rows %v", result.Name, algo.Project(result), rows)
			}
		}
	}
}

func TestPrunedChartsMayDifferButNotInTheirTrees(t *testing.T) {
	f := family.Program()
	tokens := f.Input(60, 0)
	whole, err := classic.Rows{}.Fill(t.Context(), f.Grammar, tokens, chart.Options{})
	pruned, prunedErr := valiant.Engine{}.Fill(t.Context(), f.Grammar, tokens, chart.Options{Prune: true})
	if err != nil || prunedErr != nil {
		t.Fatal(err, prunedErr)
	}
	var known prunedCharts
	if err := known.difference(whole, pruned); err != nil {
		t.Error(err)
	}
	if err := known.difference(chart.NewBuilder(f.Grammar, tokens).Chart(), pruned); err == nil {
		t.Error("an empty chart passed")
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, settings := range map[string]Settings{
		`unknown preset "fast"`:   {Preset: "fast"},
		`unknown sweep "n"`:       {Sweeps: []string{"n"}},
		`unknown family "x"`:      {Families: []string{"x"}},
		`unknown engine "cyk"`:    {Algos: []string{"cyk"}},
		`name "rows" is taken`:    {Engines: []chart.Engine{classic.Rows{}}},
		`name "a b" must be`:      {Workloads: []Workload{{Name: "a b"}}},
		"length 0 is not":         {Lengths: []int{0}},
		"length 100000 is not":    {Lengths: []int{100000}, Sweeps: []string{"product"}},
		"samples 5 is not":        {Samples: 5},
		"density NaN is not":      {Densities: []float64{math.NaN()}},
		"can have no budget":      {Fixed: true, Budget: time.Second},
		"nonterminals 1 is not":   {Nonterminals: []int{1}},
		"g has no terminals":      {Workloads: []Workload{{Name: "g"}}},
		"must not be negative":    {Budget: -1},
		"threads 0 is not":        {Threads: []int{0}},
		"are not all known":       {Kernels: []boolmat.Kernel{99}},
		"leaf size -1 is not bet": {Leaves: []int{-1}},
	} {
		if _, _, err := planOf(settings, 0, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMatricesHaveTheirFill(t *testing.T) {
	const n = 200
	share := func(m *boolmat.Matrix) float64 { return float64(m.Count()) / (n * n) }
	a, b := classes(n, 1)
	product, err := plainProduct(t.Context(), a, b)
	if err != nil || math.Abs(share(a)-0.25) > 0.02 || math.Abs(share(product)-0.5) > 0.03 {
		t.Errorf("classes fill %.3f, their product %.3f; error %v", share(a), share(product), err)
	}
	for _, density := range []float64{0.01, 0.5, 1} {
		if a, _ := uniform(n, density, 1); math.Abs(share(a)/density-1) > 0.15 {
			t.Errorf("density %v fills %.4f", density, share(a))
		}
	}
	wrong := product.Clone()
	wrong.Set(70, 130, !wrong.At(70, 130))
	if err := matrixDifference(wrong, product); err == nil || !strings.Contains(err.Error(), "row 70, column 130") {
		t.Errorf("a flipped entry gave %v", err)
	}
}
