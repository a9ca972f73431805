package valiant_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

func TestGraphNamesForward(t *testing.T) {
	g, err := grammar.Parse("S -> 'a' 'b'")
	if err != nil {
		t.Fatal(err)
	}
	in, err := valiant.ReadGraph(strings.NewReader("0 1 a\n1 2 b\n"), valiant.GraphOptions{LabelLast: true})
	if err != nil {
		t.Fatal(err)
	}
	if set, err := valiant.Paths(t.Context(), g, in, valiant.PathOptions{}); err != nil || set.Count() != 1 || !set.Has(0, 2) {
		t.Errorf("got %v, %v; want the pair (0, 2)", set, err)
	}
	in.AddEdge("2", "a", "3")
	set, _ := valiant.Paths(t.Context(), g, in, valiant.PathOptions{Witnesses: true})
	if path, err := set.Witness(t.Context(), 0, 2); err != nil || !slices.Equal(path, in.Edges()[:2]) || in.AddVertex("3") != 3 {
		t.Errorf("got the path %v, %v, of the edges %v", path, err, in.Edges())
	}
	if both, err := valiant.Intersect(t.Context(), g, in, valiant.PathOptions{}); err != nil || len(both.Rules()) != 2 {
		t.Errorf("got %v, %v; want two rules", both, err)
	}
}
