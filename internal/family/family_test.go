package family

import (
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
)

func fill(t *testing.T, f Family, n int) *chart.Chart {
	t.Helper()
	c, err := classic.General{}.Fill(t.Context(), f.Grammar, f.Input(n, 1), chart.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestInputsHaveAnyLengthAndFollowTheSeed(t *testing.T) {
	for _, f := range All() {
		for n := range 200 {
			input := f.Input(n, 7)
			if len(input) != n || slices.Contains(input, grammar.Unknown) || !slices.Equal(input, f.Input(n, 7)) {
				t.Fatalf("%s, n = %d: %q", f.Name, n, f.Words(n, 7))
			}
		}
		if same := slices.Equal(f.Input(100, 1), f.Input(100, 2)); same != (len(f.Grammar.Terminals()) == 1) {
			t.Errorf("%s: two seeds give the same input: %v", f.Name, same)
		}
	}
}

func TestSentences(t *testing.T) {
	for n := 2; n < 40; n++ {
		for _, test := range []struct {
			family Family
			want   bool
		}{{Full(), true}, {Chain(), true}, {Expr(), n%2 == 1}, {Dyck(), n%2 == 0}, {English(), true}} {
			if got := fill(t, test.family, n).Accepted(); got != test.want {
				t.Errorf("%s accepts %q: %v", test.family.Name, test.family.Words(n, 1), got)
			}
		}
	}
}

func TestRandomGrammarsSaturate(t *testing.T) {
	for size := 4; size <= 64; size *= 2 {
		f := Random(size)
		if got, want := len(f.Grammar.Binary().Pairs()), 3*size; got != want || len(f.Grammar.Nonterminals()) != size {
			t.Errorf("size %d has %d binary rules, want %d", size, got, want)
		}
		share := float64(len(fill(t, f, 48).Cell(0, 48))) / float64(size)
		if share < 0.6 || size == RandomSize && share > 0.9 {
			t.Errorf("size %d fills %.2f of its top cell", size, share)
		}
	}
}

func TestRNAFoldsAHairpin(t *testing.T) {
	g := RNA().Grammar
	for bases, want := range map[string]bool{"GGCAAAGCC": true, "AGGCAAAAGUCA": true, "GGCAAGCC": false, "GGCAAAGCA": false} {
		c, err := classic.General{}.Fill(t.Context(), g, g.Tokens(strings.Split(bases, "")), chart.Options{})
		if err != nil || c.Accepted() != want {
			t.Errorf("%s: want accepted = %v (error %v)", bases, want, err)
		}
	}
}

func TestAProgramOfAnyLengthHasOneParse(t *testing.T) {
	f := Program()
	for n := 1; n < 400; n += 1 + n/20 {
		c, err := classic.Rows{}.Fill(t.Context(), f.Grammar, f.Input(n, 1), chart.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if count, err := forest.New(c, forest.Options{}).Count(t.Context()); err != nil || c.Len() != n || count.String() != "1" {
			t.Errorf("%d tokens for %d, with %v trees; error %v", c.Len(), n, count, err)
		}
	}
}
