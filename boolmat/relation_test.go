package boolmat

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// A relationModel is a relation beside the plain set that it should equal.
type relationModel struct {
	*Relation
	want map[[2]int]bool
}

// scatter adds entries among the pool's indices, in a few rows or in all.
func (m relationModel) scatter(t *testing.T, r *rand.Rand, pool []int) {
	rows := pool[:1+r.IntN(len(pool))>>r.IntN(6)]
	for range 1 << r.IntN(11) {
		i, j := rows[r.IntN(len(rows))], pool[r.IntN(len(pool))]
		m.want[[2]int{i, j}] = true
		if err := m.Add(i, j); err != nil {
			t.Fatal(err)
		}
	}
}

func (m relationModel) check(t *testing.T) {
	t.Helper()
	seen := 0
	for i, j := range m.All() {
		if seen++; !m.want[[2]int{i, j}] || !m.At(i, j) {
			t.Fatalf("side %d: entry (%d, %d) is wrong", m.side, i, j)
		}
	}
	if seen != len(m.want) || m.Count() != int64(seen) {
		t.Fatalf("side %d: %d entries and a count of %d, want %d", m.side, seen, m.Count(), len(m.want))
	}
	for _, row := range m.rows {
		if columns := slices.Collect(m.Row(int(row.number))); len(columns) == 0 || !slices.IsSorted(columns) {
			t.Fatalf("row %d is %v", row.number, columns)
		}
	}
}

// TestRelationAgainstSets runs random programs, so that operands come to a
// product with reused storage and with indices from earlier ones.
func TestRelationAgainstSets(t *testing.T) {
	defer func(scans int64, copyCost float64) { relationScans, relationCopyCost = scans, copyCost }(relationScans, relationCopyCost)
	defer func(strip int) { relationStrip = strip }(relationStrip)
	relationStrip = 70
	r := rand.New(rand.NewPCG(7, 7))
	methods := map[relationMethod]int{}
	trials := 120
	if testing.Short() {
		trials = 24
	}
	for trial := range trials {
		side := []int{1, 63, 64, 65, 200, 513, 1100, 5000}[trial%8]
		relationScans, relationCopyCost = r.Int64N(2), float64(r.IntN(2))
		pool := r.Perm(side)[:min(side, 90)]
		var booked int64
		models := make([]relationModel, 4)
		for i := range models {
			models[i] = relationModel{NewRelation(side, func(n int64) error { booked += n; return nil }), map[[2]int]bool{}}
			models[i].scatter(t, r, pool)
		}
		for range 30 {
			r.Shuffle(len(models), func(i, j int) { models[i], models[j] = models[j], models[i] })
			dst, a, b, except := models[0], models[1], models[1+r.IntN(2)], models[1+r.IntN(3)]
			if r.IntN(2) == 0 {
				except = relationModel{}
			}
			var err error
			switch r.IntN(5) {
			case 0, 1:
				dst.Clear()
				clear(dst.want)
				dst.scatter(t, r, pool)
			case 2:
				err = dst.Or(a.Relation, except.Relation)
				dst.expect(a.want, except)
			default:
				methods[relationPlan(a.Relation, b.Relation, Auto)]++
				err = dst.MulAdd(t.Context(), a.Relation, b.Relation, except.Relation, Options{})
				dst.expect(productOfSets(a.want, b.want), except)
			}
			if err != nil {
				t.Fatal(err)
			}
			dst.check(t)
		}
		for _, m := range models {
			m.dropColumns()
			m.free()
		}
		if booked != 0 {
			t.Fatalf("%d bytes stay booked", booked)
		}
	}
	if len(methods) != 3 {
		t.Errorf("not every method was used: %v", methods)
	}
}

func (m relationModel) expect(entries map[[2]int]bool, except relationModel) {
	for e := range entries {
		if !except.want[e] {
			m.want[e] = true
		}
	}
}

func productOfSets(a, b map[[2]int]bool) map[[2]int]bool {
	rows := map[int][]int{}
	for e := range b {
		rows[e[0]] = append(rows[e[0]], e[1])
	}
	product := map[[2]int]bool{}
	for e := range a {
		for _, j := range rows[e[1]] {
			product[[2]int{e[0], j}] = true
		}
	}
	return product
}

func TestRelationStops(t *testing.T) {
	const side = 3000
	column, row := NewRelation(side, nil), NewRelation(side, nil)
	for i := range side {
		if err := errors.Join(column.Add(i, 0), column.Add(i, 1), row.Add(0, i)); err != nil {
			t.Fatal(err)
		}
	}
	full, left := errors.New("full"), int64(100_000)
	limited := NewRelation(side, func(bytes int64) error {
		if bytes > left {
			return full
		}
		left -= bytes
		return nil
	})
	if err := limited.MulAdd(t.Context(), column, row, nil, Options{Kernel: Blocked}); !errors.Is(err, full) {
		t.Errorf("got %v, want the refusal", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := NewRelation(side, nil).MulAdd(ctx, column, row, nil, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestRelationProductDoesNotGrowWithTheSide(t *testing.T) {
	const side = 1 << 24 // a table of its tiles would take 8 GiB
	a, b, product := NewRelation(side, nil), NewRelation(side, nil), NewRelation(side, nil)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := errors.Join(a.Add(5, side-1), b.Add(side-1, side/2), product.MulAdd(t.Context(), a, b, nil, Options{Kernel: Blocked}))
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; err != nil || product.Count() != 1 || !product.At(5, side/2) || bytes > 16<<20 {
		t.Errorf("got %d entries and %v, with %d bytes", product.Count(), err, bytes)
	}
}

func TestRelationChecksOptions(t *testing.T) {
	a := NewRelation(1, nil)
	for _, opts := range []Options{{Threads: -1}, {Kernel: 99}, {ISA: 99}} {
		if NewRelation(1, nil).MulAdd(t.Context(), a, a, nil, opts) == nil {
			t.Errorf("%+v was taken", opts)
		}
	}
}
