package corpus

import (
	"encoding/json"
	"testing"
)

// A Case is a small grammar with right answers, each keyed by input.
type Case struct {
	Name         string             `json:"name"`
	Grammar      string             `json:"grammar"`
	Trees        map[string]string  `json:"trees"` // a number or "infinite"
	Chart        map[string]string  `json:"chart"` // items as symbol:from-to
	BestLogProb  map[string]float64 `json:"best_logprob"`
	TotalLogProb map[string]float64 `json:"total_logprob"`
}

// Cases returns the named groups of cases.json: textbook, pitfalls or typed.
func Cases(t testing.TB, groups ...string) []Case {
	t.Helper()
	var all map[string][]Case
	if err := json.Unmarshal(Read(t, "cases.json"), &all); err != nil {
		t.Fatal(err)
	}
	var cases []Case
	for _, group := range groups {
		if len(all[group]) == 0 {
			t.Fatalf("cases.json has no group %q", group)
		}
		cases = append(cases, all[group]...)
	}
	return cases
}
