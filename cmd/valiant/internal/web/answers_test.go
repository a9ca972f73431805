package web

import (
	"encoding/json"
	"math"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const weighted = "S -> S S [0.25] | 'a' [0.5] | 'a' 'a' [0.25]"

func TestExamplesAreAcceptedWithoutWarnings(t *testing.T) {
	var examples []question
	text, _ := files.ReadFile("page/examples.json")
	if err := json.Unmarshal(text, &examples); err != nil || len(examples) == 0 {
		t.Fatal(examples, err)
	}
	for _, q := range examples {
		if v := ask[verdict](t, "chart", q); !v.Accepted || len(v.Warnings) > 0 {
			t.Errorf("accepted %v with warnings %v:\n%s", v.Accepted, v.Warnings, q.Grammar)
		}
	}
}

func TestVerdict(t *testing.T) {
	v := ask[verdict](t, "chart", question{Grammar: "S -> 'cat' B\nB -> 'naps' | C", Sentence: "Cat naps"})
	want := board{Start: "S", Unknown: []int{0}, Cells: []boardCell{{From: 1, To: 2, Symbols: []string{"B"}}}}
	if v.Accepted || !reflect.DeepEqual(v.Chart, want) {
		t.Errorf("accepted %v with the chart %+v", v.Accepted, v.Chart)
	}
	if len(v.Reasons) != 1 || !strings.Contains(v.Reasons[0], "option to ignore case") || len(v.Warnings) == 0 || v.Warnings[0].Line != 2 {
		t.Errorf("reasons %q, warnings %v", v.Reasons, v.Warnings)
	}
	if !ask[verdict](t, "chart", question{Grammar: "S -> 'cat' B\nB -> 'naps'", Sentence: "NAPS", Case: "ignore", Start: "B"}).Accepted {
		t.Error("the options were not applied")
	}
	long := ask[verdict](t, "chart", question{Grammar: everyBracketing, Sentence: strings.Repeat("a", 100)})
	if long.Chart.Picture == nil || long.Chart.Picture.Items != 5050 || len(long.Chart.Cells) > 0 {
		t.Errorf("a long input has the board %+v", long.Chart)
	}
}

func TestPosteriors(t *testing.T) {
	got := ask[posteriors](t, "posteriors", question{Grammar: weighted, Sentence: "aa"})
	if len(got.Items) != 3 || got.Structure != "()" || !strings.HasPrefix(got.SVG, "<svg") {
		t.Fatalf("got %+v", got)
	}
	if last := got.Items[2]; last.From != 1 || last.Text != "a" || math.Abs(last.P-0.2) > 1e-12 {
		t.Errorf("the last item is %+v, want the second a with 0.2", last)
	}
	if got := ask[posteriors](t, "posteriors", question{Grammar: weighted, Sentence: "ab"}); len(got.Items) > 0 || got.SVG != "" {
		t.Errorf("a rejected sentence has %+v", got)
	}
	decode[remark](t, post(t, Handler(roomy()), "posteriors", question{Grammar: everyBracketing, Sentence: "a"}), http.StatusUnprocessableEntity)
}

func TestTreesShowCodesAndClassesAsTyped(t *testing.T) {
	for want, q := range map[string]question{
		"(S G (S N) C)": {Grammar: "S -> 'G' S 'C' | 'A' | 'U'", Sentence: "GNC"},
		" q)":           {Grammar: "root ::= [a-z]", Syntax: "gbnf", Sentence: "q"},
	} {
		if got := ask[trees](t, "trees", q).Trees; len(got) != 1 || !strings.Contains(got[0].Brackets, want) {
			t.Errorf("%s: got %+v, want %s", q.Sentence, got, want)
		}
	}
}

func TestSyntaxErrorsHaveTheirPlace(t *testing.T) {
	w := post(t, Handler(roomy()), "chart", question{Grammar: "S -> A\n\nA -> 'a", Syntax: "nltk"})
	if got := decode[remark](t, w, http.StatusUnprocessableEntity); got.Line != 3 || got.Column != 6 {
		t.Errorf("got %+v", got)
	}
}

func TestCounts(t *testing.T) {
	for q, want := range map[question]count{
		{Grammar: everyBracketing, Sentence: "aaaaaa"}:        {Trees: "42"},
		{Grammar: everyBracketing, Sentence: ""}:              {Trees: "0"},
		{Grammar: "S -> S | 'a'", Sentence: "a"}:              {Trees: "infinite"},
		{Grammar: weighted, Sentence: "aa"}:                   {"2", "total probability 0.3125"},
		{Grammar: weighted, Sentence: "aa", Weights: "costs"}: {Trees: "2"},
	} {
		if got := ask[count](t, "count", q); got != want {
			t.Errorf("%+v: got %+v, want %+v", q, got, want)
		}
	}
}

func TestProbabilitiesBeyondFloats(t *testing.T) {
	for logProb, want := range map[float64]string{
		math.Log(2.5) - 1000*math.Ln10: "2.5e-1000", math.Inf(-1): "0", math.Inf(1): "infinite", 0: "1",
	} {
		if got := probability(logProb); got != want {
			t.Errorf("e^%v is written %s, want %s", logProb, got, want)
		}
	}
}

func TestTreesComeBestFirstAndWithinTheLimit(t *testing.T) {
	got := ask[trees](t, "trees", question{Grammar: weighted, Sentence: "aa", Limit: 2})
	for i := range got.Trees {
		got.Trees[i].SVG = got.Trees[i].SVG[:4]
	}
	want := []tree{{"probability 0.25", "(S a a)", "<svg"}, {"probability 0.0625", "(S (S a) (S a))", "<svg"}}
	if !slices.Equal(got.Trees, want) || got.More {
		t.Errorf("got %+v", got)
	}
	endless := ask[trees](t, "trees", question{Grammar: "S -> S | 'a'", Sentence: "a", Limit: 1 << 30})
	if len(endless.Trees) != maxTrees || !endless.More {
		t.Errorf("%d trees, more: %v", len(endless.Trees), endless.More)
	}
}

func TestCellHasItsRulesAndSplits(t *testing.T) {
	got := ask[cell](t, "cell", question{Grammar: "S -> S S | 'a'\nT -> 'a' E S\nE ->", Sentence: "aaaa", From: 1, To: 4})
	want := []way{{"S → S S", []int{1, 2, 4}}, {"S → S S", []int{1, 3, 4}}, {"T → 'a' E S", []int{1, 2, 2, 4}}}
	slices.SortStableFunc(got.Ways[:2], func(a, b way) int { return slices.Compare(a.Posts, b.Posts) })
	if !reflect.DeepEqual(got.Ways, want) || got.More {
		t.Errorf("got %+v", got)
	}
	crowded := ask[cell](t, "cell", question{Grammar: everyBracketing + "\nT -> S", Sentence: strings.Repeat("a", 99), To: 99})
	if len(crowded.Ways) != maxSymbolWays+1 || !crowded.More {
		t.Errorf("%d ways, more: %v", len(crowded.Ways), crowded.More)
	}
}

func TestChomskyStagesAccountForEveryRule(t *testing.T) {
	stages := ask[[]stage](t, "chomsky", question{Grammar: "S -> 'a' S 'b' | 'S' | T\nT ->"})
	for i, s := range stages[1:] {
		if stages[i].Rules+s.Added-s.Removed != s.Rules {
			t.Errorf("%s: %d rules, %d added and %d removed, make %d", s.Title, stages[i].Rules, s.Added, s.Removed, s.Rules)
		}
		for _, line := range s.Lines {
			if old := slices.ContainsFunc(stages[i].Lines, func(l stageLine) bool { return l.Text == line.Text }); old == line.New {
				t.Errorf("%s: %s is marked new: %v", s.Title, line.Text, line.New)
			}
		}
	}
	for _, line := range stages[len(stages)-1].Lines {
		if len(strings.Fields(line.Text)) > 4 {
			t.Errorf("%s is not in Chomsky form", line.Text)
		}
	}
}
