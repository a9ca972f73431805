package valiant_test

import (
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
	if both, err := valiant.Intersect(t.Context(), g, in, valiant.PathOptions{}); err != nil || len(both.Rules()) != 2 {
		t.Errorf("got %v, %v; want two rules", both, err)
	}
}
