package boolmat

import (
	"math/rand/v2"
	"testing"
)

func checkEntries(t *testing.T, m *Matrix, want table) {
	t.Helper()
	checkInvariants(t, m)
	var listed [][2]int
	for i, j := range m.All() {
		listed = append(listed, [2]int{i, j})
	}
	count := 0
	for i, row := range want {
		for j, set := range row {
			if m.At(i, j) != set || set && (count >= len(listed) || listed[count] != [2]int{i, j}) {
				t.Fatalf("entry (%d, %d) should be %v", i, j, set)
			}
			if set {
				count++
			}
		}
	}
	if len(listed) != count || m.Count() != int64(count) {
		t.Fatalf("listed %d and counted %d entries, want %d", len(listed), m.Count(), count)
	}
}

func TestEntrywiseOperations(t *testing.T) {
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 6))
		rows, cols := 1+rng.IntN(600), 1+rng.IntN(600)
		a, b := randomTable(rng, rows, cols), randomTable(rng, rows, cols)
		m := a.matrix(cols)
		m.Or(b.matrix(cols))
		checkEntries(t, m, newTable(rows, cols, func(i, j int) bool { return a[i][j] || b[i][j] }))
		m.AndNot(a.matrix(cols))
		checkEntries(t, m, newTable(rows, cols, func(i, j int) bool { return b[i][j] && !a[i][j] }))
		if m.AndNot(m); !m.Equal(New(rows, cols)) {
			t.Fatal("a matrix less itself is not empty")
		}
	}
}

func TestFullBlocksAreSharedUntilChanged(t *testing.T) {
	all := newTable(128, 128, func(int, int) bool { return true })
	product := New(128, 128)
	if err := product.Mul(t.Context(), all.matrix(128), all.matrix(128), Options{}); err != nil {
		t.Fatal(err)
	}
	if got := product.Bytes(); got != 8+tileBytes {
		t.Errorf("a full matrix takes %d bytes, want one tile with no blocks", got)
	}
	clone := product.Clone()
	clone.Set(70, 3, false)
	checkEntries(t, product, all)
	all[70][3] = false
	checkEntries(t, clone, all)
}

func TestEdgesAreEnforced(t *testing.T) {
	m := New(3, 70)
	if m.OrWord(2, 1, ones); m.Count() != 6 || m.Word(2, 1) != 63 {
		t.Errorf("the last word is %b, want six bits", m.Word(2, 1))
	}
	for name, misuse := range map[string]func(){
		"At": func() { m.At(0, 70) }, "negative": func() { m.At(0, -1) }, "Set": func() { m.Set(3, 0, true) },
		"Row": func() { m.Row(3) }, "Or": func() { m.Or(New(3, 71)) }, "New": func() { New(-1, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			misuse()
		})
	}
}
