package web

import (
	"context"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
)

// replay checks what the page takes for granted: operands are complete before
// they are used, and every cell is completed once. It returns the totals.
func replay(t *testing.T, l lane, n int) (tried, cells int64) {
	t.Helper()
	complete := make([]bool, (n+1)*(n+1))
	each := func(rows, cols [2]int, shift int, visit func(cell *bool)) {
		for from := rows[0]; from < rows[1]; from++ {
			for to := max(cols[0], from+1); to < cols[1]; to++ {
				visit(&complete[(from+shift)*(n+1)+to+shift])
			}
		}
	}
	for _, s := range l.Steps {
		operand := func(cell *bool) {
			if !*cell {
				t.Fatalf("n = %d: %+v uses a cell that is not complete", n, s)
			}
		}
		for shift := range s.Repeats {
			each(s.Rows, s.Splits, shift, operand)
			each(s.Splits, s.Cols, shift, operand)
			each(s.Rows, s.Cols, shift, func(cell *bool) {
				if *cell {
					t.Fatalf("n = %d: %+v works on a complete cell", n, s)
				}
				*cell = s.Cells > 0
			})
		}
		tried, cells = tried+s.Tried, cells+s.Cells
	}
	each([2]int{0, n}, [2]int{0, n + 1}, 0, func(cell *bool) {
		if !*cell {
			t.Fatalf("n = %d: a cell is never completed", n)
		}
	})
	return tried, cells
}

func TestBothLanesCountEverySplitAndCellOnce(t *testing.T) {
	for _, n := range []int{0, 1, 2, 3, 7, 8, 9, 17, 63, 64, 65, 130} {
		leaves, _ := leafSizes(n)
		for _, leaf := range append(leaves, 0) {
			r := ask[race](t, "race", question{Grammar: "S -> 'a' S 'b' | S S | 'b'", Sentence: strings.Repeat("abb", n)[:n], Leaf: leaf})
			if !r.Equal || r.Rules != 3 {
				t.Errorf("n = %d, leaf %d: equal: %v, with %d rules", n, leaf, r.Equal, r.Rules)
			}
			for name, l := range map[string]lane{"CYK": r.CYK, "Valiant": r.Valiant} {
				tried, cells := replay(t, l, n)
				if int(tried) != (n+1)*n*(n-1)/6 || int(cells) != n*(n+1)/2 {
					t.Errorf("n = %d, leaf %d: %s tried %d splits for %d cells", n, leaf, name, tried, cells)
				}
			}
		}
	}
}

func TestLongInputsHaveFewSteps(t *testing.T) {
	r := ask[race](t, "race", question{Grammar: "S -> 'a' 'a'", Sentence: strings.Repeat("a", 600)})
	if len(r.CYK.Steps) > cykSteps+600 || len(r.Valiant.Steps) > cykSteps || r.CYK.Chart.Picture == nil {
		t.Errorf("%d steps of CYK and %d of Valiant", len(r.CYK.Steps), len(r.Valiant.Steps))
	}
}

// forgetful is an engine that finds no item.
type forgetful struct{ classic.Textbook }

func (forgetful) Fill(_ context.Context, g *grammar.Grammar, tokens []grammar.Token, _ chart.Options) (*chart.Chart, error) {
	return chart.NewBuilder(g, tokens).Chart(), nil
}

func TestAWrongEngineShowsItsOwnChart(t *testing.T) {
	j, err := newJob(question{Grammar: everyBracketing, Sentence: "aa"}, 1<<24)
	if err != nil {
		t.Fatal(err)
	}
	r, err := runRace(t.Context(), j, classic.Textbook{}, forgetful{})
	if err != nil || r.Equal || r.Difference != "only one has S in cell 0–1" || len(r.CYK.Chart.Cells) != 3 || len(r.Valiant.Chart.Cells) != 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}
