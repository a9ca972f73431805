package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/internal/corpus"
)

func TestGrammarsAndSequencesAsFound(t *testing.T) {
	for _, c := range slices.Concat(corpus.AsFound(t, "grammars"), corpus.AsFound(t, "sequences")) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			var messages bytes.Buffer
			command := exec.CommandContext(t.Context(), "valiant", c.Args...) // TestMain has put it on the path
			command.Dir, command.Stderr = t.TempDir(), &messages
			for name, text := range c.Files {
				if err := os.WriteFile(filepath.Join(command.Dir, name), []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			output, _ := command.Output() // a rejected input is an exit code too
			var trees []string
			var logProbs []float64
			for line := range bytes.Lines(output) {
				var answer struct {
					Trees   string
					LogProb float64
				}
				if err := json.Unmarshal(line, &answer); err != nil {
					t.Fatal(err)
				}
				trees, logProbs = append(trees, answer.Trees), append(logProbs, answer.LogProb)
			}
			near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
			says := func(word string) bool { return strings.Contains(messages.String(), word) }
			if len(output) == 0 || !slices.Equal(trees, c.Trees) && !slices.EqualFunc(logProbs, c.LogProb, near) {
				if !slices.ContainsFunc(c.Says, says) {
					t.Errorf("got %s%s", output, &messages)
				}
			}
		})
	}
}
