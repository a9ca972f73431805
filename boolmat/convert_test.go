package boolmat

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bits-and-blooms/bitset"
	"gonum.org/v1/gonum/mat"
)

func TestConversionsAndTranspose(t *testing.T) {
	for seed, shape := range [][2]int{{0, 0}, {0, 5}, {5, 0}, {1, 1}, {64, 65}, {130, 600}, {1030, 200}, {520, 520}} {
		rows, cols := shape[0], shape[1]
		want := randomTable(rand.New(rand.NewPCG(uint64(seed), 6)), rows, cols)
		m := want.matrix(cols)
		sets, dense, transpose := m.BitSets(), m.Dense(), m.Transpose()
		for i, row := range want {
			for j, set := range row {
				if sets[i].Len() != uint(cols) || sets[i].Test(uint(j)) != set || (dense.At(i, j) == 1) != set {
					t.Fatalf("%v: entry (%d, %d) should be %v", shape, i, j, set)
				}
			}
		}
		if back, err := FromBitSets(sets, cols); err != nil || !back.Equal(m) {
			t.Errorf("%v: the sets give another matrix (error %v)", shape, err)
		}
		checkEntries(t, transpose, newTable(cols, rows, func(j, i int) bool { return want[i][j] }))
		if !transpose.Transpose().Equal(m) || rows*cols > 0 && !FromMat(dense.T()).Equal(transpose) {
			t.Errorf("%v: the transposes differ", shape)
		}
	}
}

func TestConversionsOfOddValues(t *testing.T) {
	shared := bitset.FromWithLength(2, []uint64{0xff, 0xff})
	m, err := FromBitSets([]*bitset.BitSet{nil, {}, bitset.New(1000).Set(2), shared}, 3)
	if err != nil {
		t.Fatal(err)
	}
	checkEntries(t, m, table{{false, false, false}, {false, false, false}, {false, false, true}, {true, true, false}})
	for _, cols := range []int{-1, 0, 64, 70} {
		if _, err := FromBitSets([]*bitset.BitSet{bitset.New(0).Set(70)}, cols); err == nil {
			t.Errorf("member 70 fits in %d columns", cols)
		}
	}
	values := []float64{math.Copysign(0, -1), -2, math.NaN(), 5e-324}
	checkEntries(t, FromMat(mat.NewDense(1, 4, values)), table{{false, true, true, true}})
}
