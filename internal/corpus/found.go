package corpus

import (
	"encoding/json"
	"testing"
)

// A Found is a command on files in the shapes that people keep them in, with the
// right answer for each input.
type Found struct {
	Name    string            `json:"name"`
	Files   map[string]string `json:"files"`
	Args    []string          `json:"args"`
	Trees   []string          `json:"trees"`
	LogProb []float64         `json:"logprob"`
	Says    []string          `json:"says"` // a message with one of these is right too
}

// AsFound returns a group of as-found.json: grammars or sequences.
func AsFound(t testing.TB, group string) []Found {
	t.Helper()
	var all map[string][]Found
	if err := json.Unmarshal(Read(t, "as-found.json"), &all); err != nil || len(all[group]) == 0 {
		t.Fatalf("as-found.json has no group %q (%v)", group, err)
	}
	return all[group]
}
